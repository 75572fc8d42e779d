"""Small plots: a curve, and points of which the user can pick one."""

import math
from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from ..jobs.course import Point
from ..window.theme import DOUBT, OUTLINE, tinted

_Align = Qt.AlignmentFlag
Place = Callable[[float, float], QPointF]


class Chart(QWidget):
    """A curve from 0."""

    def __init__(self, title: str, across: str) -> None:
        super().__init__(accessibleName=title)
        self.setMinimumSize(200, 170)
        self._across, self.points = across, list[Point]()

    def plot(self, points: Sequence[Point]) -> None:
        self.points = [point for point in points if math.isfinite(point[1])]
        self.update()

    def _enclosed(self) -> list[Point]:
        return [*self.points, (0, 0)]

    def _frame(self) -> tuple[QRectF, list[float], list[float], Place]:
        """The plot's area, its ticks across and up, and where a point lies."""
        text = self.fontMetrics().height()
        area = QRectF(self.rect()).adjusted(2.6 * text, 1.7 * text, -text, -2.3 * text)
        xs, ys = (_ticks([point[axis] for point in self._enclosed()]) for axis in (0, 1))

        def place(x: float, y: float) -> QPointF:
            across, up = (x - xs[0]) / (xs[-1] - xs[0]), (y - ys[0]) / (ys[-1] - ys[0])
            return QPointF(area.left() + across * area.width(), area.bottom() - up * area.height())

        return area, xs, ys, place

    def paintEvent(self, event: QPaintEvent) -> None:
        text, (area, xs, ys, place) = self.fontMetrics().height(), self._frame()
        with QPainter(self) as painter:
            painter.drawText(QRectF(self.rect()), _Align.AlignHCenter, self.accessibleName())
            painter.fillRect(area, self.palette().base())
            painter.setPen(self.palette().mid().color())
            for y in ys:
                painter.drawLine(place(xs[0], y), place(xs[-1], y))
            painter.setPen(self.palette().placeholderText().color())
            painter.drawText(QRectF(self.rect()), _Align.AlignHCenter | _Align.AlignBottom, self._across)
            for y in ys if self.points else ():
                beside = QRectF(0, place(0, y).y() - text / 2, area.left() - 6, text)
                painter.drawText(beside, _Align.AlignRight, f"{y:g}")
            for x in xs if self.points else ():
                beneath = QRectF(place(x, 0).x() - 30, area.bottom() + 2, 60, text)
                painter.drawText(beneath, _Align.AlignHCenter, f"{x:g}")
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._draw(painter, place)

    def _draw(self, painter: QPainter, place: Place) -> None:
        painter.setPen(QPen(OUTLINE, 2))
        painter.drawPolyline([place(*point) for point in self.points])
        painter.setBrush(OUTLINE)
        for point in self.points[-1:]:
            painter.drawEllipse(place(*point), 2, 2)


class Scatter(Chart):
    """Those that are on offer are larger, and a click or the arrow keys pick one."""

    changed = Signal()

    def __init__(self, title: str, across: str) -> None:
        super().__init__(title, across)
        self._offered: dict[int, Point] = {}  # by their numbers, from left to right
        self.picked: int | None = None

    def offer(self, points: Mapping[int, Point], picked: int | None) -> None:
        self._offered, self.picked = dict(sorted(points.items(), key=lambda pair: pair[1])), picked
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if points else Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor if points else Qt.CursorShape.ArrowCursor)
        self.update()

    def place_of(self, number: int) -> QPointF:
        return self._frame()[3](*self._offered[number])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._offered:
            self._pick(min(self._offered, key=lambda n: math.hypot(*(self.place_of(n) - event.position()).toTuple())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step, numbers = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key())), list(self._offered)
        if not (step and self.picked in self._offered and self.picked):
            return super().keyPressEvent(event)
        return self._pick(numbers[min(max(numbers.index(self.picked) + step, 0), len(numbers) - 1)])

    def _pick(self, number: int) -> None:
        self.picked = number
        self.update()
        self.changed.emit()

    def _enclosed(self) -> list[Point]:
        return self.points

    def _draw(self, painter: QPainter, place: Place) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(
            tinted(self.palette().placeholderText().color(), 90) if self._offered else tinted(OUTLINE, 150)
        )
        for point in self.points:
            painter.drawEllipse(place(*point), 3, 3)
        painter.setPen(QPen(tinted(OUTLINE, 110), 1.5))
        painter.drawPolyline([place(*point) for point in self._offered.values()])
        painter.setBrush(OUTLINE)
        for point in self._offered.values():
            painter.drawEllipse(place(*point), 5, 5)
        if self.picked in self._offered and self.picked:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(QPen(DOUBT, 3.5 if self.hasFocus() else 2.5))
            painter.drawEllipse(place(*self._offered[self.picked]), 10, 10)


def _ticks(values: list[float]) -> list[float]:
    """Two to five round numbers that enclose the values."""
    low, high = min(values, default=0), max(values, default=1)
    rough = (high - low or abs(high) or 1) / 3
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    first = math.floor(low / step)
    return [round(step * i, 9) for i in range(first, max(math.ceil(high / step), first + 1) + 1)]
