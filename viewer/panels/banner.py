"""Messages at the top of the window. They never block it."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, QUrl
from PySide6.QtGui import QColor, QDesktopServices
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QToolButton

from viewer import theme
from viewer.qt import having, plain_label

_NOTE_STAYS_MS = 8000
Choices = Mapping[str, Callable[[], object]]


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        having(self, objectName="banner", visible=False)
        self._icon, self._text = QLabel(), plain_label(wraps=True)
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._close = having(QToolButton(), autoRaise=True, toolTip="Close this message")
        self._close.clicked.connect(self.hide)
        self.buttons: dict[str, QPushButton] = {}
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(10, 4, 4, 4)
        self._row.addWidget(self._icon)
        self._row.addWidget(self._text, 1)
        self._row.addWidget(self._close)
        self._timer = QTimer(self, singleShot=True, interval=_NOTE_STAYS_MS)
        self._timer.timeout.connect(self.hide)

    @property
    def text(self) -> str:
        return "" if self.isHidden() else self._text.text()

    def show_error(self, text: str, choices: Choices | None = None) -> None:
        self._present(text, "lacking", theme.VERMILION, choices or {})

    def show_note(self, text: str, choices: Choices | None = None) -> None:
        self._present(text, "done", theme.GREEN, choices or {})
        if not choices:
            self._timer.start()

    def show_written(self, files: list[Path], folder: Path, more: str = "") -> None:
        note = f"Wrote {', '.join(path.name for path in files)} to {folder}. {more}"
        self.show_note(note.strip(), {"Show the folder": lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(folder))})

    def dismiss(self) -> None:
        """A message that offers a choice stays until it is answered."""
        if not self.buttons:
            self.hide()

    def _present(self, text: str, icon: str, colour: str, choices: Choices) -> None:
        self._timer.stop()
        for button in self.buttons.values():
            button.deleteLater()
        self.buttons = {title: QPushButton(title) for title in choices}
        for title, button in self.buttons.items():
            button.clicked.connect(self.hide)
            button.clicked.connect(lambda _=False, act=choices[title]: act())
            self._row.insertWidget(self._row.count() - 1, button)
        tint = theme.faded(colour, 48).name(QColor.NameFormat.HexArgb)
        self.setStyleSheet(f"#banner {{ background: {tint}; border-left: 3px solid {colour}; }}")
        self._icon.setPixmap(theme.icon(icon, colour).pixmap(18))
        self._close.setIcon(theme.icon("close"))
        self._text.setText(text)
        self.show()
