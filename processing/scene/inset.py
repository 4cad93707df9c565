"""How far the light and the sensor move the drop's edge."""

import numpy as np

from processing.edges import outward_normals, profiles_across
from processing.optics import USUAL_EDGE_BIAS_PX
from processing.scene.survey import Sighting

_FRAMES = 8
_REACH = 3.3  # blurs on either side, beyond which an edge has ended
# From Fresnel's equations, and from a clipped Gaussian edge: both move the half level by 2.1 to 3 times its skew.
_SHIFT_BY_SKEW = 2.5
_SKEW_OF_NOISE = 0.03  # in blurs


def inset_of(sightings: list[Sighting], blur: float) -> tuple[float, float]:
    """How far inside the true edge the half level lies on a dark rim, and the uncertainty of that.

    The rim of a clear drop mirrors a wide backlight, and a burnt-out background spills over it. Both leave the edge
    with a longer tail on its dark side. The network, which has seen both, sets the upper limit.
    """
    across = np.linspace(-_REACH * blur, _REACH * blur, 45, dtype=np.float32)
    profiles, offsets = [], []
    for sighting in sightings[:_FRAMES]:
        (steps, expected), ring = sighting.steps(blur), sighting.drop.ring
        used = expected & steps.found & (steps.contrast > max(0.0, 0.5 * steps.contrast.max()))
        if used.any():
            normals = outward_normals(ring, round(2 * sighting.drop.grain_px + 3))[used]
            points = ring[used] + normals * steps.offset_px[used, np.newaxis]
            profiles.append(profiles_across(sighting.frame.astype(np.float32), points, normals, across))
            offsets.append(steps.offset_px[used])
    if not profiles:
        return 0.0, USUAL_EDGE_BIAS_PX
    usual = np.maximum.accumulate(np.median(np.concatenate(profiles), axis=0))
    inner, half, outer = np.interp(usual[0] + np.ptp(usual) * np.array((0.1, 0.5, 0.9)), usual, across)
    skew = (half - inner) - (outer - half) - _SKEW_OF_NOISE * blur
    inset = max(0.0, min(_SHIFT_BY_SKEW * float(skew), -float(np.median(np.concatenate(offsets))), 0.7 * blur))
    # Nothing shows by how much a white background was overexposed.
    is_burnt = usual[-1] >= 0.995 * max(float(sighting.frame.max()) for sighting in sightings[:_FRAMES])
    return inset, max(USUAL_EDGE_BIAS_PX, 0.6 * blur * is_burnt)
