"""Placing the surface to a fraction of a pixel: by the drop's mirror image, its underside or the plate's edge."""

import math
from dataclasses import replace

import numpy as np

from processing.edges import outward_normals
from processing.fitting import spread
from processing.geometry import Box, Surface
from processing.optics import Optics, SurfaceSource
from processing.outlines.silhouette import on_silhouette
from processing.outlines.snapping import snap
from processing.outlines.steps import Steps, find_steps
from processing.scene.look_down import STEEPEST, Contact, contacts_of, guessed_angle, strongest_ellipse
from processing.scene.survey import Sighting

_MOST_FRAMES = 16
_LEAST_U_PX = 0.05
_SHARP = 1.4  # an edge blurred more than this times the drop's is out of its plane, and says nothing of the line
_LEVEL = math.radians(1)  # a camera that looks further down sees the plate's far edge above the line
_ROUGH_ANGLE_U = math.radians(1.5)  # from an ellipse that is blurred or broken
_UNSEEN_ANGLE_U = math.radians(3)  # of a camera that is taken as level because no ellipse shows


def refine_surface(
    optics: Optics, sightings: list[Sighting], dry: np.ndarray | None, region: Box, look_down: float | None
) -> Optics:
    """With the most certain of the lines that the network and the edges give, and the camera's angle.

    `dry` is a frame in which the drop is off the surface.
    """
    sightings, rough = sightings[:_MOST_FRAMES], optics
    guess = (look_down, 0.0) if look_down is not None else guessed_angle(contacts_of(sightings, optics), optics.surface)
    optics = _surer(optics, _by_reflection(optics, sightings, region))
    contacts = contacts_of(sightings, optics)
    ellipse = strongest_ellipse(contacts, optics, *guess)
    underside = _by_underside(optics, contacts, *ellipse, is_given=look_down is not None) if ellipse else None
    if underside and _apart(underside, optics) < 3 * math.hypot(underside.surface_u_px, optics.surface_u_px):
        optics, angle, angle_u = _surer(optics, underside), underside.surface.look_down, underside.look_down_u
    else:
        angle, angle_u = _rough_angle(ellipse, *guess) if look_down is None else guess
        may_be_level = angle < _LEVEL or (look_down is None and not ellipse)
        plate = _by_plate_edge(optics, contacts, dry) if rough.surface_source == "feet" and may_be_level else None
        if plate and _surer(optics, plate) is plate:
            optics, angle, angle_u = plate, look_down or 0.0, min(angle_u, _LEVEL / 2)
    # An edge that is far from where the drop seems to stand may be another one.
    surprise = _apart(optics, rough) - 2.5 * rough.surface_u_px
    u = math.hypot(optics.surface_u_px, max(surprise, 0.0) / 2)
    return replace(optics, surface=replace(optics.surface, look_down=angle), surface_u_px=u, look_down_u=angle_u)


def _rough_angle(ellipse: tuple[float, float] | None, guess: float, guess_u: float) -> tuple[float, float]:
    """With no edge to bear it out, the network's guess counts only if it is far from level and yet a side view's."""
    if ellipse and ellipse[0] > _ROUGH_ANGLE_U:
        return (ellipse[0] + guess) / 2, math.hypot(_ROUGH_ANGLE_U, (ellipse[0] - guess) / 2)
    if 3 * guess_u < guess < 0.7 * STEEPEST:
        return guess, guess_u
    return 0.0, min(max(_UNSEEN_ANGLE_U, guess), 2 * _UNSEEN_ANGLE_U)


def _apart(one: Optics, other: Optics) -> float:
    return abs(one.surface.y_at(other.surface.x) - other.surface.y)


def _surer(optics: Optics, other: Optics | None) -> Optics:
    return other if other and other.surface_u_px < optics.surface_u_px else optics


def _moved(optics: Optics, source: SurfaceSource, surface: Surface, *errors: float) -> Optics:
    return replace(optics, surface=surface, surface_u_px=math.hypot(_LEAST_U_PX, *errors), surface_source=source)


