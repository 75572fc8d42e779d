"""Labels a page's regions with their numbers and roles, where the labels hide the least of the page."""

from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from ....engine.document import Quad
from ..theme import tinted

_PADDING = 3  # pixels at either end of a tag
_GRAZING = 2  # pixels by which a tag may reach into an outline, which stands off its text


class Region(NamedTuple):
    quad: Quad
    number: str  # its place in the reading order, if it has one
    name: str
    colour: QColor
    chosen: bool = False


class Tag(NamedTuple):
    area: QRectF  # on screen, so it is upright and of one size
    text: str
    colour: QColor


def placed_tags(regions: list[Region], places: list[QRectF], view: QRectF, font: QFont) -> list[Tag]:
    """`places` are the regions' on screen. A numbered one's name is left out if it has no free room, until chosen."""
    metrics, tags = QFontMetricsF(_small(font)), list[Tag]()
    taken = [place.adjusted(_GRAZING, _GRAZING, -_GRAZING, -_GRAZING) for place in places]

    def beside(place: QRectF, text: str) -> list[QRectF]:
        """Before it, above it, and after it."""
        width, height = metrics.horizontalAdvance(text) + 2 * _PADDING, metrics.height()
        before = QRectF(place.left() - width, place.top(), width, height)
        return [before, before.translated(width, -height), before.translated(width + place.width(), 0)]

    for region, place in zip(regions, places, strict=True):
        if not place.intersects(view):
            continue
        text = f"{region.number} {region.name}".strip()
        areas = beside(place, text)
        free = (area for area in areas if view.contains(area) and not any(map(area.intersects, taken)))
        if not (area := next(free, None) if region.name else None):
            named = region.name and (region.chosen or not region.number)
            text, area = (text, areas[1]) if named else (region.number, beside(place, region.number)[0])
            area.moveLeft(max(area.left(), view.left()))
        taken.append(area.adjusted(0, _GRAZING, 0, -_GRAZING))
        tags.append(Tag(area, text, region.colour))
    return tags


def draw_tags(painter: QPainter, tags: list[Tag], font: QFont) -> None:
    painter.setFont(_small(font))
    for tag in tags:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tinted(tag.colour, 235))
        painter.drawRoundedRect(tag.area, 3, 3)
        painter.setPen(Qt.GlobalColor.white)
        painter.drawText(tag.area, Qt.AlignmentFlag.AlignCenter, tag.text)


def _small(font: QFont) -> QFont:
    (small := QFont(font)).setPointSizeF(0.85 * font.pointSizeF())
    return small
