"""The page with its lines outlined, which the mouse selects, draws and reshapes."""

from dataclasses import dataclass
from functools import cached_property
from statistics import median

from PySide6.QtCore import QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPainterPath
from PySide6.QtWidgets import QApplication

from ....engine.document import Quad
from ....engine.edit.dividers import Dividers
from ....engine.edit.draft import LineEntry
from ....engine.edit.quads import contains, is_convex
from ....engine.edit.table import Axis
from ....engine.edit.words import fraction_at
from ....engine.geometry import centre_of, direction_of, height_of
from ..desk.desk import Desk
from ..desk.edits import Edits
from ..desk.structure import Structure
from ..theme import CONFIRMED, DOUBT, GRAVE_DOUBT, OUTLINE, tinted
from .canvas import Canvas
from .drags import BODY, TILT, box_between, dragged, grips, loosened
from .drawing import area_at, draw_areas, draw_grips, pen, point, polygon

_GRIP, _KNOB = 4, 22  # on screen: a grip's radius, and the knob's distance
_SMALL_PRINT = 13  # on screen; between lower lines an outline would run through the letters, so they are tinted
_Cursor = Qt.CursorShape


@dataclass
class _Drag:
    start: complex
    grip: int | None  # None draws a box
    entry: LineEntry | None
    divider: tuple[Axis, int] | None
    quad: Quad | None = None  # once the mouse has moved
    end: complex | None = None  # the same, for a divider


class PageView(Canvas):
    menu_asked = Signal(object, object, object)  # the place on screen; the fraction along the selected line; the Area
    activated = Signal()

    def __init__(self, desk: Desk, edits: Edits, structure: Structure) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("Page"))
        self.viewport().setMouseTracking(True)
        self._desk, self._edits, self._structure = desk, edits, structure
        self._drag: _Drag | None = None
        self._awaited: Quad | None = None  # stays in sight while it is read
        self._lines: list[tuple[QPainterPath, QColor]] = []
        self._doubts: list[tuple[QPainterPath, QColor]] = []
        self.outlined, self._height = True, 0.0  # of the usual line
        desk.picture_changed.connect(self._refresh)
        desk.draft_changed.connect(self._refresh)
        desk.selected.connect(self._follow)
        desk.picture_changed.connect(self._follow)
        edits.settled.connect(self._settle)

    def _refresh(self) -> None:
        self.show_picture(self._desk.picture, self._desk.draft.turns if self._desk.draft else 0)
        plain, confirmed, doubts, grave = (QPainterPath() for _ in range(4))
        unlikely = self._desk.unlikely
        for entry in self._desk.entries:
            (confirmed if entry.confirmed else plain).addPolygon(polygon(outline(entry)))
            for word, _ in entry.doubts:
                (grave if word.confidence < unlikely else doubts).addPolygon(polygon(loosened(word.quad)))
        self._lines = [(plain, tinted(OUTLINE, 130)), (confirmed, CONFIRMED)]
        self._doubts = [(doubts, tinted(DOUBT, 70)), (grave, tinted(GRAVE_DOUBT, 95))]
        self._height = median([height_of(entry.line.quad) for entry in self._desk.entries] or [0])
        vars(self).pop("_dividers", None)

    def show_outlines(self, shown: bool) -> None:
        self.outlined = shown
        self.viewport().update()

    @cached_property
    def _dividers(self) -> Dividers | None:
        """Of the table that the selection is in."""
        return Dividers.of(cell.table) if (cell := self._structure.cell) else None

    def _follow(self, by: object = None) -> None:
        vars(self).pop("_dividers", None)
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
        small = self._height * self.magnification < _SMALL_PRINT
        if self.outlined:
            self._draw_outlines(painter, small)
        if self._dividers:
            self._draw_dividers(painter, self._dividers)
        painter.setPen(pen(OUTLINE, 1 if small else 1.6))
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

    def _draw_outlines(self, painter: QPainter, small: bool) -> None:
        """Tints are multiplied in, as a highlighter's are, so that the ink stays dark."""
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Multiply)
        for path, colour in self._lines:
            if small:
                painter.fillPath(path, tinted(colour, colour.alpha() // 6))
            else:
                painter.strokePath(path, pen(colour, 1))
        for path, colour in self._doubts:
            painter.fillPath(path, colour)
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
        painter.strokePath(self._doubts[1][0], pen(GRAVE_DOUBT, 0.7 if small else 1.3))
        if self._desk.draft:
            draw_areas(painter, self._desk.draft)

    def _draw_dividers(self, painter: QPainter, dividers: Dividers) -> None:
        drag = self._drag
        for axis, edges in enumerate(dividers.edges):
            for at, edge in enumerate(edges[1:-1], 1):
                held = drag.end if drag and drag.divider == (axis, at) else None
                edge = edge if held is None else dividers.place(axis, held)
                painter.setPen(pen(tinted(OUTLINE, 255 if axis or held else 110), 2.5 if held else 1 + axis / 2))
                painter.drawLine(*map(point, dividers.ends(axis, edge)))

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

    def _divider_at(self, place: complex) -> tuple[Axis, int] | None:
        if self._dividers and self._grip_at(place) in (None, BODY):
            return self._dividers.near(place, _GRIP / self.magnification)
        return None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self.pans(event) and event.button() == Qt.MouseButton.LeftButton and self.picture:
            place = self.place_of(event.position())
            grip, divider = (None, None) if event.modifiers() else (self._grip_at(place), self._divider_at(place))
            self._drag = _Drag(place, grip, self._desk.entry, divider)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.pans(event):
            return
        place, drag = self.place_of(event.position()), self._drag
        if not drag:
            cursors = {None: _Cursor.CrossCursor, BODY: _Cursor.SizeAllCursor, TILT: _Cursor.SizeVerCursor}
            cursors |= {1: _Cursor.SizeBDiagCursor, 3: _Cursor.SizeBDiagCursor}
            cursor = cursors.get(self._grip_at(place), _Cursor.SizeFDiagCursor)
            if divider := self._divider_at(place):
                cursor = _Cursor.SplitHCursor if divider[0] else _Cursor.SplitVCursor
            self.viewport().setCursor(cursor)
        elif drag.quad or abs(place - drag.start) * self.magnification > QApplication.startDragDistance() / 2:
            if drag.divider:
                drag.end = place
            elif drag.entry and drag.grip is not None:
                drag.quad = dragged(drag.entry.line.quad, drag.grip, drag.start, place)
            else:
                drag.quad = box_between(self.within(drag.start), self.within(place), self.turns)
            self.ensureVisible(QRectF(point(place), point(place)), 0, 0)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if self.pans(event) or not drag:
            return
        if drag.divider and drag.end is not None:
            self._structure.move_divider(*drag.divider, self.place_of(event.position()))
        elif not drag.quad:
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
        if self.entry_at(self.place_of(event.position())):
            self.activated.emit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        place = self.place_of(QPointF(event.pos()))
        entry = self.entry_at(place) if event.reason() == QContextMenuEvent.Reason.Mouse else None
        if entry and (entry.id not in self._desk.selection or (self._dividers and len(self._desk.selection) == 1)):
            self._click(place, Qt.KeyboardModifier.NoModifier)  # in a table, it chooses the cell too
        on_it = entry and self._desk.selection == [entry.id]
        fraction = fraction_at(entry.line.quad, place) if entry and on_it else None
        self.menu_asked.emit(event.globalPos(), fraction, area_at(self._desk.draft, place))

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
