"""From the whole-pixel border of the drop to its sub-pixel outline."""

import math
from dataclasses import dataclass

import numpy as np

from processing.edges import outward_normals, profiles_across, ring_filter, smoothing_kernel
from processing.fitting import falling_crossing
from processing.geometry import as_complex, as_points
from processing.scene import Optics
from processing.tracking.bites import mend_bites
from processing.tracking.follower import Sighting

# Border pixels lie up to one pixel inside the edge.
_STEPS = np.arange(-1.5, 3, dtype=np.float32)
_LEAST_SCATTER_PX = 0.02


@dataclass(frozen=True)
class Outline:
    ring: np.ndarray  # float32 (n, 2) points about 1 px apart, anticlockwise on screen
    scatter_px: float  # noise of one point
    guessed: np.ndarray  # for each point, whether no clear edge was seen there


def trace(sighting: Sighting, optics: Optics, level: float) -> Outline:
    corner = complex(*sighting.window[:2])
    border = as_points(as_complex(sighting.contour.astype(np.float32)) - corner)
    normals = outward_normals(border)
    profiles = profiles_across(sighting.coverage, border, normals, _STEPS)
    offsets = falling_crossing(profiles, level) + _STEPS[0]
    missing = np.isnan(offsets)
    offsets[missing] = 0.5
    # A third of the fall that the scene's blur would give over these steps.
    faint = profiles[:, 0] - profiles[:, -1] < math.erf(1.4 / optics.blur_px) / 3
    outward = as_complex(normals)
    path = as_complex(border) + outward * offsets + corner
    ring = as_points(path)
    guessed = missing | faint
    if len(ring) < 24:
        return Outline(ring, 0.3, guessed)
    wobble = np.abs(((path - as_complex(ring_filter(ring, smoothing_kernel(6)))) * outward.conj()).real[~guessed])
    wobble.sort()
    # The median size is 0.67 sigma, and the filter itself follows about half of the noise's variance.
    scatter = 2.1 * float(wobble[len(wobble) // 2]) if len(wobble) else 1.0
    ring, guessed = mend_bites(ring, guessed, optics)
    return Outline(ring, max(scatter, _LEAST_SCATTER_PX), guessed)
