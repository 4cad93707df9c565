"""The diameter of an evaporating drop, and the line through its square."""

import math
from functools import partial

import cv2
import numpy as np

from dropscope.measurements.geometry import Geometry
from dropscope.measurements.source import Source
from dropscope.results.charts import Line
from dropscope.results.run_results import Results
from dropscope.results.uncertainty import Measured, Missing, is_known, measured, nominal
from dropscope.studies.evaporation import STUDY, EvaporationSettings
from dropscope.studies.parts import Analysis
from dropscope.studies.time_series import TimeSeries
from processing.tracking.stills import round_shape, track_stills
from processing.tuning import EDGE_U_PX

_FIT_DOWN_TO = 0.15  # of the first D^2: a smaller drop is mostly fibre
_FEWEST_FITTED = 5


def _diameter(outline: np.ndarray) -> tuple[float]:
    """Of the sphere with the volume of a spheroid that is drawn out along its longer axis, as on a fibre."""
    moments = cv2.moments((outline - outline.mean(axis=0)).astype(np.float32))
    short, long = np.linalg.eigvalsh(((moments["mu20"], moments["mu11"]), (moments["mu11"], moments["mu02"])))
    return (2 * math.sqrt(moments["m00"] / math.pi) * (short / long) ** (1 / 12) if short > 0 else math.nan,)


def fit_d_squared(ticks: np.ndarray, squares: np.ndarray) -> tuple[np.ndarray, np.ndarray, float] | None:
    """The rows after heat-up, the line through them, and its slope's uncertainty.

    Heat-up ends where the points join the line of the later half, and stay on it.
    """
    rows = np.flatnonzero(squares > _FIT_DOWN_TO * np.nanmax(squares, initial=0))
    if len(rows) < _FEWEST_FITTED:
        return None
    later = rows[-max(len(rows) // 2, _FEWEST_FITTED) :]
    misses = np.abs(squares[rows] - np.polyval(np.polyfit(ticks[later], squares[later], 1), ticks[rows]))
    is_off = misses > max(4 * misses[-len(later) :].std(), 0.005 * squares[rows[0]])
    rows = rows[np.flatnonzero((is_off[:-1] & is_off[1:])[: len(rows) - len(later)]).max(initial=-2) + 2 :]
    if len(rows) < _FEWEST_FITTED:
        return None
    line, covariance = np.polyfit(ticks[rows], squares[rows], 1, cov=True)
    # A curve that bends gives another slope in each half.
    halves = [np.polyfit(ticks[half], squares[half], 1)[0] for half in np.array_split(rows, 2)]
    return (rows, line, math.hypot(math.sqrt(covariance[0, 0]), (halves[1] - halves[0]) / 4)) if line[0] < 0 else None


def analyse(
    geometry: Geometry, source: Source, settings: EvaporationSettings, scale: Measured, rate: Measured
) -> Results:
    run = TimeSeries(STUDY, geometry, source, settings, scale, rate)
    (diameters,) = run.of_outlines(_diameter, 1)
    run.add_length("diameter", diameters, 2 * geometry.table.edge_u)
    run.flag_jumps(diameters)
    run.columns |= {"d2_px2": diameters**2, "d2_mm2": run.columns["diameter_mm"] ** 2}
    run.columns["d2_mm2_u"] = 2 * run.columns["diameter_mm"] * run.columns["diameter_mm_u"]
    first, lines = run.reading("diameter_px", 0) / scale, []
    begins = run.ticks[np.isfinite(diameters).argmax()]
    constant: Measured = Missing("D² does not fall steadily in five or more unflagged frames")
    heat_up = life = constant
    if fit := fit_d_squared(run.ticks, np.where(run.flagged, np.nan, diameters**2)):
        rows, line, slope_u = fit
        edges = 2 * EDGE_U_PX / float(np.mean(diameters[rows]))  # a fixed error of D bends D^2
        slope = measured(-line[0], math.hypot(slope_u, edges * line[0]), "edges")
        constant = slope * rate / scale**2
        heat_up = (
            1e3 * measured(run.ticks[rows[0]] - begins, max(1, 0.2 * (run.ticks[rows[0]] - begins)), "edges") / rate
        )
        life = 1e3 * (np.polyval(line, run.ticks[rows].mean()) / slope + run.ticks[rows].mean() - begins) / rate
        ends = run.ticks[rows[[0, -1]]]
        lines = [
            Line("Fit", (ends - begins) / nominal(rate), np.polyval(line, ends) / nominal(scale) ** 2, kind="reference")
        ] * is_known(constant)
    centres = geometry.table.centre[np.isfinite(diameters) & np.isfinite(geometry.table.centre[:, 0])]
    # A drop that stays in its place, as on a fibre, cannot have been slowed by the gas.
    if settings.held is None and len(centres) and np.ptp(centres, axis=0).max() < np.nanmax(diameters):
        run.settings = settings.changed(held=True)
    run.run_model(("gas_temp", "pressure_bar", "speed"), diameter_um=1e3 * first)
    charts = {
        "d2": run.chart(
            "Diameter squared",
            ("d2_mm2",),
            ("d2_px2",),
            model="Diameter squared",
            lines=lines,
            since_s=begins / nominal(rate),
        ),
        "diameter": run.chart("Diameter", ("diameter_mm",), ("diameter_px",)),
        "model_temperature": run.of_model("Temperature"),
    }
    numbers = {"d0_mm": first, "constant_mm2_s": constant, "heat_up_ms": heat_up, "fitted_lifetime_ms": life}
    return run.results(numbers, charts, np.isfinite(diameters))


ANALYSIS = Analysis(partial(track_stills, partial(round_shape, 2)), analyse)
