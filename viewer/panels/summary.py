"""The summary: each value with its unit and uncertainty, or the reason why there is none; and the warnings."""

from html import escape

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QFrame, QTextBrowser

from dropscope.quantities import quantity, written
from dropscope.results import Results
from dropscope.uncertainty import Value
from viewer import theme
from viewer.model.session import Session
from viewer.qt import having, is_in_view


class SummaryPanel(QTextBrowser):
    def __init__(self, session: Session) -> None:
        super().__init__()
        having(self, openLinks=False, frameShape=QFrame.Shape.NoFrame)
        self._session = session
        self.document().setDocumentMargin(8)
        self.anchorClicked.connect(self._follow_link)
        session.changed.connect(self.refresh)

    def _follow_link(self, link: QUrl) -> None:
        self._session.playhead.go_to(int(link.fragment()))

    def refresh(self) -> None:
        if is_in_view(self):
            results, scrolled = self._session.results, self.verticalScrollBar().value()
            self.setHtml(self._page(results) if results else "The summary appears after tracking.")
            self.verticalScrollBar().setValue(scrolled)

    def _page(self, results: Results) -> str:
        stripe, quiet = self.palette().alternateBase().color().name(), self.palette().placeholderText().color().name()
        rows = [("Outcome", f"<b>{results.facts['outcome']}</b>")]
        rows += [
            (quantity(key).label, _cell(value, quantity(key).unit, quiet)) for key, value in results.values.items()
        ]
        table = "".join(
            f"<tr bgcolor='{stripe if number % 2 else 'transparent'}'><td>{escape(label)}</td><td>{cell}</td></tr>"
            for number, (label, cell) in enumerate(rows)
        )
        mark = f"<span style='color:{theme.FLAGGED}'>▲</span>"
        warnings = "".join(f"<p>{mark} {escape(warning)}</p>" for warning in results.warnings)
        note = f"<p style='color:{quiet}'>± is one standard uncertainty; its largest part is named beside it.</p>"
        return f"{warnings}<table width='100%' cellspacing='0' cellpadding='3'>{table}</table>{note}"


def _cell(value: Value, unit: str, quiet: str) -> str:
    if value.number is None:
        return f"<i style='color:{quiet}'>{escape(value.reason)}</i>"
    cell = f"{written(value.number, value.u)} {escape(unit)}".replace(" ", "&nbsp;")
    cell += f" <small style='color:{quiet}'>{escape(value.largest).replace(' ', '&nbsp;')}</small>"
    if value.doubtful_frames:
        frame = value.doubtful_frames[0]
        cell += f" <a href='#{frame}' style='color:{theme.FLAGGED}'>▲&nbsp;frame&nbsp;{frame}</a>"
    return cell
