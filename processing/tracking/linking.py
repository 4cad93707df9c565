"""One optimisation over the whole clip chooses among the candidates, and links them into drops.

It is a flow of liquid through the key frames. Each candidate earns its value; liquid that appears, vanishes or jumps
costs. Candidates that overlap exclude each other. Neither the direction of time nor the first frame matters.
"""

from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from processing import tuning
from processing.outlines import Candidate, KeyFrame

_LONGEST_GAP = 3  # key frames
_MOST_LINKS = 8
_MOST_STILL = 4
_CONSTRAINT = 100


def link(keys: Sequence[KeyFrame], drop_px: float, required: Collection[Candidate] = ()) -> dict[Candidate, int]:
    """The chosen candidates, each with the number of its drop. Numbers count from 1, in order of appearance."""
    excluded = {rival for key in keys for each in required for rival in key.rivals.get(each, ())}
    frames = [
        [each for each in key.candidates if each in required or (each.value > 0 and each not in excluded)]
        for key in keys
    ]
    nodes = [each for frame in frames for each in frame]
    if not nodes:
        return {}
    number_of, starts = {each: n for n, each in enumerate(nodes)}, np.cumsum([0, *map(len, frames)])
    areas = np.array([max(each.area, 1) for each in nodes]) / drop_px**2
    # A key frame stands for the still frames after it. At the ends of the clip, liquid is simply there.
    spans = np.diff([key.index for key in keys], append=keys[-1].index + 1).clip(1, _MOST_STILL)
    ends = np.full(len(keys), 2) - (np.arange(len(keys)) == 0) - (np.arange(len(keys)) == len(keys) - 1)
    counts = np.diff(starts)
    gains = np.array([each.value for each in nodes]) / drop_px**2 * spans.repeat(counts)
    gains += _CONSTRAINT * np.array([each in required for each in nodes]) - tuning.APPEARING * areas * ends.repeat(
        counts
    )
    boxes = np.array([each.box for each in nodes], float) / drop_px
    sources, targets, link_gains = _links(starts, areas, boxes, np.array([each.quality for each in nodes]))
    rivals = ((one, other) for key in keys for one in key.candidates for other in key.rivals[one])
    # Rows of two nodes, the second's factor and the most of their sum. Rivals exclude each other; halves go together.
    limits = [(number_of[a], number_of[b], 1, 1) for a, b in rivals if -1 < number_of.get(a, -1) < number_of.get(b, -1)]
    halves = ((number_of[a], number_of[b]) for frame in frames for a, b in pairwise(frame) if a.cut and a.cut == b.cut)
    limits += [row for a, b in halves for row in ((a, b, -1, 0), (b, a, -1, 0))]
    chosen = _solve(np.append(gains, link_gains), sources, targets, np.array(limits, int).reshape(-1, 4))

    before = dict(zip(*(each[chosen[len(nodes) :]].tolist() for each in (targets, sources)), strict=True))
    numbers: dict[int, int] = {}
    count = 0
    for node in np.flatnonzero(chosen[: len(nodes)]).tolist():
        numbers[node] = numbers[before[node]] if node in before else (count := count + 1)
    return {nodes[node]: number for node, number in numbers.items()}


def _links(
    starts: np.ndarray, areas: np.ndarray, boxes: np.ndarray, qualities: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Pairs of nodes that may be one drop, and what each link saves against an end and a new start."""
    centres = (boxes[:, :2] + boxes[:, 2:]) @ (0.5, 0.5j)
    sizes = (boxes[:, 2:] - boxes[:, :2]).max(axis=1).clip(0.5)
    frame_of, counts = np.arange(len(starts) - 1).repeat(np.diff(starts)), np.diff(starts)
    found, onward, backward = [], np.zeros(len(areas)), np.zeros(len(areas))
    for gap in range(1, _LONGEST_GAP + 2):
        later = np.append(counts, np.zeros(gap, int))[frame_of + gap]
        one = np.arange(len(areas)).repeat(later)
        other = starts[frame_of[one] + gap] + np.arange(len(one)) - (later.cumsum() - later).repeat(later)
        smaller, larger = np.sort((areas[one], areas[other]), axis=0)
        kept = (
            smaller + larger - np.hypot(larger - smaller, tuning.USUAL_CHANGE * smaller) + tuning.USUAL_CHANGE * smaller
        )
        moved = np.abs(centres[one] - centres[other]) / np.sqrt(sizes[one] * sizes[other])
        is_alike = 1 - tuning.USUAL_CHANGE * (gap - 1 + (1 - smaller / larger) ** 2)
        gains = tuning.APPEARING * kept * is_alike / (1 + moved**2) * (moved < tuning.FURTHEST)
        # Only a node's best few links matter; and one across a gap, only if it has no good one that is shorter.
        ranks = np.minimum(_ranks(one, gains * qualities[other]), _ranks(other, gains * qualities[one]))
        is_kept = (
            (gains > 0)
            & (ranks < _MOST_LINKS)
            & (gains > tuning.BETTER_LINK * np.minimum(onward[one], backward[other]))
        )
        found.append((one[is_kept], other[is_kept], gains[is_kept]))
        np.maximum.at(onward, one, gains * smaller / larger)
        np.maximum.at(backward, other, gains * smaller / larger)
    sources, targets, gains = map(np.concatenate, zip(*found, strict=True))
    return sources, targets, gains


def _ranks(groups: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """Each gain's place within its group, from 0 for the highest."""
    order, ranks = np.lexsort((-gains, groups)), np.empty(len(gains), int)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks


def _solve(gains: np.ndarray, sources: np.ndarray, targets: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """Which nodes, and then which links, give the greatest gain. A node has at most one link each way."""
    from scipy import optimize, sparse

    count, links = len(gains) - len(sources), np.arange(len(gains) - len(sources), len(gains))
    nodes, lower = np.arange(count), 2 * count + np.arange(len(pairs))
    rows = np.concatenate((nodes, count + nodes, sources, count + targets, lower, lower))
    columns = np.concatenate((nodes, nodes, links, links, *pairs.T[:2]))
    entries = np.concatenate((np.full(2 * count, -1), np.ones(2 * len(links) + len(pairs)), pairs[:, 2]))
    matrix = sparse.csr_array((entries, (rows, columns)), (2 * count + len(pairs), len(gains)))
    limits = optimize.LinearConstraint(matrix, ub=np.append(np.zeros(2 * count), pairs[:, 3]))
    result = optimize.milp(
        -1000 * gains,
        constraints=limits,
        integrality=1,
        bounds=optimize.Bounds(0, 1),
        options={"mip_rel_gap": tuning.TINY},
    )
    return result.x > 0.5
