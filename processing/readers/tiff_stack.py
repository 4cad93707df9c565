"""A TIFF file with one page for each frame."""

import threading
from pathlib import Path

import numpy as np
import tifffile

from processing.errors import FrameError, InputError
from processing.readers.pictures import tiff_to_grey
from processing.readers.recording import Recording


class TiffStack(Recording):
    def __init__(self, path: Path) -> None:
        self._lock = threading.Lock()
        try:
            self._file = tifffile.TiffFile(path)
        except Exception as error:  # tifffile raises many types on a damaged header
            raise InputError(f"{path.name} is a damaged TIFF file. Save or copy it again.") from error
        self.path = path
        try:
            super().__init__(path, len(self._file.pages), self._decode(0))
        except FrameError:
            self.close()
            raise

    def close(self) -> None:
        with self._lock:
            self._file.close()

    def _decode(self, index: int) -> np.ndarray:
        try:
            with self._lock:
                page = self._file.pages[index]
                pixels = page.asarray()
            return tiff_to_grey(pixels, page)
        except Exception as error:  # each codec has its own error types for damaged data
            raise FrameError(f"Page {index} of {self.path.name} is damaged. Save or copy the file again.") from error
