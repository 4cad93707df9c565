import gc

import pytest

from tests.viewer.user import User


@pytest.fixture
def new_user(qtbot):
    """Makes windows, and closes them afterwards."""
    users = []
    gc.disable()  # as the program does: a worker thread must not collect a widget
    yield lambda: users.append(User(qtbot)) or users[-1]
    for user in users:
        user.leave()
    qtbot.wait(1)
    gc.collect()
    gc.enable()


@pytest.fixture
def project(run, tmp_path):
    run.save(tmp_path / "run.dropscope")
    return tmp_path / "run.dropscope"


@pytest.fixture
def user(new_user, project):
    """At frame 20 of a tracked impact."""
    user = new_user()
    user.open(project)
    user.go_to(20)
    return user
