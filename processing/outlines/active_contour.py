"""Active contours: the cheapest smooth closed path along the edges, in a band round a rough outline."""

import math
from dataclasses import replace

import cv2
import numpy as np

from processing import tuning
from processing.edges import outward_normals, ring_filter, samples_at, smoothing_kernel
from processing.geometry import as_complex
from processing.masks import bounds
from processing.outlines.candidates import Candidate
from processing.outlines.score import edge_strength
from processing.outlines.view import View

_REACH, _MOST_SWERVE = 8, 3  # grains: in all, and from one point to the next


def on_edges(view: View, rough: Candidate, reach_px: np.ndarray | None = None) -> Candidate:
    """With each point moved onto an edge within its reach. Unless that is given, unsupported points move furthest."""
    resized, every = view.resized, max(1, min(round(2 * rough.grain_px), len(rough.ring) // 16))
    if reach_px is None:
        near_off = ring_filter(rough.unsupported.astype(np.float32), np.ones(_REACH * every + 1, np.float32)) > 0
        reach_px = np.where(near_off, _REACH, 1) * resized.grain_px
    points = resized.from_frame(rough.ring[::every]).astype(np.float32)
    reach = reach_px[::every, np.newaxis] / resized.grain_px + tuning.TINY
    normals, band = outward_normals(points, 3), math.ceil(reach.max())
    steps = np.arange(-band, band + 1)
    places = as_complex(points)[:, np.newaxis] + steps * as_complex(normals)[:, np.newaxis]
    strength = np.abs(edge_strength(view, places.ravel(), as_complex(normals).repeat(len(steps)))[0])
    is_seen = (view.heights(rough.ring[::every]) > view.clear_px) & ~rough.blind[::every]
    costs = tuning.STRAY_COST * (steps / reach) ** 2 - (strength / (strength + 2)).reshape(places.shape)
    costs = np.where(np.abs(steps) > reach + 0.5, 1000, is_seen[:, np.newaxis] * costs)
    moves = ring_filter(((_cheapest(costs) - band)[:, np.newaxis] * normals).astype(np.float32), smoothing_kernel(3))
    new = rough.moved_to(resized.to_frame((points + moves).clip(-0.5, np.subtract(resized.box[2:], 0.5))))
    return replace(new, u_px=np.full_like(new.u_px, resized.grain_px), source="edges")


def from_neighbour(earlier: View, later: View, drop: Candidate) -> Candidate:
    """Where the drop of one frame has gone in another: along the optical flow, and then onto the edges."""
    points = earlier.resized.from_frame(drop.ring).astype(np.float32)
    box = bounds(points).grown(6 * _REACH).within(earlier.resized.box)
    parts = [np.pad(view.resized.pixels[box.slices] / view.gain, (0, 16), "edge") for view in (earlier, later)]
    one, other = (cv2.convertScaleAbs(part, alpha=255 / (np.max(parts) + tuning.TINY)) for part in parts)
    flow = samples_at(cv2.DISOpticalFlow.create().calc(one, other, np.empty(0)), points - box[:2])
    moved = drop.moved_to(later.resized.to_frame(points + flow))
    moved = replace(moved, blind=moved.blind & drop.hanging, cut=())
    return replace(on_edges(later, moved, np.full(len(moved.ring), _REACH / 2 * drop.grain_px)), source="neighbour")


def _cheapest(costs: np.ndarray) -> np.ndarray:
    """For each row a column, on the closed path that costs least with its swerves."""
    lap, swerves = min(12, len(costs)), np.arange(-_MOST_SWERVE, _MOST_SWERVE + 1)
    rows, columns = np.concatenate((costs[-lap:], costs, costs[:lap])), np.arange(costs.shape[1])
    sources = (columns[:, np.newaxis] + swerves).clip(0, columns[-1])
    total, ways, penalty = np.zeros(len(columns)), [], tuning.STIFFNESS * swerves**2
    for row in rows:
        options = total[sources] + penalty
        best = options.argmin(axis=1)
        ways.append(sources[columns, best])
        total = options[columns, best] + row
    path = [int(total.argmin())]
    for way in ways[:0:-1]:
        path.append(way[path[-1]])
    return np.array(path[::-1][lap:-lap])
