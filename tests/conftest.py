import os
import shutil

import pytest
from hypothesis import settings

from tests.footage import write_impact

os.environ["QT_QPA_PLATFORM"] = "offscreen"
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keeps preferences, autosaves and the sample out of the real user's folders."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("DROPSCOPE_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def footage(tmp_path_factory):
    """A folder of frames that no test changes."""
    return write_impact(tmp_path_factory.mktemp("footage") / "frames")


@pytest.fixture
def own_footage(footage, tmp_path):
    return shutil.copytree(footage, tmp_path / "study" / "frames")


@pytest.fixture(scope="session")
def run(footage):
    import dropscope
    from tests.footage import SETTINGS

    return dropscope.track(footage, **SETTINGS)
