"""The confirmed lines, which are what the wizard teaches from."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from ...library import ConfirmedLine
from ...models import free_name
from ..desk.desk import Desk
from ..views.proof_view import LinePicture
from ..widgets import agreed, button, column, table
from .frame import Dialog


class ConfirmedDialog(Dialog):
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        about = self.tr("The lines that you confirmed while proofreading. Inkread can be taught from them.")
        super().__init__(parent, "proofread", self.tr("Confirmed lines"), about)
        self._desk, self._library, self.lane = desk, desk.library, desk.lanes.new(finishing=True)
        self._lines: list[ConfirmedLine] = []
        self.picture = LinePicture()
        self.list = table(self.tr("Confirmed lines"), self.tr("Text"), self.tr("File"), self.tr("Page"))
        self.list.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.setColumnWidth(1, 170)
        self.list.setColumnWidth(2, 50)
        self.list.itemSelectionChanged.connect(self._chosen)
        self.export, self.delete = button(self.tr("Export…"), self._export), button(self.tr("Delete"), self._delete)
        self.erase = button(self.tr("Erase the whole library…"), self._erase)
        close = button(self.tr("Close"), self.accept)
        self.fill(column(self.list, self.picture), [self.erase, self.delete, self.export, close], close, 820, 540)
        self.lane.failed.connect(lambda error: self.say(error, problem=True))
        self.finished.connect(self.lane.retire)
        self._load()

    def _load(self, _: object = None) -> None:
        self._desk.drafts.catch_up()
        self.lane.run(self._library.confirmed_lines, self._show)

    def _show(self, lines: list[ConfirmedLine]) -> None:
        self.list.clear()
        self._lines = lines
        self.list.addTopLevelItems([QTreeWidgetItem([line.text, line.name, str(line.number)]) for line in lines])
        for at in range(min(len(lines), 1)):
            self.list.setCurrentIndex(self.list.model().index(at, 0))
        self.say(self.tr("Lines: {}").format(len(lines)) if lines else self.tr("None yet. F2 starts proofreading."))
        self.export.setEnabled(bool(lines))
        self._chosen()

    @property
    def _selected(self) -> list[ConfirmedLine]:
        return [self._lines[index.row()] for index in self.list.selectionModel().selectedRows()]

    def _chosen(self) -> None:
        lines = self._selected
        self.picture.image = QImage.fromData((self._library.picture(lines[0].id) if lines else None) or b"")
        self.picture.update()
        self.delete.setEnabled(bool(lines))

    def _export(self) -> None:
        if chosen := QFileDialog.getExistingDirectory(self, self.tr("Export the confirmed lines into")):
            folder = free_name(Path(chosen), "confirmed lines")
            words = self.tr("Lines saved: {}, in {}")
            self.lane.run(lambda: self._library.export_lines(folder), lambda n: self.say(words.format(n, folder)))

    def _delete(self) -> None:
        lines = self._selected
        question = self.tr(
            "Delete the selected lines ({}) from what Inkread is taught? Their text stays on their pages."
        )
        if agreed(self, question.format(len(lines)), self.tr("Delete")):
            self.lane.run(lambda: self._library.delete_lines(lines), self._load)

    def _erase(self) -> None:
        question = self.tr(
            "Erase every reading, correction, confirmed line and pasted picture? This cannot be undone. "
            "Your files, models and training runs stay."
        )
        if agreed(self, question, self.tr("Erase")):
            self._desk.remove(self._desk.files, forgotten=True)
            self.setCursor(Qt.CursorShape.BusyCursor)
            self.lane.run(self._library.erase, self._erased)

    def _erased(self, _: None) -> None:
        self.unsetCursor()
        self._desk.pages_changed.emit()
        self._load()
