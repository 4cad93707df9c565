"""The samples: rendered recordings, made on first use.

The impact's extremes follow those measured by Arshtabar (2018) for water on hot copper.
The shapes between them are drawn.
"""

import hashlib
import math
import os
from pathlib import Path
from typing import Any

import cv2
import platformdirs

from dropscope.experiment import Experiment
from dropscope.exports import PROJECT_NAME
from dropscope.files import replacing
from dropscope.gauges import GAUGES_MM
from dropscope.project import load_project, reopen, save_project
from dropscope.rendering import Camera, Impact, Stage
from dropscope.rendering.studies import RENDERED
from dropscope.settings import Settings
from dropscope.version import __version__
from dropscope.workflow import track_path
from physics.constants import GRAVITY
from processing.errors import InputError
from processing.geometry import Surface
from processing.tracking import Progress

D0_MM, V0_M_S, PX_PER_MM, FPS, FRAME_COUNT = 3.36, 1.459, 48.0, 3000.0, 150
SETTINGS = {"fps": FPS, "needle": "16G", "liquid": "water", "drop_temp": 24.3, "wall": "copper", "wall_temp": 79.8}
IMPACT = Impact(
    d0_px=D0_MM * PX_PER_MM,
    speed_px=1e3 * V0_M_S * PX_PER_MM / FPS,
    impact_frame=6.4,
    gravity_px=1e3 * GRAVITY * PX_PER_MM / FPS**2,
    spread=3.14,
    spread_tau=5.6 * V0_M_S / D0_MM,
    lowest=0.09,
    recoil=1.7,
    recoil_tau=9.0,
    recoil_height=0.62,
    rest=1.8,
)
STAGE = Stage(
    width=640,
    height=520,
    surface=Surface(321.3, 420.6, math.radians(0.4)),
    floor=0.62,
    mirror=0.75,
    horizon_px=14,
    horizon_blur_px=4,
    near_edge_px=62,
    blur_px=0.9,
    vignette=0.15,
    dust=6,
    needle_px=GAUGES_MM["16G"] * PX_PER_MM,
    needle_tip_px=335,
    caption="RENDERED SAMPLE, not filmed",
)


def sample_settings(study: str) -> dict[str, Any]:
    study = Settings().changed(study=study).study
    return SETTINGS if study == "impact" else {"study": study, **RENDERED[study].settings}


def render_sample(folder: Path, study: str = "impact", progress: Progress = lambda done, total: None) -> Path:
    """Write the frames into `folder`, and return it."""
    study = Settings().changed(study=study).study
    count, camera = FRAME_COUNT if study == "impact" else RENDERED[study].count, Camera(STAGE, IMPACT)
    if any(path.name not in {f"{study}_{frame:03}.jpg" for frame in range(count)} for path in folder.glob("[!.]*")):
        raise InputError(f"{folder} holds other files. Choose an empty folder for the sample.")
    for frame in range(count):
        progress(frame, count)
        picture = camera.picture(frame) if study == "impact" else RENDERED[study].frame(frame)[0]
        with replacing(folder / f"{study}_{frame:03}.jpg") as draft:
            cv2.imencode(".jpg", picture, (cv2.IMWRITE_JPEG_QUALITY, 95))[1].tofile(draft)
    return folder


def open_sample(progress: Progress = lambda done, total: None, study: str = "impact") -> Experiment:
    """The tracked sample, from the cache if it is whole there."""
    recipe = hashlib.sha256(repr((__version__, IMPACT, STAGE, sample_settings(study))).encode()).hexdigest()[:8]
    folder = (
        Path(os.environ.get("DROPSCOPE_HOME") or platformdirs.user_cache_path("dropscope", appauthor=False)) / recipe
    )
    try:
        experiment = load_project(folder / PROJECT_NAME)
        reopen(experiment.source).close()
    except InputError:
        frames = render_sample(folder / f"rendered-{study}", study, lambda done, total: progress(done, 2 * total))
        experiment = track_path(
            frames, sample_settings(study), progress=lambda done, total: progress(total + done, 2 * total)
        )
        save_project(experiment, folder / PROJECT_NAME)
    return experiment
