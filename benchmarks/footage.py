"""Rendered 1008 x 1008 JPEG recordings of any length, like those of a typical study."""

import math
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import cv2

from dropscope.rendering import Camera, Impact, Stage
from processing.geometry import Surface

SETTINGS: dict[str, Any] = {"fps": 5000, "px_per_mm": 62, "drop_temp": 24.3, "wall_temp": 79.8}
DRAWN_FRAMES = 300
_IMPACT = Impact(208, 18, 20.4, 0.024, spread=3.0, spread_tau=2.4, lowest=0.1, recoil=1.7, recoil_tau=9, rest=1.8)
_STAGE = Stage(1008, 1008, Surface(503.6, 700.4, math.radians(0.5)), floor=0.7, mirror=0.8, vignette=0.2, dust=10)
_FOLDER = Path(tempfile.gettempdir()) / "dropscope-benchmarks"


@cache
def _drawn() -> list[Path]:
    (_FOLDER / "drawn").mkdir(parents=True, exist_ok=True)
    paths = [_FOLDER / "drawn" / f"{frame}.jpg" for frame in range(DRAWN_FRAMES)]
    camera = Camera(_STAGE, _IMPACT)
    for frame, path in enumerate(paths):
        if not path.exists():
            cv2.imencode(".jpg", camera.picture(frame), (cv2.IMWRITE_JPEG_QUALITY, 90))[1].tofile(path)
    return paths


def jpeg_folder(count: int) -> Path:
    """Every frame shows the drop. Beyond the drawn ones, those of the resting drop repeat."""
    folder, drawn = _FOLDER / str(count), _drawn()
    folder.mkdir(exist_ok=True)
    for frame in range(count):
        path, original = folder / f"frame_{frame:05}.jpg", drawn[frame if frame < DRAWN_FRAMES else -1 - frame % 50]
        if not path.exists():
            try:
                os.link(original, path)
            except OSError:
                shutil.copy(original, path)
    return folder
