"""All that is derived from an experiment. The window and the exports show it without knowing how it came about."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dropscope.uncertainty import Value


@dataclass(frozen=True, eq=False)
class Results:
    frames: dict[str, np.ndarray]  # the columns of frames.csv; NaN where there is no value
    values: dict[str, Value]
    facts: dict[str, Any]  # the entries of the summary that are not measurements
    warnings: list[str]
    doubtful: np.ndarray  # for each row, whether it is flagged and nobody has looked at it
    milestones: dict[str, int] = field(default_factory=dict)  # frames worth a jump
    phases: np.ndarray = field(default_factory=lambda: np.empty(0, str))  # for each row

    def row(self, frame: int) -> int | None:
        row = frame - int(self.frames["frame"][0])
        return row if 0 <= row < len(self.doubtful) else None

    def summary(self) -> dict[str, Any]:
        """The entries of summary.json, but for the settings and the version."""
        summary: dict[str, Any] = {}
        for key, value in self.values.items():
            summary |= {key: value.number, f"{key}_u": value.u}
        values = self.values.items()
        return summary | {
            **self.facts,
            "warnings": list(self.warnings),
            "missing": {key: value.reason for key, value in values if value.reason},
            "doubtful": {key: list(value.doubtful_frames) for key, value in values if value.doubtful_frames},
            "largest_uncertainty": {key: value.largest for key, value in values if value.largest},
        }
