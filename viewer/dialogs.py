"""Every question that the window asks."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from viewer.model.places import preferences

ANY_FILE = "Recordings and projects (*)"


def _last_folder() -> str:
    return str(preferences().value("folder", str(Path.home())))


def _remembered(name: str) -> Path | None:
    if not name:
        return None
    preferences().setValue("folder", str(Path(name).parent))
    return Path(name)


def file_to_open(parent: QWidget, title: str, kinds: str = ANY_FILE) -> Path | None:
    return _remembered(QFileDialog.getOpenFileName(parent, title, _last_folder(), kinds)[0])


def folder(parent: QWidget, title: str, start: Path | None = None) -> Path | None:
    return _remembered(QFileDialog.getExistingDirectory(parent, title, str(start or _last_folder())))


def file_to_save(parent: QWidget, title: str, suggestion: Path, kinds: str) -> Path | None:
    """The name always ends in the suggestion's suffix."""
    path = _remembered(QFileDialog.getSaveFileName(parent, title, str(Path(_last_folder()) / suggestion), kinds)[0])
    if path is None or path.suffix.lower() == suggestion.suffix:
        return path
    path = path.with_name(path.name + suggestion.suffix)
    return path if not path.exists() or choose(parent, f"{path.name} already exists.", "Replace") else None


def choose(parent: QWidget, question: str, *answers: str) -> str | None:
    """One of `answers`, of which the first is the default; None for Cancel."""
    box = QMessageBox(QMessageBox.Icon.Question, "Dropscope", question, QMessageBox.StandardButton.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    roles = (QMessageBox.ButtonRole.AcceptRole, *[QMessageBox.ButtonRole.DestructiveRole] * (len(answers) - 1))
    buttons = [box.addButton(answer, role) for answer, role in zip(answers, roles, strict=True)]
    box.setDefaultButton(buttons[0])
    box.exec()
    return next(
        (answer for answer, button in zip(answers, buttons, strict=True) if button is box.clickedButton()), None
    )
