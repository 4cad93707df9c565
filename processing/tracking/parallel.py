"""Following the stretches of a recording side by side, and joining them up.

Where the stretches begin depends on the recording alone, so the result is the same with any number of jobs.
"""

import math
import queue
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import count, pairwise

import cv2
import numpy as np

from processing.geometry import Point
from processing.readers import Recording
from processing.scene import Scene
from processing.tracking.follower import Followed
from processing.tracking.shape import Shape
from processing.tracking.stretches import Course, Seen, Stretch, stretches_of

_LEAST_TWIN = 0.02  # of the drop's side view; the numbers of smaller fragments need not carry over
_REPORT_EVERY_S = 0.05
_PROCESSES_FROM = 600  # frames; threads wait for Python's lock a quarter of the time, but a process is slow to start


class Following:
    def __init__(
        self, recording: Recording, scene: Scene, frames: range, samples: Sequence[int], picks: Mapping[int, Point]
    ) -> None:
        self._recording, self._course = recording, Course(scene, frames, np.array([*samples, *picks]), picks)
        self._stretches = stretches_of(frames, samples)
        self._stop = threading.Event()
        self._free: queue.SimpleQueue[tuple[Recording, Executor | None]] = queue.SimpleQueue()

    @property
    def done(self) -> int:
        return sum(len(stretch.seen) for stretch in self._stretches)

    def run(self, jobs: int, first: int, tick: Callable[[], None]) -> Seen:
        """Starting with the stretch that holds frame `first`. `tick` is called now and then, and may raise to stop."""
        order = sorted(self._stretches, key=lambda stretch: stretch.frames.stop <= first)

        def finish(*works: tuple[Stretch, Sequence[Followed]]) -> None:
            for future in [pool.submit(self._follow, *work) for work in works]:
                while wait([future], _REPORT_EVERY_S).not_done:
                    tick()
                future.result()
            tick()

        with ExitStack() as stack:
            jobs = min(jobs, len(order))
            recordings = [stack.enter_context(self._recording.for_thread()) for _ in range(jobs)]
            pool = stack.enter_context(ThreadPoolExecutor(jobs, "follow"))
            processes = self._processes(jobs - 1, stack)
            for number, recording in enumerate(recordings):
                self._free.put((recording, processes if number else None))
            stack.callback(self._stop.set)
            finish(*((stretch, ()) for stretch in order))
            # Drops that touch are told apart only by their past, which a fresh start does not know.
            least = _LEAST_TWIN * self._course.scene.optics.drop_px**2
            for early, late in pairwise(self._stretches):
                twins = _twins(early.last, late.before).values()
                if any(drop.number not in twins and drop.proposal.area > least for drop in early.last):
                    finish((late, early.last))
        return self.so_far()

    def _processes(self, how_many: int, stack: ExitStack) -> Executor | None:
        is_worth_it = how_many and len(self._course.frames) >= _PROCESSES_FROM and self._recording.decodes_in_parallel
        if is_worth_it and not getattr(sys, "frozen", False):
            from loky import ProcessPoolExecutor  # unlike Python's own, it does not run the user's script again

            with suppress(OSError, NotImplementedError):
                stack.callback((processes := ProcessPoolExecutor(how_many)).shutdown, kill_workers=True)
                return processes
        return None

    def _follow(self, stretch: Stretch, known: Sequence[Followed]) -> None:
        recording, processes = self._free.get()
        try:
            if processes and not self._stop.is_set():
                try:
                    done, faults = processes.submit(_elsewhere, self._course, recording, stretch, known).result()
                except Exception:  # if the fault is not the process's own, this thread meets it too
                    processes = None
                else:
                    stretch.before, stretch.last, stretch.seen = done.before, done.last, done.seen
                    recording.faults.update(faults)
                    return
            self._course.follow(recording, stretch, known, self._stop)
        finally:
            self._free.put((recording, processes))

    def so_far(self) -> Seen:
        """With one number for each drop throughout. Frames that are still to come have no drops."""
        seen: Seen = []
        numbers, earlier, last = count(1), dict[int, int](), list[Followed]()
        for stretch in self._stretches:
            own = {new: earlier[old] for new, old in _twins(last, stretch.before).items() if old in earlier}
            renumbered: dict[int, Sequence[Shape]] = {}  # still frames share their shapes
            for shapes in (rows := stretch.seen[:]):
                if shapes and id(shapes) not in renumbered:
                    own |= {shape.number: next(numbers) for shape in shapes if shape.number not in own}
                    renumbered[id(shapes)] = [replace(shape, number=own[shape.number]) for shape in shapes]
                seen.append(shapes and renumbered[id(shapes)])
            seen += [()] * (len(stretch.frames) - len(rows))
            earlier, last = own, stretch.last
        return seen


def _elsewhere(
    course: Course, recording: Recording, stretch: Stretch, known: Sequence[Followed]
) -> tuple[Stretch, dict[int, str]]:
    cv2.setNumThreads(1)  # the jobs fill the cores
    course.follow(recording, stretch, known, threading.Event())
    return stretch, recording.faults


def _twins(earlier: Sequence[Followed], later: Sequence[Followed]) -> dict[int, int]:
    """For two readings of one frame, the earlier number of each later one that is the same drop."""
    return {
        new.number: old.number
        for old in earlier
        for new in later
        if old.proposal.box.meets(new.proposal.box)
        and 0.7 < old.proposal.area / new.proposal.area < 1 / 0.7
        and math.dist(old.proposal.centre, new.proposal.centre) < 0.3 * math.sqrt(old.proposal.area)
    }
