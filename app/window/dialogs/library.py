"""Searches every page that was ever read, and lists the documents, to open or to forget."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from ...library import Hit, Work
from ..desk.desk import Desk, Place
from ..lane import Handle
from ..theme import DOUBT, tinted
from ..views.welcome import progress_of
from ..widgets import agreed, button, column, table
from .frame import Dialog

_HITS, _WORKS = 200, 1000
_BEFORE = 36  # characters of a long line that are shown before the match
_SPAN = Qt.ItemDataRole.UserRole


class _Marker(QStyledItemDelegate):
    """Tints the match, without making rich text of the user's."""

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().paint(painter, option, index)
        if span := index.data(_SPAN):
            text, area = index.data(), option.rect.adjusted(6, 4, 0, -4)
            start, end = (option.fontMetrics.horizontalAdvance(text[:at]) for at in span)
            mark = area.adjusted(start - 1, 0, end + 1 - area.width(), 0)
            painter.fillRect(mark.intersected(option.rect), tinted(DOUBT, 80))


class LibraryDialog(Dialog):
    def __init__(self, desk: Desk, open_at: Callable[[Path, Place | None], None], parent: QWidget) -> None:
        about = self.tr("Every page that Inkread has read for you, whatever the case and accents.")
        super().__init__(parent, "library", self.tr("Search the library"), about)
        self._desk, self._open_at, self.lane = desk, open_at, desk.lanes.new()
        self._forgetting, self._searching = desk.lanes.new(finishing=True), Handle()
        self._found: list[Hit] | list[Work] = []
        self.wanted = QLineEdit(
            placeholderText=self.tr("A name, a phrase or a part of a word"), clearButtonEnabled=True
        )
        self.wanted.setAccessibleName(self.tr("Text to find"))
        self.wanted.installEventFilter(self)
        self.list = table(self.tr("Results"), "", "", "")
        self.list.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.list.setItemDelegateForColumn(0, _Marker(self.list))
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.go, self.forget = button(self.tr("Open"), self._open), button(self.tr("Forget…"), self._forget)
        self.fill(
            column(self.wanted, self.list),
            [self.forget, button(self.tr("Close"), self.reject), self.go],
            self.go,
            900,
            560,
        )
        self._soon = QTimer(self, singleShot=True, interval=120)
        self._soon.timeout.connect(self._search)
        self.wanted.textChanged.connect(lambda: self._soon.start())
        self.list.itemSelectionChanged.connect(self._enable)
        self.list.itemDoubleClicked.connect(self._open)
        for lane in (self.lane, self._forgetting):
            lane.failed.connect(partial(self.say, problem=True))

    @property
    def busy(self) -> bool:
        return self._soon.isActive() or self.lane.busy or self._forgetting.busy

    def begin(self) -> None:
        self.show()
        self.activateWindow()
        self.wanted.selectAll()
        self.wanted.setFocus()
        self._search()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrows go through the results while the cursor stays in the text."""
        pressed = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if pressed and isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.list.keyPressEvent(event)
            return True
        return False

    def _search(self, _: object = None) -> None:
        library, text = self._desk.library, self.wanted.text().strip()
        self._searching.cancel()
        self.say(self.tr("Searching…"))
        if text:
            self._searching = self.lane.run(partial(library.find, text, _HITS, self.lane.check), self._show_hits)
        else:
            self._searching = self.lane.run(library.works, self._show_works)

    def _show_hits(self, hits: list[Hit]) -> None:
        items = []
        for hit in hits:
            cut = max(hit.span[0] - _BEFORE, 0)
            text = "…" * bool(cut) + hit.text[cut:].replace("\t", " ")
            items.append(item := QTreeWidgetItem([text, hit.path.name, str(hit.number)]))
            item.setData(0, _SPAN, [at - cut + bool(cut) for at in hit.span])
        self._show(hits, items, {self.tr("Line"): 0, self.tr("File"): 240, self.tr("Page"): 60})
        words = self.tr("The latest {} lines; type more to narrow it.") if len(hits) == _HITS else self.tr("Lines: {}")
        self.say(words.format(len(hits)) if hits else self.tr("Nothing was found."))

    def _show_works(self, works: list[Work]) -> None:
        rows = ([work.path.name, str(work.path.parent), progress_of(work)[0]] for work in works[:_WORKS])
        headings = {self.tr("Document"): 0, self.tr("Folder"): 300, self.tr("Progress"): 220}
        self._show(works, list(map(QTreeWidgetItem, rows)), headings)
        words = self.tr("Documents: {}. Pages: {}.").format(len(works), sum(work.read for work in works))
        self.say(words + (" " + self.tr("The latest {} are listed.").format(_WORKS)) * (len(works) > _WORKS))

    def _show(self, found: list[Hit] | list[Work], items: list[QTreeWidgetItem], headings: dict[str, int]) -> None:
        self.list.clear()
        self._found = found
        self.list.setHeaderLabels(list(headings))
        for at, width in enumerate(headings.values()):
            self.list.setColumnWidth(at, width)
        self.list.addTopLevelItems(items)
        if items:
            self.list.setCurrentItem(items[0])
        self._enable()

    @property
    def _chosen(self) -> list[Hit | Work]:
        return [self._found[index.row()] for index in self.list.selectionModel().selectedRows()]

    def _enable(self) -> None:
        for one in (self.go, self.forget):
            one.setEnabled(bool(self._chosen))

    def _open(self) -> None:
        for one in self._chosen[:1]:
            self.hide()
            self._open_at(
                one.path, Place(one.document, one.number, one.line, one.span) if isinstance(one, Hit) else None
            )

    def _forget(self) -> None:
        names, desk = {one.document: one.path.name for one in self._chosen}, self._desk
        question = self.tr(
            "Forget the text, corrections and confirmed lines of {}? This cannot be undone. Your own files stay."
        )
        which = next(iter(names.values())) if len(names) == 1 else self.tr("{} documents").format(len(names))
        if agreed(self, question.format(which), self.tr("Forget")):
            desk.drafts.save()
            if files := [file for file in desk.files if file.document in names]:
                desk.remove(files, forgotten=True)
            self.say(self.tr("Forgetting…"))
            self._forgetting.run(partial(desk.library.forget, names), self._forgotten)

    def _forgotten(self, _: None) -> None:
        self._desk.pages_changed.emit()
        self._search()
