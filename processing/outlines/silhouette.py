"""How a body of revolution looks from a camera that looks down on it.

Each height of the body is a circle, which the camera sees as an ellipse. The silhouette is their envelope.
"""

import math
from dataclasses import replace

import numpy as np

from processing import tuning
from processing.geometry import Surface

_MOST_CIRCLES = 150


def on_silhouette(ring: np.ndarray, normals: np.ndarray, surface: Surface) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each point of a profile: where its circle touches the silhouette, the normal there, and whether it does.

    Moving a point along its normal moves the silhouette by as much, so an edge found there corrects the profile.
    """
    if not surface.look_down:
        return ring, normals, np.ones(len(ring), bool)
    sine, cosine = math.sin(surface.look_down), math.cos(surface.look_down)
    along, up = surface.to_local(ring).T
    facing = (surface.to_local(ring + normals) - np.column_stack((along, up))) * (1, cosine**2)
    facing /= np.hypot(*facing.T)[:, np.newaxis] + tuning.TINY
    above = along[up > 0] if (up > 0).any() else along
    axis = (above.min() + above.max()) / 2
    side, radius = np.sign(along - axis), np.abs(along - axis)
    behind = facing[:, 1] * (sine / cosine) / np.maximum(side * facing[:, 0], tuning.TINY)  # the sine of its turn away
    shows = np.abs(behind) < 1
    behind = behind.clip(-1, 1)
    aside = np.sqrt(1 - behind**2)
    x, y = side * radius * aside, up * cosine + radius * behind * sine

    # A circle counts with the mean of its two radii, which a lopsided drop has.
    circles = np.flatnonzero(up > 0)[:: 1 + len(ring) // _MOST_CIRCLES]
    own_side = side[circles] == side[:, np.newaxis]
    depth = np.sqrt((radius[circles] ** 2 - x[:, np.newaxis] ** 2).clip(0)) * sine
    within = np.where(own_side, depth - np.abs(y[:, np.newaxis] - up[circles] * cosine), -1).max(axis=1, initial=-1)
    shows &= within * np.abs(facing[:, 1]) < tuning.HIDDEN_PX

    seen = np.column_stack((axis + x, y / cosine))
    points = surface.to_picture(seen)
    onward = surface.to_picture(seen + np.column_stack((facing[:, 0] * aside, facing[:, 1] / cosine**2))) - points
    return (
        points.astype(np.float32),
        (onward / (np.hypot(*onward.T)[:, np.newaxis] + tuning.TINY)).astype(np.float32),
        shows,
    )


def profile_within(ring: np.ndarray, surface: Surface) -> np.ndarray:
    """The body of revolution that has this silhouette. Its top is hidden: it is taken as flat within a wide rim."""
    level, sine = replace(surface, look_down=0.0), math.sin(surface.look_down)
    along, up = level.to_local(ring[:: 1 + len(ring) // (2 * _MOST_CIRCLES)]).T
    if not (seen := up > 0).any():
        return ring
    axis = (along[seen].min() + along[seen].max()) / 2
    side, across = np.sign(along - axis), np.abs(along - axis)
    # At each height, the largest ellipse that fits.
    radii = np.hypot(across[seen], (up[seen] - up[:, np.newaxis]) / sine)
    radius = np.minimum(across, np.where(side[seen] == side[:, np.newaxis], radii, np.inf).min(axis=1))
    rim = int(np.where(up + radius * sine >= up.max() - 2 * tuning.HIDDEN_PX, up, np.inf).argmin())
    dome = (up.max() - up[rim] - radius[rim] * sine / 3) * (1 - (radius[rim] / radius.max()) ** 2) ** 2
    up = np.minimum(up, up[rim] + max(dome, 0) * (1 - (radius / max(radius[rim], 1)) ** 2).clip(0))
    return level.to_picture(np.column_stack((axis + side * radius, up)))
