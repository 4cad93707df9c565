"""The choice among candidates, on circles whose worth is set."""

import math
from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from processing.outlines import Candidate, KeyFrame
from processing.tracking.linking import link

TURN = np.linspace(0, 2 * math.pi, 60, endpoint=False)


def circle(x, y, radius=40, quality=1.0):
    ring = np.column_stack((x + radius * np.cos(TURN), y - radius * np.sin(TURN)))
    return replace(Candidate.rough(ring, 1, 0.5, "threshold"), area=math.pi * radius**2, quality=quality)


def linked(frames, required=()):
    keys = [KeyFrame(index) for index in range(len(frames))]
    for key, candidates in zip(keys, frames, strict=True):
        key.add(candidates, even_if_known=True)
    numbers = link(keys, 80, required)
    return [[numbers.get(each, 0) for each in frame] for frame in frames]


def test_a_drop_keeps_its_number_across_a_frame_without_it():
    frames = [[circle(100, 20 * row), circle(300, 50, 10)] if row != 3 else [] for row in range(7)]
    assert linked(frames) == [[1, 2]] * 3 + [[]] + [[1, 2]] * 3


def test_a_slightly_better_score_does_not_pay_for_a_jump_in_size():
    frames = [[circle(100, 100)] for _ in range(5)]
    frames[2] = [circle(100, 100, quality=0.9), circle(100, 100, 50, quality=0.8)]
    assert frames[2][1].value > frames[2][0].value
    assert linked(frames)[2] == [1, 0]


def test_an_invented_outline_is_never_chosen_but_a_corrected_one_is():
    hat, poor = replace(circle(100, 90, 50), is_invented=True), circle(100, 100, 20, quality=0.1)
    assert linked([[hat]]) == [[0]]
    assert linked([[circle(100, 100), poor]], {poor}) == [[0, 1]]


@given(st.integers(0, 10_000))
def test_the_choice_is_the_same_backwards_in_time(seed):
    u = np.random.default_rng(seed).uniform
    frames = [[circle(u(0, 150), 100, u(15, 45), u(0.2, 1)) for _ in range(2)] for _ in range(5)]
    assert (np.array(linked(frames)) > 0).tolist() == (np.array(linked(frames[::-1]))[::-1] > 0).tolist()
