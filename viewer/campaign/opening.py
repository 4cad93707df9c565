"""Starting and opening campaigns from the main window."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from processing.errors import InputError
from viewer import dialogs
from viewer.model.places import add_recent_file
from viewer.model.session import Session

if TYPE_CHECKING:
    from viewer.campaign.window import CampaignWindow


class Campaigns(QObject):
    """Their code is loaded on first use, so that the main window starts sooner."""

    run_chosen = Signal(Path)

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._parent, self._session = window, session
        self.window: CampaignWindow | None = None
        session.saved.connect(lambda project: self.window and self.window.isVisible() and self.window.refresh(project))

    def start(self) -> None:
        from dropscope.campaign.sheet import Sheet

        folder = dialogs.folder(self._parent, "The folder under which the recordings lie")
        path = folder and dialogs.file_to_save(
            self._parent, "Save the campaign's sheet", folder / "sheet.csv", "Sheets (*.csv)"
        )
        if folder and path:
            try:
                Sheet(path).with_recordings(folder).save()
            except InputError as error:
                self._session.failed.emit(str(error))
            else:
                self.open(path)

    def choose(self) -> None:
        if path := dialogs.file_to_open(
            self._parent, "Open a campaign's sheet", "Campaigns (*.csv *.xlsx campaign.json)"
        ):
            self.open(path)

    def open(self, path: Path) -> None:
        from dropscope.campaign.desk import open_campaign
        from viewer.campaign.window import CampaignWindow

        try:
            sheet, out = open_campaign(path.absolute())
        except InputError as error:
            self._session.failed.emit(str(error))
            return
        self.close()
        add_recent_file(path)
        self.window = CampaignWindow(sheet, out)
        self.window.run_chosen.connect(self.run_chosen)
        self.window.show()

    def close(self) -> None:
        if self.window:
            self.window.close()
            self.window.deleteLater()
            self.window = None
