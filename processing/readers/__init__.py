"""Opening a recording, whatever holds it."""

from pathlib import Path

from processing.errors import InputError
from processing.readers.folder import open_alone, open_folder, open_from_frame
from processing.readers.pictures import PICTURE_SIGNATURES, TIFF_SIGNATURES
from processing.readers.recording import Recording
from processing.readers.tiff_stack import TiffStack

__all__ = ["Recording", "open_recording"]


def open_recording(path: str | Path, *, with_neighbours: bool = True) -> Recording:
    """Open a folder of frames, any one of its frames, a TIFF stack or a video.

    Without `with_neighbours`, a picture is opened alone even if it is numbered like the ones beside it.
    """
    path = Path(path)
    try:
        return open_folder(path) if path.is_dir() else _open_file(path, with_neighbours)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check that you may open it.") from error


def _open_file(path: Path, with_neighbours: bool) -> Recording:
    with path.open("rb") as file:
        head = file.read(16)
    if head.startswith(TIFF_SIGNATURES):
        stack = TiffStack(path)
        if len(stack) > 1:
            return stack
        stack.close()
    if head.startswith(PICTURE_SIGNATURES):
        return open_from_frame(path) if with_neighbours else open_alone(path)

    from processing.readers.video import Video, demuxer_for  # FFmpeg loads only when it is needed

    if demuxer := demuxer_for(head):
        return Video(path, demuxer)
    raise InputError(
        f"{path.name} is not a recording that Dropscope reads. Choose a folder of JPEG, PNG, BMP or TIFF frames, "
        "a TIFF stack, or an AVI, MP4, MOV, WMV or GIF video."
    )
