"""Asks what to export, and where."""

import re
from collections import defaultdict
from itertools import count
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QLineEdit, QRadioButton, QWidget

from ....engine.export.formats import MERGEABLE, SUFFIXES
from ....resources import SAMPLES
from ...batch.ranges import PageRanges
from ..desk.desk import Desk
from ..desk.files import OpenFile, PageRef
from ..desk.output import Output
from ..preferences import Preferences
from ..widgets import button, choice, column, row
from .formats import format_names
from .frame import Dialog, form
from .page_options import PageOptions


class ExportDialog(Dialog):
    def __init__(self, desk: Desk, output: Output, preferences: Preferences, parent: QWidget) -> None:
        super().__init__(
            parent, "export", self.tr("Export"), self.tr("With your corrections. Your files stay as they are.")
        )
        self._desk, self._output, self._preferences, self._folder = desk, output, preferences, None
        names = {format: f"{name} ({SUFFIXES[format]})" for format, name in format_names().items()}
        self.format = choice(names, preferences.settings.export_format)
        self.whole, self.file, self.page = QRadioButton(), QRadioButton(self.tr("This file")), QRadioButton()
        self.some, self.ranges = QRadioButton(self.tr("These:")), QLineEdit(placeholderText="1-3, 7, 10-")
        self.ranges.setAccessibleName(self.tr("Pages, by their numbers in the list"))
        self.everything = QRadioButton(self.tr("Each file by itself, into a folder"))
        self.options, self.save = PageOptions(preferences, self), button(self.tr("Save as…"), self.accept)
        which = column(self.whole, self.file, self.page, row(self.some, self.ranges), self.everything)
        which.setSpacing(5)
        rows = (self.tr("&Format:"), self.format), (self.tr("Pages:"), which)
        body = form(*rows, self.tr("Options"), *self.options.rows)
        self.fill(body, [button(self.tr("Cancel"), self.reject), self.save], self.save, 580)
        self.ranges.textEdited.connect(lambda: self.some.setChecked(True))
        radios = self.whole, self.file, self.page, self.some, self.everything
        for signal in (self.format.currentIndexChanged, self.ranges.textChanged, *(one.toggled for one in radios)):
            signal.connect(lambda: self._describe())

    def open(self) -> None:
        desk, several = self._desk, len(self._desk.files) > 1
        self.whole.setText(self.tr("All {} as one document").format(len(desk.kept)))
        self.page.setText(
            self.tr("The {} that are selected").format(len(desk.chosen))
            if desk.chosen[1:]
            else self.tr("This page only")
        )
        for radio in (self.whole, self.everything):
            radio.setEnabled(several)
        for part in (self.page, self.some, self.ranges):
            part.setEnabled(len(desk.pages) > 1)
        (self.page if desk.chosen[1:] else self.whole if several else self.file).setChecked(True)
        self._describe()
        super().open()

    def _pages(self) -> list[PageRef]:
        """In the list's order. Raises ValueError for the ranges."""
        desk = self._desk
        if self.page.isChecked():
            return [page for page in desk.chosen if page not in desk.left_out or not desk.chosen[1:]]
        if self.some.isChecked():
            wanted = PageRanges.parse(self.ranges.text())
            return [page for at, page in enumerate(desk.pages, 1) if at in wanted and page not in desk.left_out]
        return [page for page in desk.kept if not self.file.isChecked() or (desk.page and page.file is desk.page.file)]

    def _describe(self) -> None:
        format, pages, problem = self.format.currentData(), [], ""
        try:
            pages = self._pages()
        except ValueError:
            problem = self.tr("Give numbers from the list, such as 1-3, 7")
        if len({page.file for page in pages}) > 1 and format not in MERGEABLE and not self.everything.isChecked():
            problem = self.tr("This format holds one file. Export each by itself")
        problem = problem or self.tr("No page is left to export") * (not pages)
        self.say(problem or self.tr("Pages: {}").format(len(pages)), bool(problem))
        self.save.setEnabled(not problem)
        self.options.offer_for([format])

    def accept(self) -> None:
        if not self.save.isEnabled():
            return
        pages, format, targets = self._pages(), self.format.currentData(), {}
        if self.everything.isChecked():
            if folder := QFileDialog.getExistingDirectory(self, self.tr("Export into")):
                targets = _targets(pages, Path(folder), SUFFIXES[format])
        elif path := self._ask_for_path(pages[0].file.path, format):
            targets = {path: pages}
        if targets:
            self._preferences.update(export_format=format)
            self._output.export(targets, format)
            super().accept()

    def _ask_for_path(self, source: Path, format: str) -> Path | None:
        own = source.parent in (self._desk.library.pasted, SAMPLES)
        documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
        suffix, folder = SUFFIXES[format], self._folder or (documents if own else source.parent)
        name = source.stem + "-text" * (source.suffix.lower() == suffix) + suffix
        kinds = f"{format_names()[format]} (*{suffix})"
        if not (chosen := QFileDialog.getSaveFileName(self, self.tr("Export"), str(folder / name), kinds)[0]):
            return None
        path, self._folder = Path(chosen), Path(chosen).parent
        # The dialog has asked about replacing a file of the name that was typed, and about no other.
        completed = path.with_name(path.name + suffix)
        return path if path.suffix or completed.exists() else completed


def _targets(pages: list[PageRef], folder: Path, suffix: str) -> dict[Path, list[PageRef]]:
    """Under names that are not in the folder yet."""
    taken = {path.name.casefold() for path in folder.iterdir()}
    taken |= {re.sub(r"\.\d{4}(?=\.page\.xml$)", "", name) for name in taken}  # a PAGE file for each page
    targets, files = {}, defaultdict[OpenFile, list[PageRef]](list)
    for page in pages:
        files[page.file].append(page)
    for file, own in files.items():
        names = (file.path.stem + f"-{number}" * (number > 1) + suffix for number in count(1))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        targets[folder / name] = own
    return targets
