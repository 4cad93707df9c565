"""From a candidate to a measured outline. Each point goes to the edge under it, as far as that edge can be trusted."""

from dataclasses import dataclass, replace
from functools import lru_cache

import cv2
import numpy as np

from processing import tuning
from processing.edges import outward_normals, ring_filter, smoothing_kernel
from processing.geometry import Box, as_complex
from processing.optics import Optics
from processing.outlines.bridging import bridged
from processing.outlines.candidates import Candidate
from processing.outlines.silhouette import on_silhouette
from processing.outlines.steps import HALF, find_steps


@dataclass(frozen=True)
class Outline:
    ring: np.ndarray  # float32 (n, 2) points about 1 px apart, anticlockwise on screen
    scatter_px: float  # noise of one point
    u_px: np.ndarray  # for each point, how far off it may be
    measured: np.ndarray  # from 0 if the candidate alone placed it, to 1 if the pixels did
    unsupported: np.ndarray  # whether the picture has no edge where it should show one
    clean: np.ndarray  # whether an undisturbed edge lies under it
    grain_px: float = 1.0
    has_guessed_top: bool = False  # under a tilted camera, its top was taken from the silhouette alone

    @classmethod
    def exact(cls, ring: np.ndarray) -> "Outline":
        count, everywhere = len(ring), np.ones(len(ring), bool)
        return cls(
            ring, tuning.BEST_STEP_PX / 2, np.full(count, tuning.BEST_STEP_PX), np.ones(count), ~everywhere, everywhere
        )


def snap(frame: np.ndarray, candidate: Candidate, optics: Optics, region: Box, level: float = HALF) -> Outline:
    ring, grain = candidate.ring, candidate.grain_px
    seen_from = optics.surface if candidate.is_profile else replace(optics.surface, look_down=0.0)
    normals = outward_normals(ring, round(2 * max(grain, 1) + 1))
    points, facing, shows = on_silhouette(ring, normals, seen_from)
    behind_top = ~shows & (normals[:, 1] < 0)
    shows &= ~candidate.blind & (optics.surface.to_local(ring)[:, 1] > optics.clear_px)
    margin = 2 * optics.blur_px
    shows &= (points > np.add(region[:2], margin)).all(axis=1) & (points < np.add(region[2:], -1 - margin)).all(axis=1)
    steps = find_steps(frame, points, facing, optics.blur_px, 0.5 + grain)
    # A strong edge that was there before the drop came belongs to dust or to the plate.
    is_foreign = candidate.unsupported & (np.abs(steps.contrast) > tuning.STRONG)
    seen, wide, narrow = shows & steps.found & ~is_foreign, _bell(4 * max(grain, 1)), _bell(tuning.SMOOTHING)
    most = tuning.MOST_CURVATURE
    # Blur draws a curved edge towards its centre.
    turns = np.angle(as_complex(np.roll(facing, 1, 0)) * as_complex(np.roll(facing, -1, 0)).conj()) / 2
    curvature = ring_filter(np.where(shows, turns, 0).clip(-most, most).astype(np.float32), _bell(2 * max(grain, 1)))
    offsets = steps.offset_px + optics.inset_px * (steps.contrast > 0) + optics.blur_px**2 / 2 * curvature

    # Noise averages out along the outline, but a step's bias does not.
    bias = np.maximum(steps.bias_px, ring_filter(np.where(seen, steps.bias_px, 0).astype(np.float32), wide))
    trust = seen / (tuning.BEST_STEP_PX**2 + steps.noise_px**2 / 6 + bias**2)
    prior = 1 / ring_filter(candidate.u_px.astype(np.float32), _bell(2 * max(grain, 1))) ** 2
    weights, drift = trust, np.zeros(len(ring))
    for tolerance in (2.0, tuning.OUTLIER):  # a step far from its neighbours belongs to dust, glare or the horizon
        weights = trust / (1 + ((offsets - drift) / (tolerance * grain + 2 * steps.noise_px)) ** 4)
        # A round top that the camera's angle hides goes with the outline beside it.
        usual = (
            behind_top * _mean(offsets, weights, _bell(tuning.LOCAL * optics.drop_px), 0, prior / 4)[0]
            if behind_top.any()
            else 0
        )
        drift, weight = _mean(offsets, weights, wide, usual, prior)
    detail = weights / (1 + weights * steps.noise_px**2)
    shift, _ = _mean(offsets, detail, narrow, drift, 1 / (tuning.RIPPLE * grain) ** 2)
    if level != HALF:
        moved = find_steps(frame, points, facing, optics.blur_px, 0.5 + grain, level)
        shift = shift + _mean(moved.offset_px - steps.offset_px, 1.0 * (seen & moved.found), wide, 0, tuning.TINY)[0]
    ring = ring + normals * shift[:, np.newaxis].astype(np.float32)
    measured = weight / (weight + prior)
    scatter = _scatter(ring, normals, seen)
    clean = seen & (np.hypot(steps.bias_px, steps.noise_px / 2) < tuning.CLEAN * optics.blur_px)
    is_strong = np.abs(steps.contrast) > tuning.WEAK_STEP * np.median(np.abs(steps.contrast))
    is_sound = cv2.morphologyEx((clean & is_strong).view(np.uint8), cv2.MORPH_OPEN, np.ones((5, 1), np.uint8)).ravel()
    ring = bridged(ring, is_sound > 0, shows, optics.drop_px, scatter)
    # Nothing is measured along the needle.
    u_px = (weight + prior) ** -0.5 * ~(candidate.blind & candidate.hanging)
    return Outline(ring, scatter, u_px, measured, candidate.unsupported, clean, grain, candidate.source != "network")


@lru_cache(maxsize=64)
def _bell(sigma: float) -> np.ndarray:
    return cv2.getGaussianKernel(2 * round(3 * sigma) + 1, sigma, cv2.CV_32F)[:, 0]


def _mean(
    values: np.ndarray, weights: np.ndarray, kernel: np.ndarray, usual: float | np.ndarray, pull: float | np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A weighted running mean that `pull` draws towards `usual`; and the weight of the values in it."""
    total, weight = ring_filter(np.column_stack((values * weights, weights)).astype(np.float32), kernel).T
    return (total + pull * usual) / (weight + pull), weight


def _scatter(ring: np.ndarray, normals: np.ndarray, seen: np.ndarray) -> float:
    if np.count_nonzero(seen) < 24:
        return tuning.EDGE_U_PX * 3
    wobble = np.abs((as_complex(ring - ring_filter(ring, smoothing_kernel(8))) * as_complex(normals).conj()).real[seen])
    wobble.sort()
    # The median size is 0.67 sigma, and the filter itself follows some of the noise.
    return max(tuning.SCATTER_BY_MEDIAN * float(wobble[len(wobble) // 2]), tuning.BEST_STEP_PX / 2)
