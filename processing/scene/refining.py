"""Placing the surface to a fraction of a pixel: by the drop's mirror image, its underside or the plate's edge."""

import math
from dataclasses import replace

import numpy as np

from processing import tuning
from processing.edges import outward_normals
from processing.fitting import spread
from processing.geometry import Box, Surface
from processing.optics import Optics, SurfaceSource
from processing.outlines.silhouette import on_silhouette
from processing.outlines.snapping import snap
from processing.outlines.steps import find_steps
from processing.scene.camera_tilt import Contact, contacts_of, guessed_angle, rough_angle, strongest_ellipse
from processing.scene.survey import Detection

_MOST_FRAMES, _FEWEST_POINTS = 16, 20


def refine_surface(
    optics: Optics, standing: list[Detection], dry: np.ndarray | None, region: Box, look_down: float | None
) -> Optics:
    """With the most certain of the lines that the edges give, and the camera's tilt. `dry` has no drop on it."""
    standing, rough, is_given = standing[:_MOST_FRAMES], optics, look_down is not None
    guess = guessed_angle(contacts_of(standing, optics), optics.surface) if look_down is None else (look_down, 0.0)
    optics = _surer(optics, _by_reflection(optics, standing, region))
    contacts = contacts_of(standing, optics)
    ellipse = strongest_ellipse(contacts, optics, *guess)
    underside = ellipse and _by_underside(optics, contacts, *ellipse, is_given=is_given)
    if underside and _apart(underside, optics) < 3 * math.hypot(underside.surface_u_px, optics.surface_u_px):
        optics, angle, angle_u = _surer(optics, underside), underside.surface.look_down, underside.look_down_u
    else:
        angle, angle_u = (
            guess if is_given else rough_angle(ellipse, *guess, is_mirror=optics.surface_source == "reflection")
        )
        # A camera that is tilted more sees the plate's far edge above the line.
        plate = _by_plate_edge(optics, contacts, dry) if angle < tuning.LEVEL or not (is_given or ellipse) else None
        if plate and _surer(optics, plate) is plate:
            optics, angle, angle_u = plate, look_down or 0.0, min(angle_u, tuning.LEVEL / 2)
    # An edge that is far from where the drop seems to stand may be another one.
    u = math.hypot(optics.surface_u_px, max(_apart(optics, rough) - 3 * rough.surface_u_px, 0.0))
    return replace(optics, surface=replace(optics.surface, look_down=angle), surface_u_px=u, look_down_u=angle_u)


def _apart(one: Optics, other: Optics) -> float:
    return abs(one.surface.y_at(other.surface.x) - other.surface.y)


def _surer(optics: Optics, other: Optics | None) -> Optics:
    return other if other and other.surface_u_px < optics.surface_u_px else optics


def _moved(optics: Optics, source: SurfaceSource, surface: Surface, *errors: float) -> Optics:
    u = math.hypot(tuning.LEAST_LINE_U_PX, *errors)
    return replace(optics, surface=surface, surface_u_px=u, surface_source=source)


def _reach(optics: Optics) -> float:
    return max(1.0, min(optics.surface_u_px, tuning.LINE_REACH * optics.drop_px))


def _offsets(frame: np.ndarray, points: np.ndarray, normals: np.ndarray, blur: float, reach: float) -> np.ndarray:
    """Rows of the offset of a sharp edge, or NaN, and its contrast."""
    steps = find_steps(frame, points.astype(np.float32), normals.astype(np.float32), blur, reach)
    is_sharp = steps.found & (steps.blur_px < tuning.SHARP * blur) & (steps.bias_px < tuning.CLEAN_STEP * blur)
    return np.array((np.where(is_sharp, steps.offset_px, np.nan), steps.contrast))


def _by_reflection(optics: Optics, standing: list[Detection], region: Box) -> Optics | None:
    """Move the line until the drop's mirrored edges fall on its reflection's."""
    surface, blur, edges = optics.surface, optics.blur_px, []
    for each in standing:
        outline = snap(each.frame, each.drop, optics, region)
        points, normals, shows = on_silhouette(outline.ring, outward_normals(outline.ring, round(3 * blur)), surface)
        up, own = surface.to_local(points)[:, 1], find_steps(each.frame, points, normals, blur, tuning.SMOOTHING)
        near = shows & own.found & ~outline.unsupported & (up > optics.clear_px + blur)
        near &= up < max(tuning.MARGIN * optics.drop_px, 12 * blur)
        placed = points + normals * own.offset_px[:, np.newaxis]
        edges += [(each.frame, placed[near], normals[near], own.contrast[near])] * bool(near.sum() > 8)
    for reach in (2 * _reach(optics), _reach(optics), 1.0, 1.0):
        # Rows of the effects of lifting the line, of turning it and of a fatter reflection; and the measured offset.
        table = np.empty((0, 4))
        for frame, points, normals, contrast in edges:
            local, ahead = surface.to_local(points), surface.to_local(points + normals)
            mirrored, facing = surface.to_picture(local * (1, -1)), ahead - local
            offsets, other = _offsets(frame, mirrored, surface.to_picture(ahead * (1, -1)) - mirrored, blur, reach)
            turn = 2 * (facing[:, 0] * local[:, 1] - facing[:, 1] * local[:, 0])
            rows = np.column_stack((-2 * facing[:, 1], turn, turn**0, np.where(other * contrast > 0, offsets, np.nan)))
            in_view = ((mirrored > 4 * blur) & (mirrored < np.subtract(frame.shape[::-1], 4 * blur))).all(axis=1)
            table = np.concatenate((table, rows[in_view]))
        if not (solved := _solve(table, tuning.LEAST_MIRRORED / 2, 5)):
            return None
        (lift, turn, swell), scatter, error = solved
        surface = surface.lifted(lift, -turn)
    # Upright edges match under any line. Those that slope must match too, and on a rough mirror they do not.
    share = np.average(np.abs(table[:, 3] - swell) < blur / 2, weights=table[:, 0] ** 2 + tuning.TINY) + tuning.TINY
    return _moved(optics, "reflection", surface, error, scatter, swell / 2, blur * (tuning.LEAST_MIRRORED / share) ** 3)


