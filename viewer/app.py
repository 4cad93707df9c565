"""Starting the window."""

import argparse
import gc
import sys
import traceback
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from viewer.window import MainWindow

_COLLECT_EVERY_S = 1.0
_SWITCH_S = 0.0005  # a repaint asks for Python's lock hundreds of times, and waits this long each time


def start(arguments: list[str] | None = None) -> "MainWindow":
    """Show the window and begin to open what the arguments name."""
    parser = argparse.ArgumentParser("dropscope-gui", description="Open Dropscope's window.")
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a recording or a .dropscope project")
    parser.add_argument("--sample", action="store_true", help="open the rendered sample")
    options = parser.parse_args(arguments)

    from PySide6.QtWidgets import QApplication

    if QApplication.instance() is None:
        QApplication(["dropscope-gui"]).setApplicationDisplayName("Dropscope")
    from viewer.window import MainWindow

    window = MainWindow()
    window.show()
    if options.file:
        window.documents.open(options.file)
    elif options.sample:
        window.documents.open_sample()
    return window


def prepare_to_run(window: "MainWindow") -> object:
    """Returns what must be kept for as long as the window runs."""
    from pyqtgraph.util.garbage_collector import GarbageCollector

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if sys.stderr:  # a window started on Windows has no console
            traceback.print_exception(kind, error, trace)
        window.banner.show_error(
            f"Dropscope met a fault of its own ({kind.__name__}: {error}). Your edits are kept. "
            "Save the project, and report what you were doing."
        )

    sys.excepthook = report
    sys.setswitchinterval(_SWITCH_S)
    gc.freeze()  # so that no collection has to walk the libraries
    # Qt crashes if a worker thread's collection deletes a widget, so only this thread collects.
    return GarbageCollector(_COLLECT_EVERY_S)


def main() -> None:
    window = start()
    _collector = prepare_to_run(window)
    from PySide6.QtWidgets import QApplication

    sys.exit(QApplication.exec())
