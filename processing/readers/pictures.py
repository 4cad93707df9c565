"""Decoding one picture to grey."""

from pathlib import Path
from typing import Any

import cv2
import numpy as np
import tifffile

from processing.errors import FrameError

PICTURE_SUFFIXES = frozenset({".jpg", ".jpeg", ".png", ".bmp", ".tif", ".tiff"})
TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
PICTURE_SIGNATURES = (b"\xff\xd8\xff", b"\x89PNG", b"BM", *TIFF_SIGNATURES)

# Faults are reported as errors; the libraries' own console messages would only repeat them.
cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
tifffile.logger().disabled = True


def to_grey(pixels: np.ndarray) -> np.ndarray:
    """(height, width) from grey, grey with alpha, RGB or RGBA, keeping 8 and 16 bit codes."""
    if pixels.dtype == bool:
        pixels = pixels.astype(np.uint8) * 255
    elif pixels.dtype.kind == "u" and pixels.dtype.itemsize <= 2:
        pixels = pixels.astype(pixels.dtype.newbyteorder("="), copy=False)
    else:
        pixels = np.nan_to_num(pixels.astype(np.float32))
    if pixels.ndim == 2:
        return pixels
    if pixels.shape[2] < 3:
        return np.ascontiguousarray(pixels[..., 0])
    return cv2.cvtColor(np.ascontiguousarray(pixels[..., :3]), cv2.COLOR_RGB2GRAY)


def tiff_to_grey(pixels: np.ndarray, page: Any) -> np.ndarray:
    """Grey from the stored samples of a TIFF page, following its palette and photometric tags."""
    if page.photometric == tifffile.PHOTOMETRIC.PALETTE and page.colormap is not None:
        colours = page.colormap.T
        # The standard asks for 16 bit entries, but some cameras write 8.
        if pixels.dtype.itemsize == 1:
            colours = (colours >> 8 if colours.max() > 255 else colours).astype(np.uint8)
        return to_grey(colours[np.newaxis])[0][pixels]
    if page.axes.startswith("S"):
        pixels = np.moveaxis(pixels, 0, -1)
    grey = to_grey(pixels)
    if page.photometric == tifffile.PHOTOMETRIC.MINISWHITE and grey.dtype.kind == "u":
        return max(2**page.bitspersample - 1, 255) - grey
    return grey


def read_picture(path: Path) -> np.ndarray:
    try:
        if path.suffix.lower() in (".tif", ".tiff"):
            with tifffile.TiffFile(path) as file:
                return tiff_to_grey(file.pages.first.asarray(), file.pages.first)
        # cv2.imread cannot open names outside the system code page on Windows.
        picture = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_ANYDEPTH | cv2.IMREAD_IGNORE_ORIENTATION)
    except Exception as error:  # each codec has its own error types for damaged data
        raise _unreadable(path) from error
    if picture is None:
        raise _unreadable(path)
    return picture


def _unreadable(path: Path) -> FrameError:
    return FrameError(f"{path.name} is damaged or is not a picture. Save or copy it again.")
