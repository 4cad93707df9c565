"""One frame's outline, fitted again to a point that was dragged or a stretch that was drawn."""

import math
from dataclasses import replace

import cv2
import numpy as np
import shapely

from processing.geometry import DRAWN_U_PX, Box, Point, arc_lengths, closed, resampled
from processing.optics import Optics
from processing.outlines.bodies import (
    FAR_PX,
    Body,
    body_of,
    chain_of,
    differences,
    overlap,
    polygon,
    proposal_of,
    with_skirt,
)
from processing.outlines.proposals import zoom_for
from processing.outlines.seeking import support, to_edges
from processing.scene import Scene
from processing.tracking.drawn import measure_drawn
from processing.tracking.lesson import Handle
from processing.tracking.shape import NO_DROP, Doubt, Shape
from processing.tracking.stretches import measured

_LEAST_BEND = 0.15  # of the drop's diameter: the stretch of outline that goes along with a point
_LEAST_SUPPORT = 0.5
SAME_DROP = 0.5  # overlap


class Refitter:
    def __init__(self, frame: np.ndarray, optics: Optics, region: Box) -> None:
        self._frame, self._optics, self._region, self._surface = frame, optics, region, optics.surface
        self._grain = 1 / zoom_for(optics.drop_px, optics.blur_px, region)
        self._read: dict[bytes, list[Shape]] = {}  # a drag asks about the same outline at every move

    def snapped_point(self, shape: Shape, handle: Handle, point: Point, reach_px: float) -> Shape | None:
        """With the handle on the edge nearest to `point`, if there is one within reach."""
        if not _has(shape, handle):
            return None
        if self._miss(shape, handle, point) <= min(reach_px, self._optics.slack_px) and not shape.doubts:
            return shape
        bent, zone = self._bent(shape, handle, point)
        if (key := shape.outline.tobytes()) not in self._read:
            self._read[key] = self._readings(shape)
        for reading in self._read[key]:
            if _has(reading, handle) and self._miss(reading, handle, point) <= reach_px:
                parts = differences(self.body(shape), self.body(reading), self._optics.slack_px)
                zone = shapely.union_all([zone, *(part.buffer(2) for part in parts if part.intersects(zone))])
                return self._spliced(shape, reading, zone, handle)
        moved = self._miss(shape, handle, point)
        near = shapely.Point(self._surface.to_local(point)).buffer(max(reach_px, 2 * self._optics.clear_px))
        found = self._on_edges(bent, (zone, max(reach_px, min(moved, 0.5 * self._optics.drop_px))), (near, reach_px))
        if not (_has(found, handle) and self._miss(found, handle, point) <= reach_px):
            return None
        if not self._has_edge_at(self.body(found), self._surface.to_local(getattr(found, handle))):
            return None
        return self._spliced(shape, found, zone, handle)

    def through_point(self, shape: Shape, handle: Handle, point: Point, *, may_fit: bool = True) -> Shape:
        """With the handle at `point`, and in doubt unless the picture has an edge there."""
        if not _has(shape, handle):
            return shape
        found = self.snapped_point(shape, handle, point, self._optics.slack_px) if may_fit else None
        if found is None:
            bent, zone = self._bent(shape, handle, point)
            found = self._spliced(shape, self._drawn(bent), zone, handle)
            found = replace(found, doubts=found.doubts | Doubt.UNSURE_CORRECTION)
        return replace(found, **{handle: point})  # type: ignore[arg-type]

    def snapped_outline(self, shape: Shape, outline: np.ndarray, reach_px: float) -> np.ndarray:
        """The drawn outline, with what it changes of `shape` moved onto other edges within reach, if there are any."""
        drawn = body_of(outline, self._surface)
        changed = self.changed(shape, drawn)
        zone = changed.buffer(reach_px)
        found, untouched = self._on_edges(drawn, (zone, reach_px)), (drawn.boundary - changed).buffer(1)
        snapped = drawn.difference(zone).union(self.body(found).intersection(zone.buffer(0.1)))
        is_undone = not differences(self.body(shape), snapped, self._optics.slack_px)
        if is_undone or self.support_in(self.body(found), zone - untouched) < _LEAST_SUPPORT:
            return outline
        return self._outline(snapped)

    def with_outline(self, shape: Shape, outline: np.ndarray) -> Shape:
        """In doubt if a value rests on a drawn part that has no edge under it."""
        new, drawn = measure_drawn(outline, self._optics, self._region), body_of(outline, self._surface)
        if not new.found:
            return new
        zone, local = self.changed(shape, drawn), self._surface.to_local(new.outline)
        extremes = [int(local[:, 0].argmin()), int(local[:, 0].argmax()), *[0, -1] * new.touching]
        extremes += [] if shape.hanging else [int(local[:, 1].argmax())]
        is_sure = self.support_in(drawn, drawn.buffer(1)) >= _LEAST_SUPPORT and all(
            self._has_edge_at(drawn, place) for place in local[extremes] if zone.contains(shapely.Point(place))
        )
        new = new.on_needle() if shape.hanging else new
        return new if is_sure else replace(new, doubts=new.doubts | Doubt.UNSURE_CORRECTION)

    def support_in(self, body: Body, zone: Body, unseen: float = 1.0) -> float:
        """The share of the body's outline within `zone` that has an edge under it; `unseen` if none could show."""
        if (proposal := proposal_of(body, self._surface, self._grain)) is None:
            return 0.0
        supported = self._support(proposal.ring)
        seen = supported[shapely.contains_xy(zone, self._surface.to_local(proposal.ring)) & np.isfinite(supported)]
        return float(seen.mean()) if len(seen) else unseen

    def edge_lost_px(self, old: Shape, new: Shape) -> int:
        """By how much more of the new outline than of the old has no edge under it."""
        proposals = (proposal_of(self.body(shape), self._surface, self._grain) for shape in (old, new))
        before, after = (np.count_nonzero(self._support(each.ring) == 0) if each else 0 for each in proposals)
        return int(after - before)

    def _support(self, ring: np.ndarray) -> np.ndarray:
        return support(self._frame, ring, self._optics, max(self._grain, 2 * DRAWN_U_PX))

    def _has_edge_at(self, body: Body, place: np.ndarray) -> bool:
        """A foot that is drawn out along the plate, too thin to show, has none."""
        beside = shapely.Point(place).buffer(2 * self._optics.clear_px + max(5, 0.05 * self._optics.drop_px))
        return self.support_in(body, beside, unseen=0.0) >= _LEAST_SUPPORT

    def body(self, shape: Shape) -> Body:
        return body_of(shape.outline, self._surface)

    def _readings(self, shape: Shape) -> list[Shape]:
        """The network's own of the same drop, where they have edges under them."""
        small, body = Scene.of(self._optics, self._region).miniature(self._frame), self.body(shape)
        around = Box.sized(*cv2.boundingRect(shape.outline)).grown(round(0.3 * self._optics.drop_px))
        drops = small.read(small.box_of(around)).proposals
        same = (drop for drop in drops if overlap(body_of(drop.ring, self._surface), body) > SAME_DROP)
        shapes = (measured(self._frame, drop, 0, self._optics, self._region) for drop in same)
        return [each for each in shapes if Doubt.WEAK_EDGE not in each.doubts]

    def changed(self, shape: Shape, drawn: Body) -> Body:
        """A thin band along the new parts of the outline."""
        old = self.body(shape)
        return drawn.boundary.difference(old.boundary.buffer(0.5)).buffer(1) if shape.found else drawn.buffer(1)

    def _miss(self, shape: Shape, handle: Handle, point: Point) -> float:
        """For the apex only its height counts: on a flat top it may lie anywhere."""
        along, up = self._surface.to_local(point) - self._surface.to_local(getattr(shape, handle))
        return abs(float(up if handle == "apex" else along))

    def _bent(self, shape: Shape, handle: Handle, point: Point) -> tuple[Body, Body]:
        """The body with its outline bent to pass through the point; and the zone in which that is felt."""
        target, chain = self._surface.to_local(point), self._surface.to_local(shape.outline)
        chain = resampled(chain if shape.touching else closed(chain), 1.0)
        if handle == "apex":
            anchor = int(np.hypot(*(np.minimum(chain, (FAR_PX, target[1])) - target).T).argmin())
            move = (target - chain[anchor]).clip((-FAR_PX, 0)) * (target[1] > chain[anchor, 1])
        else:
            anchor = 0 if handle == "left" else len(chain) - 1
            move = np.array((target[0] - chain[anchor, 0], 0.0))
        lengths = arc_lengths(chain)
        away = np.abs(lengths - lengths[anchor])
        away = away if shape.touching else np.minimum(away, lengths[-1] - away)
        span = min(max(2.5 * math.hypot(*move), _LEAST_BEND * self._optics.drop_px, 8), 0.4 * lengths[-1])
        bent = chain + move * np.cos(np.pi / 2 * (away / span).clip(0, 1))[:, np.newaxis] ** 2
        if handle == "apex":
            bent[:, 1] = bent[:, 1].clip(None, target[1])
        felt = (away < span) | (bent[:, 1] < chain[:, 1])
        zone = shapely.MultiPoint(np.concatenate((chain[felt], bent[felt]))).convex_hull.buffer(0.3 * span)
        if handle != "apex":  # the other foot stays
            middle = (bent[0, 0] + bent[-1, 0]) / 2
            zone = zone.difference(shapely.box(middle, -FAR_PX, FAR_PX if handle == "left" else -FAR_PX, FAR_PX))
        return polygon(bent), zone

    def _on_edges(self, body: Body, *reaches: tuple[Body, float]) -> Shape:
        """Measured after its outline has sought the edges. In each zone it has that reach, and the last one counts."""
        if (rough := proposal_of(body, self._surface, self._grain)) is None:
            return NO_DROP
        reach, local = np.zeros(len(rough.ring)), self._surface.to_local(rough.ring)
        for zone, reach_px in reaches:
            reach[shapely.contains_xy(zone, local)] = reach_px
        ring = to_edges(self._frame, rough.ring, reach, self._optics, self._grain)
        found = proposal_of(body_of(ring, self._surface), self._surface, self._grain)
        return measured(self._frame, found, 0, self._optics, self._region) if found else NO_DROP

    def _outline(self, body: Body) -> np.ndarray:
        return self._surface.to_picture(with_skirt(*chain_of(body)))

    def _drawn(self, body: Body) -> Shape:
        return measure_drawn(self._outline(body), self._optics, self._region)

    def _spliced(self, old: Shape, new: Shape, zone: Body, handle: Handle) -> Shape:
        """`new` within the zone and `old` elsewhere, so that the other points keep their very values."""
        whole = self._drawn(self.body(old).difference(zone).union(self.body(new).intersection(zone.buffer(0.1))))
        if not (whole.found and new.found):
            return old
        taken = {name: getattr(whole, name) for name in ("outline", "centre", "width", "volume")}
        own = ("height", "apex_u") if handle == "apex" else (f"angle_{handle}_deg", f"angle_{handle}_u_deg")
        taken |= {name: getattr(new, name) for name in (handle, *own)}
        shape = replace(old, **taken, doubts=old.doubts & ~Doubt.UNSURE_CORRECTION)
        if handle == "apex":
            return shape
        diameter_u = max(old.contact_diameter_u, new.contact_diameter_u)
        return replace(shape, contact_diameter=math.dist(shape.left, shape.right), contact_diameter_u=diameter_u)


def _has(shape: Shape, handle: Handle) -> bool:
    return math.isfinite(getattr(shape, handle)[0])
