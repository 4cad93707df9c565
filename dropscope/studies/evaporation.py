"""A free or fibre-hung drop that evaporates in hot gas."""

import math
from collections.abc import Callable
from functools import partial

import cv2
import numpy as np

from dropscope.charts import Chart, Line
from dropscope.geometry import Geometry
from dropscope.results import Results
from dropscope.settings import OTHER, Settings
from dropscope.source import Source
from dropscope.studies.slow_run import SlowRun, model_chart
from dropscope.studies.study import Prediction, Study
from dropscope.uncertainty import Measured, Missing, is_known, measured, nominal
from physics import convection
from physics.constants import ZERO_CELSIUS
from physics.evaporation import Evaporating
from processing.errors import InputError
from processing.tracking.measure import EDGE_U_PX
from processing.tracking.stills import round_shape, track_stills

_FORMS: dict[str, Callable[[float, float], float]] = {
    "ranz-marshall": convection.ranz_marshall,
    "ranz-marshall-0.552": partial(convection.ranz_marshall, factor=0.552),
    "clift": convection.clift,
}
_USUAL_DROP_C = 26.85
_FIT_DOWN_TO = 0.15  # of the first D^2: a smaller drop is mostly fibre
_FEWEST_FITTED = 5


def predict(settings: Settings) -> Prediction:
    if settings.liquid == OTHER:
        raise InputError("The evaporation model needs a tabled liquid. Choose one by name.")
    diameter, speed = (settings.diameter_um or 0) / 1e6, settings.speed or 0.0
    start = (_USUAL_DROP_C if settings.drop_temp is None else settings.drop_temp) + ZERO_CELSIUS
    drop = Evaporating(
        settings.liquid,
        (settings.gas_temp or 0) + ZERO_CELSIUS,
        1e5 * (settings.pressure_bar or 0),
        _FORMS[settings.nusselt],
    )
    if drop.saturated(start)[0] >= math.log(drop.pressure):
        raise InputError("The drop would boil at that pressure. Check the pressure and the drop temperature.")
    histories = {
        label: drop.history(diameter, start, speed, transient=form)
        for label, form in (("Transient heat-up", True), ("Steady form", False))
    }
    (transient, steady), re = histories.values(), drop.transfer(diameter, start, speed)[4]
    values: dict[str, float | str] = {
        "lifetime_ms": 1e3 * transient.lifetime,
        "lifetime_steady_ms": 1e3 * steady.lifetime,
        "model_heat_up_ms": float(1e3 * transient.heat_up_time),
        "model_constant_mm2_s": 1e6 * transient.constant,
        "wet_bulb_c": drop.wet_bulb(diameter, speed) - ZERO_CELSIUS,
        "reynolds": re,
    }

    def in_time(y_label: str, name: str, convert: Callable[[np.ndarray], np.ndarray]) -> Chart:
        lines = tuple(
            Line(label, found.times, convert(getattr(found, name)), kind="model") for label, found in histories.items()
        )
        return Chart("Time (s)", y_label, lines, follows_frames=False)

    numbers, eta = np.linspace(0, convection.CLIFT_UP_TO_RE, 100), np.linspace(0, 3, 60)
    charts = {
        "Diameter squared": in_time("D² (mm²)", "diameters", lambda diameters: 1e6 * diameters**2),
        "Temperature": in_time("Drop (°C)", "temperatures", partial(np.add, -ZERO_CELSIUS)),
        "Nusselt number": in_time("Nu", "nusselts", np.positive),
        "Steady forms": model_chart(
            "reynolds",
            numbers,
            "Nu at Pr = 0.7",
            {name: np.array([form(n, 0.7) for n in numbers]) for name, form in _FORMS.items()},
        ),
        "Boundary layer": model_chart(
            "eta",
            eta,
            "Profile",
            dict(zip(("Speed", "Temperature"), convection.transient_profiles(eta, 0.7), strict=True)),
        ),
    }
    warnings = [f"Re is {re:.0f}, and the Nusselt forms hold up to about 400."] * (re > convection.CLIFT_UP_TO_RE)
    warnings += [f"There is no drop temperature, so the model starts at {_USUAL_DROP_C:g} C."] * (
        settings.drop_temp is None
    )
    return Prediction(values, charts, warnings)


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


def analyse(geometry: Geometry, source: Source, settings: Settings, scale: Measured, rate: Measured) -> Results:
    run = SlowRun(geometry, source, settings, scale, rate)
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
    run.run_model(predict, ("gas_temp", "pressure_bar", "speed"), diameter_um=1e3 * first)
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


STUDY = Study(
    name="evaporation",
    title="Evaporation",
    track=partial(track_stills, partial(round_shape, 2)),
    analyse=analyse,
    conditions=("liquid", "drop_temp", "diameter_um", "speed", "gas_temp", "pressure_bar", "nusselt"),
    tools=("look", "pen", "brush", "eraser", "pick", "region", "needle", "ruler"),
    usual_charts=("d2", "diameter", "model_temperature"),
    headlines={"d0_mm": "D0", "constant_mm2_s": "K", "heat_up_ms": "Heat-up"},
    predict=predict,
    usual_case={
        "liquid": "dodecane",
        "drop_temp": _USUAL_DROP_C,
        "diameter_um": 40,
        "speed": 40,
        "gas_temp": 546.85,
        "pressure_bar": 5,
    },
)
