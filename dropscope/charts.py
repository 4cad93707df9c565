"""Which curves there are and what they hold. The window draws them, and so can any export."""

from dataclasses import dataclass

import numpy as np

from dropscope.quantities import quantity
from dropscope.results import Results


@dataclass(frozen=True, eq=False)
class Line:
    label: str
    x: np.ndarray
    y: np.ndarray
    u: np.ndarray | None = None  # standard uncertainty of y


@dataclass(frozen=True, eq=False)
class Chart:
    """Its lines have a point for each row of the results."""

    x_label: str
    y_label: str
    lines: tuple[Line, ...]
    lacks: str = ""  # why it is empty

    def is_like(self, other: "Chart") -> bool:
        def numbers(chart: Chart) -> list[bytes]:
            return [part.tobytes() for line in chart.lines for part in (line.x, line.y, line.u) if part is not None]

        return self.lacks == other.lacks and numbers(self) == numbers(other)


@dataclass(frozen=True)
class Recipe:
    """Each list of columns is an alternative; the first that has values is drawn."""

    title: str
    in_units: tuple[tuple[str, ...], ...]
    as_ratios: tuple[tuple[str, ...], ...]
    rests_on: tuple[str, ...] = ("d0_px",)  # values of the summary whose absence explains an empty chart


_DIAMETERS_PX, _HEAT_NEEDS = ("contact_diameter_px", "width_px"), ("contact_temp_c", "px_per_mm", "fps", "impact_frame")
CHARTS = {
    "spreading": Recipe(
        "Spreading", (("contact_diameter_mm", "width_mm"), _DIAMETERS_PX), (("d_star", "w_star"), _DIAMETERS_PX)
    ),
    "height": Recipe("Height", (("height_mm",), ("height_px",)), (("h_star",), ("height_px",))),
    "cooling": Recipe("Cooling", (("heat_j",),), (("effectiveness",),), _HEAT_NEEDS),
}
USUAL_CHARTS = ("spreading", "height", "cooling")


def chart(results: Results, key: str, as_ratios: bool) -> Chart:
    recipe, columns = CHARTS[key], results.frames
    clocks = ("tau", "time_ms", "frame") if as_ratios else ("time_ms", "frame")
    clock = next(name for name in clocks if np.isfinite(columns[name]).any())
    choices = recipe.as_ratios if as_ratios else recipe.in_units
    names = next((names for names in choices if any(np.isfinite(columns[name]).any() for name in names)), None)
    if names is None:
        reasons = [results.values[name].reason for name in recipe.rests_on if results.values[name].reason]
        lacks = " and ".join(dict.fromkeys(reasons)) or "it cannot be measured in these frames"
        return Chart(
            quantity(clock).title, quantity(choices[0][0]).title, (), f"No {recipe.title.lower()} curve: {lacks}."
        )
    lines = tuple(Line(quantity(name).label, columns[clock], columns[name], columns.get(f"{name}_u")) for name in names)
    first = quantity(names[0])
    y_label = first.title if len(names) == 1 else f"{recipe.title} ({first.unit})" if first.unit else recipe.title
    return Chart(quantity(clock).title, y_label, lines)
