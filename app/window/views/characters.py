"""A palette of the characters that a keyboard lacks."""

import unicodedata
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy, QToolButton

from ..widgets import STRETCH, choice, row, tool_button

_ACROSS = 33


class CharacterPalette(QFrame):
    chosen = Signal(str)

    def __init__(self, tools: list[QAction]) -> None:
        super().__init__()
        self.setObjectName("panel")
        sets = {
            "àáâãäåæçèéêëìíîïñòóôõöøœßùúûüÿ": self.tr("Western Europe"),
            "ąăćčďđęěğıłľńňőřśšşșťțůűýźżžðþ": self.tr("Central and northern Europe"),
            "ſʒȝƿāēīōūẽĩũꝑꝓꝗꝛꝝꝯ⁊℞ᵃᵉᵒʳˢᵗ†‡⸗¬": self.tr("Old writing"),
            "„“”‚‘’«»‹›–—…·•§¶¡¿ºª№©®™*⁂[]⟨⟩": self.tr("Punctuation"),
            "€£$¢¥ƒ₰℔°′″½⅓⅔¼¾⅛¹²³±×÷≈≠≤≥‰µ∞": self.tr("Money and measures"),
            "αβγδεζηθικλμνξοπρσςτυφχψω": self.tr("Greek"),
            "άέήίόύώϊϋΐΰ": self.tr("Greek with accents"),
            "абвгдеёжзийклмнопрстуфхцчшщъыьэюя": self.tr("Russian"),
            "ґєіїўђѓѕјљњћќџѣѳѵ": self.tr("Other and old Cyrillic"),
        }
        self.set, self._grid, self.keys = choice(sets), QGridLayout(), list[QToolButton]()
        self.set.setAccessibleName(self.tr("Kind of characters"))
        self.set.currentIndexChanged.connect(self._fill)
        self._grid.setSpacing(1)
        self.setLayout(row(self.set, self._grid, STRETCH, *map(tool_button, tools), margin=6))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def showEvent(self, event: object) -> None:
        if not self.keys:
            self._fill()

    def _fill(self) -> None:
        """Capitals go beneath their small letters."""
        for key in self.keys:
            key.hide()
            key.deleteLater()
        self.keys, small = [], self.set.currentData()[:_ACROSS]
        for at, letter in enumerate(small):
            self._add(letter, 0, at)
            if len(capital := letter.upper()) == 1 and capital != letter and letter not in "µƒſ":
                self._add(capital, 1, at)

    def _add(self, character: str, line: int, place: int) -> None:
        (key := QToolButton(autoRaise=True)).setText(character)
        key.setToolTip(unicodedata.name(character).capitalize())
        font = key.font()
        font.setPointSizeF(1.25 * font.pointSizeF())
        key.setFont(font)
        key.setMaximumWidth(30)
        key.setMinimumWidth(16)
        key.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the cursor in the text
        key.clicked.connect(partial(self.chosen.emit, character))
        self._grid.addWidget(key, line, place)
        self.keys.append(key)
