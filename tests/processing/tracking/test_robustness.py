"""Faults of real recordings, on drawn pictures whose geometry is exact."""

import math

import cv2
import numpy as np
import pytest

import dropscope
from dropscope.rendering import Camera
from dropscope.rendering.raster import coverage
from dropscope.rendering.shapes import ellipse
from processing.outlines import network, sources
from tests.footage import IMPACT, STAGE
from tests.pictures import LINE, cap, picture, write

COUNT = 30
WIDTHS = np.array([IMPACT.pose(frame).width for frame in range(COUNT)])


@pytest.fixture(scope="module")
def pictures():
    camera = Camera(STAGE, IMPACT)
    return [camera.picture(frame) for frame in range(COUNT)]


def wrong_and_flagged(run):
    """The first frames hang on the needle."""
    is_flagged, is_right = run.frames["flags"] != "", np.abs(run.frames["width_px"] - WIDTHS) < 1
    return np.flatnonzero(~is_right & ~is_flagged).tolist(), np.flatnonzero(is_flagged).tolist()


@pytest.mark.parametrize("frame", [0, 14])
@pytest.mark.parametrize("stray", ["white", "noise", "title"])
def test_a_stray_frame_is_flagged_and_spoils_no_other(pictures, tmp_path, frame, stray):
    odd = np.full_like(pictures[0], 255 * (stray == "white"))
    if stray == "noise":
        odd = np.random.default_rng(0).integers(0, 255, odd.shape, np.uint8)
    if stray == "title":
        cv2.putText(odd, "Run 8 of 60", (20, 150), cv2.FONT_HERSHEY_SIMPLEX, 1.4, 255, 3)
    run = dropscope.track(write(tmp_path / "frames", [*pictures[:frame], odd, *pictures[frame + 1 :]]))
    assert wrong_and_flagged(run) == ([], [frame])
    assert len(run.outline(frame)) == 0
    assert run.summary["d_star_max"] == pytest.approx(2, abs=0.01)


def test_a_repeated_frame_has_the_same_outline(pictures, tmp_path):
    frames = dropscope.track(write(tmp_path / "frames", [*pictures[:20], *pictures[19:]])).frames
    assert np.delete(frames["width_px"], 20) == pytest.approx(WIDTHS, abs=1)
    assert frames["width_px"][20] == pytest.approx(frames["width_px"][19], abs=0.05)


def test_a_pixel_of_camera_shake(pictures, tmp_path):
    shifts = np.random.default_rng(0).uniform(-1, 1, (COUNT, 2))
    moves = (np.column_stack((np.eye(2), shift)) for shift in shifts)
    size, border = (STAGE.width, STAGE.height), cv2.BORDER_REPLICATE
    shaken = (cv2.warpAffine(*pair, size, borderMode=border) for pair in zip(pictures, moves, strict=True))
    run = dropscope.track(write(tmp_path / "frames", shaken))
    run.export(tmp_path)
    assert not (tmp_path / "drops.csv").exists()
    for key, name in (("width_px", "width"), ("height_px", "height")):
        misses = np.abs(run.frames[key] - [getattr(IMPACT.pose(frame), name) for frame in range(COUNT)])[3:]
        assert misses.max() < 2.5
        assert (misses < 2 * run.frames[f"{key}_u"][3:]).mean() >= 0.9


@pytest.mark.parametrize("turns", [1, 3])
def test_a_camera_on_its_side_is_told_how_to_turn(pictures, tmp_path, turns):
    folder = write(tmp_path / "frames", (np.ascontiguousarray(np.rot90(each, turns)) for each in pictures))
    run = dropscope.track(folder)
    assert np.isnan(run.frames["width_px"]).all()
    assert f"--rotate {90 * turns}" in " ".join(run.summary["warnings"])
    assert wrong_and_flagged(dropscope.track(folder, rotate=90 * turns)) == ([], [])


def test_a_drop_in_mid_air_has_no_surface_and_no_height(tmp_path):
    falling = (picture(ellipse(0, 90 - 3 * frame, 40, 40), seed=frame, floor=1) for frame in range(3))
    run = dropscope.track(write(tmp_path / "frames", falling))
    assert run.summary["surface_px"] is None
    assert run.frames["width_px"] == pytest.approx(40, abs=0.3)
    assert np.isnan(run.frames["height_px"]).all()


def black_on_white():
    """A sitting drop on a plate and under tweezers, all black, with no noise."""
    plate = np.array([(-400, 0), (400, 0), (400, -400), (-400, -400)], float)
    tweezers = [np.array([(side * 95, 3), (side * 140, 190), (0, 190), (0, 175)], float) for side in (-1, 1)]
    dark = sum(coverage(LINE.to_picture(body), 300, 230) for body in (cap(45, 135), plate, *tweezers)).clip(0, 1)
    return (255 * (1 - cv2.GaussianBlur(dark, (0, 0), 0.8))).round().astype(np.uint8)


def test_a_black_drop_on_a_black_plate_before_pure_white(tmp_path):
    frames = dropscope.track(write(tmp_path / "frames", [black_on_white()] * 3)).frames
    assert frames["contact_diameter_px"] == pytest.approx(90 * math.sin(math.radians(135)), abs=1)
    assert frames["height_px"] == pytest.approx(45 * (1 - math.cos(math.radians(135))), abs=0.5)


def test_a_hat_that_the_network_draws_in_blank_picture_is_not_taken(tmp_path, monkeypatch):
    label = network.label

    def with_hat(picture, up, look_down):
        labels = label(picture, up, look_down).copy()
        liquid = labels[network.PROFILE]
        labels[network.PROFILE] = np.maximum(liquid, np.roll(liquid, -20, axis=0))
        return labels

    monkeypatch.setattr(network, "label", with_hat)
    frames = dropscope.track(write(tmp_path / "frames", [picture(cap(45, 120))] * 2)).frames
    assert frames["height_px"] == pytest.approx(67.5, abs=0.5)


@pytest.mark.parametrize("left_out", sorted(sources.ENABLED))
def test_any_source_can_be_left_out(pictures, tmp_path, monkeypatch, left_out):
    monkeypatch.setattr(sources, "ENABLED", sources.ENABLED - {left_out})
    if left_out == "network":
        monkeypatch.delattr(network, "label")
    run = dropscope.track(write(tmp_path / "frames", pictures))
    assert wrong_and_flagged(run)[0] == []
    assert run.summary["d_star_max"] == pytest.approx(2, abs=0.01)


def test_a_dyed_drop_with_the_grey_of_its_background(tmp_path):
    def frame(number):
        cover = cv2.GaussianBlur(coverage(ellipse(150.3, 50 + 12.0 * number, 60, 60), 300, 230), (0, 0), 1)
        red, green = np.array((60, 68, 200)), np.array((60, 139, 60))  # as OpenCV orders them, and equally bright
        noise = np.random.default_rng(number).normal(0, 1.5, (230, 300, 3))
        return (green + cover[..., np.newaxis] * (red - green) + noise).round().astype(np.uint8)

    frames = dropscope.track(write(tmp_path / "frames", map(frame, range(8)))).frames
    assert frames["width_px"] == pytest.approx(60, abs=1)
    assert frames["apex_y_px"] == pytest.approx(20 + 12 * np.arange(8), abs=1)
