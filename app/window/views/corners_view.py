"""The page as it was photographed, with four corners to drag to the paper's."""

from PySide6.QtCore import QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPainterPath

from ....engine.document import Quad
from ....engine.edit.quads import is_convex
from ....engine.geometry import corners_of
from ....engine.transform import straight_size
from ..theme import OUTLINE
from .canvas import Canvas
from .drawing import draw_grips, pen, polygon

_SMALLEST = 16  # pixels


class CornersView(Canvas):
    left = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("Corners of the page"))
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        self.corners: Quad | None = None
        self._held = 0

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if self.corners:
            outside = QPainterPath()
            outside.addRect(self.sceneRect())
            outside.addPolygon(polygon(self.corners))
            painter.fillPath(outside, QColor(0, 0, 0, 110))
            painter.setPen(pen(OUTLINE, 2))
            painter.drawPolyline(polygon(self.corners))
            draw_grips(painter, corners_of(self.corners), 8 / self.magnification)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self.pans(event) and self.corners:
            place = self.to_scene(event.position())
            distances = [(QPointF(*corner) - place).manhattanLength() for corner in self.corners]
            self._held = distances.index(min(distances))
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self.pans(event) and self.corners and Qt.MouseButton.LeftButton in event.buttons():
            place, area = self.to_scene(event.position()), self.sceneRect()
            moved = round(min(max(place.x(), 0), area.width()), 1), round(min(max(place.y(), 0), area.height()), 1)
            a, b, c, d = (moved if i == self._held else corner for i, corner in enumerate(self.corners))
            if is_convex((a, b, c, d)) and min(straight_size((a, b, c, d))) >= _SMALLEST:
                self.corners = a, b, c, d
                self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.pans(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.left.emit()
        else:
            super().keyPressEvent(event)