def _is_sharp(steps: Steps, blur: float) -> np.ndarray:
    return steps.found & (steps.blur_px < _SHARP * blur) & (steps.bias_px < 0.6 * blur)


def _by_reflection(optics: Optics, sightings: list[Sighting], region: Box) -> Optics | None:
    """Move the line until the drop's mirrored edges fall on its reflection's."""
    surface, blur, edges = optics.surface, optics.blur_px, []
    for sighting in sightings:
        outline = snap(sighting.frame, sighting.drop, optics, region)
        points, normals, shows = on_silhouette(outline.ring, outward_normals(outline.ring, round(3 * blur)), surface)
        up = surface.to_local(points)[:, 1]
        near = shows & ~outline.unsupported & (up > 2.5 * blur)
        near &= up < max(up.min(), 0) + max(0.25 * optics.drop_px, 12 * blur)
        if near.sum() > 8:
            own = find_steps(sighting.frame, points[near], normals[near], blur, 0.7)
            placed = points[near] + normals[near] * own.offset_px[:, np.newaxis]
            edges.append((sighting.frame, placed[own.found], normals[near][own.found], own.contrast[own.found]))
    within = max(1.0, min(optics.surface_u_px, 0.04 * optics.drop_px))
    for reach in (2 * within, within, 1.0, 1.0):
        parts = [_mismatches(surface, *edge, blur, reach) for edge in edges if len(edge[1]) > 3]
        sought = np.concatenate([np.empty((0, 4)), *parts])
        table = sought[np.isfinite(sought[:, 3])]
        if len(table) < max(20, 0.1 * len(sought)):
            return None
        (lift, turn, swell), scatter, error = _robust_solve(table[:, :3], table[:, 3], np.diag((0.5, 1e3, 5.0)))
        surface = surface.lifted(lift, -turn)
    # Upright edges match under any line. Those that slope must match too, and on a rough mirror they do not.
    matching = table[np.abs(table[:, 3] - swell) < 0.5 * blur, 0]
    share = float(matching @ matching / (sought[:, 0] @ sought[:, 0] + 1e-9))
    return _moved(optics, "reflection", surface, error, scatter, swell / 2, blur * (0.2 / (share + 1e-3)) ** 3)


def _mismatches(
    surface: Surface,
    frame: np.ndarray,
    points: np.ndarray,
    normals: np.ndarray,
    contrast: np.ndarray,
    blur: float,
    reach: float,
) -> np.ndarray:
    """Rows of (effect of lifting the line, of turning it, of a fatter reflection; the measured offset)."""
    local = surface.to_local(points)
    facing = surface.to_local(points + normals) - local
    mirrored = surface.to_picture(local * (1, -1))
    directions = surface.to_picture((local + facing) * (1, -1)) - mirrored
    steps = find_steps(frame, mirrored.astype(np.float32), directions.astype(np.float32), blur, reach)
    is_like = _is_sharp(steps, blur) & (steps.contrast * contrast > 0)
    in_view = (mirrored > 4 * blur).all(axis=1) & (mirrored < np.subtract(frame.shape[::-1], 4 * blur)).all(axis=1)
    turn = 2 * (facing[:, 0] * local[:, 1] - facing[:, 1] * local[:, 0])
    offsets = np.where(is_like, steps.offset_px, np.nan)
    return np.column_stack((-2 * facing[:, 1], turn, np.ones(len(turn)), offsets))[in_view]


def _edge_along(frame: np.ndarray, contact: Contact, optics: Optics, across: np.ndarray, within: float) -> np.ndarray:
    """Rows of (effect of lifting the line, of turning it, of a steeper camera; the measured offset)."""
    surface, half_chord = optics.surface, np.sqrt((contact.radius**2 - across**2).clip(0))
    points = contact.near_side(surface, across, half_chord * math.sin(surface.look_down))
    upward = np.broadcast_to(np.array((math.sin(surface.tilt), -math.cos(surface.tilt)), np.float32), points.shape)
    steps = find_steps(frame, points, upward, optics.blur_px, within)
    offsets = np.where(_is_sharp(steps, optics.blur_px), steps.offset_px, np.nan)
    return np.column_stack((np.ones(len(across)), contact.axis + across, -half_chord, offsets))


