"""A correction as a constraint on the linking.

The corrected outline must be chosen in its frame. The frames beside it are linked again, and they change only as far
as a candidate that now scores better wins in each. The first frame that stays as it was ends that.
"""

from dataclasses import replace
from itertools import count

import numpy as np
import shapely

from processing.geometry import Point
from processing.optics import Optics
from processing.outlines import Candidate, KeyFrame, body_of, candidate_of, detect, overlap, point_within, scored
from processing.outlines.resized import Frame
from processing.outlines.score import area_of
from processing.readers import Recording
from processing.tracking.correction import Correction
from processing.tracking.lineage import depth_in, drops_in, following, rivals, with_drops
from processing.tracking.linking import link
from processing.tracking.propagation import Frames, propagate
from processing.tracking.refitting import Refitter
from processing.tracking.result import Track
from processing.tracking.selection import drops_of
from processing.tracking.shape import NO_DROP, Shape
from processing.tracking.stretches import Row, measured
from processing.tracking.tracker import Progress, Watcher, scene_of, tracked

Changes = dict[int, list[Shape]]  # by frame: the followed drop, and any pieces that have parted from it


def constrained(
    recording: Recording, track: Track, correction: Correction, jobs: int, progress: Progress, watcher: Watcher
) -> Track:
    """The track after one more correction. One of which nothing can be made reaches no frame."""
    levels = tuple(each for each in track.hints.levels if each[0] != correction.frame)
    hints = replace(track.hints, levels=levels, lessons=(*track.hints.lessons, correction))
    after, reach = track, range(0)
    if correction.frame in track.frames and recording.read_if_sound(correction.frame) is not None:
        solver = _Solver(recording, track, correction, jobs, progress)
        if (changes := solver.changes(watcher)) is not None:
            rows = {frame - track.frames.start: drops for frame, drops in changes.items()}
            shapes = with_drops(solver.track.shapes, rows, solver.track.assumed_optics)
            after = replace(solver.track, shapes=tuple(shapes), rivals=rivals(shapes))
            changed = [correction.frame, *changes] if after.optics is track.optics else track.frames
            reach = range(min(changed), max(changed) + 1)
    return replace(after, hints=hints, reaches=(*track.reaches, reach), before=replace(track))


