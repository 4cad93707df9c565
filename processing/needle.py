"""Finding the needle, which enters from the top of the picture, and measuring its width."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from processing.fitting import falling_crossing, robust_line, runs, spread
from processing.geometry import DRAWN_U_PX, Box, Segment
from processing.readers import Recording

_LEAST_WIDTH_PX = 4  # any thinner, and the blur hides the true edges
_LEAST_LENGTH_PX = 10
_LEAST_LENGTH_IN_WIDTHS = 0.25  # the waist of a drop stays this straight for less
_MOST_TILT_DEG = 50
_MOST_TAPER_DEG = 1.5
_EDGE_U_PX = 0.1  # where an edge lies in its blur is not known better than this
_FRAMES_TRIED = 9


@dataclass(frozen=True)
class Needle:
    width_px: float
    width_px_u: float
    tilt_deg: float  # positive if the tip points to the right
    left_edge: Segment  # from the top
    right_edge: Segment

    @classmethod
    def between(cls, left_edge: Segment, right_edge: Segment) -> "Needle":
        """From edges that a person has placed."""
        left, right = np.reshape((left_edge, right_edge), (2, 2, 2))
        along = (left[1] - left[0]) + (right[1] - right[0])
        tilt = math.atan2(*(along if along[1] >= 0 else -along))
        width = abs((right - left).mean(axis=0) @ (math.cos(tilt), -math.sin(tilt)))
        return cls(max(float(width), 1.0), math.sqrt(2) * DRAWN_U_PX, math.degrees(tilt), left_edge, right_edge)


def find_needle_in(recording: Recording, box: Box | None = None) -> Needle | None:
    """The needle in the median of some frames, which drops noise and passing drops; failing that, in one of them."""
    indices = np.unique(np.linspace(0, len(recording) - 1, _FRAMES_TRIED).astype(int))
    frames = [frame for _, frame in recording.stream(indices.tolist()) if frame is not None]
    if not frames:
        return None
    # Sorting in the frames' own type spares the memory of a float copy.
    if (needle := find_needle(np.sort(frames, axis=0)[len(frames) // 2], box)) or len(frames) == 1:
        return needle
    found = [needle for frame in frames if (needle := find_needle(frame, box))]
    if len(found) < 2:
        return None
    middle = sorted(found, key=lambda needle: needle.width_px)[len(found) // 2]
    agreeing = sum(abs(needle.width_px - middle.width_px) < 1 for needle in found)
    return middle if agreeing > len(frames) / 3 else None


def find_needle(picture: np.ndarray, box: Box | None = None) -> Needle | None:
    """The bar with straight, parallel sides that comes in at the top of `box`, dark on bright or bright on dark."""
    box = (box or Box.whole(picture)).within(Box.whole(picture))
    if min(box.width, box.height) < _LEAST_LENGTH_PX:
        return None
    part = picture[box.slices].astype(np.float32)
    for signed in (part, -part):
        found = [needle for sides in _bars(signed) if (needle := _measure(signed, sides, box))]
        if found:
            # Below a hub or a holder, the needle is the lowest straight stretch.
            return max(found, key=lambda needle: needle.left_edge[3])
    return None


def _bars(picture: np.ndarray) -> list[np.ndarray]:
    """For each straight stretch of a dark shape that hangs from the top, rows of (y, left x, right x)."""
    smooth = cv2.GaussianBlur(picture, (0, 0), 1)
    top = smooth[2:8].mean(axis=0)
    # Against the light on both sides, so that a dark corner or a vignette is not a needle.
    light = np.minimum(np.maximum.accumulate(top), np.maximum.accumulate(top[::-1])[::-1])
    depth = light - top
    if depth.max() < max(6 * spread(picture[:8] - smooth[:8]), 0.15 * np.ptp(smooth), 1e-6):
        return []
    deepest = int(depth.argmax())
    dark = (smooth < light[deepest] - depth[deepest] / 2).astype(np.uint8)
    _, labels = cv2.connectedComponents(dark, connectivity=4)
    spans = [span for span in runs(depth > depth.max() / 2) if labels[4, (span.start + span.stop) // 2]]
    groups = [[span] for span in spans]
    # The two walls of a glass capillary, or a needle with a highlight down its middle.
    if len(spans) == 2 and spans[1].start - spans[0].stop < 2 * sum(span.stop - span.start for span in spans):
        groups = [spans]
    bars = []
    for group in groups:
        shape = np.isin(labels, [labels[4, (span.start + span.stop) // 2] for span in group])
        bars += _straight_stretches(_sides(shape, group[0].start, group[-1].stop - 1))
    return bars


def _sides(shape: np.ndarray, left: int, right: int) -> np.ndarray:
    """Follow the shape down from the given columns, until it ends or reaches the picture's side."""
    sides = []
    for y in range(2, len(shape)):
        near = [run for run in runs(shape[y]) if run.stop > left and run.start <= right]
        if not near or near[0].start == 0 or near[-1].stop == shape.shape[1]:
            break
        left, right = near[0].start, near[-1].stop - 1
        sides.append((y, left - 0.5, right + 0.5))
    return np.array(sides).reshape(-1, 3)


