"""Outlines from edges alone, for where the network is wrong: the cheapest smooth path in a band round a rough one."""

import math

import cv2
import numpy as np

from processing.edges import outward_normals, profiles_across, ring_filter, samples_at, smoothing_kernel
from processing.fitting import spread
from processing.geometry import Box, closed, resampled
from processing.optics import Optics
from processing.outlines.proposals import Miniature
from processing.outlines.silhouette import on_silhouette
from processing.outlines.steps import find_steps

# Lengths are in grains, the pixels of a miniature in which the drop is about 85 across.
_SPACING = 2.0
_MOST_SWERVE = 3  # from one point to the next
_STIFFNESS = 0.06  # the cost of a swerve of 1, where an edge that is missing costs 1
_FLANK = 4  # how much of the picture on each side of an edge makes up its look
_PASSES = (12, 5, 2)  # the bands in which an outline is sought again in the next frame
_LEAST_CONTRAST = 0.15  # of the outline's usual one; a fainter step is the background's texture


def to_edges(frame: np.ndarray, ring: np.ndarray, reach_px: np.ndarray, optics: Optics, grain_px: float) -> np.ndarray:
    """The ring with each point moved by up to its reach, onto the edges near it."""
    small = Miniature(frame, _around(ring, reach_px.max() + 10 * grain_px, frame), 1 / grain_px)
    every = max(1, round(_SPACING * grain_px))
    points, reach = small.from_frame(ring[::every]), reach_px[::every, np.newaxis] / grain_px + 0.01
    normals, band = outward_normals(points, 3), math.ceil(reach.max())
    is_clear = optics.surface.to_local(ring[::every])[:, 1:] > optics.clear_px
    costs = 0.3 * (np.arange(-band, band + 1) / reach) ** 2 - is_clear * _edginess(small.pixels, points, normals, band)
    offsets = _cheapest(np.where(np.abs(np.arange(-band, band + 1)) > reach + 0.5, 1e3, costs)) - band
    moves = ring_filter((offsets[:, np.newaxis] * normals * grain_px).astype(np.float32), smoothing_kernel(3))
    places = np.arange(len(ring))
    return ring + np.column_stack([np.interp(places, places[::every], move, period=len(ring)) for move in moves.T])


def rings_around(small: Miniature, point: np.ndarray, radius: float) -> np.ndarray:
    """The closed edge round a point of the frame, sought from a circle whose `radius` is in grains."""
    turns = np.linspace(0, 2 * math.pi, 96, endpoint=False)
    normals = np.column_stack((np.cos(turns), -np.sin(turns))).astype(np.float32)
    centre, band = small.from_frame(point), round(0.8 * radius)
    for _ in range(3):  # the point may lie far from the middle
        circle = (centre + radius * normals).astype(np.float32)
        offsets = _cheapest(-_edginess(small.pixels, circle, normals, band)) - band
        ring = ring_filter((circle + offsets[:, np.newaxis] * normals).astype(np.float32), smoothing_kernel(4))
        centre = resampled(closed(ring), 1.0).mean(axis=0)
    return small.to_frame(ring)


