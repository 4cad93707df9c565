"""Other people's recordings, read in place from a folder beside the checkout."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def shared(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip("the reference recordings are not beside this checkout")
    return path
