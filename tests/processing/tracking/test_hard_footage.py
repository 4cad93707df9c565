"""Path-traced impacts against their truth, and real clips against what their pictures show."""

import csv
import json

import numpy as np
import pytest

import dropscope
from tests.footage import rows_of
from tests.shared import shared

LENGTHS = ("contact_diameter_px", "width_px", "height_px")
SCENES = (
    *("level-copper", "down-10", "wetting-glass", "wide-light"),
    *("repellent", "burnt-out", "front-lit", "milk-on-black"),
)
KNOWN_MISSES = {"down-10": "angle"}
MISSED_REFERENCES = {"leidenfrost-ratchet.mp4": {(24, "width_px")}}


def warns(run, words):
    return any(words in warning for warning in run.summary["warnings"])


def traced(name, *, tell_angle=True):
    folder = shared(f"traced/{name}")
    facts = json.loads((folder / "truth.json").read_text("utf-8"))
    look_down = facts["down_deg"] if tell_angle else None
    return dropscope.track(
        folder / "frames", fps=facts["fps"], px_per_mm=facts["px_per_mm"], look_down=look_down
    ), facts


@pytest.mark.parametrize("name", SCENES)
def test_traced_scenes_meet_their_targets(name):
    run, facts = traced(name)
    summary, hard = run.summary, facts["hard"]
    truth = np.genfromtxt(shared(f"traced/{name}/truth.csv"), delimiter=",", names=True)
    truth = truth[truth["whole"] == 1]
    frames = {key: column[truth["frame"].astype(int)] for key, column in run.frames.items()}
    wet, flagged = truth["contact_diameter_px"] > 0, frames["flags"] != ""
    off = {key: np.nan_to_num(np.abs(frames[key] - truth[key]), nan=np.inf) for key in LENGTHS}
    angles = np.nan_to_num(np.abs(frames["angle_left_deg"] - truth["angle_deg"]), nan=np.inf)
    errors = {
        "contact": (np.median(off["contact_diameter_px"][wet]), (0.8, 1.5)[hard]),
        "width": (np.median(off["width_px"]), (0.8, 1.5)[hard]),
        "height": (np.median(off["height_px"]), (1.0, 1.5)[hard]),
        "angle": (np.median(angles[wet]), (5, 10)[hard]),
    }
    missed = {key: round(float(error), 2) for key, (error, target) in errors.items() if error > target}
    assert missed.keys() <= {KNOWN_MISSES.get(name)}
    assert summary["d0_mm"] == pytest.approx(facts["d0_mm"], rel=(0.01, 0.015)[hard])
    assert summary["v0_m_s"] == pytest.approx(facts["v0_m_s"], rel=(0.015, 0.025)[hard])
    assert flagged.mean() <= (0.2, 0.35)[hard]
    for key in LENGTHS:
        assert list(frames["frame"][~flagged & (off[key] > np.fmax(3, 3 * frames[f"{key}_u"]))]) == [], key
    if missed:
        assert all(error < 2 * errors[key][1] for key, error in missed.items())
        pytest.xfail(f"misses a target, as docs/accuracy.md reports: {missed}")


@pytest.mark.parametrize("name", ["down-10", "milk-on-black"])
def test_the_cameras_angle_is_found_from_the_contact_ellipse(name):
    run, facts = traced(name, tell_angle=False)
    assert run.summary["look_down_deg"] == pytest.approx(facts["down_deg"], abs=2 * run.summary["look_down_deg_u"])
    if name == "down-10" and run.summary["look_down_deg_u"] >= 3:
        assert run.summary["v0_m_s"] == pytest.approx(facts["v0_m_s"], abs=2 * run.summary["v0_m_s_u"])
        pytest.xfail("the ellipse is too faint to give the angle, as docs/accuracy.md reports")
    assert run.summary["look_down_deg_u"] < 3
    assert run.summary["v0_m_s"] == pytest.approx(facts["v0_m_s"], rel=0.025)


