"""The story of an impact, against what was drawn."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import dropscope
from dropscope.rendering import Camera
from dropscope.workflow import sample
from processing.tracking import stretches
from tests.footage import D0_MM, FPS, IMPACT, PX_PER_MM, SETTINGS, STAGE, V0_M_S, command, save_picture, write_impact
from tests.rendered.truth import FAR_OFF_PX

TAU_MS = D0_MM / V0_M_S


def test_the_summary_is_what_was_drawn(run):
    truth = {
        "px_per_mm": (PX_PER_MM, 0.05),
        "d0_mm": (D0_MM, 0.01),
        "v0_m_s": (V0_M_S, 0.005),
        "weber": (997.2 * V0_M_S**2 * D0_MM / 72.08, 0.6),
        "reynolds": (997.2 * V0_M_S * D0_MM / 0.9045, 25),
        "impact_frame": (6.4, 0.05),
        "d_star_max": (2.0, 0.01),
        "t_max_ms": (1.5 * TAU_MS, 0.2),
        "d_star_recoil": (1.4, 0.01),
        "t_recoil_ms": (4.0 * TAU_MS, 0.3),
        "h_star_recoil": (IMPACT.pose(6.4 + 4.0 * 90 / 12).height / 90, 0.02),
    }
    for key, (value, within) in truth.items():
        assert run.summary[key] == pytest.approx(value, abs=within), key
    assert (run.summary["outcome"], run.summary["warnings"]) == ("deposition", [])


def test_no_angle_is_given_before_the_rim_can_be_seen(run):
    first = list(run.frames["state"]).index("contact")
    assert np.isnan([run.frames["angle_left_deg"][first], run.frames["angle_right_deg"][first]]).all()
    assert run.frames["angle_left_deg"][first + 8] == pytest.approx(IMPACT.pose(first + 8).angle_deg, abs=10)


def test_heat_is_the_integral_of_flux_over_the_drawn_area(run):
    frames, last = run.frames, 40
    time = frames["time_ms"][last] / 1e3

    def area(root_of_time):
        return math.pi / 4 * (IMPACT.pose(6.4 + FPS * root_of_time**2).contact_diameter / PX_PER_MM / 1e3) ** 2

    expected = (
        frames["mean_heat_flux_w_m2"][last] * math.sqrt(time) * 2 * quad(area, 0, math.sqrt(time), epsrel=1e-4)[0]
    )
    assert frames["heat_j"][last] == pytest.approx(expected, rel=0.01)
    most = 997.2 * math.pi / 6 * (D0_MM / 1e3) ** 3 * 4182 * 55.5
    assert frames["effectiveness"][last] == pytest.approx(expected / most, rel=0.015)


def test_the_sample_is_the_impact_that_it_claims_to_be(monkeypatch):
    summary = sample.open_sample().results.summary()
    # The simulation's own values. A ray-traced rim mirrors the lamp, so lengths get the 1 % of realistic footage.
    assert (summary["d0_mm"], summary["d_star_max"]) == pytest.approx((3.36, 2.556), rel=0.01)
    assert summary["v0_m_s"] == pytest.approx(0.85, rel=0.003)
    monkeypatch.delattr(stretches, "detect")  # the second time it comes from the cache
    assert sample.open_sample().results.summary() == summary


def test_an_unknown_outcome_has_its_reason(footage, tmp_path):
    done = command("track", footage, "--frames", "0:20", "--out", tmp_path)
    assert "unknown: the recording ends before" in done.stdout


def test_without_scale_or_rate_there_are_pixels_ratios_and_reasons(footage):
    summary = dropscope.track(footage).summary
    assert summary["d_star_max"] == pytest.approx(2.0, abs=0.01)
    assert (summary["d0_mm"], summary["t_max_ms"]) == (None, None)
    assert (summary["missing"]["d0_mm"], summary["missing"]["t_max_ms"]) == (
        "no scale was given",
        "no frame rate was given",
    )


def test_no_drop_is_an_answer(tmp_path):
    far_away = replace(IMPACT, impact_frame=500, gravity_px=0)
    run = dropscope.track(write_impact(tmp_path / "empty", 12, far_away), **SETTINGS)
    assert set(run.frames["state"]) == {"none"}
    assert run.summary["missing"]["d_star_max"] == "no drop was found"
    assert any("No drop was found" in warning for warning in run.summary["warnings"])


def test_no_impact_is_an_answer(footage):
    summary = dropscope.track(footage, frames="0:4", **SETTINGS).summary
    assert (summary["d_star_max"], summary["v0_m_s"], summary["outcome"]) == (None, None, "unknown")
    assert any("No impact was found" in warning for warning in summary["warnings"])


def test_a_late_start_takes_a_typed_diameter_and_time_0(footage):
    summary = dropscope.track(footage, frames="9:", d0_mm=3.0, impact_frame=6.4, **SETTINGS).summary
    assert (summary["d0_source"], summary["v0_m_s"]) == ("typed", None)
    assert (summary["d_star_max"], summary["t_max_ms"]) == pytest.approx((2.0, 1.5 * TAU_MS), rel=0.04)


def test_a_region_keeps_the_coordinates_of_the_whole_file(run, footage):
    part = dropscope.track(footage, roi="40,60,250,220", frames="3:50", **SETTINGS).frames
    assert list(part["frame"]) == list(range(3, 50))
    assert part["left_x_px"][10:] == pytest.approx(run.frames["left_x_px"][13:50], abs=0.3)


def test_results_do_not_depend_on_jobs(run, footage, remembered_labels, monkeypatch):
    np.testing.assert_equal(dropscope.track(footage, jobs=1, **SETTINGS).frames, run.frames)
    monkeypatch.setattr("processing.outlines.network.label", remembered_labels)  # the network itself, in three threads
    np.testing.assert_equal(dropscope.track(footage, jobs=3, **SETTINGS).frames, run.frames)


def test_a_frame_that_is_far_off_is_flagged_and_the_summary_says_so(own_footage):
    wider = replace(IMPACT, spread=2.0 + 2 * FAR_OFF_PX / 90)
    save_picture(own_footage / "f018.png", Camera(STAGE, wider).picture(18))
    (own_footage / "f030.png").write_bytes(b"broken")
    run = dropscope.track(own_footage, **SETTINGS)
    flagged = {frame: flags for frame, flags in enumerate(run.frames["flags"]) if flags}
    assert flagged == {18: "jump", 30: "unreadable"}
    assert run.summary["d_star_max"] == pytest.approx(2.0, abs=0.01)
    assert run.summary["doubtful"]["d_star_max"] == [18]
    assert "d_star_max" not in run.corrected(18, excluded=True).summary["doubtful"]
