"""Measurements of exact spherical caps, and of outlines drawn on them."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from processing.geometry import Box, Surface
from processing.scene import Optics
from processing.tracking.drawn import measure_drawn, painted, redrawn
from processing.tracking.measure import measure
from processing.tracking.outline import Outline

PICTURE, RADIUS = Box(0, 0, 600, 600), 80


def optics(tilt=0.0):
    return Optics(Surface(300, 400, tilt), 0.05, "given", 1.0, 2 * RADIUS, 0)


def cap(angle_deg, surface):
    angle = math.radians(angle_deg)
    turn = np.linspace(-angle, angle, round(2 * angle * RADIUS))
    return surface.to_picture(RADIUS * np.column_stack((np.sin(turn), np.cos(turn) - math.cos(angle))))


def measured_cap(angle_deg, tilt=0.0):
    ring = cap(angle_deg, optics(tilt).surface)[::-1].astype(np.float32)
    return measure(Outline(ring, 0.02, np.zeros(len(ring), bool)), optics(tilt), PICTURE)


@given(st.floats(35, 160), st.floats(-0.17, 0.17))
def test_a_spherical_cap_has_its_textbook_measures(angle_deg, tilt):
    shape, angle = measured_cap(angle_deg, tilt), math.radians(angle_deg)
    height = RADIUS * (1 - math.cos(angle))
    assert shape.contact_diameter == pytest.approx(2 * RADIUS * math.sin(angle), abs=0.02)
    assert shape.width == pytest.approx(2 * RADIUS * math.sin(min(angle, math.pi / 2)), abs=0.02)
    assert shape.height == pytest.approx(height, abs=0.02)
    assert shape.volume == pytest.approx(math.pi * height**2 * (RADIUS - height / 3), rel=1e-3)
    assert (shape.angle_left_deg, shape.angle_right_deg) == pytest.approx((angle_deg, angle_deg), abs=0.1)


def test_a_brush_moves_the_foot_to_its_rim_and_an_eraser_cuts_the_apex():
    shape, surface = measured_cap(90), optics().surface
    wider = measure_drawn(painted(shape, np.array([[380.0, 400]]), 10, surface, erase=False), optics(), PICTURE)
    assert (wider.left[0], wider.right[0]) == pytest.approx((220, 390), abs=0.05)
    stroke = np.array([[200.0, 320], [400, 320]])
    lower = measure_drawn(painted(shape, stroke, 20, surface, erase=True), optics(), PICTURE)
    assert lower.height == pytest.approx(60, abs=0.1)
    assert lower.volume == pytest.approx(math.pi * (80**2 * 60 - 60**3 / 3), rel=3e-3)


def test_a_stroke_that_misses_changes_nothing():
    assert painted(measured_cap(90), np.array([[30.0, 30]]), 5, optics().surface, erase=False) is None


def test_a_pen_replaces_only_the_stretch_between_its_ends():
    chord = np.array([[300 - 48.0, 336], [300 + 48, 336]])
    shape = measure_drawn(redrawn(measured_cap(90), chord, optics().surface), optics(), PICTURE)
    assert (shape.height, shape.contact_diameter) == pytest.approx((64, 160), abs=0.3)


def test_a_drawn_drop_still_stands_on_a_surface_that_is_lowered():
    outline = painted(measured_cap(90), np.array([[300.0, 320]]), 5, optics().surface, erase=False)
    lowered = Optics(Surface(300, 403, 0), 0.05, "given", 1.0, 160, 0)
    shape = measure_drawn(outline, lowered, PICTURE)
    assert (shape.contact_diameter, shape.height) == pytest.approx((160, 88), abs=0.2)
