"""What the network sees in a part of a frame: bodies of liquid, each with a rough outline."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import contourpy
import cv2
import numpy as np

from processing.edges import samples_at
from processing.fitting import quantile
from processing.geometry import Box, Surface, resampled
from processing.masks import bounds
from processing.outlines import network

BEST_SIZE_PX = 85  # of a drop, for the network
_GOOD_SIZES_PX = (60, 105)  # within these, a picture is not resized
_MOST_BLUR_PX, _LEAST_SIZE_PX = 1.6, 30  # it has seen few pictures with more blur, or with a smaller drop
_MOST_PIXELS = 1.5e6  # a small drop in a large picture is enlarged no further
_LEAST_AREA_PX = 7
_LEAST_BELIEF = 1.5  # mean log-odds within a body
_LEAST_U_PX = 0.2  # the network's own error on a clear edge, in its own pixels
_U_BY_SOFTNESS = 0.8
_SECOND_LOOK_U_PX = 0.9  # if a tenth of an outline is less sure than this, its mirror image is read too


@dataclass(frozen=True, eq=False)
class Proposal:
    """In the frame's coordinates. If the body stands on the surface, its ring reaches a little below that."""

    ring: np.ndarray  # float32 (n, 2) points about 1 px apart, anticlockwise on screen
    u_px: np.ndarray  # how far off each point may be
    blind: np.ndarray  # whether the needle or another drop lies beyond it, so that no edge is expected
    grain_px: float  # the size of the network's pixels
    belief: float = math.inf
    hanging: bool = False
    unchanged: np.ndarray | bool = False  # for each point, whether the picture there is as it was without the drop
    crowded: bool = False  # it was cut apart from another drop

    @cached_property
    def box(self) -> Box:
        return Box.sized(*cv2.boundingRect(self.ring))

    @cached_property
    def area(self) -> float:
        return cv2.contourArea(self.ring)

    @cached_property
    def centre(self) -> np.ndarray:
        return self.ring.mean(axis=0)

    def depth_of(self, point: Iterable[float]) -> float:
        """How far inside the point lies; negative outside."""
        x, y = point
        return cv2.pointPolygonTest(self.ring, (float(x), float(y)), True)


@dataclass(frozen=True, eq=False)
class Reading:
    """The network's labels for one window of a `Miniature`."""

    miniature: "Miniature"
    window: Box
    labels: np.ndarray

    def at(self, layer: int, points: np.ndarray) -> np.ndarray:
        """Log-odds at points of the frame."""
        return samples_at(self.labels[layer], self.miniature.from_frame(points) - self.window[:2])

    @cached_property
    def proposals(self) -> list[Proposal]:
        profile = self.labels[network.PROFILE]
        if profile.max() <= 0:
            return []
        # The border closes the outlines of bodies that reach beyond the window.
        padded = cv2.copyMakeBorder(profile, 1, 1, 1, 1, cv2.BORDER_REPLICATE)
        padded = cv2.copyMakeBorder(padded, 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=-1e4)
        box = bounds((padded > 0).view(np.uint8)).grown(1)
        lines = contourpy.contour_generator(z=padded[box.slices], line_type="Separate").lines(0)
        rings = (np.asarray(line) + np.subtract(box[:2], 2) for line in lines)
        found = (self._proposal(ring.astype(np.float32)) for ring in rings if len(ring) > 8)
        return sorted((proposal for proposal in found if proposal), key=lambda proposal: -proposal.area)

    def _proposal(self, ring: np.ndarray) -> Proposal | None:
        if cv2.contourArea(ring, True) < _LEAST_AREA_PX:  # holes run the other way round
            return None
        profile, grain = self.labels[network.PROFILE], self.miniature.grain_px
        inside = cv2.fillPoly(np.zeros(profile.shape, np.uint8), [ring.round().astype(np.int32)], 1)
        belief = cv2.mean(profile.clip(0, 6), inside)[0]
        if belief < min(_LEAST_BELIEF, len(ring) / 30):  # a droplet is all edge
            return None
        ring = ring[::-1].clip(-0.5, (self.window.width - 0.5, self.window.height - 0.5))
        ring = resampled(ring, 1 / grain)[:-1].astype(np.float32)
        rises = [
            samples_at(profile, ring + step) - samples_at(profile, ring - step) for step in np.eye(2, dtype=np.float32)
        ]
        # Where the network is unsure of an edge, its log-odds fall more gently than the labels that it learnt from.
        u = np.hypot(_LEAST_U_PX, _U_BY_SOFTNESS * np.sqrt((3.2 / (np.hypot(*rises) + 0.05) - 1).clip(0)))
        points = self.miniature.to_frame(ring + np.array(self.window[:2], np.float32))
        return self.with_needle(Proposal(points, grain * u, np.zeros(len(ring), bool), grain, belief))

    def with_needle(self, proposal: Proposal) -> Proposal:
        """Blind where the needle lies beyond its outline."""
        needle = cv2.dilate(self.labels[network.NEEDLE], np.ones((5, 5), np.uint8))
        blind = samples_at(needle, self.miniature.from_frame(proposal.ring) - self.window[:2]) > 0
        return replace(proposal, blind=blind, hanging=int(blind.sum()) > 3 * proposal.grain_px)


