"""Raw frames with no header, as Chronos cameras write. A person gives their size and packing."""

from pathlib import Path

from processing.errors import InputError
from processing.readers.binary import PlainFrames
from processing.readers.limits import check_size
from processing.readers.reading import Reading
from processing.readers.samples import PACKINGS, packed_size


class LayoutNeededError(InputError):
    """The file has no header, and its layout was not given in full."""


def open_headerless(path: Path, reading: Reading) -> PlainFrames:
    if reading.raw_size is None or reading.raw_packing is None:
        raise LayoutNeededError(
            f"{path.name} has no header. Give its frame size (raw_size, such as 1280x1024) and its packing "
            f"(raw_packing: {', '.join(PACKINGS)})."
        )
    (width, height), packing = reading.raw_size, reading.raw_packing
    count, left_over = divmod(path.stat().st_size, packed_size(width * height, packing))
    if not count:
        raise InputError(
            f"{path.name} is smaller than one frame of {width} x {height} px. Check the size and the packing."
        )
    check_size(path, width, height, count)
    recording = PlainFrames(path, count, (height, width), packing, bit_depth=PACKINGS[packing])
    if left_over:
        recording.notes.append(
            f"{path.name} ends {left_over} bytes into a frame, which is left out. "
            "If the picture looks torn, the size or the packing is wrong."
        )
    return recording
