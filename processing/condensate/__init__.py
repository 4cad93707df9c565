"""Finding condensation drops in a top view, touching ones too, without hints."""

import numpy as np

from processing.condensate.matching import build_levels, match
from processing.condensate.packing import pack
from processing.condensate.templates import disc, learn

__all__ = ["find_drops"]


def find_drops(picture: np.ndarray) -> np.ndarray:
    """Rows of x, y, radius_x and radius_y in px, largest first, for the drops in a grey picture."""
    grey = picture.astype(np.float32)
    levels, template = build_levels(grey, 1.0, 4.0), disc(1)
    for _ in range(2):
        found = match(levels, template)
        found = found[found[:, 4] > 0.5]
        drops = pack(found, found[:, 4] * found[:, 2] ** 0.2)
        if not len(drops):
            break
        template = learn(grey, drops[:60])
    return drops[np.argsort(-drops[:, 2] * drops[:, 3], kind="stable"), :4]
