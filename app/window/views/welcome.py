"""What the window shows while it has no page: the ways in, and recent work."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QImage, QPainter, QPixmap
from PySide6.QtWidgets import QApplication, QLabel, QPushButton, QSizePolicy, QWidget

from ...library import Library, Work
from ..lane import Lane
from ..theme import PAPER_EDGE
from ..widgets import STRETCH, button, column, label, progress_bar, row, tool_button

_RECENT, _CARD, _COVER = 5, QSize(176, 196), QSize(152, 112)


def progress_of(work: Work) -> tuple[str, float]:
    """In words, and as a fraction."""
    if work.read < work.pages or not work.read:
        return QApplication.translate("Welcome", "{} of {} pages read").format(work.read, max(work.pages, 1)), 0
    if not work.lines:
        return QApplication.translate("Welcome", "No text"), 0
    words = QApplication.translate("Welcome", "{} of {} lines confirmed")
    return words.format(work.confirmed, work.lines), work.confirmed / work.lines


class Card(QPushButton):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setFixedSize(_CARD)
        self.cover, self.name, self.progress, self._bar = QLabel(), label(wrap=False), label(quiet=True), progress_bar()
        self.cover.setFixedSize(_COVER)
        self.cover.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._bar.setFixedHeight(4)
        self.setLayout(layout := column(self.cover, STRETCH, self.name, self.progress, self._bar, margin=12))
        layout.setSpacing(3)
        self.path = Path()

    def show_work(self, work: Work, cover: QImage) -> None:
        self.path, (words, fraction), ratio = work.path, progress_of(work), self.devicePixelRatioF()
        self.name.setText(self.fontMetrics().elidedText(work.path.name, Qt.TextElideMode.ElideMiddle, _COVER.width()))
        self.progress.setText(words)
        self._bar.setValue(round(1000 * fraction))
        self.setAccessibleName(f"{work.path.name}, {words}")
        if not cover.isNull():
            cover = cover.scaled(
                _COVER * ratio, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            )
            cover = cover.convertToFormat(QImage.Format.Format_RGB32)
            with QPainter(cover) as painter:  # or white paper would have no edge on a white card
                painter.setPen(PAPER_EDGE)
                painter.drawRect(cover.rect().adjusted(0, 0, -1, -1))
            cover.setDevicePixelRatio(ratio)
        self.cover.setPixmap(QPixmap.fromImage(cover))


class Welcome(QWidget):
    def __init__(
        self, ways_in: list[QAction], sample: QAction, library: QAction, open_files: Callable[[list[Path]], None]
    ) -> None:
        super().__init__()
        logo = QLabel()
        logo.setPixmap(QApplication.windowIcon().pixmap(QSize(60, 60), self.devicePixelRatioF()))
        title = label(self.tr("Drop a scan, a photo or a PDF here"), scale=2)
        promise = label(self.tr("It is read at once, on this computer, and sent nowhere."), quiet=True, scale=1.1)
        tools = list(map(tool_button, ways_in))
        for tool in tools:
            tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            tool.setObjectName("tile")
            tool.setIconSize(QSize(30, 30))
            tool.setMinimumSize(140, 86)
        self.sample, self.recent = button(sample.iconText(), sample.trigger), [Card() for _ in range(_RECENT)]
        for card in self.recent:
            card.clicked.connect(partial(lambda card: open_files([card.path]), card))
        for part in (logo, title, promise):
            part.setAlignment(Qt.AlignmentFlag.AlignCenter)
        search, self._shelf = button(library.iconText() + "…", library.trigger), QWidget()
        search.setFlat(True)
        heading = row(label(self.tr("Carry on"), wrap=False, bold=True), STRETCH, search)
        self._shelf.setLayout(column(heading, row(*self.recent, STRETCH)))
        self._shelf.setMinimumWidth(4 * 140 + 3 * 8)  # as the tiles
        self._shelf.hide()
        centred = (row(STRETCH, *parts, STRETCH) for parts in (tools, [self.sample], [self._shelf]))
        layout = column(STRETCH, logo, title, promise, *centred, STRETCH, margin=16)
        layout.setSpacing(14)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)  # it sets no limit to the window

    def show_recent(self, library: Library, lane: Lane) -> None:
        def fetch() -> list[tuple[Work, QImage]]:
            latest = {work.path: work for work in library.works(2 * _RECENT)[::-1]}  # a file may have changed
            works = sorted(latest.values(), key=lambda work: -(work.opened or 0))[:_RECENT]
            return [(work, QImage.fromData(library.cover(work.document) or b"")) for work in works]

        lane.run(fetch, self._show)

    def _show(self, works: list[tuple[Work, QImage]]) -> None:
        self._shelf.setVisible(bool(works))
        self.sample.setVisible(not works)
        for at, card in enumerate(self.recent):
            card.setVisible(at < len(works))
            if at < len(works):
                card.show_work(*works[at])
