import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from processing.tracking import constraints
from tests.pictures import LINE, RADII, cap, on_lump, wrong_frames
from tests.viewer.user import LEFT, PLAIN

SHIFT, CTRL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
ALL = list(range(len(RADII)))


@pytest.fixture
def mender(new_user, with_lump, tmp_path):
    with_lump.save(tmp_path / "run.dropscope")
    user = new_user()
    user.open(tmp_path / "run.dropscope")
    user.go_to(12)
    return user


def rule_out(user):
    user.press("K")
    user.drag_on(user.canvas, user.on_screen(on_lump(12)), holding=SHIFT)


def test_a_click_is_carried_as_one_step_and_its_frames_are_accepted_at_once(mender):
    rule_out(mender)
    assert (wrong_frames(mender.frames), "Carried to frames 0 to 23" in mender.window.status.note.text) == ([], True)
    mender.click(mender.window.steps.buttons["review"])
    panel = mender.window.stretches
    mender.wait_until(lambda: len(panel.strip.thumbnails.frames) == 23)
    mender.click(panel.strip.viewport(), panel.strip.visualRect(panel.strip.thumbnails.index(1)).center())
    assert mender.frame == 1
    mender.click(panel.accept)
    assert np.flatnonzero(mender.frames["checked"] == 0).tolist() == [12]
    mender.press("Ctrl+Z", "Shift+Y")
    assert wrong_frames(mender.frames) == ALL[:12] + ALL[13:]
    mender.press("Ctrl+Z", "Ctrl+Z")
    assert (wrong_frames(mender.frames), mender.session.is_unsaved) == (ALL, False)


def test_this_frame_only(mender):
    mender.press("K")
    mender.click(mender.window.workspace.options.alone["pick"])
    rule_out(mender)
    assert wrong_frames(mender.frames) == ALL[:12] + ALL[13:]


def test_the_timeline_shows_the_reach_and_cancel_keeps_the_stroke_in_its_frame(mender, monkeypatch):
    link, links, gate = constraints.link, [], threading.Event()

    def held(*arguments):
        links.append(not links or gate.wait(30))
        return link(*arguments)

    def is_tinted(frame):
        return timeline.grab().toImage().pixel(mender.on_timeline(frame)) != before.pixel(mender.on_timeline(frame))

    monkeypatch.setattr(constraints, "link", held)
    timeline = mender.window.workspace.timeline
    before = timeline.grab().toImage()
    mender.press("P")
    first, *others = map(mender.on_screen, LINE.to_picture(cap(RADII[12] + 1, 90)[120:195:6]))
    QTest.mousePress(mender.canvas, LEFT, PLAIN, first)
    for place in others:
        QTest.mouseMove(mender.canvas, place)
    QTest.mouseRelease(mender.canvas, LEFT, PLAIN, others[-1])
    mender.wait_until(lambda: mender.session.reach == range(8, 17))
    assert [is_tinted(frame) for frame in (7, 8, 16, 17)] == [False, True, True, False]
    QTest.mouseClick(mender.window.status.cancel, LEFT)
    gate.set()
    mender.settle()
    assert wrong_frames(mender.frames) == ALL[:12] + ALL[13:]
    mender.press("Ctrl+Z")
    assert (wrong_frames(mender.frames), mender.session.is_unsaved) == (ALL, False)


def test_a_drag_snaps_unless_ctrl_is_held_and_is_flagged_in_empty_background(mender):
    x, y = mender.point("left")
    near = x - 7 / mender.canvas.viewport.zoom
    mender.drag((x, y), (x - 30, y), (near, y))
    assert mender.point("left")[0] == pytest.approx(x, abs=0.3)
    assert (mender.frames["source"][12], mender.frames["angle_left_deg"][12]) == ("manual", pytest.approx(90, abs=3))
    mender.drag_on(mender.canvas, *map(mender.on_screen, ((x, y), (x - 30, y), (near, y))), holding=CTRL)
    assert mender.point("left")[0] == pytest.approx(near, abs=0.7)
    mender.drag((near, y), (x - 40, y))
    assert mender.point("left")[0] == pytest.approx(x - 40, abs=0.7)
    assert mender.window.steps.statuses["review"].state == "lacking"
    assert "does not match the image" in mender.window.status.note.text


def test_a_click_on_nothing_is_explained_and_taken_back(mender):
    mender.press("K")
    mender.drag((40, 40))
    assert ("No drop was found at (40, 40)" in mender.window.banner.text, mender.session.is_unsaved) == (True, False)


def test_the_tracker_asks_which_drop_and_a_click_in_another_changes_it(new_user, two_drops):
    user = new_user()
    user.open(two_drops)
    question = user.window.stretches.question
    user.wait_until(question.isVisible)
    assert [button.text() for button in question.buttons] == ["As now", "This one"]
    user.click(question.buttons[1])
    assert user.frames["width_px"] == pytest.approx(60, abs=0.5)
    user.drag((150, 160))
    assert wrong_frames(user.frames) == []


def test_a_warnings_button_starts_its_remedy(mender):
    def press(words):
        mender.window.curves.warnings_asked.emit()
        mender.settle()
        mender.click(next(button for text, button in mender.window.warnings.buttons.items() if words in text))

    mender.press("S")
    mender.drag((149.5, 180.4), (149.5, 170))
    press("below the given line")
    assert mender.frames["height_px"][12] == pytest.approx(RADII[12], abs=0.5)
    press("no frame rate")
    assert mender.window.setup.fields["fps"].hasFocus()
