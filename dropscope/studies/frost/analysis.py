"""The frost's thickness round the cylinder, frame by frame."""

import math
from functools import partial

import numpy as np

from dropscope.measurements.geometry import Geometry
from dropscope.measurements.source import Source
from dropscope.results.charts import Chart, ChartMaker, Line, View, empty_chart
from dropscope.results.notices import REVIEW, Notice, Remedy
from dropscope.results.run_results import Results
from dropscope.results.uncertainty import Measured, Missing, is_known, measured, nominal
from dropscope.studies.frost import STUDY, FrostSettings
from dropscope.studies.frost.correlation import compare
from dropscope.studies.parts import Analysis
from dropscope.studies.time_series import TimeSeries
from processing.geometry import closed, resampled
from processing.tracking.stills import round_shape, track_stills
from processing.tuning import EDGE_U_PX

_TURNS_DEG = np.arange(0, 360, 2.0)  # clockwise from the top
_SECTOR_DEG = 15  # either side of top, sides and bottom
_PLACES = ("thickness", "thickness_top", "thickness_sides", "thickness_bottom")
_DIAMETER_U_MM = 0.05  # a calliper's
_BARE_WITHIN_PX = 0.7


def bare_cylinder(geometry: Geometry) -> tuple[np.ndarray, float, float] | None:
    """Centre, radius and the outline's distance from a circle, in the first frame that has an outline."""
    from skimage.measure import CircleModel  # slow to load, so not in the window's thread

    rows = np.flatnonzero(geometry.table.found & ~geometry.interpolated)
    if not len(rows):
        return None
    points = resampled(closed(geometry.shape(int(geometry.frames[rows[0]])).outline), 1.0)
    if not (circle := CircleModel.from_estimate(points)):
        return None
    distances = np.hypot(*(points - circle.center).T)
    return circle.center, float(distances.mean()), float(distances.std())


def scale_from_cylinder(geometry: Geometry, settings: FrostSettings) -> Measured:
    if settings.diameter_mm is None or (bare := bare_cylinder(geometry)) is None:
        return Missing("no cylinder diameter was given" if settings.diameter_mm is None else "no cylinder was found")
    return (
        2
        * measured(bare[1], math.hypot(EDGE_U_PX, bare[2]), "edges")
        / measured(settings.diameter_mm, _DIAMETER_U_MM, "cylinder diameter")
    )


def cylinder_outline(geometry: Geometry, settings: FrostSettings, scale: Measured, frame: int) -> np.ndarray | None:
    turns, bare = np.radians(_TURNS_DEG), bare_cylinder(geometry)
    return bare and bare[0] + bare[1] * np.column_stack((np.sin(turns), -np.cos(turns)))


def analyse(geometry: Geometry, source: Source, settings: FrostSettings, scale: Measured, rate: Measured) -> Results:
    run = TimeSeries(STUDY, geometry, source, settings, scale, rate)
    centre, radius, misfit = bare_cylinder(geometry) or (np.zeros(2), math.nan, 0.0)

    def thicknesses(outline: np.ndarray) -> np.ndarray:
        x, y = (resampled(closed(outline), 1.0) - centre).T
        return np.interp(_TURNS_DEG, np.degrees(np.arctan2(x, -y)), np.hypot(x, y) - radius, period=360)

    around = run.of_outlines(thicknesses, len(_TURNS_DEG))
    from_top = np.abs((_TURNS_DEG + 180) % 360 - 180)
    for name, middle, reach in zip(_PLACES, (90, 0, 90, 180), (90, *[_SECTOR_DEG] * 3), strict=True):
        run.add_length(
            name, around[np.abs(from_top - middle) <= reach].mean(axis=0), np.hypot(geometry.table.edge_u, EDGE_U_PX)
        )
    run.flag_jumps(radius + run.columns["thickness_px"])
    if misfit > _BARE_WITHIN_PX:
        text = "The first outline is not a circle. It must show the bare cylinder, along its axis."
        run.notices.append(Notice(text, Remedy("Redraw the outline", "tool", "pen")))
    if np.nanmin(around, initial=0) < -2:
        text = "An outline lies inside the bare cylinder. The camera may have moved, which shifts the thicknesses."
        run.notices.append(Notice(text, REVIEW))
    found = np.isfinite(around[0])
    rows = np.flatnonzero(found)
    hours = (
        (run.ticks[rows[-1]] - run.ticks[rows[0]]) / rate / 3600
        if len(rows) > 1
        else Missing("there is only one frame")
    )
    run.run_model(
        ("air_temp", "humidity", "wall_temp"),
        hours=hours,
        diameter_mm=2 * radius / scale if len(rows) else hours,
    )

    def profile(view: View) -> Chart:
        if not len(rows):
            return empty_chart("Thickness", "nothing was found")
        unit, name = (nominal(scale), "mm") if is_known(scale) else (1.0, "px")
        shown = rows[np.unique(np.linspace(0, len(rows) - 1, 4).round().astype(int))[::-1]][:3]
        lines = tuple(Line(f"Frame {geometry.frames[row]}", _TURNS_DEG, around[:, row] / unit) for row in shown)
        return Chart("Clockwise from the top (°)", f"Thickness ({name})", lines, follows_frames=False)

    charts = {
        "thickness": run.chart(
            "Thickness",
            *(tuple(f"{name}_{unit}" for name in _PLACES) for unit in ("mm", "px")),
            model="Thickness",
            since_s=run.seconds[found.argmax()],
        ),
        "around": ChartMaker("Thickness around the cylinder", profile),
        "model_heat_flux": run.of_model("Heat flux"),
    }
    return run.results({f"last_{name}_mm": run.reading(f"{name}_px", -1) / scale for name in _PLACES}, charts, found)


ANALYSIS = Analysis(
    partial(track_stills, partial(round_shape, 6)),
    analyse,
    own_scale=scale_from_cylinder,
    model_outline=cylinder_outline,
    compare=compare,
)
