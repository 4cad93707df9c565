"""Finding a project's recording again."""

from dropscope.source import Source, fingerprint
from processing.errors import InputError
from processing.readers import Recording


class RecordingChangedError(InputError):
    """The frames are not those that were tracked."""


def reopen(source: Source) -> Recording:
    """Open the recording at the source's path, and make sure that it is the same one."""
    recording = source.open()
    shape = len(recording), recording.width, recording.height
    is_alike = shape == (len(source), source.width, source.height)
    if is_alike and (not source.fingerprint or source.fingerprint == fingerprint(recording)):
        return recording
    recording.close()
    raise RecordingChangedError(
        f"{source.path} is not the recording that was tracked, or has changed since. "
        "Point to the original, or track this one as a new run."
    )