def _edge_along(frame: np.ndarray, contact: Contact, optics: Optics, across: np.ndarray, within: float) -> np.ndarray:
    """Rows of the effects of lifting the line, of turning it and of a steeper camera; and the measured offset."""
    surface, half_chord = optics.surface, np.sqrt((contact.radius**2 - across**2).clip(0))
    points = contact.near_side(surface, across, half_chord * math.sin(surface.look_down))
    upward = np.broadcast_to((math.sin(surface.tilt), -math.cos(surface.tilt)), points.shape)
    offsets, _ = _offsets(frame, points, upward, optics.blur_px, within)
    return np.column_stack((np.ones(len(across)), contact.axis + across, -half_chord, offsets))


def _by_plate_edge(optics: Optics, contacts: list[Contact], dry: np.ndarray | None) -> Optics | None:
    """A camera that is level with the plate sees a sharp edge beside the drop. A thin sheet would pass for it."""
    apart = 4 * optics.blur_px + np.arange(tuning.MARGIN * optics.drop_px)
    sides = ((each, side * (each.radius + apart)) for each in contacts for side in (-1, 1))
    parts = [_edge_along(each.frame if dry is None else dry, each, optics, at, _reach(optics)) for each, at in sides]
    if not (solved := _solve(np.concatenate([np.empty((0, 4)), *parts]), 0.5, 1)):
        return None
    (lift, turn, _), scatter, error = solved
    beyond = max(0.0, abs(lift) - optics.surface_u_px * 2)  # it may be the plate's far or near edge
    return _moved(optics, "underside", optics.surface.lifted(lift, -turn), error, scatter / 2, beyond)


def _by_underside(optics: Optics, contacts: list[Contact], rough: float, up: float, *, is_given: bool) -> Optics | None:
    """From the near side of the contact ellipse, which also refines the camera's `rough` tilt unless that is given."""
    seen, places = replace(optics, surface=replace(optics.surface.lifted(up), look_down=rough)), np.linspace(-1, 1, 70)
    table = np.concatenate([_edge_along(each.frame, each, seen, each.radius * places[5:-5], 1.0) for each in contacts])
    if not (solved := _solve(table, tuning.LEAST_FOUND, 1 / tuning.TINY**2 if is_given else 100)):
        return None
    (lift, turn, steeper), scatter, error = solved
    angle, radius = rough + steeper, float(np.median([contact.radius for contact in contacts]))
    angle_u = math.hypot(scatter, error, optics.blur_px / 2) / radius * (not is_given)
    if angle < 2 * angle_u and (level := _solve(table + np.outer(table[:, 2], (0, 0, -1, rough)), 0, 1)):
        ((lift, turn, _), scatter, error), angle = level, 0.0
    # Seen from above, the wedge of air or of liquid shifts the edge.
    wedge = optics.blur_px * min(tuning.WEDGE_U, 10 * angle) / np.isfinite(table[:, 3]).mean()
    surface = replace(seen.surface.lifted(lift, -turn), look_down=angle)
    return replace(_moved(optics, "underside", surface, error, scatter / 2, wedge), look_down_u=angle_u)


def _solve(table: np.ndarray, least_share: float, third_prior: float) -> tuple[list[float], float, float] | None:
    """Robust least squares: the three parts, the scatter and the first part's error. None if few edges were found."""
    found = table[np.isfinite(table[:, 3])]
    if len(found) < max(_FEWEST_POINTS, least_share * len(table)):
        return None
    effects, offsets, weights = found[:, :3], found[:, 3], np.ones(len(found))
    for _ in range(8):
        normal = effects.T @ (effects * weights[:, np.newaxis]) + np.diag((0.5, tuning.USUAL_TILT**-2, third_prior))
        solution = np.linalg.solve(normal, effects.T @ (offsets * weights))
        residuals = offsets - effects @ solution
        scatter = spread(residuals) + tuning.BEST_STEP_PX / 3
        weights = 1 / (1 + (residuals / (2 * scatter)) ** 2)
    # Neighbouring edge points share their noise, so about one in six counts.
    return solution.tolist(), scatter, scatter * math.sqrt(6 * np.linalg.inv(normal)[0, 0])
