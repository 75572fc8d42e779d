"""Shapes that are drawn over a page. Places are complex numbers x + iy, in the page's pixels."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPolygonF

from ....engine.document import Quad
from ....engine.edit.areas import quad_of
from ....engine.edit.draft import Area, Draft
from ....engine.edit.quads import contains
from ....engine.geometry import corners_of
from ..theme import IGNORED, PICTURE, tinted


def point(place: complex) -> QPointF:
    return QPointF(place.real, place.imag)


def polygon(quad: Quad) -> QPolygonF:
    return QPolygonF([point(corner) for corner in corners_of(quad) + corners_of(quad)[:1]])


def pen(colour: QColor, width: float) -> QPen:
    made = QPen(colour, width)
    made.setCosmetic(True)  # the same on screen at any zoom
    return made


def draw_grips(painter: QPainter, places: list[complex], radius: float) -> None:
    painter.setBrush(Qt.GlobalColor.white)
    for place in places:
        painter.drawEllipse(point(place), radius, radius)


def draw_areas(painter: QPainter, draft: Draft) -> None:
    hatching = QBrush(tinted(IGNORED, 170), Qt.BrushStyle.BDiagPattern)
    for area in draft.areas:
        painter.setPen(pen(IGNORED if area.kind == "ignored" else PICTURE, 1.5))
        painter.setBrush(hatching if area.kind == "ignored" else QBrush(tinted(PICTURE, 30)))
        painter.drawPolygon(polygon(quad_of(draft, area)))


def area_at(draft: Draft | None, place: complex) -> Area | None:
    return next((area for area in draft.areas[::-1] if contains(quad_of(draft, area), place)), None) if draft else None
