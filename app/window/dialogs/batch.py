"""Reads a folder into files, and shows how each one went."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QIcon
from PySide6.QtWidgets import QHeaderView, QSizePolicy, QTreeWidgetItem, QWidget

from ....engine.errors import InkreadError
from ....engine.export.formats import MERGEABLE
from ...library import Library
from ..lane import Lanes
from ..messages import translated
from ..preferences import Preferences
from ..theme import CONFIRMED, GRAVE_DOUBT, colour, icon
from ..widgets import STRETCH, PathField, button, check_box, column, grid, label, progress_bar, row, table, time_left
from .batch_worker import BatchWorker, Order
from .formats import format_names
from .frame import Dialog, form
from .page_options import PageOptions

if TYPE_CHECKING:
    from ...batch.inputs import Input
    from ...batch.run import Outcome

_REVIEWED = 10
_MARKS = {False: ("done", CONFIRMED), True: ("problem", GRAVE_DOUBT)}


class BatchDialog(Dialog):
    """Closing it leaves the batch running."""

    def __init__(
        self,
        library: Library,
        lanes: Lanes,
        preferences: Preferences,
        open_files: Callable[[list[Path]], None],
        parent: QWidget,
    ) -> None:
        about = self.tr("Reads a folder and its subfolders into files, with your corrections.")
        super().__init__(parent, "batch", self.tr("Batch"), about)
        self._preferences, self._open_files, self.worker = preferences, open_files, BatchWorker(library, lanes, self)
        self._order: Order | None = None
        self._rows: dict[Input, QTreeWidgetItem] = {}
        self._outcomes: dict[Input, Outcome] = {}
        self._confidences: dict[Input, float] = {}
        self._build()
        self.source.changed.connect(self._source_changed)
        self.destination.changed.connect(self._enable)
        self.list.itemActivated.connect(self._activated)
        self.list.currentItemChanged.connect(self._explain)
        self.worker.listed.connect(self._listed)
        self.worker.arrived.connect(self._arrived)
        self.worker.page_read.connect(self._page_read)
        self.worker.file_done.connect(self._file_done)
        self.worker.progressed.connect(self._progressed)
        self.worker.ended.connect(self._ended)
        self._enable()

    def _build(self) -> None:
        self.source, self.destination = PathField(self.tr("Folder to read")), PathField(self.tr("Folder to save in"))
        last = self._preferences.settings.batch_formats
        self.formats = {key: check_box(name, key in last) for key, name in format_names().items()}
        self._choices, self.options = QWidget(), PageOptions(self._preferences, self)
        self.merge, self.keep = check_box(self.tr("All as one document")), check_box(self.tr("Add to the library"))
        self.watch = check_box(self.tr("Keep watching for new files"))
        self.keep.setToolTip(self.tr("So that these pages can be searched, and need not be read again"))
        apart = ", ".join(name for key, name in format_names().items() if key not in MERGEABLE)
        self.merge.setToolTip(self.tr("Not while watching, nor in these formats: {}").format(apart))
        for box in (*self.formats.values(), self.merge, self.watch):
            box.toggled.connect(self._enable)
        rows = (self.tr("&Read:"), self.source), ("", self.watch), (self.tr("Save &in:"), self.destination)
        saving = (self.tr("Formats:"), grid(self.formats.values(), 3)), ("", row(self.merge, self.keep, STRETCH))
        self._choices.setLayout(form(*rows, *saving, self.tr("Options"), *self.options.rows))
        self._choices.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self.list = table(self.tr("Files"), self.tr("File"), self.tr("State"), self.tr("Sure"))
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.list.setColumnWidth(0, 190)
        self.list.setColumnWidth(2, 52)
        self.bar, self.detail = progress_bar(), label()
        self.detail.hide()
        self.start, self.pause = button(self.tr("Start"), self._start), button(self.tr("Pause"), self._pause)
        self.cancel, self.retry = button(self.tr("Stop"), self.worker.cancel), button(self.tr("Retry"), self._retry)
        self.review = button(self.tr("Review the least confident"), self._review)
        self.results = button(self.tr("Open folder"), self._show_results)
        outcome = column(self.list, self.detail, self.bar, row(self.review, self.results, STRETCH))
        (body := row(self._choices, outcome)).setSpacing(20)
        self.fill(body, [self.retry, self.cancel, self.pause, self.start], self.start, 1160, 620)

    def _source_changed(self) -> None:
        if (path := self.source.path) and path.name:
            self.destination.edit.setPlaceholderText(f"{path}-text")
        self._enable()

    def _wanted(self) -> Order | None:
        source, formats = self.source.path, tuple(key for key, box in self.formats.items() if box.isChecked())
        destination = self.destination.path or (Path(f"{source}-text") if source and source.name else None)
        if not (source and destination and formats):
            return None
        merge = (
            (source.resolve().name or self.tr("Pages")) if self.merge.isEnabled() and self.merge.isChecked() else None
        )
        options = self._preferences.settings.export_options
        return Order(source, destination, formats, options, merge, self.keep.isChecked(), self.watch.isChecked())

    def _enable(self) -> None:
        running = self.worker.running
        self._choices.setEnabled(not running)
        formats = [key for key, box in self.formats.items() if box.isChecked()]
        self.merge.setEnabled(set(formats) <= set(MERGEABLE) and not self.watch.isChecked())
        self.options.offer_for(formats)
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
        if self._order:
            self._preferences.update(batch_formats=self._order.formats)
        self._run(None)

    def _retry(self) -> None:
        for item in (again := self._unfinished()):
            self._set_state(self._rows[item], self.tr("waiting"))
            self._outcomes.pop(item, None)
        self._run(None if self._order and self._order.merge else again)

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
        self._rows = {}
        self._arrived(inputs)

    def _arrived(self, inputs: "list[Input]") -> None:
        """In a watched folder, a file comes again when it has changed."""
        new = {i: QTreeWidgetItem([str(i.place.with_name(i.path.name))]) for i in inputs if i not in self._rows}
        self._rows |= new
        for item in inputs:
            self._outcomes.pop(item, None)
            self._set_state(self._rows[item], self.tr("waiting"))
        self.list.addTopLevelItems(list(new.values()))
        self._progressed(0, None)

    def _set_state(self, shown: QTreeWidgetItem, state: str, failed: bool | None = None) -> None:
        """`failed` is None while it is not known."""
        shown.setText(1, state)
        if failed is not None or not shown.icon(1).isNull():
            shown.setIcon(1, QIcon() if failed is None else icon(*_MARKS[failed]))
            for at in range(2):
                shown.setData(at, Qt.ItemDataRole.ForegroundRole, colour("problem") if failed else None)
        if shown is self.list.currentItem():
            self._explain(shown)

    def _explain(self, shown: QTreeWidgetItem | None) -> None:
        """In full, where the list has cut it short."""
        cut = shown and self.fontMetrics().horizontalAdvance(shown.text(1)) > self.list.columnWidth(1) - 40
        self.detail.setText(f"{shown.text(0)}: {shown.text(1)}" if shown else "")
        self.detail.setVisible(bool(cut))

    def _page_read(self, item: "Input", number: int) -> None:
        self._rows[item].setText(1, self.tr("reading, at page {}").format(number))

    def _file_done(self, outcome: "Outcome", confidence: float | None, warnings: list[str]) -> None:
        self._outcomes[outcome.input], shown = outcome, self._rows[outcome.input]
        if outcome.blank:
            numbers = self.tr("no text on page {}").format(", ".join(map(str, outcome.blank)))
            warnings = [*warnings, self.tr("no text") if len(outcome.blank) == outcome.pages else numbers]
        state = self.tr("done before") if outcome.skipped else "; ".join([self.tr("done"), *map(translated, warnings)])
        state = self.tr("failed: {}").format(translated(outcome.failure)) if outcome.failure else state
        self._set_state(shown, state, bool(outcome.failure))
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
        if self._order and self._order.watch and len(self._outcomes) == len(self._rows) and not self.worker.paused:
            rest = self.tr("waiting for more…")
        self.say(self.tr("Files: {} of {}, {}").format(len(self._outcomes), len(self._rows), rest))

    def _ended(self, error: InkreadError | None) -> None:
        left = [shown for item, shown in self._rows.items() if item not in self._outcomes]
        for shown in left:
            shown.setText(1, self.tr("not read"))
        failed = Counter(bool(outcome.failure) for outcome in self._outcomes.values())
        summary = self.tr("Done: {}. Failed: {}. Not read: {}.").format(failed[False], failed[True], len(left))
        if blank := sum(len(outcome.blank) for outcome in self._outcomes.values()):
            summary += " " + self.tr("Pages with no text: {}.").format(blank)
        self.say(error or summary, problem=bool(error or failed[True]))
        if first := next((item for item, outcome in self._outcomes.items() if outcome.failure), None):
            self.list.setCurrentItem(self._rows[first])
        self._enable()

    def _review(self) -> None:
        self._look_at(sorted(self._confidences, key=self._confidences.__getitem__)[:_REVIEWED])

    def _activated(self, shown: QTreeWidgetItem) -> None:
        self._look_at([item for item in self._rows if self._rows[item] is shown])

    def _look_at(self, items: "list[Input]") -> None:
        self.hide()
        self._open_files([item.path for item in items])
        if not self.worker.running:
            self.say(self.tr("Start again to save the files that you have corrected since."))

    def _show_results(self) -> None:
        if self._order:
            QDesktopServices.openUrl(QUrl.fromLocalFile(self._order.destination))
