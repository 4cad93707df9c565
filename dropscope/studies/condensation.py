"""Drops that condense on a cold surface, seen from above."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from dropscope.charts import Chart, ChartMaker, Line, View, empty_chart
from dropscope.geometry import Geometry
from dropscope.results import Columns, Results
from dropscope.settings import Settings
from dropscope.source import Source
from dropscope.studies.slow_run import SlowRun, model_chart
from dropscope.studies.study import Prediction, Study
from dropscope.uncertainty import Measured, Missing, is_known, measured, nominal, through
from physics.condensation import Condensing, departure_radius
from processing.errors import InputError
from processing.tracking.stills import many_drops, track_stills

_RADIUS_U_PX = 0.5
_COUNT_U = 0.1  # of the drops: those missed or invented in a crowded picture
_PLAIN_R_MAX_MM = 1.0


def _surface(settings: Settings) -> Condensing:
    if settings.angle_deg == 180:
        raise InputError("At a contact angle of 180 deg no heat passes. Give a smaller one.")
    coating = 1e-6 * settings.coating_um / settings.coating_conductivity
    return Condensing(
        settings.subcooling or 0,
        math.radians(settings.angle_deg or 0),
        settings.sites_per_m2,
        coating,
        settings.marangoni,
    )


def _plain_radius(settings: Settings) -> float:
    angles = settings.angle_deg, settings.advancing_deg, settings.receding_deg
    if angles[1] is None or angles[2] is None:
        return _PLAIN_R_MAX_MM / 1e3
    if angles[1] <= angles[2]:
        raise InputError("The advancing angle is not above the receding one. Check both.")
    return departure_radius(*(math.radians(angle or 0) for angle in angles))


def predict(settings: Settings) -> Prediction:
    surface, plain = _surface(settings), _plain_radius(settings)
    largest = settings.r_max_mm / 1e3 if settings.r_max_mm else plain
    if not 2 * surface.least_radius < surface.coalescence_radius < min(largest, plain):
        raise InputError(
            "The model needs r_min < r_e < r_max. Check the subcooling, the sites per m2 and the largest radius."
        )
    values: dict[str, float | str] = {
        "flux_w_m2": surface.flux(largest),
        "r_max_mm": 1e3 * largest,
        "r_min_nm": 1e9 * surface.least_radius,
        "r_e_um": 1e6 * surface.coalescence_radius,
    }
    radii = np.geomspace(max(2 * surface.least_radius, surface.coalescence_radius / 30), largest, 120)
    charts = {
        "Population": model_chart(
            "radius_mm", 1e3 * radii, "Drops (1/mm³)", {"Model": 1e-9 * surface.population(radii, largest)}
        ),
        "Single drop": model_chart("radius_mm", 1e3 * radii, "Heat (W)", {"Model": surface.drop_heat(radii)}),
    }
    charts = {title: replace(chart, logarithmic=True) for title, chart in charts.items()}
    if settings.film_width_mm:
        width = settings.film_width_mm / 1e3
        stripes, sizes = surface.stripes(largest, width), np.linspace(2 * surface.coalescence_radius, 1.5e-3, 50)
        values |= {
            "flux_w_m2": stripes.flux,
            "stripe_drop_flux_w_m2": stripes.drop_flux,
            "stripe_film_flux_w_m2": stripes.film_flux,
            "film_um": 1e6 * stripes.film_thickness,
            "best_r_max_mm": 1e3 * surface.best_radius(width),
            "gain": stripes.flux / surface.flux(plain),
        }
        fluxes = {
            "Striped": np.array([surface.stripes(size, width).flux for size in sizes]),
            "Plain": np.full(50, surface.flux(plain)),
        }
        charts["Stripes"] = model_chart("r_max_mm", 1e3 * sizes, "Heat flux (W/m²)", fluxes)
    warnings = ["The subcooling is above 20 K, where drops usually give way to a film."] * (surface.subcooling > 20)
    warnings += ["The largest radius is above the capillary length, so its drops are not spherical caps."] * (
        largest > 2.5e-3
    )
    return Prediction(values, charts, warnings)


def analyse(geometry: Geometry, source: Source, settings: Settings, scale: Measured, rate: Measured) -> Results:
    run, region = SlowRun(geometry, source, settings, scale, rate), geometry.track.region
    area_px, drops = (
        region.width * region.height,
        [geometry.shape(frame).drops.astype(float) for frame in geometry.frames.tolist()],
    )
    radii = [np.sqrt(each[:, 2] * each[:, 3]) for each in drops]
    has_model = is_known(scale) and settings.subcooling and settings.angle_deg and settings.angle_deg < 180
    # From above, a drop below 90 deg shows its base, which is less than its radius of curvature.
    shown = math.sin(math.radians(min(settings.angle_deg or 90, 90)))

    def flux(radii_px: np.ndarray, px_per_mm: float) -> float:
        metre = 1e3 * px_per_mm
        return float(_surface(settings).drop_heat(radii_px / metre / shown).sum() / (area_px / metre**2))

    rows = [
        (
            len(sizes),
            _covered(each, region) / area_px,
            sizes.max(initial=0) or np.nan,
            flux(sizes, nominal(scale)) if has_model else np.nan,
        )
        for each, sizes in zip(drops, radii, strict=True)
    ]
    counts, coverage, largest, fluxes = run.with_edits(np.where(run.doubts[:, np.newaxis] > 0, np.nan, rows))
    run.columns |= {"drops": counts, "coverage": coverage, "seen_flux_w_m2": fluxes}
    run.add_length("largest_radius", largest, _RADIUS_U_PX)
    found, none = counts > 0, Missing("no drop was found")
    numbers: dict[str, Measured] = dict.fromkeys(("drops", "coverage", "seen_flux_w_m2", "unseen_flux_w_m2"), none)
    last = max((row for row in np.flatnonzero(found) if len(radii[row])), default=None)
    largest_mm = run.reading("largest_radius_px", -1) / scale
    prediction = run.run_model(predict, ("subcooling", "angle_deg"), r_max_mm=largest_mm / shown)
    if last is not None:
        counted, lacks = measured(1, _COUNT_U, "drops missed"), Missing("the model is not run")
        numbers = {
            "drops": counts[last] * counted,
            "coverage": coverage[last] * counted,
            "seen_flux_w_m2": lacks,
            "unseen_flux_w_m2": lacks,
        }
        if prediction and has_model:
            least, r_max = radii[last].min() / nominal(scale) / shown / 1e3, float(prediction.values["r_max_mm"]) / 1e3
            numbers["seen_flux_w_m2"] = through(partial(flux, radii[last]), scale) * counted
            numbers["unseen_flux_w_m2"] = _surface(settings).flux(
                r_max, max(min(least, r_max), 2 * _surface(settings).least_radius)
            )

    def sizes(view: View) -> Chart:
        if last is None:
            return empty_chart("Size", "no drop was found")
        unit = nominal(scale) if is_known(scale) else 1.0
        edges = np.geomspace(0.999 * radii[last].min(), 1.001 * radii[last].max(), 11) / unit / shown
        density = np.histogram(radii[last] / unit / shown, edges)[0] / np.diff(edges) / (area_px / unit**2)
        line, name = (
            Line(f"Frame {geometry.frames[last]}", np.sqrt(edges[1:] * edges[:-1]), density, as_points=True),
            "mm" if is_known(scale) else "px",
        )
        chart = Chart(f"Radius ({name})", f"Drops (1/{name}³)", (line,), follows_frames=False, logarithmic=True)
        return chart.with_lines(*prediction.charts["Population"].lines) if prediction and is_known(scale) else chart

    def table() -> Columns:
        x, y, across, down = np.concatenate(drops).T
        frames = np.repeat(geometry.frames, [len(each) for each in drops])
        return {
            "frame": frames,
            "x_px": x,
            "y_px": y,
            "radius_x_px": across,
            "radius_y_px": down,
            "radius_mm": np.concatenate(radii) / nominal(scale),
        }

    charts = {
        "sizes": ChartMaker("Size distribution", sizes),
        "coverage": run.chart("Coverage", ("coverage",)),
        "largest": run.chart("Largest radius", ("largest_radius_mm",), ("largest_radius_px",)),
        "seen_flux": run.chart("Heat flux of the drops seen", ("seen_flux_w_m2",)),
    }
    return replace(run.results({"largest_radius_mm": largest_mm} | numbers, charts, found), tables={"drops": table})


def _covered(drops: np.ndarray, region: tuple[int, int, int, int]) -> int:
    """The pixels of the region that lie in a drop."""
    left, top, right, bottom = region
    mask = np.zeros((bottom - top, right - left), bool)
    for x, y, across, down in (drops - (left, top, 0, 0)).tolist():
        rows = np.arange(max(math.ceil(y - down), 0), min(math.floor(y + down) + 1, len(mask)))[:, np.newaxis]
        columns = np.arange(max(math.ceil(x - across), 0), min(math.floor(x + across) + 1, mask.shape[1]))
        mask[rows, columns] |= ((columns - x) / across) ** 2 + ((rows - y) / down) ** 2 <= 1
    return int(mask.sum())


STUDY = Study(
    name="condensation",
    title="Condensation",
    track=partial(track_stills, many_drops),
    analyse=analyse,
    conditions=(
        "subcooling",
        "angle_deg",
        "r_max_mm",
        "film_width_mm",
        "advancing_deg",
        "receding_deg",
        "sites_per_m2",
        "coating_um",
        "coating_conductivity",
        "marangoni",
    ),
    tools=("look", "drops", "region", "needle", "ruler"),
    usual_charts=("sizes", "coverage", "largest"),
    headlines={"drops": "Drops", "coverage": "Coverage", "largest_radius_mm": "Largest r"},
    predict=predict,
    usual_case={"subcooling": 5, "angle_deg": 90},
)
