"""Choosing the key frames from which the scene is learnt."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

import cv2
import numpy as np

from processing import tuning
from processing.errors import InputError
from processing.geometry import Box
from processing.outlines.changes import Reference, thumbnail
from processing.outlines.resized import Frame, read_frame
from processing.readers import Recording

_EVEN_SAMPLES = 20
_MOST_SAMPLES = 72
_KEY_FRAMES = 32
_MOST_BYTES = 96_000_000  # fewer samples are kept of very large frames
_THUMBNAIL_PX = 512
_LETTER_STROKE_PX = 6  # a change thinner than this may be a burnt-in clock
_GOLDEN = (5**0.5 - 1) / 2

Read = Callable[[Iterable[int]], Iterator[tuple[int, np.ndarray]]]


def sample_frames(
    recording: Recording, frames: range, region: Box, jobs: int, tick: Callable[[], None]
) -> tuple[dict[int, np.ndarray], int]:
    """Frames by number, in order: some evenly spread, the rest where `region` changes most. And where the event starts.

    `tick` is called for each frame read, and may raise to stop.
    """

    def decoded(indices: Iterable[int]) -> Iterator[tuple[int, np.ndarray]]:
        for index, frame in recording.stream(indices, jobs):
            tick()
            if frame is not None:
                yield index, frame

    def read(indices: Iterable[int]) -> Iterator[tuple[int, np.ndarray]]:
        return ((index, held[index]) for index in indices if index in held) if held else decoded(indices)

    frame_bytes = recording.width * recording.height * (1 if recording.bit_depth <= 8 else 2)
    # Each round of sampling may cost a video one whole pass, so a short one is read once and held.
    held = (
        dict(decoded(frames)) if not recording.decodes_in_parallel and len(frames) * frame_bytes <= _MOST_BYTES else {}
    )
    most = int(np.clip(_MOST_BYTES // frame_bytes, _EVEN_SAMPLES + 12, _MOST_SAMPLES))
    even = frames if len(frames) <= most else np.linspace(frames[0], frames[-1], _EVEN_SAMPLES).astype(int).tolist()
    samples = dict(read(even))
    if not samples:
        raise InputError(f"No frame of {recording.path.name} in the chosen range can be read. Copy it again.")
    event = _add_where_changing(samples, frames, region, most, read) if len(frames) > most else frames.start
    return {index: samples[index] for index in sorted(samples)}, event


def key_frames(
    recording: Recording, samples: dict[int, np.ndarray], region: Box, first: int | None
) -> dict[int, Frame]:
    """Some of the samples, in an order of which any beginning covers the whole range. `first` leads, if it is one."""
    indices = list(samples)
    spread = [indices[int(len(indices) * (n * _GOLDEN % 1))] for n in range(1, 3 * len(indices))]
    # The earliest ones show the plate while it is dry.
    order = list(dict.fromkeys([*(each for each in indices if each == first), *spread[:6], *indices[:6:2], *spread]))[
        :_KEY_FRAMES
    ]
    probe = read_frame(recording, order[0], with_colour=True)
    chroma = None if probe is None or probe.chroma is None else cv2.blur(probe.chroma[region.slices], (9, 9))
    if chroma is None or chroma.max() < tuning.LEAST_CHROMA * samples[order[0]].max():
        return {index: Frame(samples[index]) for index in order}
    coloured = {index: read_frame(recording, index, with_colour=True) for index in sorted(order)}
    return {index: frame for index in order if (frame := coloured[index])}


def _add_where_changing(samples: dict[int, np.ndarray], frames: range, region: Box, most: int, read: Read) -> int:
    """Returns the first sample by which the picture changes about as fast as it ever does."""
    shrink = max(region.width, region.height) / _THUMBNAIL_PX
    small = {index: Reference(thumbnail(sample, region, shrink)) for index, sample in samples.items()}
    usual, side = small[sorted(small)[len(small) // 2]], round(_LETTER_STROKE_PX / max(shrink, 1)) + 3

    def shows_a_drop(frame: np.ndarray) -> bool:
        return bool(cv2.erode(usual.changed(thumbnail(frame, region, shrink)), np.ones((side, side))).any())

    def change(early: int, late: int) -> int:
        return cv2.countNonZero(small[early].changed(small[late].pixels))

    def add(index: int, sample: np.ndarray) -> None:
        samples[index], small[index] = sample, Reference(thumbnail(sample, region, shrink))

    def consider(early: int, late: int) -> None:
        if late - early > 1:
            heapq.heappush(gaps, (-change(early, late) * (late - early) ** 0.5, early, late))

    if not any(map(shows_a_drop, samples.values())):
        # A short event in a long recording: look ever closer until it shows.
        unseen = (index for index in _coarse_to_fine(frames) if index not in samples)
        if found := next((item for item in read(unseen) if shows_a_drop(item[1])), None):
            add(*found)
    gaps: list[tuple[float, int, int]] = []
    for early, late in pairwise(sorted(samples)):
        consider(early, late)
    while gaps and len(samples) < most:
        # Several at a time and in order, which spares a video some seeking.
        chosen = [heapq.heappop(gaps)[1:] for _ in range(min(8, len(gaps), most - len(samples)))]
        middles = {(early + late) // 2: (early, late) for early, late in chosen}
        for index, sample in read(sorted(middles)):
            add(index, sample)
            consider(middles[index][0], index)
            consider(index, middles[index][1])
    indices = sorted(samples)
    paces = np.divide([change(*pair) for pair in pairwise(indices)], np.sqrt(np.diff(indices)))
    return indices[int((paces >= paces.max() / 5).argmax()) + 1] if paces.any() else indices[0]


def _coarse_to_fine(frames: range) -> Iterator[int]:
    step = 2 ** (len(frames) // _EVEN_SAMPLES).bit_length()
    yield from frames[::step]
    while step > 1:
        yield from frames[step // 2 :: step]
        step //= 2