def _straight_stretches(sides: np.ndarray) -> list[np.ndarray]:
    widths = sides[:, 2] - sides[:, 1]
    stretches: list[np.ndarray] = []
    start = 0
    while start + _LEAST_LENGTH_PX <= len(sides):
        width = np.median(widths[start : start + _LEAST_LENGTH_PX])
        # Whole-pixel edges and specks on the needle make the width waver this much.
        strays = runs(np.abs(widths[start:] - width) > max(1.5, 0.015 * width))
        ends = (run.start for run in strays if run.stop - run.start > 0.1 * width or start + run.stop == len(sides))
        length = next(ends, len(sides) - start)
        # Further down, a drop's neck or waist is straight for a while too, so more is asked there.
        least = width * (_LEAST_LENGTH_IN_WIDTHS if start == 0 else 1.5)
        if length >= max(least, _LEAST_LENGTH_PX) and width >= _LEAST_WIDTH_PX:
            stretches.append(sides[start : start + length])
        start += max(length, 2)
    return stretches


def _measure(picture: np.ndarray, sides: np.ndarray, box: Box) -> Needle | None:
    # The last rows already feel the tip or the drop through the blur.
    sides = sides[: -max(3, len(sides) // 10)]
    rows, width = sides[:, 0], float(np.median(sides[:, 2] - sides[:, 1]))
    lines = []
    edges = []
    for column, outward in ((1, -1), (2, 1)):
        slope, offset, _ = robust_line(rows, sides[:, column])
        edge = _edge_columns(picture, rows, slope * rows + offset, outward, width)
        seen = np.isfinite(edge)
        if seen.mean() < 0.7:
            return None
        edges.append(edge)
        lines.append(robust_line(rows[seen], edge[seen]))
    (left_slope, left_offset, left_scatter), (right_slope, right_offset, right_scatter) = lines
    tilt = math.atan((left_slope + right_slope) / 2)
    scatter = math.hypot(left_scatter, right_scatter)
    taper = abs(right_slope - left_slope) * len(rows) / 2
    if abs(math.degrees(tilt)) > _MOST_TILT_DEG or max(left_scatter, right_scatter) > max(0.6, 0.005 * width):
        return None
    if taper > max(0.3, math.radians(_MOST_TAPER_DEG) * len(rows) / 2) or _bulges(rows, edges[1] - edges[0], width):
        return None
    top, bottom = float(rows[0]), float(rows[-1])
    across = (right_slope - left_slope) * (top + bottom) / 2 + right_offset - left_offset
    # Neighbouring rows share their noise through the blur, so about one in four counts.
    uncertainty = math.sqrt(2 * _EDGE_U_PX**2 + 4 * scatter**2 / len(rows) + taper**2 / 3)
    left, right = (
        (slope * top + offset + box.left, top + box.top, slope * bottom + offset + box.left, bottom + box.top)
        for slope, offset, _ in lines
    )
    return Needle(float(across * math.cos(tilt)), uncertainty, math.degrees(tilt), left, right)


def _bulges(rows: np.ndarray, widths: np.ndarray, width: float) -> bool:
    """Whether the sides curve anything like those of a drop, whose width changes by y^2 * 2 / width."""
    seen = np.isfinite(widths)
    return bool(abs(np.polyfit(rows[seen], widths[seen], 2)[0]) > 0.6 / width)


def _edge_columns(picture: np.ndarray, rows: np.ndarray, near: np.ndarray, outward: int, width: float) -> np.ndarray:
    """In each row, where the grey is half way between the needle's and the light's just beside it."""
    reach = int(np.clip(0.12 * width, min(5, width / 2), 24))
    steps = np.arange(-reach, reach + 1)
    start = near.round().astype(int)
    columns = (start[:, np.newaxis] + outward * steps).clip(0, picture.shape[1] - 1)
    profiles = -picture[rows.astype(int)[:, np.newaxis], columns]
    ends = max(1, reach // 3)
    # The darkest part rather than the innermost, which may be a highlight.
    inside = np.sort(cv2.blur(profiles, (1, 9))[:, :reach], axis=1)[:, -ends:].mean(axis=1)
    outside = cv2.blur(profiles, (1, 9))[:, -ends:].mean(axis=1)
    return start + outward * (falling_crossing(profiles, (inside + outside) / 2) - reach)