def zoom_for(drop_px: float, blur_px: float, picture: Box) -> float:
    """By how much a picture is resized for the network."""
    sharp = max(_MOST_BLUR_PX / blur_px, _LEAST_SIZE_PX / drop_px)
    if _GOOD_SIZES_PX[0] <= drop_px <= _GOOD_SIZES_PX[1]:
        return min(1.0, sharp)
    roomy = max(1.0, math.sqrt(_MOST_PIXELS / (picture.width * picture.height)))
    return min(BEST_SIZE_PX / drop_px, sharp, roomy)


class Miniature:
    """A region of a frame at the size that suits the network, with what is known of the surface and the camera."""

    def __init__(
        self,
        frame: np.ndarray,
        region: Box,
        zoom: float,
        look_down: float | None = None,
        surface: Surface | None = None,
        tall: float = 1.0,
    ) -> None:
        self._look_down, self._surface = look_down, surface
        size = max(2, round(region.width * zoom / tall)), max(2, round(region.height * zoom))
        pixels = frame[region.slices]
        # Halving is much faster than any other ratio, and loses nothing that is needed.
        while pixels.shape[1] >= 2 * tall * size[0] and not (pixels.shape[0] % 2 or pixels.shape[1] % 2):
            pixels = cv2.resize(pixels, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        resized = cv2.resize(pixels, size, interpolation=cv2.INTER_AREA if zoom < 1 else cv2.INTER_CUBIC)
        self.pixels, self.box = resized.astype(np.float32), Box(0, 0, *size)
        self.grain_px = 1 / zoom
        self._stretch = np.array((region.width / size[0], region.height / size[1]), np.float32)
        self._corner = np.array(region[:2], np.float32) + self._stretch / 2 - 0.5

    def to_frame(self, points: np.ndarray) -> np.ndarray:
        return points * self._stretch + self._corner

    def from_frame(self, points: np.ndarray) -> np.ndarray:
        return (points - self._corner) / self._stretch

    def box_of(self, box: Box) -> Box:
        """A box of the frame, in these pixels."""
        (left, top), (right, bottom) = self.from_frame(np.reshape(box, (2, 2))).tolist()
        return Box(math.floor(left), math.floor(top), math.ceil(right) + 1, math.ceil(bottom) + 1)

    def _up(self, window: Box) -> np.ndarray | None:
        if self._surface is None:
            return None
        level = replace(self._surface, look_down=0.0)
        corners = self.to_frame(np.array(window[:2]) + np.array(((0, 0), (1, 0), (0, 1))))
        first, across, down = (level.to_local(corners)[:, 1] / self.grain_px).tolist()
        rows, columns = np.indices((window.height, window.width), np.float32, sparse=True)
        return first + (across - first) * columns + (down - first) * rows

    def read(self, window: Box, odds: np.ndarray | None = None) -> Reading:
        """Label the window; and a larger one, until no body is cut by a side that is not the picture's.

        `odds` are log-odds of liquid from other evidence, for each pixel of the miniature.
        """
        while True:
            window = self._filled_out(window.within(self.box))
            part = self.pixels[window.slices]
            white = max(quantile(part[::2, ::2], 0.995), 0.08 * float(self.pixels[::4, ::4].max()), 1e-9)
            part, up = part / np.float32(1.1 * white), self._up(window)
            # At and below the line, shadows and reflections change the picture too.
            besides = 0 if odds is None or up is None else odds[window.slices] * (up - 0.5).clip(0, 1)
            labels = network.label(part, up, self._look_down)
            reading = Reading(self, window, _with_odds(labels, besides))
            if any(quantile(each.u_px, 0.9) > _SECOND_LOOK_U_PX * self.grain_px for each in reading.proposals[:1]):
                mirrored = network.label(part[:, ::-1], None if up is None else up[:, ::-1], self._look_down)
                reading = Reading(self, window, _without_slits(_with_odds((labels + mirrored[..., ::-1]) / 2, besides)))
            boxes = [self.box_of(proposal.box) for proposal in reading.proposals]
            cut = [box for box in boxes if not window.holds(box.grown(3).within(self.box))]
            if not cut:
                return reading
            for box in cut:
                window = window.joined(box.grown(max(16, min(box.width, box.height) // 2)))

    def _filled_out(self, window: Box) -> Box:
        """With real pixels in place of the padding that the network would need."""
        spans = []
        for start, size, most in (
            (window.left, window.width, self.box.right),
            (window.top, window.height, self.box.bottom),
        ):
            full = min(most, -(-max(size, 64) // network.STRIDE) * network.STRIDE)
            spans.append((min(max(start - (full - size) // 2, 0), most - full), full))
        return Box.sized(spans[0][0], spans[1][0], spans[0][1], spans[1][1])


def _with_odds(labels: np.ndarray, odds: np.ndarray | float) -> np.ndarray:
    labels = labels.copy()
    labels[network.PROFILE] += odds
    labels[network.NEEDLE] -= np.maximum(odds, 0)  # needles seldom move
    return labels


def _without_slits(labels: np.ndarray) -> np.ndarray:
    """Surface tension would close a narrow slit, so one that the network half believes in is filled."""
    profile = labels[network.PROFILE]
    closed = cv2.morphologyEx(profile, cv2.MORPH_CLOSE, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (7, 7)))
    labels[network.PROFILE] = np.minimum(closed, profile + 1.5)
    return labels


def cut_apart(joined: Proposal, one: np.ndarray, other: np.ndarray) -> tuple[Proposal, Proposal] | None:
    """Two drops that touch, parted at the neck between these centres. None if there is no neck: they have merged."""
    ring, count = joined.ring, len(joined.ring)
    arm = max(3, round(5 * joined.grain_px))
    path = ring[:, 0] + 1j * ring[:, 1]
    hollowness = np.angle((np.roll(path, -arm) - path) * (path - np.roll(path, arm)).conj())
    notches = np.flatnonzero(
        (hollowness > 0.35) & (hollowness >= np.roll(hollowness, 1)) & (hollowness > np.roll(hollowness, -1))
    )
    necks = sorted(
        (abs(path[i] - path[j]), i, j) for i in notches for j in notches if 2 * arm < j - i < count - 2 * arm
    )
    for _, i, j in necks:
        halves = [_closed_off(joined, np.arange(i, j + 1)), _closed_off(joined, np.arange(j, i + count + 1) % count)]
        for first, second in (halves, halves[::-1]):
            if first.depth_of(one) > 0 > first.depth_of(other) and second.depth_of(other) > 0:
                return first, second
    return None


def _closed_off(whole: Proposal, kept: np.ndarray) -> Proposal:
    chord = resampled(whole.ring[kept[[-1, 0]]], 1.0)[1:-1].astype(np.float32)
    return replace(
        whole,
        ring=np.concatenate((whole.ring[kept], chord)),
        u_px=np.append(whole.u_px[kept], np.full(len(chord), whole.grain_px)),
        blind=np.append(whole.blind[kept], np.ones(len(chord), bool)),
        hanging=bool(whole.blind[kept].any()),
        unchanged=False,
        crowded=True,
    )
