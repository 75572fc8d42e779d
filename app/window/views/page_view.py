"""The page with its lines outlined, which the mouse selects, draws and reshapes."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPen, QPolygonF
from PySide6.QtWidgets import QApplication

from ....engine.document import Quad
from ....engine.edit.draft import LineEntry
from ....engine.edit.quads import contains, is_convex
from ....engine.edit.words import fraction_at
from ....engine.geometry import centre_of, corners_of, direction_of, height_of
from ..desk.desk import Desk
from ..desk.edits import Edits
from ..theme import CONFIRMED, DOUBT, OUTLINE, tinted
from .canvas import Canvas
from .drags import BODY, TILT, box_between, dragged, grips, loosened

_GRIP, _KNOB = 4, 22  # on screen: a grip's radius, and the knob's distance
_Cursor = Qt.CursorShape


@dataclass
class _Drag:
    start: complex
    grip: int | None  # None draws a box
    entry: LineEntry | None
    quad: Quad | None = None  # once the mouse has moved


class PageView(Canvas):
    menu_asked = Signal(object, object)  # the place on screen, and the fraction along the selected line or None
    activated = Signal()

    def __init__(self, desk: Desk, edits: Edits) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("Page"))
        self.viewport().setMouseTracking(True)
        self._desk, self._edits = desk, edits
        self._drag: _Drag | None = None
        self._awaited: Quad | None = None  # stays in sight while it is read
        self._paths: list[tuple[QPainterPath, QPen]] = []
        desk.picture_changed.connect(self._refresh)
        desk.draft_changed.connect(self._refresh)
        desk.selected.connect(self._follow)
        desk.picture_changed.connect(self._follow)
        edits.settled.connect(self._settle)

    def _refresh(self) -> None:
        self.show_picture(self._desk.picture, self._desk.draft.turns if self._desk.draft else 0)
        plain, confirmed, doubts = QPainterPath(), QPainterPath(), QPainterPath()
        for entry in self._desk.entries:
            (confirmed if entry.confirmed else plain).addPolygon(polygon(outline(entry)))
            for word, _ in entry.doubts:
                doubts.addPolygon(QPolygonF([QPointF(*point) for point in loosened(word.quad)[2:]]))
        dashed = pen(DOUBT, 2.5)
        dashed.setDashPattern([1, 1.6])
        self._paths = [(plain, pen(tinted(OUTLINE, 150), 1)), (confirmed, pen(CONFIRMED, 1.8)), (doubts, dashed)]

    def _follow(self, by: object = None) -> None:
        if by is not self and (entry := self._desk.entry):
            start = self._desk.span[0] if self._desk.span else 0
            word = next((word for word, span in entry.spans if span[1] >= start), entry.line)
            whole = polygon(entry.line.quad).boundingRect()
            fits = max(whole.width(), whole.height()) * self.magnification < self.viewport().width() - 80
            self.ensureVisible(whole if fits else polygon(word.quad).boundingRect(), 30, 60)
        self.viewport().update()

    def _settle(self) -> None:
        self._awaited = None
        self.viewport().update()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if not self.picture:
            return
        for path, style in self._paths:
            painter.strokePath(path, style)
        painter.setPen(pen(OUTLINE, 1.6))
        painter.setBrush(tinted(OUTLINE, 45))
        chosen = [outline(entry) for entry in self._desk.entries if entry.id in self._desk.selection]
        moving = (self._drag and self._drag.quad) or self._awaited
        moving = loosened(moving) if moving and self._drag and self._drag.grip is not None else moving
        for quad in [moving] if moving else chosen:
            painter.drawPolygon(polygon(quad))
        if len(chosen) == 1 and not moving:
            points = grips(chosen[0], _KNOB / self.magnification)
            painter.drawLine(point((points[1] + points[2]) / 2), point(points[TILT]))
            draw_grips(painter, points, 0.8 * _GRIP / self.magnification)

    def entry_at(self, place: complex) -> LineEntry | None:
        under = (entry for entry in self._desk.entries if contains(outline(entry), place))
        return min(under, key=lambda entry: height_of(entry.line.quad), default=None)

    def _grip_at(self, place: complex) -> int | None:
        if len(self._desk.selection) != 1 or not (entry := self._desk.entry):
            return None
        distances = [abs(place - grip) for grip in grips(outline(entry), _KNOB / self.magnification)]
        if min(distances) * self.magnification < 1.8 * _GRIP:
            return distances.index(min(distances))
        return BODY if contains(outline(entry), place) else None

    def _place(self, position: QPointF) -> complex:
        scene = self.to_scene(position)
        return complex(scene.x(), scene.y())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self.pans(event) and event.button() == Qt.MouseButton.LeftButton and self.picture:
            place = self._place(event.position())
            self._drag = _Drag(place, None if event.modifiers() else self._grip_at(place), self._desk.entry)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.pans(event):
            return
        place, drag = self._place(event.position()), self._drag
        if not drag:
            cursors = {None: _Cursor.CrossCursor, BODY: _Cursor.SizeAllCursor, TILT: _Cursor.SizeVerCursor}
            cursors |= {1: _Cursor.SizeBDiagCursor, 3: _Cursor.SizeBDiagCursor}
            self.viewport().setCursor(cursors.get(self._grip_at(place), _Cursor.SizeFDiagCursor))
        elif drag.quad or abs(place - drag.start) * self.magnification > QApplication.startDragDistance() / 2:
            if drag.entry and drag.grip is not None:
                drag.quad = dragged(drag.entry.line.quad, drag.grip, drag.start, place)
            else:
                drag.quad = box_between(self._within(drag.start), self._within(place), self.turns)
            self.ensureVisible(QRectF(point(place), point(place)), 0, 0)
            self.viewport().update()

    def _within(self, place: complex) -> complex:
        area = self.sceneRect()
        return complex(min(max(place.real, 0), area.width()), min(max(place.imag, 0), area.height()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if self.pans(event) or not drag:
            return
        if not drag.quad:
            self._click(drag.start, event.modifiers())
        elif self._can_be_read(drag.quad):
            if drag.entry and drag.grip is not None:
                self._awaited = drag.quad
                self._edits.move(drag.entry, drag.quad)
            else:
                self._edits.take_box(drag.quad, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
                self._awaited = None if self._desk.selection else drag.quad
        self.viewport().update()

    def _can_be_read(self, quad: Quad) -> bool:
        large = min(height_of(quad), abs(direction_of(quad))) >= 3
        middle = centre_of(quad)
        return large and is_convex(quad) and self.sceneRect().contains(middle.real, middle.imag)

    def _click(self, place: complex, modifiers: Qt.KeyboardModifier) -> None:
        desk, entry = self._desk, self.entry_at(place)
        if entry and desk.draft and desk.entry and modifiers & Qt.KeyboardModifier.ShiftModifier:
            first, last = sorted(desk.draft.index(id) for id in (entry.id, desk.entry.id))
            desk.select((other.id for other in desk.entries[first : last + 1]), by=self)
        elif entry and modifiers & Qt.KeyboardModifier.ControlModifier:
            desk.select(set(desk.selection) ^ {entry.id}, by=self)
        elif entry:
            spans = [span for word, span in entry.spans if contains(word.quad, place)]
            desk.select([entry.id], (spans[0][0], spans[0][0]) if spans else None, self)
        else:
            desk.select([], by=self)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.entry_at(self._place(event.position())):
            self.activated.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        place = self._place(QPointF(event.pos()))
        entry = self.entry_at(place) if event.reason() == QContextMenuEvent.Reason.Mouse else None
        if entry and entry.id not in self._desk.selection:
            self._desk.select([entry.id], by=self)
        on_it = entry and self._desk.selection == [entry.id]
        self.menu_asked.emit(event.globalPos(), fraction_at(entry.line.quad, place) if entry and on_it else None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self._desk.selection:
            self._desk.step(1 if event.key() == Qt.Key.Key_Down else -1)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.activated.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self._drag = None
            self._desk.select([])
        else:
            super().keyPressEvent(event)


def outline(entry: LineEntry) -> Quad:
    return loosened(entry.line.quad)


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
