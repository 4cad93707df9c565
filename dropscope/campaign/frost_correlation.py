"""S / D as a power law of Fourier number, humidity ratio and T*, over all the frost runs of a campaign."""

from dataclasses import dataclass

import numpy as np

from dropscope.campaign.groups import read_curves
from dropscope.campaign.runs import RunState
from dropscope.charts import Chart, Line
from dropscope.results import Columns
from dropscope.settings import Settings
from dropscope.studies.frost import frosting
from physics.frost import fit_power_law

_THINNEST = 0.005  # of the diameter; the logarithm of a thinner layer is mostly noise


@dataclass(frozen=True)
class Correlation:
    table: Columns
    title: str
    chart: Chart


def frost_correlation(runs: list[RunState]) -> Correlation | None:
    """None unless enough frames have frost, a model and air above freezing, which keeps T* positive."""
    rows = []
    for run in runs:
        settings = Settings.model_validate(run.summary["settings"])
        if settings.study == "frost" and settings.diameter_mm and run.summary.get("thickness_mm") is not None:
            curves = read_curves(run.folder / "frames.csv")
            groups = frosting(settings).groups(curves["time_ms"] / 1e3)
            rows.append(np.array((curves["thickness_mm"] / settings.diameter_mm, *groups.values())))
    points = np.hstack(rows) if rows else np.empty((4, 0))
    shares, *values = points[:, (points[0] > _THINNEST) & (points[1:] > 0).all(axis=0)]
    if len(shares) < 6:
        return None
    named = dict(zip(("Fo", "w", "T*"), values, strict=True))
    factor, exponents, r2 = fit_power_law(named, shares)
    fitted = (
        factor
        * np.prod([named[name] ** exponent for name, exponent in exponents.items()], axis=0)
        * np.ones(len(shares))
    )
    table = {
        "factor": factor,
        **{
            f"exponent_{key}": exponents.get(name, np.nan) for key, name in (("fo", "Fo"), ("w", "w"), ("t_star", "T*"))
        },
        "r2": r2,
        "points": len(shares),
    }
    formula = " ".join(f"{name}^{exponent:.3f}" for name, exponent in exponents.items())
    ends = np.array((0, shares.max()))
    lines = Line("Frames", fitted, shares, as_points=True), Line("Equal", ends, ends, kind="model")
    chart = Chart("S / D, correlation", "S / D, measured", lines, follows_frames=False)
    return Correlation(
        {key: np.array([value]) for key, value in table.items()},
        f"S / D = {factor:.3g} {formula}, R² = {r2:.4f}",
        chart,
    )
