"""Scanning the stretches of a recording side by side.

Where the stretches begin depends on the recording alone, so the result is the same with any number of jobs.
"""

import queue
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress

import cv2

from processing.readers import Recording
from processing.scene import Scene
from processing.tracking import stretches
from processing.tracking.stretches import NOT_DONE, Row, stretches_of

_REPORT_EVERY_S = 1 / 20
_PROCESSES_FROM = 600  # frames; threads wait for Python's lock a quarter of the time, but a process is slow to start


class Scan:
    def __init__(self, recording: Recording, scene: Scene, frames: range, samples: Sequence[int]) -> None:
        self._recording, self._scene, self._frames, self._samples = recording, scene, frames, samples
        self._rows: dict[range, list[Row]] = {stretch: [] for stretch in stretches_of(frames, samples)}
        self._stop = threading.Event()
        self._free: queue.SimpleQueue[tuple[Recording, Executor | None]] = queue.SimpleQueue()

    @property
    def done(self) -> int:
        return sum(map(len, self._rows.values()))

    def so_far(self) -> list[Row]:
        return [
            row for stretch, rows in self._rows.items() for row in (rows + [NOT_DONE] * len(stretch))[: len(stretch)]
        ]

    def run(self, jobs: int, first: int, tick: Callable[[], None]) -> list[Row]:
        """Starting with the stretch that holds frame `first`. `tick` is called now and then, and may raise to stop."""
        order = sorted(self._rows, key=lambda stretch: stretch.stop <= first)
        with ExitStack() as stack:
            jobs = min(jobs, len(order))
            recordings = [stack.enter_context(self._recording.for_thread()) for _ in range(jobs)]
            pool = stack.enter_context(ThreadPoolExecutor(jobs, "scan"))
            processes = self._processes(jobs - 1, stack)
            for number, recording in enumerate(recordings):
                self._free.put((recording, processes if number else None))
            stack.callback(self._stop.set)
            for future in [pool.submit(self._scan, stretch) for stretch in order]:
                while wait([future], _REPORT_EVERY_S).not_done:
                    tick()
                future.result()
            tick()
        return self.so_far()

    def _processes(self, how_many: int, stack: ExitStack) -> Executor | None:
        is_worth_it = how_many and len(self._frames) >= _PROCESSES_FROM and self._recording.decodes_in_parallel
        if is_worth_it and not getattr(sys, "frozen", False):
            from loky import ProcessPoolExecutor  # unlike Python's own, it does not run the user's script again

            with suppress(OSError, NotImplementedError):
                stack.callback((processes := ProcessPoolExecutor(how_many)).shutdown, kill_workers=True)
                return processes
        return None

    def _scan(self, stretch: range) -> None:
        recording, processes = self._free.get()
        work = recording, self._scene, stretch, self._samples
        try:
            if processes and not self._stop.is_set():
                try:
                    self._rows[stretch], faults = processes.submit(_elsewhere, *work).result()
                except Exception:  # if the fault is not the process's own, this thread meets it too
                    processes = None
                else:
                    recording.faults.update(faults)
                    return
            for row in stretches.scan(*work, self._stop):
                self._rows[stretch].append(row)
        finally:
            self._free.put((recording, processes))


def _elsewhere(
    recording: Recording, scene: Scene, frames: range, samples: Sequence[int]
) -> tuple[list[Row], dict[int, str]]:
    cv2.setNumThreads(1)  # the jobs fill the cores
    return list(stretches.scan(recording, scene, frames, samples, threading.Event())), recording.faults
