"""Reads a folder into files, and shows how each one went."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFormLayout,
    QGridLayout,
    QHeaderView,
    QTreeWidgetItem,
    QWidget,
)

from ....engine.errors import InkreadError
from ...library import Library
from ..lane import Lanes
from ..preferences import Preferences
from ..problems import sentence
from ..widgets import STRETCH, PathField, button, column, label, progress_bar, row, size_to, table, time_left
from .batch_worker import BatchWorker, Order
from .formats import format_names

if TYPE_CHECKING:
    from ...batch.inputs import Input
    from ...batch.run import Outcome

_REVIEWED = 10


class BatchDialog(QDialog):
    """Closing it leaves the batch running."""

    def __init__(
        self,
        library: Library,
        lanes: Lanes,
        preferences: Preferences,
        open_files: Callable[[list[Path]], None],
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Batch"))
        self._preferences, self._open_files, self.worker = preferences, open_files, BatchWorker(library, lanes, self)
        self._order: Order | None = None
        self._rows: dict[Input, QTreeWidgetItem] = {}
        self._outcomes: dict[Input, Outcome] = {}
        self._confidences: dict[Input, float] = {}
        self._build()
        self.source.changed.connect(self._source_changed)
        self.destination.changed.connect(self._enable)
        self.list.itemActivated.connect(self._activated)
        self.worker.listed.connect(self._listed)
        self.worker.page_read.connect(self._page_read)
        self.worker.file_done.connect(self._file_done)
        self.worker.progressed.connect(self._progressed)
        self.worker.ended.connect(self._ended)
        self._enable()

    def _build(self) -> None:
        self.source, self.destination = PathField(self.tr("Folder to read")), PathField(self.tr("Folder to save in"))
        self.formats = {key: QCheckBox(name) for key, name in format_names().items()}
        self.formats["txt"].setChecked(True)
        grid, self._choices = QGridLayout(), QWidget()
        for at, box in enumerate(self.formats.values()):
            grid.addWidget(box, *divmod(at, 5))
            box.toggled.connect(self._enable)
        form = QFormLayout(self._choices, verticalSpacing=10)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(self.tr("&Read:"), self.source)
        form.addRow(self.tr("Save &in:"), self.destination)
        form.addRow(self.tr("Formats:"), grid)
        self.list = table(self.tr("Files"), self.tr("File"), self.tr("State"), self.tr("Confidence"))
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.list.setColumnWidth(0, 260)
        self.bar = progress_bar()
        self.note = label(self.tr("Subfolders are read too, and your corrections are included."))
        self.start, self.pause = button(self.tr("Start"), self._start), button(self.tr("Pause"), self._pause)
        self.cancel, self.retry = button(self.tr("Cancel"), self.worker.cancel), button(self.tr("Retry"), self._retry)
        self.review = button(self.tr("Review the least confident"), self._review)
        self.results = button(self.tr("Open folder"), self._show_results)
        self.start.setDefault(True)
        buttons = row(self.review, self.results, STRETCH, self.retry, self.cancel, self.pause, self.start)
        self.setLayout(column(self._choices, self.list, self.bar, self.note, buttons, margin=16))
        size_to(self, 820, 540)

    def _source_changed(self) -> None:
        if (path := self.source.path) and path.name:
            self.destination.edit.setPlaceholderText(f"{path}-text")
        self._enable()

    def _wanted(self) -> Order | None:
        source, formats = self.source.path, tuple(key for key, box in self.formats.items() if box.isChecked())
        destination = self.destination.path or (Path(f"{source}-text") if source and source.name else None)
        settings = self._preferences.settings
        return (
            Order(source, destination, formats, settings.flowing, settings.numbers)
            if source and destination and formats
            else None
        )

    def _enable(self) -> None:
        running = self.worker.running
        self._choices.setEnabled(not running)
        self.start.setEnabled(not running and self._wanted() is not None)
        self.pause.setText(self.tr("Resume") if self.worker.paused else self.tr("Pause"))
        self.pause.setEnabled(running)
        self.cancel.setEnabled(running)
        self.retry.setEnabled(not running and bool(self._unfinished()))
        self.review.setEnabled(bool(self._confidences))
        self.results.setEnabled(bool(self._outcomes))

    def _unfinished(self) -> "list[Input]":
        return [item for item in self._rows if item not in self._outcomes or self._outcomes[item].failure]

    def _start(self) -> None:
        self._order = self._wanted()
        self._run(None)

    def _retry(self) -> None:
        for item in (again := self._unfinished()):
            self._rows[item].setText(1, self.tr("waiting"))
            self._outcomes.pop(item, None)
        self._run(again)

    def _run(self, only: "list[Input] | None") -> None:
        if self._order:
            self.worker.start(self._order, self._preferences.engine, only)
            self._progressed(0, None)
            self._enable()

    def _pause(self) -> None:
        self.worker.toggle_pause()
        self._progressed(self.bar.value() / 1000, None)
        self._enable()

    def _listed(self, inputs: "list[Input]") -> None:
        self.list.clear()
        # Files that are done already are not read again, and keep their confidence.
        self._outcomes, self._confidences = {}, {i: self._confidences[i] for i in inputs if i in self._confidences}
        self._rows = {i: QTreeWidgetItem([str(i.place.with_name(i.path.name)), self.tr("waiting")]) for i in inputs}
        self.list.addTopLevelItems(list(self._rows.values()))

    def _page_read(self, item: "Input", number: int) -> None:
        self._rows[item].setText(1, self.tr("reading, at page {}").format(number))

    def _file_done(self, outcome: "Outcome", confidence: float | None, warnings: list[str]) -> None:
        self._outcomes[outcome.input], shown = outcome, self._rows[outcome.input]
        if outcome.blank:
            numbers = self.tr("no text on page {}").format(", ".join(map(str, outcome.blank)))
            warnings = [*warnings, self.tr("no text") if len(outcome.blank) == outcome.pages else numbers]
        state = self.tr("done before") if outcome.skipped else "; ".join([self.tr("done"), *warnings])
        shown.setText(1, self.tr("failed: {}").format(outcome.failure) if outcome.failure else state)
        if confidence is not None and not outcome.failure:
            self._confidences[outcome.input] = confidence
        if outcome.input in self._confidences:
            shown.setText(2, f"{self._confidences[outcome.input]:.0%}")
        if not self.list.underMouse():
            self.list.scrollToItem(shown)
        self.review.setEnabled(bool(self._confidences))

    def _progressed(self, fraction: float, seconds: float | None) -> None:
        self.bar.setValue(round(1000 * fraction))
        rest = self.tr("paused") if self.worker.paused else time_left(seconds) if seconds else self.tr("reading…")
        self.note.setText(self.tr("Files: {} of {}, {}").format(len(self._outcomes), len(self._rows), rest))

    def _ended(self, error: InkreadError | None) -> None:
        left = [shown for item, shown in self._rows.items() if item not in self._outcomes]
        for shown in left:
            shown.setText(1, self.tr("not read"))
        failed = Counter(bool(outcome.failure) for outcome in self._outcomes.values())
        summary = self.tr("Done: {}. Failed: {}. Not read: {}.").format(failed[False], failed[True], len(left))
        if blank := sum(len(outcome.blank) for outcome in self._outcomes.values()):
            summary += " " + self.tr("Pages with no text: {}.").format(blank)
        self.note.setText(sentence(error or summary))
        self._enable()

    def _review(self) -> None:
        self._look_at(sorted(self._confidences, key=self._confidences.__getitem__)[:_REVIEWED])

    def _activated(self, shown: QTreeWidgetItem) -> None:
        self._look_at([item for item in self._rows if self._rows[item] is shown])

    def _look_at(self, items: "list[Input]") -> None:
        self.hide()
        self._open_files([item.path for item in items])
        if not self.worker.running:
            self.note.setText(self.tr("Start again to save the files that you have corrected since."))

    def _show_results(self) -> None:
        if self._order:
            QDesktopServices.openUrl(QUrl.fromLocalFile(self._order.destination))
