"""Exact pixel coverage of a polygon. OpenCV's fill includes the boundary, which fattens every shape."""

import numpy as np

from processing.geometry import arc_lengths, closed

_STEP_PX = 0.1


def coverage(polygon: np.ndarray, width: int, height: int) -> np.ndarray:
    """The share of each pixel that lies inside `polygon`, as float32 (height, width)."""
    ring = closed(polygon) + 0.5
    along = arc_lengths(ring)
    stops = np.union1d(along, np.arange(0, along[-1], _STEP_PX))
    x = np.interp(stops, along, ring[:, 0]).clip(0, width)
    y = np.interp(stops, along, ring[:, 1]).clip(0, height)
    top, bottom = int(y.min()), min(height, int(y.max()) + 1)
    result = np.zeros((height, width), np.float32)
    if bottom <= top:
        return result
    # Each piece of edge adds its rise to every pixel on its right, in the one or two rows that it crosses.
    middle = (x[:-1] + x[1:]) / 2
    column = middle.astype(int)
    border = np.floor(np.maximum(y[:-1], y[1:]))
    split = border.clip(np.minimum(y[:-1], y[1:]), None)
    sums = np.zeros((bottom - top + 1, width + 2))
    for start, end in ((y[:-1], split), (split, y[1:])):
        row = ((start + end) / 2).astype(int) - top
        np.add.at(sums, (row, column), (end - start) * (column + 1 - middle))
        np.add.at(sums, (row, column + 1), (end - start) * (middle - column))
    result[top:bottom] = np.abs(sums.cumsum(axis=1))[:-1, :width].clip(0, 1)
    return result
