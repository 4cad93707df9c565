"""The static, advancing and receding angles, from the fits in each frame."""

import math
from dataclasses import dataclass, replace

import numpy as np

from dropscope.measurements.geometry import Geometry
from dropscope.measurements.source import Source
from dropscope.results.charts import ChartMaker, chart_of_columns
from dropscope.results.notices import CLICK_THE_DROP, DRAW_THE_SURFACE, REVIEW, Notice
from dropscope.results.run_results import Results
from dropscope.results.uncertainty import Measured, Missing, is_known, measured, nominal
from dropscope.settings import Settings
from dropscope.studies.parts import Analysis
from dropscope.studies.time_series import TimeSeries
from dropscope.studies.wetting import STUDY
from dropscope.studies.wetting.sides import fitted, fitted_outline
from processing.fitting import spread
from processing.tracking import Doubt, track

_PLAY, _LEAST_PLAY_PX = 0.005, 1.0  # of the drop's diameter, and in px: a smaller move is noise
_PLAY_IN_SCATTERS = 6
_LEAST_TRAVEL = 0.03  # of that diameter, by both contact points together
_MOST_STEP = 0.01  # of it: a line that jumps in one frame shows no steady angle
_MOST_SCATTER, _MOST_SCATTER_PX = 0.003, 0.6  # about the fit
_LEAST_FRAMES = 3
_UNEVEN_DEG = 5.0


@dataclass(frozen=True)
class _Angles:
    """In degrees, with a row for each frame and a column for each side."""

    run: TimeSeries
    values: np.ndarray
    u: np.ndarray  # from the scatter
    turn: np.ndarray  # for each px of the surface's height

    def typical(self, weights: np.ndarray) -> Measured:
        """The weighted median. Its frames share most of their errors, so it is little surer than one of them."""
        used = weights > 0
        angle = float(np.quantile(self.values[used], 0.5, weights=weights[used], method="inverted_cdf"))
        sides = [np.median(side[rows]) for side, rows in zip(self.values.T, used.T, strict=True) if rows.any()]
        angle = float(np.mean(sides)) if used.all(axis=1).sum() == used.any(axis=1).sum() else angle
        optics, turn = self.run.geometry.optics, float(np.median(self.turn[used]))
        doubtful = self.run.geometry.frames[used.any(axis=1) & self.run.doubtful].tolist()
        return (
            measured(angle, np.median(self.u[used]), "edges", doubtful)
            + measured(0, spread(self.values[used]) / math.sqrt(2), "sides and frames")
            + measured(0, turn * optics.surface_u_px, "surface")
            + measured(0, turn * abs(math.cos(math.radians(angle))) * optics.edge_bias_px, "edges")
        )


