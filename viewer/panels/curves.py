"""The curves beside the picture, under a line of headline values."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QLabel, QToolButton, QVBoxLayout, QWidget

from dropscope.charts import CHARTS, USUAL_CHARTS, Chart, chart
from dropscope.quantities import quantity
from dropscope.results import Results
from viewer import theme
from viewer.model.session import Session
from viewer.panels.plot import Plot
from viewer.qt import having, is_in_view

_HEADLINES = {"d0_mm": "D0", "v0_m_s": "V0", "weber": "We", "d_star_max": "D* max"}


class CurvesPanel(QWidget):
    warnings_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: tuple[Results | None, bool, bool] | None = None
        self.headline = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.headline.linkActivated.connect(self.warnings_asked)
        self.in_units = having(
            QToolButton(), text="mm, ms", checkable=True, checked=True, toolTip="Lengths, times and heat (U)"
        )
        self.as_ratios = having(QToolButton(), text="D*, τ", checkable=True, toolTip="Ratios to D0 and D0 / V0 (U)")
        group, top = QButtonGroup(self), QHBoxLayout()
        top.setContentsMargins(6, 2, 4, 2)
        top.addWidget(self.headline, 1)
        for button in (self.in_units, self.as_ratios):
            group.addButton(button)
            top.addWidget(button)
        self.as_ratios.toggled.connect(self.refresh)
        column = having(QVBoxLayout(self), spacing=2)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top)
        self.plots = {key: Plot() for key in USUAL_CHARTS}
        for plot in self.plots.values():
            plot.row_picked.connect(self._go_to_row)
            column.addWidget(plot, 1)
        first, *others = self.plots.values()
        for plot in others:
            plot.setXLink(first)
        session.changed.connect(self.refresh)
        session.playhead.moved.connect(self._follow)

    def switch_units(self) -> None:
        (self.in_units if self.as_ratios.isChecked() else self.as_ratios).setChecked(True)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._shown:
            for plot in self.plots.values():
                plot.restyle()
            self._shown = None
            self.refresh()

    def _go_to_row(self, row: int) -> None:
        if results := self._session.results:
            self._session.playhead.go_to(int(results.frames["frame"][row]))

    def refresh(self) -> None:
        results, as_ratios = self._session.results, self.as_ratios.isChecked()
        wanted = results, as_ratios, results is None and self._session.tracking.is_busy
        if wanted == self._shown or not is_in_view(self):
            return
        self._shown = wanted
        waiting = "Tracking…" if wanted[2] else "The curve appears after tracking."
        for key, plot in self.plots.items():
            plot.show_chart(
                chart(results, key, as_ratios) if results else Chart("", CHARTS[key].title, (), waiting), results
            )
        self.headline.setText(_headline(results) if results else "")
        self._follow()

    def _follow(self) -> None:
        results = self._shown[0] if self._shown else None
        for plot in self.plots.values():
            plot.set_row(results.row(self._session.playhead.frame) if results else None)


def _headline(results: Results) -> str:
    outcome = results.facts["outcome"]
    parts = [] if outcome == "unknown" else [f"<b>{outcome.capitalize()}</b>"]
    for key, label in _HEADLINES.items():
        if (number := results.values[key].number) is not None:
            parts.append(f"{label} {number:.3g} {quantity(key).unit}".strip().replace(" ", "&nbsp;"))
    if count := len(results.warnings):
        parts.append(f"<a href='#' style='color:{theme.FLAGGED}'>{count}&nbsp;warning{'s' * (count > 1)}</a>")
    return " · ".join(parts)
