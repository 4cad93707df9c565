"""Render the training and validation scenes: python -m training.render FOLDER

Each scene is made from its own seed, so every run gives the same ones. Files that exist are kept.
"""

import pickle
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from training.studio import Shot, random_shot

SCENES_PER_FILE = 500
VALIDATION_FILES, TRAINING_FILES = range(1), range(1, 33)


def load(folder: Path, numbers: range) -> list[Shot]:
    return [shot for number in numbers for shot in pickle.loads((folder / f"{number}.shots").read_bytes())]


def _render(path: Path) -> None:
    first = int(path.stem) * SCENES_PER_FILE
    draft = path.with_suffix(".part")
    draft.write_bytes(pickle.dumps([random_shot(seed) for seed in range(first, first + SCENES_PER_FILE)]))
    draft.replace(path)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    paths = (folder / f"{number}.shots" for number in (*VALIDATION_FILES, *TRAINING_FILES))
    with ProcessPoolExecutor() as pool:
        list(pool.map(_render, [path for path in paths if not path.exists()]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
