"""How far the light and the sensor move the drop's edge."""

import math

import numpy as np

from processing import tuning
from processing.edges import outward_normals, profiles_across, samples_at
from processing.optics import USUAL_EDGE_BIAS_PX
from processing.scene.survey import Detection

_FRAMES = 8


def inset_of(detections: list[Detection], blur: float) -> tuple[float, float]:
    """How far inside the true edge the half level lies on a dark rim, and the uncertainty of that.

    The rim of a clear drop mirrors a wide backlight, and a burnt-out background spills over it. Both leave the edge
    with a longer tail on its dark side. The network, which has seen both, sets the upper limit.
    """
    across = np.linspace(-(tuning.STEP_REACH + 1) * blur, (tuning.STEP_REACH + 1) * blur, 45, dtype=np.float32)
    profiles, offsets = [], []
    for detection in detections[:_FRAMES]:
        (steps, expected), ring = detection.steps(blur), detection.drop.ring
        used = expected & steps.found & (steps.contrast > max(0.0, 0.5 * steps.contrast.max()))
        if used.any():
            normals = outward_normals(ring, round(2 * detection.drop.grain_px + 3))[used]
            points = ring[used] + normals * steps.offset_px[used, np.newaxis]
            profiles.append(profiles_across(detection.frame.astype(np.float32), points, normals, across))
            offsets.append(steps.offset_px[used])
    if not profiles:
        return 0.0, USUAL_EDGE_BIAS_PX
    usual = np.maximum.accumulate(np.median(np.concatenate(profiles), axis=0))
    inner, half, outer = np.interp(usual[0] + np.ptp(usual) * np.array((1, 5, 9)) / 10, usual, across)
    skew = (half - inner) - (outer - half) - tuning.SKEW_OF_NOISE * blur
    inset = max(
        0.0,
        min(tuning.SHIFT_BY_SKEW * float(skew), -float(np.median(np.concatenate(offsets))), tuning.MOST_INSET * blur),
    )
    inset = max(inset, _by_lamp_size(detections))
    # Nothing shows by how much a white background was overexposed.
    is_burnt = usual[-1] >= tuning.CLIPPED * max(float(detection.frame.max()) for detection in detections[:_FRAMES])
    return inset, max(USUAL_EDGE_BIAS_PX, tuning.BURNT_U * blur * is_burnt)


def _by_lamp_size(detections: list[Detection]) -> float:
    """A round drop is a lens, and its bright middle tells how wide the lamp is. Rays that graze it turn by as much.

    Glare may pass for that middle, so no more is taken from it than an edge is uncertain anyway.
    """
    roundest = max(detections, key=lambda each: each.drop.area / len(each.drop.ring) ** 2)
    drop, across = roundest.drop, np.linspace(-1, 1, 101, dtype=np.float32)[:, np.newaxis]
    greys = samples_at(roundest.frame, drop.centre + across * (drop.box.width / 2 + 2, 0)).astype(float)
    bright = float((greys[10:-10] > (greys.min() + greys[[0, -1]].mean()) / 2).sum() / len(greys))
    turn = 2 * (math.asin(bright) - math.asin(bright / tuning.REFRACTION))
    is_backlit = greys.min() < greys[[0, -1]].mean() / 2
    return is_backlit * min(drop.box.width / 4 * (1 - math.cos(turn / 2)), tuning.EDGE_U_PX)
