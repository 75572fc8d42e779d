"""A few choices side by side or one above another, each on a card with a line that explains it."""

from collections.abc import Mapping
from typing import Generic, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QButtonGroup, QFrame, QRadioButton, QWidget

from ..window.widgets import STRETCH, column, label, row

T = TypeVar("T")


class _Card(QFrame):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setObjectName("option")
        self.button, self.meaning = QRadioButton(name), label(quiet=True)
        self.meaning.setIndent(23)  # under the button's words
        self.setLayout(layout := column(self.button, self.meaning, STRETCH, margin=10))
        layout.setSpacing(3)
        self.button.toggled.connect(self._mark)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.button.click()

    def _mark(self, chosen: bool) -> None:
        self.setProperty("chosen", chosen)
        self.style().polish(self)


class Options(QWidget, Generic[T]):
    changed = Signal()

    def __init__(self, names: Mapping[T, str], stacked: bool = False) -> None:
        super().__init__()
        self._cards, group = {value: _Card(name) for value, name in names.items()}, QButtonGroup(self)
        self.setLayout(layout := (column if stacked else row)(*self._cards.values()))
        for at, card in enumerate(self._cards.values()):
            group.addButton(card.button)
            layout.setStretch(at, not stacked)
        self.choose(next(iter(names)))
        group.buttonToggled.connect(lambda _, chosen: chosen and self.changed.emit())

    @property
    def chosen(self) -> T:
        return next(value for value, card in self._cards.items() if card.button.isChecked())

    def choose(self, value: T) -> None:
        self._cards[value].button.setChecked(True)

    def explain(self, value: T, meaning: str) -> None:
        self._cards[value].meaning.setText(meaning)
        self._cards[value].button.setAccessibleDescription(meaning)
