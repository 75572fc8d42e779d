"""A picture that can be zoomed, panned and turned. Scene coordinates are the picture's pixels."""

import math

from PySide6.QtCore import QEasingCurve, QEvent, QPointF, QRect, QRectF, Qt, QVariantAnimation, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QNativeGestureEvent, QPainter, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QGraphicsScene, QGraphicsView

from ..desk.pictures import Picture

_MARGIN = 12  # on screen, round a page that fits
_MOST_FITTED, _MOST = 2.0, 16.0  # screen pixels for each of the page's


class Canvas(QGraphicsView):
    zoomed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.setFrameShape(QGraphicsView.Shape.NoFrame)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self.setResizeAnchor(QGraphicsView.ViewportAnchor.AnchorViewCenter)
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        self.setAcceptDrops(False)  # the window takes them
        self.picture: Picture | None = None
        self.magnification, self.turns, self._fitted = 1.0, 0, True
        self._by_width = False  # of a page that is fitted
        self._space_held, self._grip, self._anchor = False, None, QPointF()
        self._glide = QVariantAnimation(self, duration=120, easingCurve=QEasingCurve(QEasingCurve.Type.OutQuad))
        self._glide.valueChanged.connect(lambda value: self._magnify(value, self._anchor))

    def show_picture(self, picture: Picture | None, turns: int) -> None:
        """Pages of one size keep the zoom, so that a box of letters is read at one scale."""
        other = picture is not self.picture
        self.picture = picture
        if picture and (other or turns != self.turns):
            area = QRectF(0, 0, *picture.size)
            self._fitted |= turns != self.turns or abs(area.width() / max(self.sceneRect().width(), 1) - 1) > 0.1
            self.turns = turns
            self.setSceneRect(area)
            self._refit()
            self.verticalScrollBar().setValue(self.verticalScrollBar().minimum())
        self.viewport().update()

    def fit(self, by_width: bool = False) -> None:
        self._fitted, self._by_width = True, by_width
        self._glide.stop()
        self._refit()

    def zoom(self, factor: float, anchor: QPointF | None = None) -> None:
        gliding = self._glide.state() == QVariantAnimation.State.Running
        target = (self._glide.endValue() if gliding else self.magnification) * factor
        self._glide.stop()
        self._fitted, self._anchor = False, anchor or QPointF(self.viewport().rect().center())
        self._glide.setStartValue(self.magnification)
        self._glide.setEndValue(min(max(target, min(self._fitting() / 2, 1)), _MOST))
        self._glide.start()

    def to_scene(self, position: QPointF) -> QPointF:
        return self.viewportTransform().inverted()[0].map(position)

    def place_of(self, position: QPointF) -> complex:
        scene = self.to_scene(position)
        return complex(scene.x(), scene.y())

    def within(self, place: complex) -> complex:
        area = self.sceneRect()
        return complex(min(max(place.real, 0), area.width()), min(max(place.imag, 0), area.height()))

    def _fitting(self, by_width: bool = False) -> float:
        room, size = self.size(), self.sceneRect().size()
        width, height = (size.transposed() if self.turns % 2 else size).toTuple()  # pyright: ignore
        scales = (room.width() - 2 * _MARGIN) / max(width, 1), (room.height() - 2 * _MARGIN) / max(height, 1)
        if by_width:
            return max(min(scales[0] - self.verticalScrollBar().sizeHint().width() / max(width, 1), _MOST), 1e-3)
        return max(min(*scales, _MOST_FITTED), 1e-3)

    def _refit(self) -> None:
        if self._fitted:
            self._magnify(self._fitting(self._by_width), QPointF())

    def _magnify(self, magnification: float, anchor: QPointF) -> None:
        """The page stays still beneath `anchor`, which is in the viewport."""
        held, self.magnification = self.to_scene(anchor), magnification
        self.setTransform(QTransform().rotate(90 * self.turns).scale(magnification, magnification))
        self._pan(anchor - self.viewportTransform().map(held))
        self.zoomed.emit()

    def _pan(self, shift: QPointF) -> None:
        for bar, distance in ((self.horizontalScrollBar(), shift.x()), (self.verticalScrollBar(), shift.y())):
            bar.setValue(bar.value() - round(distance))

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.fillRect(rect, self.palette().dark())
        if self.picture:
            level = self.picture.level(self.magnification * self.devicePixelRatioF() / math.sqrt(1.3))
            painter.drawImage(self.sceneRect(), level)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.002 ** event.angleDelta().y(), event.position())
        else:
            super().wheelEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), event.position())
            return True
        return super().viewportEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._space_held = True
            self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._space_held &= event.key() != Qt.Key.Key_Space or event.isAutoRepeat()

    def leaveEvent(self, event: QEvent) -> None:
        self._space_held = False  # its release may go elsewhere

    def pans(self, event: QMouseEvent) -> bool:
        """Takes the mouse event if it belongs to dragging the page, by the middle button or with Space held."""
        wanted = self._space_held or Qt.MouseButton.MiddleButton in event.buttons()
        was, self._grip = self._grip, event.position() if wanted and event.buttons() else None
        if was is not None and self._grip is not None:
            self._pan(self._grip - was)
        return wanted or was is not None
