"""Repeats: the means of each group's values and curves, and the runs that disagree with their group."""

import csv
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from dropscope.campaign.runs import RunState
from dropscope.quantities import QUANTITIES, quantity
from dropscope.results import Columns
from physics.repeats import Repeats, repeats_of
from processing.errors import InputError

SLOW_CURVES = ("radius_mm", "d2_mm2", "coverage", "largest_radius_mm", "thickness_mm")
CURVES = (
    "d_star",
    "h_star",
    "heat_flux_w_m2",
    "heat_j",
    "effectiveness",
    "contact_diameter_mm",
    "height_mm",
    *SLOW_CURVES,
)
_WATCHED = ("d0_mm", "v0_m_s", "d_star_max", "d_star_recoil", "constant_mm2_s", "last_thickness_mm")
_MOST_TIMES = 400
_DISAGREES_BY_SD, _DISAGREES_BY_SHARE = 4.5, 0.03


@dataclass(frozen=True)
class Group:
    name: str
    runs: list[RunState]  # those that count
    confidence: float

    def value(self, key: str) -> Repeats:
        return repeats_of(_numbers(self.runs, key), self.confidence)

    def mean(self, key: str) -> float:
        return float(self.value(key).mean)

    @cached_property
    def curves(self) -> tuple[np.ndarray, dict[str, Repeats]]:
        """Times in ms from time 0, and each curve's statistics there. A time counts where all runs have a value."""
        tables = [read_curves(run.folder / "frames.csv") for run in self.runs]
        tables = [table for table in tables if len(table["time_ms"]) > 1]
        if not tables:
            return np.empty(0), {}
        start, end = max(table["time_ms"][0] for table in tables), min(table["time_ms"][-1] for table in tables)
        step = max(*(np.median(np.diff(table["time_ms"])) for table in tables), (end - start) / _MOST_TIMES)
        times = step * np.arange(np.ceil(start / step), np.floor(end / step) + 1)
        curves = {}
        for key in tables[0].keys() - {"time_ms"}:
            values = np.array([_at(times, table["time_ms"], table[key], key) for table in tables if key in table])
            values = values[np.isfinite(values).any(axis=1)]
            # A mean that lost a run halfway would show a step that no drop made.
            curves[key] = repeats_of(np.where(np.isfinite(values).all(axis=0), values, np.nan), self.confidence)
        return times, curves


def _at(times: np.ndarray, known_times: np.ndarray, values: np.ndarray, key: str) -> np.ndarray:
    """Between frames, in the form in which the quantity is nearly straight."""
    if key == "heat_flux_w_m2":
        factors = values * np.sqrt(known_times.clip(0))
        return np.interp(times, known_times, factors) / np.sqrt(np.where(times > 0, times, np.nan))
    if key in ("d_star", "contact_diameter_mm"):
        return np.where(
            times > 0, np.sqrt(np.interp(times, known_times, values**2)), 0 * np.interp(times, known_times, values)
        )
    return np.interp(times, known_times, values)


def read_curves(path: Path) -> Columns:
    try:
        with path.open(encoding="utf-8", newline="") as file:
            rows = [row for row in csv.DictReader(file) if row["time_ms"] and row["flags"] != "excluded"]
        keys = ["time_ms", *(key for key in CURVES if rows and key in rows[0])]
        return {key: np.array([float(row[key] or "nan") for row in rows]) for key in keys}
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path} was changed or removed. Delete inputs.json beside it, and run the batch again."
        ) from error


def _numbers(runs: list[RunState], key: str) -> np.ndarray:
    values = [run.summary.get(key, run.summary["settings"].get(key)) for run in runs]
    return np.array(values, float)


def groups_of(runs: list[RunState], confidence: float = 0.95) -> list[Group]:
    members: dict[str, list[RunState]] = defaultdict(list)
    for run in runs:
        members[run.entry.group] += [run] * run.counts
    return [Group(name, counted, confidence) for name, counted in members.items()]


def measured_keys(runs: list[RunState]) -> list[str]:
    return list(
        dict.fromkeys(key for run in runs for key in run.summary if f"{key}_u" in run.summary and key in QUANTITIES)
    )


def disagreements(groups: list[Group]) -> dict[str, str]:
    """By run folder, how a run stands out from the other repeats of its group."""
    found = {}
    groups = [group for group in groups if len(group.runs) >= 3]
    for key in _WATCHED:
        offs = {}
        for group in groups:
            values = _numbers(group.runs, key)
            for index, run in enumerate(group.runs):
                others = np.delete(values, index)
                if np.isfinite(values[index]) and len(others := others[np.isfinite(others)]) >= 2 and np.median(others):
                    offs[run.entry.folder] = values[index] / np.median(others) - 1, np.ptp(others / np.median(others))
        # Three or four repeats say little of their own scatter, so all groups are pooled.
        usual = 1.48 * np.median([abs(off) for off, _ in offs.values()]) if len(offs) > 5 else 0.0
        for folder, (off, width) in offs.items():
            if abs(off) > max(_DISAGREES_BY_SD * usual, _DISAGREES_BY_SHARE, 2 * width):
                found[folder] = f"{quantity(key).label} is {100 * off:+.0f} % from the other repeats"
    for group in groups:
        outcomes = Counter(run.summary.get("outcome") for run in group.runs)
        (usual_outcome, count), *_ = outcomes.most_common()
        for run in group.runs:
            if count == len(group.runs) - 1 and (outcome := run.summary.get("outcome")) != usual_outcome:
                found.setdefault(
                    run.entry.folder, f"The outcome is {outcome}, and that of the other repeats {usual_outcome}"
                )
    return found