def _by_plate_edge(optics: Optics, contacts: list[Contact], dry: np.ndarray | None) -> Optics | None:
    """A camera that is level with the plate sees a sharp edge beside the feet. A thin sheet would pass for it."""
    apart = np.arange(4 * optics.blur_px, 4 * optics.blur_px + 0.3 * optics.drop_px)
    within = max(1.0, min(1.5 * optics.surface_u_px, 0.03 * optics.drop_px))
    parts = [
        _edge_along(each.sighting.frame if dry is None else dry, each, optics, side * (each.radius + apart), within)
        for each in contacts
        for side in (-1, 1)
    ]
    sought = np.concatenate([np.empty((0, 4)), *parts])
    table = sought[np.isfinite(sought[:, 3])]
    if len(table) < max(20, 0.5 * len(sought)):
        return None
    (lift, turn), scatter, error = _robust_solve(table[:, :2], table[:, 3], np.diag((1e-3, 1e2)))
    beyond = max(0.0, abs(lift) - 1.5 * optics.surface_u_px)  # it may be the plate's far or near edge
    return _moved(optics, "underside", optics.surface.lifted(lift, -turn), error, scatter / 2, beyond)


def _by_underside(
    optics: Optics, contacts: list[Contact], rough: float, lifted: float, *, is_given: bool
) -> Optics | None:
    """From the near side of the contact ellipse, which also refines the camera's `rough` angle unless that is given."""
    seen = replace(optics, surface=replace(optics.surface.lifted(lifted), look_down=rough))
    parts = [
        _edge_along(each.sighting.frame, each, seen, each.radius * np.linspace(-0.85, 0.85, 60), 1.0)
        for each in contacts
    ]
    sought = np.concatenate(parts)
    table = sought[np.isfinite(sought[:, 3])]
    if len(table) < max(20, 0.6 * len(sought)):
        return None
    prior = np.diag((1e-3, 1e2, 1e15 if is_given else 1e2))
    (lift, turn, steeper), scatter, error = _robust_solve(table[:, :3], table[:, 3], prior)
    angle, radius = rough + steeper, float(np.median([contact.radius for contact in contacts]))
    angle_u = math.hypot(scatter, error, 0.5 * optics.blur_px) / radius * (not is_given)
    if not is_given and angle < 2 * angle_u:
        (lift, turn), scatter, error = _robust_solve(table[:, :2], table[:, 3] + rough * table[:, 2], prior[:2, :2])
        angle = 0.0
    surface = replace(seen.surface.lifted(lift, -turn), look_down=angle)
    # Seen from above, the foot's wedge of air or of liquid shifts the edge.
    wedge = optics.blur_px * min(0.3, 10 * angle) * len(sought) / len(table)
    return replace(_moved(optics, "underside", surface, error, scatter / 2, wedge), look_down_u=angle_u)


def _robust_solve(effects: np.ndarray, offsets: np.ndarray, prior: np.ndarray) -> tuple[list[float], float, float]:
    """The solution, the scatter about it and the error of its first part. `prior` pulls weakly towards no change."""
    weights = np.ones(len(offsets))
    for _ in range(8):
        normal = effects.T @ (effects * weights[:, np.newaxis]) + prior
        solution = np.linalg.solve(normal, effects.T @ (offsets * weights))
        residuals = offsets - effects @ solution
        scatter = spread(residuals) + 0.01
        weights = 1 / (1 + (residuals / (2 * scatter)) ** 2)
    # Neighbouring edge points share their noise, so about one in six counts.
    return solution.tolist(), scatter, scatter * math.sqrt(6 * np.linalg.inv(normal)[0, 0])
