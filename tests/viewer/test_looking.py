import math
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from processing.tracking import stretches
from tests.footage import save_picture


def test_keys_step_and_jump(user):
    visited = []
    for key in ("Right", "Shift+Left", "Home", "End", "F2", "F3", "F4"):
        user.press(key)
        visited.append(user.frame)
    assert visited == [21, 11, 0, 59, 7, 18, pytest.approx(36.4, abs=1)]


def test_a_click_on_a_curve_or_a_row_goes_to_that_frame(user):
    plot = user.window.curves.plots["height"]
    user.click(plot.viewport(), plot.position_of(user.frames["time_ms"][33], 2).toPoint())
    assert user.frame == 33
    user.window.docks["Frames"].raise_()
    table = user.window.table
    user.settle()
    user.click(table.viewport(), QPoint(20, table.rowViewportPosition(30) + 5))
    assert user.frame == 30


def test_the_curves_switch_between_units_and_ratios(user):
    plots = user.window.curves.plots
    assert np.nanmax(plots["spreading"].chart.lines[0].y) == pytest.approx(6.0, abs=0.03)
    user.press("U")
    line = plots["spreading"].chart.lines[0]
    assert (np.nanmax(line.y), line.x[np.nanargmax(line.y)]) == pytest.approx((2.0, 1.5), abs=0.07)


def test_zoom_keeps_the_point_under_the_pointer_and_fit_comes_back(user):
    viewport, at = user.canvas.viewport, QPoint(200, 300)
    zoom, point = viewport.zoom, viewport.to_picture(QPointF(at))
    user.scroll(user.canvas, at, 4)
    assert viewport.zoom > 2 * zoom
    assert viewport.to_picture(QPointF(at)) == pytest.approx(point)
    user.drag_on(user.canvas, QPoint(50, 50), QPoint(90, 60))
    assert viewport.to_picture(QPointF(240, 310)) == pytest.approx(point)
    user.press("F")
    assert viewport.zoom == zoom


def test_playing_loops_the_selected_range(user):
    user.drag_on(
        user.window.workspace.timeline,
        user.on_timeline(10),
        user.on_timeline(14),
        holding=Qt.KeyboardModifier.ShiftModifier,
    )
    shown = []
    user.session.playhead.shown.connect(lambda: shown.append(user.frame))
    user.press("Ctrl+L", "Space")
    user.wait_until(lambda: shown.count(14) >= 2)
    user.press("Space")
    assert (min(shown), max(shown), user.session.playhead.is_playing) == (10, 14, False)


def test_overlays_switch_off(user):
    def coloured():
        image = user.canvas.grab().toImage()
        pixels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3].astype(int)
        return (np.ptp(pixels, axis=1) > 40).sum()

    assert coloured() > 1000
    user.press(*(f"Alt+{number}" for number in range(2, 8)))
    assert coloured() == 0


def test_twelve_bit_pictures_fill_the_screen_and_the_pointer_reads_their_codes(new_user, tmp_path):
    picture = np.full((60, 80), 900, np.uint16)
    picture[:, 40:] = 3000
    user = new_user()
    user.open(save_picture(tmp_path / "deep.png", picture))
    image = user.canvas.grab().toImage()
    assert [image.pixelColor(user.on_screen((x, 20))).red() for x in (39, 40)] == [0, 255]
    QTest.mouseMove(user.canvas, user.on_screen((50, 20)))
    assert user.window.status.pointer.text().endswith("grey 3000")


def test_layout_and_theme_are_remembered_and_fit_a_small_screen(user, new_user, project):
    window = user.window
    assert window.minimumSizeHint().width() <= 1366
    assert window.minimumSizeHint().height() <= 700
    window.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, window.docks["Frames"])
    window.commands["theme dark"].trigger()
    window.close()
    again = new_user()
    again.open(project)
    assert again.window.dockWidgetArea(again.window.docks["Frames"]) == Qt.DockWidgetArea.BottomDockWidgetArea
    assert again.window.palette().window().color().lightness() < 80


def test_plots_take_a_theme_that_is_chosen_before_a_run_is_open_or_after(new_user, project):
    def is_dark():
        user.settle()
        return plot.grab().toImage().pixelColor(2, 2).lightness() < 80

    user = new_user()
    plot = user.window.curves.plots["height"]
    user.window.commands["theme dark"].trigger()
    user.open(project)
    assert is_dark()
    user.window.commands["theme light"].trigger()
    assert (is_dark(), len(plot.chart.lines)) == (False, 1)


def test_no_two_commands_share_a_key(user):
    keys = [key.toString() for action in user.window.commands.values() for key in action.shortcuts()]
    assert "" not in keys
    assert len(keys) == len(set(keys))


def test_typing_the_cameras_angle_corrects_the_heights(user):
    level = user.frames["height_px"][2]
    user.type_into("look_down", "12")
    assert user.session.results.values["look_down_deg"].number == pytest.approx(12)
    # The drop's centre stands higher than it seems, and its radius stays the same.
    assert user.frames["height_px"][2] == pytest.approx((level - 45) / math.cos(math.radians(12)) + 45, abs=0.7)


def test_outlines_and_curves_show_while_it_tracks_but_no_summary(new_user, footage, monkeypatch):
    may_end, scan = threading.Event(), stretches.scan

    def held(recording, scene, frames, *more):
        if frames.start:
            may_end.wait(20)
        return scan(recording, scene, frames, *more)

    monkeypatch.setattr(stretches, "scan", held)
    user = new_user()
    user.window.documents.open(footage)
    curves = user.window.curves
    user.wait_until(lambda: (chart := curves.plots["height"].chart) and chart.lines and chart.lines[0].y[20] > 0)
    assert np.isnan(curves.plots["height"].chart.lines[0].y[50])
    assert (len(user.canvas.tool.overlay().outline) > 0, user.session.results) == (True, None)
    assert curves.headline.text() == "Tracking…"
    may_end.set()
    user.settle()
    assert curves.plots["height"].chart.lines[0].y[50] > 0


def test_the_curve_follows_a_dragged_point_before_the_run_is_derived_again(user):
    (x, y), before = user.point("apex"), user.frames["height_mm"][20]
    QTest.mousePress(user.canvas, Qt.MouseButton.LeftButton, pos=user.on_screen((x, y)))
    QTest.mouseMove(user.canvas, user.on_screen((x, y - 30)))
    plot = user.window.curves.plots["height"]
    assert plot.moved == {0: pytest.approx(before + 1, abs=0.03)}
    user.settle()
    assert (plot.moved, plot.chart.lines[0].y[20]) == ({}, pytest.approx(before + 1, abs=0.03))
    user.press("Esc")
