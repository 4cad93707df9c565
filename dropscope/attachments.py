"""Other instruments' data that a person lays beside a run. A project keeps its own copy."""

from pathlib import Path
from typing import Self

import numpy as np
from pydantic import BaseModel, ConfigDict, model_validator

from dropscope.tables import Table, read_table
from physics.constants import ZERO_CELSIUS
from physics.impact.wall import surface_temperature
from processing.errors import InputError

_TIME_UNITS_MS = {"time_ms": 1.0, "t_ms": 1.0, "time_s": 1e3, "t_s": 1e3, "time_us": 1e-3, "t_us": 1e-3}
_DIAMETERS = ("contact_diameter_mm", "diameter_mm", "d_mm")
_LOG_UNITS_S = {"ms": 1e-3, "msec": 1e-3, "us": 1e-6, "min": 60.0, "h": 3600.0}
_COUNTERS = {"no", "n", "index", "sample", "scan", "record", "row", "nr", ""}
_BEFORE_IMPACT_S = 2.0  # long enough to average noise, short beside a heater's drift
_DAY_S = 86400


class Attachment(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    name: str


class ReferenceCurve(Attachment):
    """D(t) from elsewhere, with t from the impact."""

    time_ms: tuple[float, ...]
    contact_diameter_mm: tuple[float, ...]


def read_curve(path: Path) -> ReferenceCurve:
    table = read_table(path, _TIME_UNITS_MS, _DIAMETERS)
    time_column, diameter_column = table.column(*_TIME_UNITS_MS) or 0, table.column(*_DIAMETERS) or 0
    times = table.numbers(time_column) * _TIME_UNITS_MS[table.keys[time_column]]
    diameters, lines = table.numbers(diameter_column), np.array([line for line, _ in table.rows])
    if (diameters < 0).any():
        line = lines[diameters < 0][0]
        raise InputError(f"The contact diameter in line {line} of {path.name} is negative. Give 0 or more.")
    rows = _in_order_of_time(np.where(np.isfinite(diameters), times, np.nan), table)
    if len(rows) < 2 or times[rows[-1]] <= 0:
        raise InputError(f"{path.name} has no curve after time 0. Give two or more rows, with times from the impact.")
    return ReferenceCurve(name=path.name, time_ms=times[rows].tolist(), contact_diameter_mm=diameters[rows].tolist())


def _in_order_of_time(times: np.ndarray, table: Table) -> np.ndarray:
    rows = np.argsort(times, kind="stable")[: np.isfinite(times).sum()]
    if len(twice := np.flatnonzero(np.diff(times[rows]) == 0)):
        lines = [table.rows[row][0] for row in rows[twice[0] : twice[0] + 2]]
        raise InputError(f"Lines {lines[0]} and {lines[1]} of {table.path.name} have the same time. Keep one of them.")
    return rows


class Sensor(Attachment):
    readings_c: tuple[float | None, ...]
    depth_mm: float | None = None  # None if it is not in the wall


class SensorLog(Attachment):
    time_s: tuple[float, ...]
    sensors: tuple[Sensor, ...]
    impact_s: float  # on the log's own clock

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if any(len(sensor.readings_c) != len(self.time_s) for sensor in self.sensors):
            raise ValueError("the columns differ in length")
        return self

    def placed(self, depths_mm: list[float | None], impact_s: float | None = None) -> "SensorLog":
        """With a depth for each sensor. Without `impact_s`, the impact is where the shallowest one starts to fall."""
        if len(depths_mm) != len(self.sensors):
            names = ", ".join(sensor.name for sensor in self.sensors)
            raise InputError(
                f"{self.name} has {len(self.sensors)} columns of readings ({names}), and {len(depths_mm)} depths are "
                "given. Give one for each, with - for a column that is not in the wall."
            )
        known = [depth for depth in depths_mm if depth is not None]
        if len(set(known)) < 2 or not all(0 <= depth < 1e4 for depth in known):
            raise InputError("A line through the sensors needs two different depths. Give them in mm, 0 or more.")
        sensors = [
            sensor.model_copy(update={"depth_mm": depth}) for sensor, depth in zip(self.sensors, depths_mm, strict=True)
        ]
        impact_s = self._first_fall(sensors[depths_mm.index(min(known))]) if impact_s is None else impact_s
        placed = self.model_copy(update={"sensors": tuple(sensors), "impact_s": float(impact_s)})
        placed.surface_c(0)
        return placed

    def surface_c(self, sensor_u: float) -> tuple[float, float]:
        """The surface temperature just before the impact, and its standard uncertainty."""
        times, means = np.array(self.time_s), []
        buried = [sensor for sensor in self.sensors if sensor.depth_mm is not None]
        for sensor in buried:
            readings = np.array(sensor.readings_c, float)
            before = np.isfinite(readings) & (times <= self.impact_s)
            if not before.any():
                raise InputError(
                    f"{sensor.name} has no reading before {self.impact_s:g} s. Give a later time of impact."
                )
            means.append(readings[before & (times >= times[before][-1] - _BEFORE_IMPACT_S)].mean())
            if not -ZERO_CELSIUS < means[-1] < 4000:
                raise InputError(f"{sensor.name} reads {means[-1]:g} C, which cannot be. Give it no depth.")
        return surface_temperature([sensor.depth_mm or 0 for sensor in buried], means, sensor_u)

    def _first_fall(self, sensor: Sensor) -> float:
        """The last sample before a step far beyond the noise; the log's end if there is none."""
        steps = np.abs(np.nan_to_num(np.diff(np.array(sensor.readings_c, float))))
        sharp = steps > max(8 * np.median(steps), 0.25 * steps.max(), 0.15) if len(steps) else steps > 0
        return self.time_s[int(sharp.argmax()) if sharp.any() else -1]


def read_log(path: Path) -> SensorLog:
    """With no depths yet. Times are in seconds unless the column's title names another unit."""
    table = read_table(path)
    columns = [index for index, key in enumerate(table.keys) if table.holds_numbers(index) and key not in _COUNTERS]
    columns = [index for index in columns if "date" not in table.keys[index] or ":" in str(table.rows[0][1][index])]
    clocks = [
        index
        for index in columns
        if {"time", "t", "seconds", "timestamp", "elapsed"} & {*table.keys[index].split("_")[:1]}
    ]
    clocks = [index for index in clocks if (np.diff(table.numbers(index)) >= 0).mean() > 0.9] or columns[:1]
    sensors = [index for index in columns if index not in clocks]
    if len(sensors) < 2:
        raise InputError(f"{path.name} needs a column of times and two or more of temperatures. Check the export.")
    times = table.numbers(clocks[0]) * _LOG_UNITS_S.get(table.keys[clocks[0]].rpartition("_")[2], 1.0)
    if ":" in str(table.rows[0][1][clocks[0]]):  # times of day, which may pass midnight
        times = table.numbers(clocks[0])
        times = times - times[0] + _DAY_S * np.append(0, np.diff(times) < -_DAY_S / 2).cumsum()
    rows = np.argsort(times, kind="stable")[: np.isfinite(times).sum()]
    readings = {
        index: [None if np.isnan(value) else value for value in table.numbers(index)[rows].tolist()]
        for index in sensors
    }
    return SensorLog(
        name=path.name,
        time_s=times[rows].tolist(),
        sensors=[Sensor(name=table.titles[index], readings_c=readings[index]) for index in sensors],
        impact_s=times[rows[-1]],
    )


class ThermalReading(BaseModel):
    """The drop in one frame of a thermal camera."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    mean_c: float
    mean_c_u: float  # from where the outline is put
    radius_px: float
    profile_c: tuple[float, ...]  # the mean of each ring, 1 px apart from the centre out


class ThermalFilm(Attachment):
    path: Path
    kelvin_per_count: float | None = None
    fps: float | None = None
    first_time_ms: float = 0.0  # of its first frame, from the impact
    px_per_mm: float | None = None
    edge_c: float | None = None  # in place of the level that is found
    readings: tuple[ThermalReading | None, ...] = ()

    @property
    def time_ms(self) -> np.ndarray:
        """NaN for the later frames if there is no rate."""
        return self.first_time_ms + np.append(0, np.arange(1, len(self.readings)) * 1e3 / (self.fps or np.nan))
