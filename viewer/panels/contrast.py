"""The grey levels that are shown as black and as white."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QWidget
from superqt import QDoubleRangeSlider

from viewer.picture.canvas import Canvas


class ContrastControl(QWidget):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__(minimumWidth=280)
        self._canvas = canvas
        self.slider, self._reading = QDoubleRangeSlider(Qt.Orientation.Horizontal), QLabel()
        stretch, full = QPushButton("Stretch"), QPushButton("Full range")
        grid = QGridLayout(self)
        grid.addWidget(self._reading, 0, 0, 1, 2)
        grid.addWidget(self.slider, 1, 0, 1, 2)
        grid.addWidget(stretch, 2, 0)
        grid.addWidget(full, 2, 1)
        stretch.clicked.connect(canvas.stretch_levels)
        full.clicked.connect(lambda: canvas.set_levels(*canvas.level_range))
        self.slider.valueChanged.connect(lambda levels: canvas.set_levels(*levels))
        canvas.levels_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        black, white = self._canvas.levels
        self._reading.setText(f"Black {black:.5g}, white {white:.5g}\nFor the screen only; no measurement changes.")
        self.slider.blockSignals(True)
        self.slider.setRange(*self._canvas.level_range)
        self.slider.setValue((black, white))
        self.slider.blockSignals(False)
