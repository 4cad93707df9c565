import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from dropscope.campaign.sheet import read_sheet
from tests.viewer.user import LEFT, PLAIN


def test_runs_are_edited_tracked_corrected_and_left_out(new_user, campaign):
    user = new_user()
    user.open(campaign)
    window = user.window.campaigns.window
    table, model = window.table, window.model

    def cell(row, key):
        index = model.index(row, model.keys.index(key))
        table.scrollTo(index)
        return table.visualRect(index)

    def settle():
        user.wait_until(lambda: not window.work.is_busy and not window.surveying.is_busy)
        QTest.qWait(20)
        return window.plot.chart.lines[0].y[0]

    spread = settle()
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, cell(0, "recording").center())
    QTest.mouseDClick(table.viewport(), LEFT, PLAIN, cell(0, "recording").center())
    user.activate()
    user.settle()
    user.press("F3", "1", *["Ctrl+Shift+Left"] * 3, "Ctrl+S")
    assert settle() - spread == pytest.approx(3 / 74 / 3, rel=0.1)

    QTest.mouseClick(table.viewport(), LEFT, PLAIN, cell(11, "px_per_mm").center())
    QTest.mouseDClick(table.viewport(), LEFT, PLAIN, cell(11, "px_per_mm").center())
    QTest.keyClicks(editor := table.indexWidget(table.currentIndex()), "25")
    QTest.keyClick(editor, Qt.Key.Key_Return)
    user.wait_until(lambda: window.found.runs[11].status == "waiting")
    window.commands["Track"].trigger()
    settle()
    assert model.index(11, model.keys.index("status")).data() == "▲ disagrees"
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, cell(11, "leave_out").topLeft() + QPoint(10, 10))
    settle()
    assert (window.found.odd, read_sheet(campaign).entries[11].is_left_out) == ({}, True)
