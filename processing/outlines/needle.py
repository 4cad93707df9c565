"""The needle as a shape: a dark strip of constant width that comes from above."""

import cv2
import numpy as np

from processing.fitting import runs

_ROWS_APART = 6
_SHORTEST = 12


def needle_mask(dark: np.ndarray) -> np.ndarray:
    """A uint8 mask of the needle, from a boolean one of all that is dark. It ends where the strip widens."""
    height, width = dark.shape
    mask = np.zeros(dark.shape, np.uint8)
    # Under a vignette the needle comes out of the dark, some way below the top.
    widened = cv2.dilate(dark.view(np.uint8), np.ones((1, 5), np.uint8))
    from_top = np.logical_and.accumulate(widened > 0) & dark
    for top in range(0, height - _SHORTEST, _ROWS_APART):
        for run in runs(dark[top]) if from_top[top].any() else ():
            if run.start > 0 and run.stop < width and from_top[top, run].any():
                rows = _followed_down(dark, top, run)
                if len(rows) >= max(_SHORTEST, (run.stop - run.start) // 2):
                    for row, (start, stop) in enumerate([rows[0]] * top + rows):
                        mask[row, max(0, start - 2) : stop + 2] = 1
        if mask.any():
            break
    return mask * (widened > 0)


def _followed_down(dark: np.ndarray, top: int, run: slice) -> list[tuple[int, int]]:
    """The strip's columns in each row, for as long as it keeps its width."""
    rows, wide = [(run.start, run.stop)], run.stop - run.start
    for row in dark[top + 1 :]:
        start, stop = rows[-1]
        first = max(0, start - 3)
        inside = np.flatnonzero(row[first : stop + 3])
        if not len(inside):
            break
        # Brighter light eats into it, so it may narrow slowly; but liquid makes it wider.
        earlier_start, earlier_stop = rows[max(0, len(rows) - _SHORTEST)]
        own = int(inside[-1] + 1 - inside[0])
        if own > wide + 1 + wide // 20 or own < earlier_stop - earlier_start - 2:
            break
        wide = min(wide, own)
        rows.append((first + int(inside[0]), first + int(inside[-1]) + 1))
    return rows
