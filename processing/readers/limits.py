"""What a header may claim. It is checked before anything is allocated."""

from pathlib import Path

from processing.errors import InputError

MOST_SIDE_PX, MOST_PIXELS, MOST_FRAMES = 30_000, 150_000_000, 20_000_000


def damaged(path: Path, what: str) -> InputError:
    return InputError(f"{path.name} is damaged: {what}. Save or copy it again.")


def check_size(path: Path, width: int, height: int, count: int = 1) -> None:
    if not (0 < width <= MOST_SIDE_PX and 0 < height <= MOST_SIDE_PX and width * height <= MOST_PIXELS):
        raise InputError(
            f"{path.name} claims frames of {width} x {height} px; the limits are 1 to {MOST_SIDE_PX} px a side and "
            f"{MOST_PIXELS // 10**6} megapixels. It is probably damaged: save or copy it again."
        )
    if not 0 < count <= MOST_FRAMES:
        raise InputError(
            f"{path.name} claims {count} frames; the limits are 1 to {MOST_FRAMES}. "
            "Save it again, or save a part of it."
        )


def cut_off_note(path: Path, whole: int, stated: int | None = None) -> str:
    """The warning for a file that ends early. With no whole frame it is an error."""
    if whole < 1:
        raise damaged(path, "it ends before its first frame does")
    of = f" of its {stated}" if stated else ""
    return f"{path.name} is cut off. Only the first {whole}{of} frames are whole, and those are read."
