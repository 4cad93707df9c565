"""The surface as the line against which the drop is flattened, where there is no reflection."""

import math

import numpy as np

from processing.edges import profiles_across
from processing.fitting import robust_line
from processing.geometry import Surface
from processing.scene.backdrop import Backdrop
from processing.scene.fixtures import MOST_TILT_DEG
from processing.scene.silhouettes import Silhouette

_BAND_PX = 1.5  # whole-pixel outlines keep this close to a straight edge
_FLATTER_THAN_A_SPHERE = 1.25


def find_floor(silhouettes: list[Silhouette], size: float) -> tuple[Surface, list[Silhouette]] | None:
    """The line that the undersides share, to about a pixel, and the silhouettes that lie on it."""
    undersides = [silhouette.points[silhouette.normals[:, 1] > 0.7] for silhouette in silhouettes]
    points = np.concatenate(undersides)
    if len(points) < 8:
        return None
    x, y = (float(value) for value in np.median(points, axis=0))
    best = (0.0, 0.0, 0.0)
    for tilt in np.radians(np.arange(-MOST_TILT_DEG, MOST_TILT_DEG + 0.1, 0.2)):
        up = Surface(x, y, tilt).to_local(points)[:, 1]
        votes = np.convolve(np.bincount((2 * (up - up.min())).round().astype(int)), (1, 2, 3, 2, 1))
        best = max(best, (float(votes.max()), float(tilt), float((votes.argmax() - 2) / 2 + up.min())))
    surface = Surface(x, y, best[1]).lifted(best[2])
    heights = [surface.to_local(underside)[:, 1] for underside in undersides]
    sphere_cap = 2 * math.sqrt(size * _BAND_PX)
    flat = [(np.abs(up) <= _BAND_PX).sum() > _FLATTER_THAN_A_SPHERE * sphere_cap for up in heights]
    if not any(flat):
        return None
    return surface, [silhouette for silhouette, is_flat in zip(silhouettes, flat, strict=True) if is_flat]


def refine_floor(surface: Surface, lying: list[Silhouette], backdrop: Backdrop, blur: float) -> tuple[Surface, float]:
    """Put the line where the drop's shadow ends most steeply; and its uncertainty.

    The plain difference from the background is used: coverage is biased where the background itself darkens.
    """
    reach = math.ceil(3 * blur + 3)
    steps = np.arange(-reach, reach + 1, dtype=np.float32)
    spans = []
    for silhouette in lying:
        local = surface.to_local(silhouette.points)
        along = local[np.abs(local[:, 1]) <= _BAND_PX, 0]
        margin = min(0.15 * np.ptp(along) + 2 * blur, 0.4 * np.ptp(along))
        spans.append((along.min() + margin, along.max() - margin))
    along = np.arange(min(span[0] for span in spans), max(span[1] for span in spans) + 1)
    points = surface.to_picture(np.column_stack((along, np.zeros_like(along))))
    down = np.broadcast_to(surface.to_picture((0, -1)) - surface.to_picture((0, 0)), points.shape)
    background = profiles_across(backdrop.background, points, down, steps)
    shadow = np.zeros_like(background)
    for silhouette, (start, end) in zip(lying, spans, strict=True):
        levels = profiles_across(silhouette.frame.astype(np.float32), points, down, steps)
        # A sheet thinner than the blur has no underside of its own to show, so thick ones count for more.
        darkening = background - levels * (backdrop.sign / silhouette.gain)
        thick = (darkening[:, :2].mean(axis=1) / np.maximum(background[:, 0] - backdrop.drop_level, 1e-6)).clip(0.02, 1)
        shadow += darkening * (((along >= start) & (along <= end)) * thick**2)[:, np.newaxis]
    fall = (shadow[:, :-1] - shadow[:, 1:]).clip(0, None)
    peak = (fall - 0.3 * fall.max(axis=1, keepdims=True)).clip(0, None)
    seen = peak.sum(axis=1) > 0
    if seen.sum() < 4:
        return surface, 1.0 + blur
    peak, between = peak[seen], steps[:-1] + 0.5
    depths = peak @ between / peak.sum(axis=1)
    width = float(np.median(np.sqrt((peak * (between - depths[:, np.newaxis]) ** 2).sum(axis=1) / peak.sum(axis=1))))
    slope, depth, scatter = robust_line(along[seen], depths)
    refined = surface.lifted(-depth, math.atan(slope))
    # An underside softer than the drop's own edge is a blurred horizon, which may hide the true line.
    softness = max(0.0, 1.7 * width - 1.3 * blur - 0.3)
    return refined, math.sqrt(0.05**2 + (scatter / 2) ** 2 + (2 * softness) ** 2)
