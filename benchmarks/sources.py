"""What each source of outlines is worth, by leaving it out: `python -m benchmarks.sources FOLDER [SOURCE...]`.

FOLDER holds the reference recordings: `traced/*/truth.csv` and `field/references.csv`.
"""

import csv
import json
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import dropscope
from processing.outlines import sources

_LENGTHS = "contact_diameter_px", "width_px", "height_px"
_ALL = frozenset(sources.ENABLED)
_LONGEST = 150  # frames; of a longer clip, only the start is tracked


def _traced(folder: Path) -> tuple[tuple[int, int], np.ndarray]:
    """The frames whose lengths are all within 3 px or three uncertainties, and all; and each error over its own u."""
    truth = np.genfromtxt(folder / "truth.csv", delimiter=",", names=True)
    tilt = json.loads((folder / "truth.json").read_bytes())["down_deg"]
    frames, whole = dropscope.track(folder / "frames", look_down=tilt, jobs=1).frames, truth["whole"] == 1
    keys = [*zip(_LENGTHS, _LENGTHS, strict=True), ("angle_left_deg", "angle_deg")]
    misses, u = np.transpose([(np.abs(frames[key] - truth[true]), frames[f"{key}_u"]) for key, true in keys], (1, 0, 2))
    is_right = (misses <= np.fmax(3, 3 * u))[:3].all(axis=0)
    return (int((is_right & whole).sum()), int(whole.sum())), (misses / np.where(u > 0, u, np.nan))[:, whole]


def _filmed(path: Path, references: list[dict[str, str]]) -> tuple[int, int]:
    """The reference values that are met, and all."""
    frames = dropscope.track(path, frames=f"0:{_LONGEST}", jobs=1).frames
    wanted = [row for row in references if int(row["frame"]) < _LONGEST]
    misses = (abs(frames[row["column"]][int(row["frame"])] - float(row["value"])) for row in wanted)
    return sum(miss <= float(row["tolerance"]) for miss, row in zip(misses, wanted, strict=True)), len(wanted)


def _without(source: str, folder: Path) -> str:
    sources.ENABLED = set(_ALL - {source})
    with (folder / "field/references.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    found = {path.parent.name: _traced(path.parent) for path in sorted(folder.glob("traced/*/truth.csv"))}
    traced, errors = {name: each[0] for name, each in found.items()}, np.hstack([each[1] for each in found.values()])
    covered = 100 * (errors <= 2).sum(axis=1) / np.isfinite(errors).sum(axis=1)
    names = dict.fromkeys(row["recording"] for row in rows)
    filmed = {
        name: _filmed(folder / "field" / name, [row for row in rows if row["recording"] == name]) for name in names
    }
    lines = [f"without {source}", f"    contact, width, height and angle within 2 u: {covered.round(1)} %"]
    for title, counts in (("traced frames", traced), ("filmed values", filmed)):
        right, total = np.sum(list(counts.values()), axis=0)
        misses = ", ".join(f"{Path(name).name} {own}/{of}" for name, (own, of) in counts.items() if own < of)
        lines.append(f"    {title}: {right} of {total} right ({misses})")
    return "\n".join(lines)


def main(folder: str, *names: str) -> None:
    left_out = names or ("none", *sorted(_ALL))
    with ProcessPoolExecutor() as pool:
        for text in pool.map(_without, left_out, [Path(folder)] * len(left_out)):
            print(text, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
