"""The wizard's steps down its side: those that are done, this one, and those to come."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from ..window.theme import icon

_RADIUS, _PITCH, _LEFT, _TOP = 12, 50, 30, 36  # pixels


class Steps(QWidget):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__()
        self._names, self._current = names, 0
        (bold := self.font()).setBold(True)
        widest = max(map(QFontMetrics(bold).horizontalAdvance, names))
        self.setFixedWidth(_LEFT + _RADIUS + 10 + widest + 24)

    def go_to(self, current: int) -> None:
        self._current = current
        if current >= 0:  # a wizard that closes has none
            words = self.tr("Step {} of {}: {}")
            self.setAccessibleName(words.format(current + 1, len(self._names), self._names[current]))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, font = self.palette(), self.font()
        with QPainter(self) as painter:
            painter.setPen(palette.mid().color())
            painter.drawLine(self.rect().topRight(), self.rect().bottomRight())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for at, name in enumerate(self._names):
                centre, reached = QPointF(_LEFT, _TOP + at * _PITCH), at <= self._current
                disc = QRectF(centre - QPointF(_RADIUS, _RADIUS), centre + QPointF(_RADIUS, _RADIUS))
                painter.setPen(QPen((palette.highlight() if reached else palette.mid()).color(), 1.5))
                if at:
                    painter.drawLine(centre - QPointF(0, _PITCH - _RADIUS - 4), centre - QPointF(0, _RADIUS + 4))
                painter.setBrush(palette.highlight() if at == self._current else palette.base())
                painter.drawEllipse(disc)
                font.setBold(at == self._current)
                painter.setFont(font)
                if at < self._current:
                    icon("done", palette.link().color()).paint(painter, disc.adjusted(4, 4, -4, -4).toRect())
                else:
                    painter.setPen((palette.highlightedText() if reached else palette.placeholderText()).color())
                    painter.drawText(disc, Qt.AlignmentFlag.AlignCenter, str(at + 1))
                painter.setPen((palette.text() if reached else palette.placeholderText()).color())
                beside = QRectF(disc.right() + 10, disc.top(), self.width(), disc.height())
                painter.drawText(beside, Qt.AlignmentFlag.AlignVCenter, name)
