import math

import cv2
import numpy as np
import pytest

from dropscope.rendering.raster import coverage
from dropscope.rendering.shapes import ellipse
from processing.geometry import Surface
from processing.needle import find_needle, find_needle_in
from processing.readers import open_recording
from tests.shared import shared


def picture(*bodies, tilt_deg=0.0):
    axes = Surface(200.3, 0, math.radians(tilt_deg))
    dark = np.maximum.reduce([coverage(axes.to_picture(body), 400, 400) for body in bodies])
    noise = np.random.default_rng(0).normal(0, 2, dark.shape)
    return (cv2.GaussianBlur(210 - 190 * dark, (0, 0), 1.1) + noise).round().astype(np.uint8)


def bar(width):
    return np.array([(-width / 2, 200), (width / 2, 200), (width / 2, -150), (-width / 2, -150)])


@pytest.mark.parametrize("width", [11.3, 47.62, 103.9])
@pytest.mark.parametrize("tilt_deg", [0, 3, -20])
@pytest.mark.parametrize("with_drop", [False, True])
def test_width_and_tilt_are_those_drawn(width, tilt_deg, with_drop):
    drop = [ellipse(0, -150 - 0.6 * width, 1.8 * width, 2 * width)] * with_drop
    needle = find_needle(picture(bar(width), *drop, tilt_deg=tilt_deg))
    assert needle.width_px == pytest.approx(width, abs=0.1)
    assert needle.tilt_deg == pytest.approx(-tilt_deg, abs=0.1)


def test_a_bright_needle_on_a_dark_ground():
    assert find_needle(255 - picture(bar(40.4))).width_px == pytest.approx(40.4, abs=0.1)


def test_a_drop_that_enters_at_the_top_is_no_needle():
    assert find_needle(picture(ellipse(0, 0, 160, 160))) is None


def test_real_needles():
    needle = find_needle_in(open_recording(shared("footage/needles/water_in_air001.png"), with_neighbours=False))
    assert needle.width_px == pytest.approx(107.9, abs=0.3)
    assert abs(needle.tilt_deg) == pytest.approx(1.1, abs=0.2)
    assert find_needle_in(open_recording(shared("footage/needles/drop_on_surface.png"))) is None
