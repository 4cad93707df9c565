"""Corrections that are carried through a recording, against exact geometry."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import dropscope
from dropscope import InputError
from dropscope.editing.review import groups_of, telling_frames
from dropscope.studies import configured
from processing.outlines import sources
from processing.tracking import NO_DROP
from tests.footage import command
from tests.pictures import LINE, RADII, cap, on_lump, wrong_frames
from tests.shared import shared

ALL = list(range(len(RADII)))


def having_found_nothing(run):
    experiment = run._experiment
    track = replace(experiment.track, shapes=(NO_DROP,) * len(experiment.track.shapes), optics=None)
    return dropscope.Run(replace(experiment, track=track))


def test_a_click_on_what_is_not_the_drop_mends_all_frames_and_is_kept(with_lump, tmp_path):
    taught = with_lump.taught(12, not_drop=on_lump(12))
    assert (wrong_frames(with_lump.frames), wrong_frames(taught.frames)) == (ALL, [])
    assert taught.summary["carried"] == [{"frame": 12, "kind": "not_drop", "first": 0, "last": 23}]
    assert np.flatnonzero(taught.frames["source"] == "manual").tolist() == [12]
    taught.save(tmp_path / "run.dropscope")
    loaded = dropscope.load(tmp_path / "run.dropscope")
    np.testing.assert_equal(loaded.frames, taught.frames)
    assert wrong_frames(loaded.with_settings(roi="20,20,260,200").frames) == []
    np.testing.assert_equal(taught.reverted(12).frames, with_lump.frames)


def test_a_rough_outline_snaps_and_stops_at_a_persons_work(with_lump):
    rough = LINE.to_picture(np.vstack((cap(RADII[12] + 3, 90)[::8], [(55, -9), (-55, -9)])))
    settled = with_lump.corrected(4, checked=True).corrected(20, apex=(150, 120))
    taught = settled.taught(12, outline=rough, snap_px=6)
    assert wrong_frames(taught.frames) == [*range(5), *range(20, 24)]
    assert taught.frames["apex_y_px"][20] == 120
    assert wrong_frames(with_lump.taught(12, outline=rough, snap_px=6, carry=False).frames) == ALL[:12] + ALL[13:]


def test_a_dragged_point_snaps_and_has_an_angle(run):
    x, y, angle = (run.frames[key][30] for key in ("left_x_px", "left_y_px", "angle_left_deg"))
    snapped = run.taught(30, left=(x - 5, y), snap_px=8).frames
    assert (snapped["left_x_px"][30], snapped["flags"][30]) == (pytest.approx(x, abs=0.3), "")
    assert snapped["angle_left_deg"][30] == pytest.approx(angle, abs=2)


@pytest.mark.parametrize("way", ["taught", "corrected"])
def test_a_point_in_empty_background_is_kept_and_flagged(run, way):
    frame = int(np.nanargmax(run.frames["d_star"]))
    wrong = getattr(run, way)(frame, left=(run.frames["left_x_px"][frame] - 40, run.frames["left_y_px"][frame]))
    change = wrong.frames["contact_diameter_px"] - run.frames["contact_diameter_px"]
    assert np.nan_to_num(change) == pytest.approx(40 * (run.frames["frame"] == frame), abs=0.05)
    assert "unsure_correction" in wrong.frames["flags"][frame]
    assert frame in wrong.summary["doubtful"]["d_star_max"]
    assert wrong.corrected(frame, checked=True).summary["doubtful_frames"] < wrong.summary["doubtful_frames"]


def test_a_drawn_outline_is_followed_along_edges_that_no_source_finds(two_drops, monkeypatch):
    monkeypatch.setattr(sources, "ENABLED", {"neighbour"})
    run = dropscope.track(two_drops, surface=LINE.between(0, 299))
    assert (wrong_frames(run.frames), run.summary["warnings"][-1]) == (
        ALL,
        "No drop was found. If there is one, pick a point in it.",
    )
    outline = LINE.to_picture(np.vstack((cap(RADII[12], 90)[::8], [(53, -9), (-53, -9)])))
    assert wrong_frames(run.taught(12, outline=outline).frames) == []


def test_one_click_mends_a_real_clip():
    run = having_found_nothing(dropscope.track(shared("field/grown-drop.mp4"), frames="185:205"))
    assert run.taught(200, pick=(500, 450)).frames["contact_diameter_px"][10] == pytest.approx(551.9, abs=5)


def test_the_command_line_picks_a_drop_for_all_frames(two_drops, tmp_path):
    done = command("track", two_drops, "--out", tmp_path, "--pick", "12,255,170")
    assert (done.returncode, "another drop" in done.stdout + done.stderr) == (0, False)
    assert dropscope.load(tmp_path / "project.dropscope").frames["width_px"] == pytest.approx(60, abs=0.5)
    assert json.loads((tmp_path / "summary.json").read_bytes())["settings"]["pick"] == [[12, 255, 170]]


@pytest.mark.parametrize(
    ("frame", "change", "words"),
    [
        (12, {"pick": (40, 40)}, r"No drop was found at \(40, 40\) in frame 12"),
        (12, {"pick": (400, 40)}, "outside the picture"),
        (99, {"pick": (150, 160)}, "only frames 0 to 23"),
        (12, {"pick": "there"}, "must be a point"),
        (12, {"left": (1, 2), "right": (3, 4)}, "one correction at a time"),
    ],
)
def test_bad_lessons_are_named(with_lump, frame, change, words):
    with pytest.raises(InputError, match=words):
        with_lump.taught(frame, **change)


def test_frames_that_harm_the_results_come_first_and_an_odd_one_shows(run):
    peak = int(np.nanargmax(run.frames["d_star"]))
    wrong = run.corrected(peak, left=(20, 240)).corrected(50, apex=(160, 100))._experiment
    first = groups_of(wrong, wrong.results)[0]
    assert (peak in first.frames, "Maximum spread" in first.advice) == (True, True)
    assert 50 in telling_frames(wrong, tuple(range(25, 60)), 4)


@pytest.mark.parametrize(
    "settings", [{"frames": "20:30"}, {"frames": "0:3"}, {"roi": "0,0,230,290", "frames": "8:20"}, {"wall_temp": None}]
)
def test_warnings_use_no_names_of_settings_or_columns(run, settings):
    warnings = run.with_settings(**settings).summary["warnings"]
    assert warnings
    assert re.findall(r"\w+_\w+|\broi\b", " ".join(warnings)) == []


def test_the_window_is_told_of_a_bad_setting_without_its_name():
    with pytest.raises(InputError, match=r"\(roi\)") as refusal:
        configured(roi="wide")
    assert refusal.value.plain.startswith("The region cannot be 'wide'")


def test_a_point_that_is_dragged_to_where_it_was_changes_no_other_frame(run):
    taught = run.taught(20, right=(run.frames["right_x_px"][20] - 2, run.frames["right_y_px"][20]), snap_px=5)
    assert taught._experiment.track.reaches == (range(20, 21),)
