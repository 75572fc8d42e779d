"""Draws one page in the list of pages: its picture, its name and its state, beneath its file's name if it is first."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from ..theme import CONFIRMED, PAPER_EDGE, colour, tinted

SIDE, HEIGHT, HEADING = 52, 62, 26  # pixels: of the picture, the row, and the file's name above it


class PageRow(NamedTuple):
    heading: str
    name: str
    state: str
    confirmed: float  # the fraction of its lines
    picture: QImage
    place: int  # in the list, from 1
    left_out: bool
    failed: bool
    apart: bool  # from the pages of a file above, under whose name it would seem to stand


class PageRowDelegate(QStyledItemDelegate):
    def __init__(self, row_at: Callable[[int], PageRow], parent: QWidget) -> None:
        super().__init__(parent)
        self._row_at = row_at

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        row, area, palette = self._row_at(index.row()), option.rect.adjusted(5, 1, -5, -1), option.palette
        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        font = QFont(option.font)
        if row.heading:
            font.setBold(True)
            _write(painter, area.adjusted(4, 4, 0, -HEIGHT + 2), row.heading, font, palette.text().color())
            font.setBold(False)
            area.setTop(area.top() + HEADING)
        elif row.apart:
            painter.fillRect(area.left(), option.rect.top(), area.width(), 1, palette.mid())
        if option.state & QStyle.StateFlag.State_Selected:
            painter.setPen(palette.highlight().color())
            painter.setBrush(colour("chosen"))
            painter.drawRoundedRect(QRectF(area).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
        painter.setOpacity(0.35 if row.left_out else 1)
        _draw_picture(painter, QRect(area.left() + 4, area.top() + 4, SIDE, SIDE), row.picture)
        painter.setOpacity(1)
        words, quiet = area.adjusted(SIDE + 11, 0, -4, 0), palette.placeholderText().color()
        line, middle = option.fontMetrics.height(), area.center().y() - 2 * bool(row.confirmed)
        number = option.fontMetrics.horizontalAdvance(f" {row.place}")
        font.setStrikeOut(row.left_out)
        ink = quiet if row.left_out else palette.text().color()
        _write(painter, QRect(words.left(), middle - line, words.width() - number - 4, line), row.name, font, ink)
        font.setStrikeOut(False)
        font.setPointSizeF(0.92 * font.pointSizeF())
        _write(painter, QRect(words.right() - number, middle - line, number + 2, line), f" {row.place}", font, quiet)
        ink = colour("problem") if row.failed else quiet
        _write(painter, QRect(words.left(), middle + 1, words.width(), line), row.state, font, ink)
        if row.confirmed:
            bar = QRectF(words.left(), middle + line + 4, words.width() - 4, 3)
            painter.fillRect(bar, tinted(quiet, 60))
            painter.fillRect(bar.adjusted(0, 0, (row.confirmed - 1) * bar.width(), 0), CONFIRMED)
        painter.restore()


def _write(painter: QPainter, area: QRect, text: str, font: QFont, ink: QColor) -> None:
    painter.setFont(font)
    painter.setPen(ink)
    shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, area.width())
    painter.drawText(area, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, shown)


def _draw_picture(painter: QPainter, square: QRect, picture: QImage) -> None:
    size = QSize(3, 4) if picture.isNull() else picture.size()
    area = QRect(square.topLeft(), size.scaled(square.size(), Qt.AspectRatioMode.KeepAspectRatio))
    area.moveCenter(square.center())
    painter.drawImage(area, picture)
    painter.setPen(PAPER_EDGE)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(QRectF(area).adjusted(0.5, 0.5, -0.5, -0.5))