def followed(before: np.ndarray, after: np.ndarray, ring: np.ndarray, optics: Optics, grain_px: float) -> np.ndarray:
    """Where the ring of the frame `before` has gone: each point seeks the look that the picture had across it."""
    box = _around(ring, 0.6 * optics.drop_px, before)
    earlier, later = (Miniature(frame, box, 1 / grain_px) for frame in (before, after))
    points = earlier.from_frame(ring[:: max(1, min(round(_SPACING * grain_px), len(ring) // 16))])
    flank = np.arange(-_FLANK, _FLANK + 1, dtype=np.float32)
    looks = profiles_across(earlier.pixels, points, outward_normals(points, 2), flank)
    is_clear = optics.surface.to_local(earlier.to_frame(points))[:, 1:] > optics.clear_px
    scale = looks.var(axis=1, keepdims=True)
    scale = 2 * scale + 0.2 * np.median(scale) + 1e-9

    def sought(points: np.ndarray) -> tuple[float, np.ndarray]:
        for band in _PASSES:
            normals = outward_normals(points, 2 + band // 3)
            across = profiles_across(later.pixels, points, normals, np.arange(-band - _FLANK, band + _FLANK + 1.0))
            windows = np.lib.stride_tricks.sliding_window_view(across, len(flank), axis=1)
            misfit = ((windows - looks[:, np.newaxis]) ** 2).mean(axis=2) / scale
            costs = is_clear * misfit / (misfit + 0.5) + 0.05 * np.linspace(-1, 1, 2 * band + 1) ** 2
            path = _cheapest(costs)
            moves = ((path - band)[:, np.newaxis] * normals).astype(np.float32)
            points = points + ring_filter(moves, smoothing_kernel(3))
        return float(costs[np.arange(len(path)), path.round().astype(int)].mean()), points

    starts = points, points + _flow_at(earlier.pixels, later.pixels, points)
    return earlier.to_frame(min(map(sought, starts), key=lambda found: found[0])[1])


def support(frame: np.ndarray, ring: np.ndarray, optics: Optics, within_px: float) -> np.ndarray:
    """For each point 1 if an edge lies under it and 0 if none does; NaN where none could be seen."""
    points, facing, shows = on_silhouette(ring, outward_normals(ring, round(2 * within_px + 1)), optics.surface)
    shows &= optics.surface.to_local(ring)[:, 1] > optics.clear_px
    shows &= (points > 2).all(axis=1) & (points < np.subtract(frame.shape[::-1], 3)).all(axis=1)
    if not shows.any():
        return np.full(len(ring), np.nan)
    steps = find_steps(frame, points, facing, optics.blur_px, within_px)
    contrast = np.abs(steps.contrast)
    is_edge = steps.found & (np.abs(steps.offset_px) < 1.5 * within_px) & (steps.blur_px < 3 * optics.blur_px)
    return np.where(shows, is_edge & (contrast > _LEAST_CONTRAST * np.percentile(contrast[shows], 70)), np.nan)


def _around(ring: np.ndarray, margin: float, frame: np.ndarray) -> Box:
    inside = ring.clip(0, np.subtract(frame.shape[::-1], 1)).astype(np.float32)
    return Box.sized(*cv2.boundingRect(inside)).grown(round(margin) + 2).within(Box.whole(frame))


def _flow_at(earlier: np.ndarray, later: np.ndarray, points: np.ndarray) -> np.ndarray:
    gain, pad = 255 / max(float(earlier.max()), float(later.max()), 1e-9), max(0, 64 - min(earlier.shape))
    one, other = (cv2.convertScaleAbs(np.pad(each, (0, pad), "edge"), alpha=gain) for each in (earlier, later))
    flow = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_FAST).calc(one, other, np.empty(0))
    return np.column_stack([samples_at(np.ascontiguousarray(flow[..., axis]), points) for axis in (0, 1)])


def _edginess(pixels: np.ndarray, points: np.ndarray, normals: np.ndarray, band: int) -> np.ndarray:
    """From 0 to 1, for each point and each step from -`band` to `band` along its normal."""
    smooth = cv2.GaussianBlur(pixels, (0, 0), 0.8)
    levels = profiles_across(smooth, points, normals, np.arange(-band - 1.0, band + 7))
    rises = levels[:, 2:] - levels[:, :-2]
    noise = spread(smooth[::2, 2:] - smooth[::2, :-2]) if smooth.shape[1] > 2 else 0.0
    half = max(4 * noise, 0.4 * float(np.percentile(np.abs(rises).max(axis=1), 70)), 1e-9)
    rises = rises / (np.abs(rises) + half)
    own = rises[:, : 2 * band + 1]
    # Of the two sides of a clear drop's thin rim, the outer one is its edge.
    beyond = np.max([-np.sign(own) * rises[:, ahead : ahead + 2 * band + 1] for ahead in range(2, 6)], axis=0)
    return np.abs(own) - 0.5 * (beyond - 0.2).clip(0)


def _cheapest(costs: np.ndarray) -> np.ndarray:
    """For each row a fractional column, on the closed path that costs least with its swerves."""
    lap, swerves = min(12, len(costs)), np.arange(-_MOST_SWERVE, _MOST_SWERVE + 1)
    rows, columns = np.concatenate((costs[-lap:], costs, costs[:lap])), np.arange(costs.shape[1])
    sources = (columns[:, np.newaxis] + swerves).clip(0, columns[-1])
    total, ways, penalty = np.zeros(len(columns)), [], _STIFFNESS * swerves**2
    for row in rows:
        options = total[sources] + penalty
        best = options.argmin(axis=1)
        ways.append(sources[columns, best])
        total = options[columns, best] + row
    path = [int(total.argmin())]
    for way in ways[:0:-1]:
        path.append(way[path[-1]])
    whole = np.array(path[::-1][lap:-lap])
    before, at, after = (costs[np.arange(len(costs)), (whole + step).clip(0, columns[-1])] for step in (-1, 0, 1))
    is_dip = (at < np.minimum(before, after)) & (np.maximum(before, after) < 100)
    return whole + is_dip * (before - after) / (2 * (before + after - 2 * at)).clip(1e-6)
