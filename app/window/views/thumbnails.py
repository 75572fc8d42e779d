"""The list of open pages, in which they are selected and dragged into order. Only those in sight have a picture."""

from functools import partial

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QDropEvent, QImage, QKeyEvent, QResizeEvent, QTransform
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ..desk.arranging import Arranging
from ..desk.desk import Desk
from ..desk.files import PageRef
from ..desk.pictures import thumbnail
from ..desk.reading import ReadingQueue
from .page_row import HEADING, HEIGHT, SIDE, PageRow, PageRowDelegate

_KEPT = 120


class Thumbnails(QListWidget):
    menu_asked = Signal(object)  # the place on screen

    def __init__(self, desk: Desk, reading: ReadingQueue, arranging: Arranging) -> None:
        super().__init__()
        self.setObjectName("pages")
        self.setAccessibleName(self.tr("Pages"))
        self.setItemDelegate(PageRowDelegate(self.row_at, self))
        self.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setMinimumWidth(150)
        self._desk, self._reading, self._arranging, self._lane = desk, reading, arranging, desk.lanes.new()
        self._pages: list[PageRef] = []
        self._places: dict[PageRef, int] = {}
        self._pictures: dict[PageRef, QImage] = {}  # oldest first
        self._turns, self._filling = dict[PageRef, int](), False
        self._soon = QTimer(self, singleShot=True, interval=60)
        self._soon.timeout.connect(self._fetch)
        self.verticalScrollBar().valueChanged.connect(lambda: self._soon.start())
        self.currentRowChanged.connect(self._went_to)
        self.itemSelectionChanged.connect(self._chose)
        desk.pages_changed.connect(self._fill)
        desk.turned.connect(self._follow)
        desk.drafts.changed.connect(self._describe)
        desk.picture_changed.connect(self._soon.start)

    def row_at(self, at: int) -> PageRow:
        page = self._pages[at]
        summary, picture = self._desk.drafts.summary(page), self._pictures.get(page, QImage())
        return PageRow(
            page.file.path.name if self._heads_a_file(at) else "",
            self.tr("Page {}").format(page.number) if page.file.count > 1 else page.file.path.name,
            self._state(page),
            summary.confirmed / summary.lines if summary and summary.lines else 0,
            picture.transformed(QTransform().rotate(90 * self._turns.get(page, 0))),
            at + 1,
            page in self._desk.left_out,
            page in self._reading.failures,
            at > 0 and page.file.count == 1 < self._pages[at - 1].file.count,
        )

    def _heads_a_file(self, at: int) -> bool:
        file = self._pages[at].file
        return file.count > 1 and (at == 0 or self._pages[at - 1].file is not file)

    def _state(self, page: PageRef) -> str:
        summary = self._desk.drafts.summary(page)
        if page in self._desk.left_out:
            return self.tr("left out")
        if page in self._reading.failures:
            return self.tr("cannot be read")
        if not summary or not summary.read_with:
            return self.tr("not read yet")
        if not summary.lines:
            return self.tr("no text")
        if summary.confirmed:
            return self.tr("{} of {} confirmed").format(summary.confirmed, summary.lines)
        return self.tr("{} doubtful").format(summary.doubts) if summary.doubts else self.tr("read")

    def _fill(self) -> None:
        """The rows stay, and stand for other pages."""
        chosen, self._filling = self._desk.chosen, True
        self._pages, self._places = list(self._desk.pages), {page: at for at, page in enumerate(self._desk.pages)}
        self._pictures = {page: picture for page, picture in self._pictures.items() if page in self._places}
        self.model().removeRows(len(self._pages), max(self.count() - len(self._pages), 0))
        self.addItems([""] * (len(self._pages) - self.count()))
        for at, page in enumerate(self._pages):
            self._caption(item := self.item(at), page)
            item.setSizeHint(QSize(SIDE, HEIGHT + HEADING * self._heads_a_file(at)))
        self._filling = False
        self._select(chosen)

    def _caption(self, item: QListWidgetItem, page: PageRef) -> None:
        """For screen readers, since the delegate draws the row."""
        number = self.tr("Page {}").format(page.number) * (page.file.count > 1)
        item.setText(f"{page.file.path.name} {number}\n{self._state(page)}")

    def _follow(self) -> None:
        if (page := self._desk.page) and self.currentRow() != self._places.get(page, self.currentRow()):
            self._select(self._desk.chosen)
        self._soon.start()

    def _select(self, pages: list[PageRef]) -> None:
        self._filling, selection, flag = True, QItemSelection(), QItemSelectionModel.SelectionFlag
        for index in (self.model().index(self._places[page], 0) for page in pages if page in self._places):
            selection.select(index, index)
        if self._desk.page and self._desk.page in self._places:
            self.setCurrentRow(self._places[self._desk.page], flag.NoUpdate)
        self.selectionModel().select(selection, flag.ClearAndSelect)
        self._filling = False
        self._soon.start()

    def _went_to(self, row: int) -> None:
        if row >= 0 and not self._filling:
            self._desk.show(self._pages[row])
            self._chose()

    def _chose(self) -> None:
        if not self._filling:
            self._desk.choose(self._pages[index.row()] for index in self.selectedIndexes())

    def _describe(self, page: PageRef) -> None:
        if page in self._places:
            self._caption(self.item(self._places[page]), page)
            if page in self._pictures:
                draft = self._desk.draft if page == self._desk.page else None
                self._turns[page] = draft.turns if draft else self._stored_turns(page)
            self.viewport().update()

    def _stored_turns(self, page: PageRef) -> int:
        draft = self._desk.drafts.draft(page)
        return draft.turns if draft else 0

    def _fetch(self) -> None:
        """One at a time, since what is in sight may have changed by the next."""
        first = max(self.indexAt(QPoint(self.viewport().width() // 2, 0)).row(), 0)
        in_sight = self._pages[first : first + self.height() // HEIGHT + 2]
        page = next((page for page in in_sight if page not in self._pictures), None)
        if page and not self._lane.busy and self.isVisible():
            side = round(SIDE * self.devicePixelRatioF())
            take = partial(self._take, page)
            self._lane.run(lambda: thumbnail(self._desk.pixels.image(page), side), take, lambda _: take(QImage()))

    def _take(self, page: PageRef, picture: QImage) -> None:
        if page in self._places:
            self._pictures[page] = picture
            self._describe(page)
        if len(self._pictures) > _KEPT:
            del self._pictures[next(iter(self._pictures))]
        self._fetch()

    def dropEvent(self, event: QDropEvent) -> None:
        """The desk moves the pages, so Qt must leave the rows alone."""
        point = event.position().toPoint()
        index = self.indexAt(point)
        place = index.row() + (point.y() > self.visualRect(index).center().y()) if index.isValid() else self.count()
        event.setDropAction(Qt.DropAction.IgnoreAction)
        event.ignore()
        self.stopAutoScroll()
        self.setState(QListWidget.State.NoState)
        self._arranging.move(self._desk.chosen, place)
        self.viewport().update()

    def event(self, event: QEvent) -> bool:
        """Del is for pages here, and not for the selected line."""
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Delete:
            if event.type() == QEvent.Type.KeyPress:
                self._arranging.leave_out(not self._desk.left_out.issuperset(self._desk.chosen))
            event.accept()
            return True
        return super().event(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_asked.emit(event.globalPos())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._soon.start()