@pytest.mark.parametrize(
    ("name", "frames"),
    [
        ("needle-in-drop.avi", "0:470"),
        ("needle-in-drop.avi", "2200:"),
        ("vignette.avi", "0:30"),
        ("grown-drop.mp4", None),
    ],
)
def test_a_drop_that_never_falls_is_measured_without_its_needle(name, frames):
    run = dropscope.track(shared(f"field/{name}"), frames=frames)
    columns = run.frames
    wanted = [row for row in references(name) if int(row["frame"]) in columns["frame"]]
    assert wanted
    for row in wanted:
        (value,) = columns[row["column"]][columns["frame"] == int(row["frame"])]
        assert value == pytest.approx(float(row["value"]), abs=float(row["tolerance"]))
    assert (columns["flags"] != "").mean() < 0.35
    if name == "vignette.avi":  # the needle is above the drop at first
        assert (columns["angle_left_deg"][0], columns["angle_right_deg"][0]) == pytest.approx((126, 126), abs=5)
    else:
        assert np.isnan(columns["apex_y_px"]).all()


def references(name):
    with shared("field/references.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["recording"] == name]


@pytest.mark.parametrize(
    ("name", "frames"),
    [
        ("white-background.avi", None),
        ("clear-ball.mp4", "55:150"),
        ("leidenfrost-ratchet.mp4", None),
        ("mid-air", None),
        ("../footage/needles/rotated.avi", "0:20"),
        ("crown", None),
        ("dyed-splash", None),
        ("on-a-capillary", None),
    ],
)
def test_hard_clips_give_their_reference_values(name, frames):
    columns = dropscope.track(shared(f"field/{name}"), frames=frames).frames
    wanted = [row for row in references(name) if int(row["frame"]) in columns["frame"]]
    assert wanted
    missed = set()
    for row in wanted:
        (value,), (flags,) = (columns[key][columns["frame"] == int(row["frame"])] for key in (row["column"], "flags"))
        is_excused = row["need"] == "right or flagged" and set(flags.split()) - {"cut_by_edge"}
        if not (abs(value - float(row["value"])) <= float(row["tolerance"]) or is_excused):
            missed.add((int(row["frame"]), row["column"]))
    assert missed <= MISSED_REFERENCES.get(name, set())
    assert all(columns["flags"][np.isnan(columns["width_px"])])
    if missed:
        pytest.xfail(f"misses a reference, as docs/accuracy.md reports: {missed}")


def test_two_drops_that_touch_stay_two(tmp_path):
    run = dropscope.track(shared("field/two-drops.avi"))
    assert (run.frames["width_px"][20], *run.frames["apex_y_px"][[30, 40]]) == pytest.approx(
        (143.5, 225.7, 304.2), abs=2
    )
    assert warns(run, "another drop")
    run.export(tmp_path)
    rows = [row for row in rows_of(tmp_path / "drops.csv") if row["drop"] in "12"]
    assert [int(row["frame"]) for row in rows] == sorted(2 * list(range(163)))
    for drop in "12":
        assert "airborne" in {row["state"] for row in rows if row["drop"] == drop}


def test_a_surface_behind_a_leafs_edge_is_in_doubt():
    run = dropscope.track(shared("field/leaf"), fps=10000, px_per_mm=111.98)
    assert run.summary["surface_px_u"] > 10
    assert all(run.frames["flags"][6:25])
    assert warns(run, "surface line is uncertain")


def test_a_view_from_above_gives_no_numbers():
    run = dropscope.track(shared("field/top-view.mp4"))
    assert warns(run, "no side view")
    assert np.isnan(run.frames["width_px"]).all()


def test_repeated_pictures_are_noticed():
    run = dropscope.track(shared("field/repeated-frames.mp4"))
    assert (run.summary["outcome"], warns(run, "repeat the picture")) == ("rebound", True)


@pytest.mark.parametrize("roi", ["0,0,220,350", "220,0,300,350"])
def test_clean_rebounds_under_captions_are_not_flagged(roi):
    run = dropscope.track(shared("field/small-and-large.mp4"), roi=roi, frames="140:240")
    contact = run.frames["state"] == "contact"
    assert run.summary["outcome"] == "rebound"
    assert (run.frames["flags"][contact] != "").mean() < 0.2
