"""Writing files so that a kill or a full disk leaves the last good one."""

import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from processing.errors import InputError

CAMPAIGN_MARKER = "campaign.json"  # in a folder of results, where it names their sheet
_TRIES, _PAUSE_S = 5, 0.05  # on Windows a virus scanner holds a new file for a moment


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "a file has that name" if isinstance(error, FileExistsError | NotADirectoryError) else error.strerror
        raise InputError(f"The folder {folder} cannot be made ({cause}). Choose another place.") from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a path to write to, which takes the place of `path` only once it is whole."""
    make_folder(path.parent)
    draft = path.with_name(f".{secrets.token_hex(4)}.part{path.suffix}")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        _replace(draft, path)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror or error}). "
            "Close it in other programs, make room on the disk, or choose another place."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def _replace(draft: Path, path: Path) -> None:
    for _ in range(_TRIES):
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(_PAUSE_S)
    draft.replace(path)
