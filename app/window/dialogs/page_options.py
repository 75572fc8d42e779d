"""How an export shows pages and numbers. The export and batch dialogs share these, and the settings keep them."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from ....engine.config import ExportOptions
from ....engine.export.formats import options_for
from ..preferences import Preferences
from ..widgets import Part, check_box, choice, grid


class PageOptions(QObject):
    def __init__(self, preferences: Preferences, parent: QObject) -> None:
        super().__init__(parent)
        self._preferences = preferences
        papers = {"auto": self.tr("As the page"), "a4": "A4", "a5": "A5", "a3": "A3"}
        qualities = {"original": self.tr("As the original"), "medium": self.tr("Medium")}
        numbers = {
            "auto": self.tr("As the document shows"),
            "point": self.tr("With a decimal point: 1,234.50"),
            "comma": self.tr("With a decimal comma: 1.234,50"),
            "text": self.tr("Keep every cell as text"),
        }
        self.choices = {
            "paper": choice(papers | {"letter": self.tr("US Letter"), "legal": self.tr("US Legal")}),
            "quality": choice(qualities | {"small": self.tr("Small, for e-mail")}),
            "colour": choice(
                {"keep": self.tr("As the original"), "grey": self.tr("Grey"), "bw": self.tr("Black and white")}
            ),
            "numbers": choice(numbers),
        }
        self.boxes = {
            "clean": check_box(self.tr("Crop and flatten photos")),
            "split_spreads": check_box(self.tr("Split facing pages")),
            "skip_blank": check_box(self.tr("Leave out blank pages")),
            "pictures": check_box(self.tr("Include pictures")),
            "pdfa": check_box(self.tr("PDF/A, for archives")),
            "flowing": check_box(self.tr("Flowing paragraphs")),
        }
        for name, box in self.boxes.items():
            box.toggled.connect(partial(self._ticked, name))
        for name, box in self.choices.items():
            box.currentIndexChanged.connect(partial(self._chosen, name))
        names = self.tr("Pape&r:"), self.tr("&Quality:"), self.tr("&Colour:"), self.tr("&Numbers:")
        self.rows: list[tuple[str, Part]] = [*zip(names, self.choices.values(), strict=True)]
        self.rows.append(("", grid(self.boxes.values(), 2)))
        preferences.changed.connect(self._show)
        self._show()

    def _ticked(self, name: str, on: bool) -> None:
        self._preferences.update(**{name: on})

    def _chosen(self, name: str, _: int) -> None:
        self._preferences.update(**{name: self.choices[name].currentData()})

    def _show(self) -> None:
        settings = self._preferences.settings
        for name, box in self.boxes.items():
            box.setChecked(getattr(settings, name))
        for name, box in self.choices.items():
            box.setCurrentIndex(box.findData(getattr(settings, name)))

    def offer_for(self, formats: Collection[str]) -> None:
        """Only what makes a difference to one of them."""
        usual = ExportOptions()
        others = {name: not getattr(usual, name) for name in self.boxes}
        others |= {name: box.itemData(1) for name, box in self.choices.items()}
        for name, control in (self.boxes | self.choices).items():
            other = replace(usual, **{name: others[name]})
            control.setEnabled(any(options_for(format, other) != options_for(format, usual) for format in formats))
