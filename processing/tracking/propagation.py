"""The source that needs other frames: a drop's outline, moved along into the frames where it is missing or poor."""

import math
from collections.abc import Callable, Mapping, Sequence

from processing import tuning
from processing.outlines import Candidate, Frame, KeyFrame, read_frame, scored, sources
from processing.outlines.active_contour import from_neighbour
from processing.readers import Recording
from processing.scene import Scene

_BLOCK = 16  # frames read at a time when going back; a video can only be decoded forward


class Frames:
    """Reads the recording of a scene in either direction. `tick` is called for each read, and may raise to stop."""

    def __init__(self, recording: Recording, scene: Scene, tick: Callable[[], None]) -> None:
        self._recording, self.scene, self._tick, self._held = recording, scene, tick, dict[int, Frame | None]()

    def __getitem__(self, index: int) -> Frame | None:
        if index not in self._held:
            self._tick()
            goes_back = not self._recording.decodes_in_parallel and 0 < min(self._held, default=0) - index <= _BLOCK
            block = range(max(0, index - _BLOCK * goes_back), index + 1)
            self._held = {each: read_frame(self._recording, each, with_colour=self.scene.has_colour) for each in block}
        return self._held[index]


def propagate(frames: Frames, drop: Candidate, keys: Sequence[KeyFrame]) -> list[KeyFrame]:
    """From the first key frame into the others, for as long as it scores better than what they have. Returns those."""
    gained, frame = list[KeyFrame](), frames[keys[0].index] if "neighbour" in sources.ENABLED else None
    earlier = frame and frames.scene.view(frame)
    for key in keys[1:]:
        if not (earlier and (frame := frames[key.index])):
            break
        view = frames.scene.view(frame)
        drop, earlier = scored(view, from_neighbour(earlier, view, drop)), view
        others = (each for each in key.best() if each.source != "neighbour")
        there = sum(each.value for each in others if max(drop.depth_of(each.centre), each.depth_of(drop.centre)) > 0)
        if drop.value <= there or drop.quality < 0.5:
            break
        key.add([drop])
        gained.append(key)
    return gained


def fill_gaps(frames: Frames, keys: Sequence[KeyFrame], numbers: Mapping[Candidate, int]) -> bool:
    """Propagates each whole drop into the key frames beside it that hold it much less well. Says if any has gained."""
    least, gained = tuning.SMALL * math.pi / 4 * frames.scene.optics.drop_px**2, set[KeyFrame]()
    for way in (keys, keys[::-1]):
        for place, key in enumerate(way[:-1]):
            following = {numbers[each]: each.value for each in way[place + 1].candidates if each in numbers}
            for drop in (each for each in key.candidates if each in numbers and each.area > least):
                if following.get(numbers[drop], 0) < tuning.POORER * drop.value and way[place + 1] not in gained:
                    gained.update(propagate(frames, drop, way[place:]))
    return bool(gained)
