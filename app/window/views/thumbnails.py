"""The list of open pages. Only those in sight have a picture."""

from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt, QTimer
from PySide6.QtGui import QIcon, QImage, QPainter, QPixmap, QResizeEvent, QTransform
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyleOptionViewItem

from ..desk.desk import Desk
from ..desk.files import PageRef
from ..desk.pictures import thumbnail
from ..desk.reading import ReadingQueue

_SIDE, _KEPT = 96, 60


class Thumbnails(QListWidget):
    def __init__(self, desk: Desk, reading: ReadingQueue) -> None:
        super().__init__()
        self.setObjectName("pages")
        self.setUniformItemSizes(True)
        self.setIconSize(QSize(_SIDE, _SIDE))
        self.setWordWrap(True)
        self.setAccessibleName(self.tr("Pages"))
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setFixedWidth(_SIDE + 58)
        self._desk, self._reading, self._lane = desk, reading, desk.lanes.new()
        self._pages: list[PageRef] = []
        self._pictures: dict[PageRef, QImage] = {}  # oldest first
        self._blank, self._turns = self._framed(QImage(), 0), dict[PageRef, int]()
        self._soon = QTimer(self, singleShot=True, interval=60)
        self._soon.timeout.connect(self._fetch)
        self.verticalScrollBar().valueChanged.connect(lambda: self._soon.start())
        self.currentRowChanged.connect(lambda row: row >= 0 and desk.show(self._pages[row]))
        desk.pages_changed.connect(self._fill)
        desk.turned.connect(self._follow)
        desk.drafts.changed.connect(self._describe)
        desk.picture_changed.connect(self._soon.start)

    def initViewItemOption(self, option: QStyleOptionViewItem) -> None:
        super().initViewItemOption(option)
        option.decorationPosition = QStyleOptionViewItem.Position.Top
        option.displayAlignment = option.decorationAlignment = Qt.AlignmentFlag.AlignCenter

    def _fill(self) -> None:
        pages = self._desk.pages
        self.blockSignals(True)
        if pages[: len(self._pages)] != self._pages:
            self.clear()
            self._pages, self._pictures = [], {}
        for page in pages[len(self._pages) :]:
            self.addItem(item := QListWidgetItem(self._blank, self._caption(page)))
            item.setSizeHint(QSize(_SIDE + 42, _SIDE + 2 * self.fontMetrics().height() + 24))
        self._pages = list(pages)
        self.blockSignals(False)
        self._follow()

    def _follow(self) -> None:
        if self._desk.page and self._pages == self._desk.pages:
            self.setCurrentRow(self._pages.index(self._desk.page))
        self._soon.start()

    def _caption(self, page: PageRef) -> str:
        name, summary = page.file.path.name, self._desk.drafts.summary(page)
        if page.file.count > 1:
            name = self.tr("Page {}").format(page.number) if page.number > 1 else name
        if page in self._reading.failures:
            state = self.tr("cannot be read")
        elif not summary or not summary.read_with:
            state = self.tr("not read yet")
        elif not summary.lines:
            state = self.tr("no text")
        elif summary.confirmed == summary.lines:
            state = self.tr("all confirmed")
        else:
            state = self.tr("{} doubtful").format(summary.doubts) if summary.doubts else self.tr("read")
        return f"{self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _SIDE + 30)}\n{state}"

    def _describe(self, page: PageRef) -> None:
        if page in self._pages:
            item = self.item(self._pages.index(page))
            item.setText(self._caption(page))
            if page in self._pictures:
                draft = self._desk.draft if page == self._desk.page else self._desk.drafts.draft(page)
                if self._turns.get(page) != (turns := draft.turns if draft else 0):
                    self._turns[page] = turns
                    item.setIcon(self._framed(self._pictures[page], turns))

    def _fetch(self) -> None:
        """One at a time, since what is in sight may have changed by the next."""
        first = max(self.indexAt(QPoint(self.viewport().width() // 2, 0)).row(), 0)
        in_sight = self._pages[first : first + self.height() // _SIDE + 1]
        page = next((page for page in in_sight if page not in self._pictures), None)
        if page and not self._lane.busy and self.isVisible():
            side = round(_SIDE * self.devicePixelRatioF())
            take = partial(self._take, page)
            self._lane.run(lambda: thumbnail(self._desk.pixels.image(page), side), take, lambda _: take(QImage()))

    def _take(self, page: PageRef, picture: QImage) -> None:
        if page in self._pages:
            self._pictures[page] = picture
            self._turns.pop(page, None)
            self._describe(page)
        if len(self._pictures) > _KEPT:
            del self._pictures[oldest := next(iter(self._pictures))]
            self.item(self._pages.index(oldest)).setIcon(self._blank)
        self._fetch()

    def _framed(self, picture: QImage, turns: int) -> QIcon:
        side = round(_SIDE * self.devicePixelRatioF())
        square, picture = QPixmap(side, side), picture.transformed(QTransform().rotate(90 * turns))
        square.fill(Qt.GlobalColor.transparent)
        area = (picture.rect() if picture.width() else square.rect().adjusted(0, 0, -side // 4, 0)).toRectF()
        area.moveCenter(square.rect().toRectF().center())
        with QPainter(square) as painter:
            painter.drawImage(area, picture)
            painter.setPen(Qt.GlobalColor.gray)
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        square.setDevicePixelRatio(self.devicePixelRatioF())
        made = QIcon(square)
        made.addPixmap(square, QIcon.Mode.Selected)  # or it would be tinted
        return made

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._soon.start()
