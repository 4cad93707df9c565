"""Controls that each show one setting and send its changes as edits."""

from collections.abc import Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit

from dropscope.settings import Settings
from viewer.model.session import Session
from viewer.qt import having


def _adjust(session: Session, name: str, value: object) -> bool:
    return session.edit(f"set the {Settings.model_fields[name].title}", lambda run: run.adjusted(**{name: value}))


def _tip(name: str) -> str:
    return f"Give {Settings.model_fields[name].description}."


class TextField(QLineEdit):
    accepted = Signal()

    def __init__(self, session: Session, name: str, placeholder: str = "") -> None:
        super().__init__()
        having(self, placeholderText=placeholder, toolTip=_tip(name), minimumWidth=60)
        self._session, self._name = session, name
        self._is_entered = False
        self.editingFinished.connect(self._send)
        self.returnPressed.connect(self._note_return)
        session.changed.connect(self._refresh)
        session.opened.connect(lambda: self.setModified(False))

    def _note_return(self) -> None:
        self._is_entered = True

    def _send(self) -> None:
        is_entered, self._is_entered = self._is_entered, False
        if self.isModified() and self._session.is_open:
            text = self.text().strip()
            self.setModified(False)
            # A refused value gives way to the one in use, so that the field never shows what is not used.
            if not _adjust(self._session, self._name, text or None):
                self.selectAll()
                return
        if is_entered:
            self.accepted.emit()

    def _refresh(self) -> None:
        if self._session.is_open and not self.isModified():
            value = getattr(self._session.experiment.settings, self._name)
            if self._name == "frames" and value:
                value = f"{value[0]}:{value[1] or ''}"
            text = "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
            if text != self.text():
                self.setText(text)


class Choice(QComboBox):
    def __init__(self) -> None:
        super().__init__(
            minimumContentsLength=6, sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the panel must not change a setting


class ChoiceField(Choice):
    def __init__(self, session: Session, name: str, choices: Iterable[tuple[str, object]]) -> None:
        super().__init__()
        self._session, self._name = session, name
        self._values = []
        for text, value in choices:
            self.addItem(text)
            self._values.append(value)
        self.activated.connect(lambda index: _adjust(session, name, self._values[index]))
        session.changed.connect(self._refresh)

    def _refresh(self) -> None:
        if self._session.is_open:
            value = getattr(self._session.experiment.settings, self._name)
            self.setCurrentIndex(self._values.index(value) if value in self._values else -1)
