"""Render the training scenes: python -m training.render FOLDER FIRST_BATCH LAST_BATCH"""

import pickle
import sys
from pathlib import Path

from training.studio import random_shot

BATCH = 500


def main(folder: Path, first: int, last: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for batch in range(first, last + 1):
        shots = [random_shot(seed) for seed in range(batch * BATCH, (batch + 1) * BATCH)]
        draft = folder / f"{batch}.part"
        draft.write_bytes(pickle.dumps(shots))
        draft.rename(draft.with_suffix(".shots"))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
