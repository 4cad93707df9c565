"""One frame as a picture file."""

from pathlib import Path
from typing import Any

import cv2
import tifffile

from dropscope import api
from dropscope.files import replacing
from dropscope.settings import Settings
from processing.errors import InputError
from processing.readers import open_recording


def export_frame(recording: Path, index: int, out: Path, *, raw: bool, **reading: Any) -> None:
    picture, suffix = api.frame(recording, index, raw=raw, **reading), out.suffix.lower()
    if suffix not in (".tif", ".tiff") and (suffix != ".png" or picture.dtype.kind != "u"):
        raise InputError(f"{out.name} cannot hold this frame. Give a name that ends in .tif.")
    if out.exists():
        with open_recording(recording, Settings().changed(**reading).reading) as opened:
            if any(out.samefile(file) for file in opened.files):
                raise InputError(f"{out} is part of the recording, which is never written to. Give another name.")
    is_colour = picture.ndim == 3 and picture.shape[2] >= 3
    with replacing(out) as draft:
        if suffix == ".png":
            cv2.imencode(".png", picture[..., 2::-1] if is_colour else picture)[1].tofile(draft)
        else:
            tifffile.imwrite(draft, picture, photometric="rgb" if is_colour else "minisblack")
