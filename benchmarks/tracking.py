"""Speed and memory of tracking, side by side with decoding and with a plain threshold."""

import json
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np

import dropscope
from benchmarks.footage import DRAWN_FRAMES, SETTINGS, jpeg_folder
from benchmarks.report import finish, in_fresh_process, peak_memory_mb, report
from processing.geometry import Box
from processing.readers import open_recording
from processing.scene import learn_scene
from processing.tracking.follower import Follower
from processing.tracking.tracker import measured


def seconds(*works: Callable[[], object]) -> list[float]:
    """The best of five runs of each, as other programs only slow one down. They take turns, to share slow spells."""
    rounds = [[timeit.timeit(work, "gc.enable()", number=1) for work in works] for _ in range(5)]
    return [min(times) for times in zip(*rounds, strict=True)]


def further_frames(jobs: int) -> None:
    short, long = jpeg_folder(DRAWN_FRAMES), jpeg_folder(1500)
    extra = 1500 - DRAWN_FRAMES

    def decode() -> None:
        for _ in open_recording(long).stream(range(DRAWN_FRAMES, 1500), jobs):
            pass

    def tracker(folder: Path) -> Callable[[], object]:
        return lambda: dropscope.track(folder, jobs=jobs, **SETTINGS).frames

    decoded, brief, whole = seconds(decode, tracker(short), tracker(long))
    decoding, tracking = 1e3 * decoded / extra, 1e3 * (whole - brief) / extra
    report(f"--jobs {jobs}: {DRAWN_FRAMES} frames in all", brief, "s")
    report(f"--jobs {jobs}: decoding a frame", decoding, "ms")
    report(f"--jobs {jobs}: each further frame", tracking, "ms")
    report(f"--jobs {jobs}: each further frame over decoding", tracking / decoding, most=2)


def frames_in_memory() -> None:
    recording = open_recording(jpeg_folder(DRAWN_FRAMES))
    frames = [recording.read(index) for index in range(150)]
    scene = learn_scene(frames[::3], Box.whole(frames[0]))
    assert scene is not None

    def measure() -> None:
        follower = Follower(scene)
        for frame in frames:
            for drop in follower.look(frame):
                measured(frame, drop.proposal, drop.number, scene.optics, scene.region)

    def threshold() -> None:
        for frame in frames:
            mask = cv2.threshold(frame, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
            cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)

    ours, plain = (1e3 * best / len(frames) for best in seconds(measure, threshold))
    report("measuring a frame in memory, from fall to rest", ours, "ms")
    report("Otsu threshold and findContours", plain, "ms")
    report("measuring over thresholding", ours / plain, most=5)


def growth() -> None:
    runs = {count: in_fresh_process(__spec__.name, jpeg_folder(count)) for count in (300, 3000, 30000)}
    for count, (time_s, memory_mb) in runs.items():
        report(f"{count} frames: time, with export", time_s, "s")
        report(f"{count} frames: peak memory", memory_mb, "MB", most=500)
    report("growth of memory from 300 to 3000 frames", 100 * (runs[3000][1] / runs[300][1] - 1), "%", most=25)
    early, late = (runs[3000][0] - runs[300][0]) / 2700, (runs[30000][0] - runs[3000][0]) / 27000
    report("time a frame beyond 3000 frames over that before", late / early, most=1.2)


def same_for_any_jobs() -> None:
    one, four = (dropscope.track(jpeg_folder(DRAWN_FRAMES), jobs=jobs, **SETTINGS).frames for jobs in (1, 4))
    unlike = sum(not np.array_equal(one[key].astype(str), four[key].astype(str)) for key in one)
    report("columns that differ between --jobs 1 and 4", unlike, most=0)


def _whole_run(folder: Path) -> None:
    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as out:
        run = dropscope.track(folder, **SETTINGS)
        run.export(out)
        run.save(Path(out) / "project.dropscope")
    print(json.dumps([time.perf_counter() - start, peak_memory_mb()]))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        _whole_run(Path(sys.argv[1]))
    else:
        frames_in_memory()
        further_frames(1)
        further_frames(2)
        same_for_any_jobs()
        growth()
        finish()