class _Solver:
    def __init__(self, recording: Recording, track: Track, given: Correction, jobs: int, progress: Progress) -> None:
        self.track, self._recording, self._given, self._jobs, self._progress = track, recording, given, jobs, progress
        self._index, self._bounds, self._keys = given.frame, given.bounds(track.frames), dict[int, KeyFrame]()
        self._point = point_within(np.array(given.points)) if given.kind == "outline" else given.points[0]

    def changes(self, watcher: Watcher) -> Changes | None:
        kind, track = self._given.kind, self.track
        # The scene may have been learnt without this drop. If so, the point is a constraint on the survey too.
        if kind in ("pick", "outline") and not (
            self._holder() or (track.optics and (self._given.alone or self._part()))
        ):
            hints, pick = replace(track.hints, levels=()), (self._index, self._point)
            new = tracked(self._recording, hints, self._jobs, self._progress, Watcher(), pick)
            if any(depth_in(each, self._point) > 0 for each in drops_in(new.shape(self._index))):
                pairs = zip(track.frames, track.shapes, new.shapes, strict=True)
                self.track = replace(
                    new, shapes=tuple(old if self._given.spares(at) else one for at, old, one in pairs)
                )
                self._keys.clear()
        if (holder := self._holder()) and (kind == "pick" or (kind == "not_drop" and not self._part())):
            # Another of the tracked drops is meant, and no outline changes.
            old = [self.track.shape(index) for index in self._bounds]
            if kind == "pick" and holder.number == self.track.shape(self._index).number:
                return {}
            shapes = following(old, holder.number, self.track.assumed_optics, is_ruled_out=kind != "pick")
            triples = zip(self._bounds, old, shapes, strict=True)
            return {at: [one, *one.others] for at, was, one in triples if was.number != one.number}
        return self._linked_again(watcher) if self.track.optics or kind == "outline" else None

    def _holder(self) -> Shape | None:
        """The tracked drop in which the point lies."""
        holder = max(
            drops_in(self.track.shape(self._index)), key=lambda each: depth_in(each, self._point), default=None
        )
        return holder if holder and depth_in(holder, self._point) > -self.track.assumed_optics.slack_px else None

    def _part(self) -> Candidate | None:
        """The best candidate that holds the point; or, if that is ruled out, the rest of the drop without it."""
        found = self._key(self._index, self._frames()).candidates
        if self._given.kind != "not_drop":
            found = [each for each in found if each.depth_of(self._point) > 0]
        else:
            core = point_within(holder.outline) if (holder := self._holder()) else self._point
            found = [each for each in found if each.depth_of(core) > 0 > each.depth_of(self._point)]
            if holder and not any(each.value > 0 for each in found):
                return _without_part(holder, self._point, self._frames())
        return max((each for each in found if each.value > 0), key=lambda each: each.value, default=None)

    def _frames(self) -> Frames:
        drawn = np.array(self._given.points) if self._given.kind == "outline" else None
        scene = self.track.scene or scene_of(self._recording, self.track, self._jobs, drawn)
        self.track = replace(self.track, scene=scene, optics=self.track.optics or scene.optics)
        return Frames(self._recording, scene, lambda: self._progress(len(self._keys), len(self._bounds) + 1))

    def _key(self, index: int, frames: Frames) -> KeyFrame:
        """Its candidates from the sources, and the drops that the track has there."""
        if index not in self._keys and (frame := frames[index]):
            view = frames.scene.view(frame)
            self._keys[index] = detect(view, index, frames.scene.optics.drop_px)
            known = (_candidate(each, frames) for each in drops_in(self.track.shape(index)))
            self._keys[index].add(scored(view, each) for each in known if each)
        return self._keys.setdefault(index, KeyFrame(index))

    def _linked_again(self, watcher: Watcher) -> Changes | None:
        given, index, bounds, frames = self._given, self._index, self._bounds, self._frames()
        old, optics, picture = self.track.shape(index), frames.scene.optics, self._recording.read(index)
        if not given.is_click:
            shape = Refitter(picture, optics, self.track.region).corrected(old, given)
            required = _candidate(shape, frames)
        elif required := self._part():
            shape = measured(picture, replace(required, cut=()), optics, self.track.region)
        else:
            return None
        if given.alone or not required or _is_same(old, shape, optics):
            return {index: [shape]}
        required = replace(required, area=area_of(frames.scene.view(Frame(picture)), required.ring))
        self._key(index, frames).add([required], even_if_known=True)
        for reach in (4 << doubling for doubling in count()):
            span = range(max(bounds.start, index - reach), min(bounds.stop, index + reach + 1))
            changes = self._changes_in(span, required, frames)
            watcher.reached(range(min(changes), max(changes) + 1))
            if not ({span[0], span[-1]} & changes.keys()) - {bounds[0], bounds[-1]}:
                break
        return changes | {index: [shape, *changes[index][1:]]}

    def _changes_in(self, span: range, required: Candidate, frames: Frames) -> Changes:
        keys, own, optics = [self._key(index, frames) for index in span], self._index - span.start, frames.scene.optics
        for way in (keys[own:], keys[own::-1]):
            propagate(frames, required, way)
        numbers, changes = link(keys, optics.drop_px, {required}), Changes()
        for way in (keys[own:], keys[:own][::-1]):
            for key in way:
                shapes, old = drops_of(Row(key), numbers, frames, key.index).shapes, self.track.shape(key.index)
                main = next((each for each in shapes if each.number == numbers[required]), NO_DROP)
                if key.index != self._index and (not main.found or _is_same(old, main, optics)):
                    break
                # A piece that is cut off stays a drop of its own.
                body = body_of(old.outline, optics.surface)
                pieces = (each for each in shapes if overlap(body_of(each.outline, optics.surface), body))
                changes[key.index] = [main, *(replace(each, number=0) for each in pieces if each is not main)]
        return changes


def _candidate(shape: Shape, frames: Frames) -> Candidate | None:
    surface = frames.scene.optics.surface
    candidate = candidate_of(body_of(shape.outline, surface), surface, 1 / frames.scene.zoom)
    return candidate and replace(candidate, hanging=shape.hanging)


def _without_part(shape: Shape, point: Point, frames: Frames) -> Candidate | None:
    """With no neck, what is as thin as the part at the point goes. None if the point is in the bulk."""
    surface = frames.scene.optics.surface
    body, place = body_of(shape.outline, surface), shapely.Point(surface.to_local(point))
    bulks = (body.buffer(-radius).buffer(radius + 0.5) for radius in count(2, 2))
    bulk = next(bulk for bulk in bulks if not bulk.contains(place))
    part = min(shapely.get_parts(body.difference(bulk)), key=place.distance, default=body)
    return candidate_of(body.difference(part.buffer(0.5)), surface, 1 / frames.scene.zoom)


def _is_same(old: Shape, new: Shape, optics: Optics) -> bool:
    if not (old.found and new.found) or (old.touching, old.hanging) != (new.touching, new.hanging):
        return False
    rings = [(shapely.LineString if old.touching else shapely.LinearRing)(each.outline) for each in (old, new)]
    vague = np.nan_to_num(min(old.contact_diameter_u, new.contact_diameter_u))
    return bool(shapely.hausdorff_distance(*rings) < max(optics.slack_px, vague))
