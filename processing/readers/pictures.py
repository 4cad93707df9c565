"""Decoding one picture, of the kind that its content shows."""

import io
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import tifffile

from processing.errors import FrameError, InputError
from processing.readers import pco
from processing.readers.limits import check_size
from processing.readers.samples import to_grey

PICTURE_SUFFIXES = frozenset({".jpg", ".jpeg", ".png", ".bmp", ".tif", ".tiff", ".b16", ".pcoraw"})
TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
PICTURE_SIGNATURES = (b"\xff\xd8\xff", b"\x89PNG", b"BM", pco.SIGNATURE, *TIFF_SIGNATURES)

# Faults are reported as errors; the libraries' own console messages would only repeat them.
cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
tifffile.logger().disabled = True


def head_of(path: Path, count: int = 4) -> bytes:
    with path.open("rb", buffering=0) as file:
        return file.read(count)


def tiff_codes(page: Any, path: Path) -> np.ndarray:
    """The stored samples of a TIFF page, with colour on the last axis."""
    key = page.keyframe
    check_size(path, key.imagewidth, key.imagelength)
    size = page.parent.filehandle.size
    if key.samplesperpixel > 8 or key.imagedepth > 1 or any(count > size for count in page.databytecounts):
        raise ValueError("the page claims more than a picture holds")
    pixels = page.asarray(maxworkers=1)
    pixels = np.moveaxis(pixels, 0, -1) if key.axes.startswith("S") else pixels
    return pixels.reshape(key.imagelength, key.imagewidth, -1)[..., 0] if key.samplesperpixel == 1 else pixels


def tiff_first_row(page: Any) -> np.ndarray:
    """Only the first strip is decoded."""
    return next(page.segments(maxworkers=1, buffersize=1))[0][0, :1, :, 0]


def tiff_to_grey(pixels: np.ndarray, page: Any) -> np.ndarray:
    """Grey from the stored samples of a TIFF page, following its palette and photometric tags."""
    if page.photometric == tifffile.PHOTOMETRIC.PALETTE and page.colormap is not None:
        colours = page.colormap.T
        # The standard asks for 16 bit entries, but some cameras write 8.
        if pixels.dtype.itemsize == 1:
            colours = (colours >> 8 if colours.max() > 255 else colours).astype(np.uint8)
        return to_grey(colours[np.newaxis])[0][pixels]
    grey = to_grey(pixels)
    if page.photometric == tifffile.PHOTOMETRIC.MINISWHITE and grey.dtype.kind == "u":
        return max(2**page.bitspersample - 1, 255) - grey
    return grey


def decode_picture(data: np.ndarray, path: Path, *, grey: bool, check: bool = False) -> np.ndarray | None:
    """JPEG, PNG or BMP. With `check`, the size that it claims is held to the limits first."""
    try:
        if check:
            check_size(path, *_claimed_size(data))
        picture = cv2.imdecode(
            data, cv2.IMREAD_ANYDEPTH | cv2.IMREAD_IGNORE_ORIENTATION if grey else cv2.IMREAD_UNCHANGED
        )
    except InputError as error:
        raise FrameError(str(error)) from None
    except Exception:  # each codec has its own error types for damaged data
        return None
    return picture if picture is None or picture.ndim == 2 else picture[..., 2::-1]


def _claimed_size(data: np.ndarray) -> tuple[int, int]:
    from PIL import BmpImagePlugin, JpegImagePlugin, PngImagePlugin

    # The classes read only the header, and have no limit of their own as Image.open has.
    kinds = {b"\xff": JpegImagePlugin.JpegImageFile, b"B": BmpImagePlugin.BmpImageFile}
    return kinds.get(data[:1].tobytes(), PngImagePlugin.PngImageFile)(io.BytesIO(data.tobytes())).size


def read_picture(path: Path, *, grey: bool = True, check: bool = False) -> np.ndarray:
    """Without `grey`, the stored codes."""
    try:
        # cv2.imread cannot open names outside the system code page on Windows.
        with path.open("rb", buffering=0) as file:
            head = file.read(4)
            if head == pco.SIGNATURE:
                return pco.read_b16(path)
            if head in TIFF_SIGNATURES:
                with tifffile.TiffFile(path) as tiff:
                    codes = tiff_codes(tiff.pages.first, path)
                    return tiff_to_grey(codes, tiff.pages.first) if grey else codes
            file.seek(0)
            picture = decode_picture(np.frombuffer(file.read(), np.uint8), path, grey=grey, check=check)
    except InputError as error:
        raise FrameError(str(error)) from None
    except Exception as error:  # each codec has its own error types for damaged data
        raise _unreadable(path) from error
    if picture is None:
        raise _unreadable(path)
    return picture


def first_row(path: Path) -> np.ndarray | None:
    """As cheaply as the format allows. None if the picture is broken."""
    try:
        if (head := head_of(path)) == pco.SIGNATURE:
            return pco.read_b16(path, first_row_only=True)
        if head not in TIFF_SIGNATURES:
            return read_picture(path)
        with tifffile.TiffFile(path) as tiff:
            return tiff_first_row(tiff.pages.first)
    except Exception:  # reported when the frame itself is read
        return None


def _unreadable(path: Path) -> FrameError:
    return FrameError(f"{path.name} is damaged or is not a picture. Save or copy it again.")
