"""What users' scripts and files rely on. Names may be added to tests/data/promised.json, but never taken away."""

import inspect
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import dropscope
from dropscope.cli import app
from tests.footage import command, rows_of
from tests.pictures import wrong_frames
from tests.shared import ROOT

DATA = Path(__file__).parent / "data"
PROMISED = json.loads((DATA / "promised.json").read_text("utf-8"))


def offered(run):
    members = {name: getattr(dropscope, name) for name in dropscope.__all__}
    members |= {f"Run.{name}": member for name, member in vars(dropscope.Run).items() if name[0] != "_"}
    return {
        **{
            name: list(inspect.signature(member).parameters) if inspect.isfunction(member) else []
            for name, member in members.items()
        },
        **{
            f"dropscope {name}": [flag for option in command.params for flag in option.opts]
            for name, command in typer.main.get_command(app).commands.items()
        },
        "frames.csv": list(run.frames),
        "summary.json": list(run.summary),
        "settings": list(run.summary["settings"]),
    }


def test_every_promised_name_is_still_offered(run):
    now = offered(run)
    assert now.keys() == PROMISED.keys()
    assert {name: missing for name, parts in PROMISED.items() if (missing := set(parts.split()) - set(now[name]))} == {}


def test_a_project_of_format_1_opens_whole():
    run = dropscope.load(DATA / "format-1.dropscope")
    summary, frames = run.summary, run.frames
    assert (summary["d0_mm"], summary["v0_m_s"], summary["d_star_max"]) == pytest.approx((3, 1.2, 2), rel=0.005)
    assert summary["corrections"] == {
        "3": ["level"],
        "9": ["outline"],
        "12": ["pick"],
        "25": ["left", "right", "apex"],
        "30": ["excluded"],
        "32": ["interpolated"],
        "40": ["checked"],
    }
    assert (frames["apex_y_px"][25], frames["apex_y_px"][9]) == pytest.approx((200, 150), abs=1)
    assert (summary["surface_temp_c"], summary["thermal_mean_temp_c"]) == pytest.approx((80, 30), abs=0.01)
    assert run.with_settings(px_per_mm=60).summary["d0_mm"] == pytest.approx(1.5, rel=0.005)


def test_a_project_of_format_1_keeps_its_coordinates_and_says_what_was_misread(tmp_path):
    """The rendered video is turned, has pixels that are not square, and lacks two frames after frame 13."""
    shutil.copy(DATA / "phone.mp4", tmp_path)
    project = shutil.copy(DATA / "format-1-phone.dropscope", tmp_path / "project.dropscope")
    old = dropscope.load(project)
    assert (old.frames["contact_diameter_px"][18], *old.frames["time_ms"][13:15]) == pytest.approx(
        (177.7146, 2.19783, 2.53117), rel=1e-5
    )
    assert [sum(words in text for text in old.summary["warnings"]) for words in ("as wide as", "are wrong")] == [1, 1]
    assert command("track", tmp_path / "phone.mp4", "--out", tmp_path, "--rotate", 90, "--fps", 3000).returncode == 0
    new = dropscope.load(project).frames
    assert (new["apex_y_px"][18], new["time_ms"][14] - new["time_ms"][13]) == pytest.approx((205, 1))
    assert new["left_y_px"][18] == pytest.approx(old.frames["left_y_px"][18], abs=1)


def test_a_project_of_format_2_opens_whole(tmp_path):
    run = dropscope.load(DATA / "format-2.dropscope")
    assert (run.summary["look_down_deg"], run.summary["corrections"]) == (pytest.approx(1), {"4": ["checked"]})
    assert run.frames["width_px"] == pytest.approx(70, abs=0.3)
    run.export(tmp_path)
    sitting = [row for row in rows_of(tmp_path / "drops.csv") if row["state"] == "contact"]
    assert [float(row["width_px"]) for row in sitting] == pytest.approx([90] * 11, abs=0.3)


def test_the_lessons_of_format_2_open_with_what_they_mended():
    run = dropscope.load(DATA / "format-2-taught.dropscope")
    assert run.summary["carried"] == [{"frame": 12, "kind": "not_drop", "first": 5, "last": 23}]
    assert wrong_frames(run.frames) == [0, 1, 2, 3, 4]


def test_projects_of_format_3_open_whole():
    run = dropscope.load(DATA / "format-3.dropscope")
    assert run.summary["carried"] == [{"frame": 12, "kind": "not_drop", "first": 5, "last": 23}]
    assert wrong_frames(run.frames) == [0, 1, 2, 3, 4]
    assert "--rotate 90" in " ".join(dropscope.load(DATA / "format-3-sideways.dropscope").summary["warnings"])


def test_a_condensation_project_of_format_1_opens_whole():
    frames = dropscope.load(DATA / "format-1-condensation.dropscope").frames
    assert (frames["largest_radius_mm"][0], frames["source"][0]) == (pytest.approx(0.6), "manual")
    assert frames["drops"][0] > 100


def test_help_loads_no_heavy_library():
    script = "import sys, dropscope.cli; print(*{'numpy', 'cv2', 'pydantic', 'PySide6'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=True).stdout.strip() == b""
    )