def analyse(geometry: Geometry, source: Source, settings: Settings, scale: Measured, rate: Measured) -> Results:
    run, fits, optics = TimeSeries(STUDY, geometry, source, settings, scale, rate), fitted(geometry), geometry.optics
    angle, angle_u, turn, radius, scatter = (
        run.with_edits(part).T
        for part in (*map(np.degrees, (fits.angle, fits.angle_u, fits.turn)), fits.radius, fits.scatter)
    )
    found, outward = np.isfinite(angle).all(axis=1), radius + run.with_edits(fits.axis[:, None]).T * (-1, 1)
    # The tracker's own angles are not used. A drop that the equation does not fit is moving, or badly outlined.
    is_misfit = geometry.table.touching & ~(scatter.max(axis=1) < max(_MOST_SCATTER_PX, _MOST_SCATTER * optics.drop_px))
    run.doubts = run.doubts & ~Doubt.UNEVEN_ANGLES.value | Doubt.UNSURE_OUTLINE.value * is_misfit
    good = found & ~run.flagged if (found & ~run.flagged).any() else found
    play = max(
        _LEAST_PLAY_PX, _PLAY * optics.drop_px, _PLAY_IN_SCATTERS * np.median(scatter[good] if good.any() else 0)
    )
    moves = _moves(np.where(good[:, None], outward, np.nan), play).clip(
        *np.array((-1, 1)) * _MOST_STEP * optics.drop_px
    )
    still = _longest_still(np.column_stack((outward, fits.top)), good, geometry.table.hanging, play)

    if not still.any() and np.abs(moves).sum() < _LEAST_TRAVEL * optics.drop_px:  # it only trembles
        still = good

    u = np.hypot(angle_u, turn * math.hypot(optics.surface_u_px, optics.edge_bias_px / 2))
    run.columns |= {"angle_deg": angle.mean(axis=1), "angle_deg_u": u.mean(axis=1)}
    for side, name in enumerate(("left", "right")):
        run.columns |= {f"angle_{name}_deg": angle[:, side], f"angle_{name}_deg_u": u[:, side]}
    run.add_length("contact_diameter", radius.sum(axis=1), geometry.table.contact_diameter_u)
    run.columns |= {"volume_mm3": geometry.table.volume / nominal(scale) ** 3, "fit_scatter_px": scatter.max(axis=1)}
    run.columns["contact_line"] = np.select(
        (moves.sum(axis=1) > 0, moves.sum(axis=1) < 0, good), ("advancing", "receding", "still"), ""
    )

    angles, unseen = _Angles(run, angle, angle_u, turn), Missing("no drop that sits on the surface could be fitted")
    numbers = {
        "angle_deg": angles.typical(np.outer(still, (1, 1))) if still.any() else Missing("the drop is never still")
    }
    for name, verb, travel in (("advancing", "advance", moves.clip(0)), ("receding", "recede", (-moves).clip(0))):
        is_seen = travel.sum() > _LEAST_TRAVEL * optics.drop_px and travel.any(axis=1).sum() >= _LEAST_FRAMES
        numbers[f"{name}_deg"] = angles.typical(travel) if is_seen else Missing(f"the contact line does not {verb}")
    numbers["hysteresis_deg"] = numbers["advancing_deg"] - numbers["receding_deg"]
    if found.any():
        run.notices += _notices(geometry, angle[still], numbers, has_needle=bool(geometry.table.hanging[still].any()))
    sides = ("angle_left_deg", "angle_right_deg")
    loop = chart_of_columns(
        STUDY.quantities, run.columns, "Contact angle", ("contact_diameter_mm", "contact_diameter_px"), [sides]
    )
    charts = {
        "angles": run.chart("Contact angle", sides),
        "contact_diameter": run.chart("Contact diameter", ("contact_diameter_mm",), ("contact_diameter_px",)),
        "hysteresis": ChartMaker(
            "Angle against diameter",
            lambda view: replace(loop, lines=tuple(replace(line, as_points=True, u=None) for line in loop.lines)),
        ),
        "volume": run.chart("Volume", ("volume_mm3",)),
    }
    nothing = "No sitting drop was found. Click in it if it is flat and faint; set the surface line if it is outlined."
    return run.results(
        numbers if found.any() else dict.fromkeys(numbers, unseen),
        charts,
        found,
        Notice(nothing, DRAW_THE_SURFACE if geometry.table.found.any() else CLICK_THE_DROP),
    )


def _moves(outward: np.ndarray, play: float) -> np.ndarray:
    """How far each contact point goes out in each frame, followed with so much play that noise moves nothing."""
    moves, rows = np.zeros(outward.shape), np.flatnonzero(np.isfinite(outward).all(axis=1))
    for side, places in enumerate(outward[rows].T.tolist()):
        followed = places[:1]
        for place in places:
            followed.append(min(max(followed[-1], place - play), place + play))
        moves[rows, side] = np.diff(followed)
    return moves


def _longest_still(places: np.ndarray, good: np.ndarray, has_needle: np.ndarray, play: float) -> np.ndarray:
    """The frames of the longest stretch in which the drop keeps its shape; without a needle, if there is such a one."""
    stretches: list[list[int]] = []
    for row in np.flatnonzero(good).tolist():
        first = stretches[-1][0] if stretches else None
        if first is None or has_needle[row] != has_needle[first] or np.abs(places[row] - places[first]).max() > play:
            stretches.append([])
        stretches[-1].append(row)
    lasting = [rows for rows in stretches if len(rows) >= min(_LEAST_FRAMES, good.sum())]
    return np.isin(
        np.arange(len(good)), max(lasting, key=lambda rows: (not has_needle[rows[0]], len(rows)), default=[])
    )


def _notices(geometry: Geometry, still: np.ndarray, numbers: dict[str, Measured], *, has_needle: bool) -> list[Notice]:
    notices = []
    if geometry.optics.has_doubtful_surface:
        text = "The picture does not show the surface line clearly, or not where it is set. All angles rest on it."
        notices.append(Notice(text, DRAW_THE_SURFACE))
    if len(still) and (apart := abs(np.median(still[:, 0] - still[:, 1]))) > _UNEVEN_DEG:
        text = f"At rest the two angles differ by {apart:.0f}°. The surface may be uneven, or its line askew."
        notices.append(Notice(text, DRAW_THE_SURFACE))
    if has_needle:
        text = "The static angle is of a drop that the needle holds, so it may be any from receding to advancing."
        notices.append(Notice(text, REVIEW))
    if is_known(numbers["hysteresis_deg"]) and nominal(numbers["hysteresis_deg"]) < 0:
        text = "The receding angle is above the advancing one. The drop may be sliding, or the outlines off."
        notices.append(Notice(text, REVIEW))
    return notices


def _outline(geometry: Geometry, settings: Settings, scale: Measured, frame: int) -> np.ndarray | None:
    return fitted_outline(geometry.shape(frame), geometry.optics)


ANALYSIS = Analysis(track, analyse, model_outline=_outline)
