"""The documents to learn from, each with a tick, beside the lines of the one that is selected."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QCoreApplication, Qt, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QHeaderView, QTreeWidgetItem, QWidget

from ...engine.errors import InputError
from ..jobs.lesson import DOUBTS, LessonLine
from ..window.lane import Lane
from ..window.widgets import STRETCH, button, column, row, table
from .examples import Example, Examples

_SHOWN = 100  # lines of a document
_TICKS = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class Documents(QWidget):
    changed = Signal()  # which are ticked

    def __init__(self, lane: Lane) -> None:
        super().__init__()
        self._lane, self._lines, self._items = lane, dict[str, list[LessonLine]](), dict[str, QTreeWidgetItem]()
        self.list, self.examples = table(self.tr("Documents"), self.tr("Document"), self.tr("Lines")), Examples()
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.setFixedWidth(270)
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.all = button(self.tr("All"), partial(self._tick_all, True))
        self.none = button(self.tr("None"), partial(self._tick_all, False))
        self.setLayout(layout := row(column(self.list, row(self.all, self.none, STRETCH)), self.examples))
        layout.setStretch(1, 1)
        self.list.currentItemChanged.connect(self._show_lines)
        self.list.itemChanged.connect(self.changed)

    @property
    def lines(self) -> list[LessonLine]:
        return [line for lines in self._lines.values() for line in lines]

    @property
    def chosen(self) -> list[LessonLine]:
        ticked = {name for name, item in self._items.items() if item.checkState(0) == _TICKS[True]}
        return [line for line in self.lines if line.document in ticked and not line.doubt]

    def clear(self) -> None:
        self._lines, self._items = {}, {}
        self.list.clear()
        self._show_lines()

    def add(self, lines: Iterable[LessonLine]) -> None:
        """Those of whole documents."""
        for line in lines:
            self._lines.setdefault(line.document, []).append(line)
        for name in (name for name in self._lines if name not in self._items):
            count, usable = len(self._lines[name]), sum(not line.doubt for line in self._lines[name])
            counted = str(count) if usable == count else self.tr("{} of {}").format(usable, count)
            item = self._items[name] = QTreeWidgetItem([name, counted])
            item.setCheckState(0, _TICKS[True])
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.list.addTopLevelItem(item)
        if self._items and self.list.currentItem() is None:
            self.list.setCurrentItem(next(iter(self._items.values())))

    def _tick_all(self, ticked: bool) -> None:
        self.list.itemChanged.disconnect(self.changed)  # or the lines would be counted anew for each
        for item in self._items.values():
            item.setCheckState(0, _TICKS[ticked])
        self.list.itemChanged.connect(self.changed)
        self.changed.emit()

    def _show_lines(self) -> None:
        self._lane.cancel()
        item = self.list.currentItem()
        lines = self._lines.get(item.text(0), [])[:_SHOWN] if item else []
        self._lane.run(lambda: list(map(self._example, lines)), partial(self.examples.display, from_top=True))

    def _example(self, line: LessonLine) -> Example:
        self._lane.check()
        try:
            picture = QImage.fromData(line.png())
        except (InputError, OSError):  # training names it, and goes on without it
            picture = QImage()
        if not line.doubt:
            return Example(picture, line.text)
        why = QCoreApplication.translate("Lesson", DOUBTS[line.doubt])
        return Example(picture, line.text, {self.tr("Read as"): line.reading}, why)
