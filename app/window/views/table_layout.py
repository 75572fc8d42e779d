"""Sets the rows of a table in the text pane: in columns, and never wrapped, which would put cells under others."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtGui import QFont, QFontMetricsF, QTextOption

_GAP, _TIGHT_GAP = "M", "r"  # between columns; the second when the smallest letters are still too wide
_EMPTY = "000"  # as wide as the narrowest column, so that an empty one can be clicked


@lru_cache(16)
def _measure(description: str, bold: bool) -> Callable[[str], float]:
    """It remembers, since every key that is typed has all cells measured at several sizes."""
    (font := QFont()).fromString(description)
    font.setBold(bold)
    return lru_cache(4096)(QFontMetricsF(font).horizontalAdvance)


class Row(NamedTuple):
    """A line of a table as it is shown."""

    text: str  # tabs part its cells
    bold: bool
    merged: tuple[int, ...]  # the columns whose cell belongs to the one before

    def reach(self, column: int) -> int:
        """The column after the last that a cell covers."""
        return self.reach(column + 1) if column + 1 in self.merged else column + 1


@dataclass(frozen=True)
class TableLayout:
    points: float  # the size of its letters
    edges: tuple[float, ...]  # where each column ends and the next begins, in pixels from the first one's start
    gap: float

    @classmethod
    def of(cls, rows: list[Row], font: QFont, room: float, smallest: float) -> "TableLayout":
        """The largest that fits the room, in pixels, down to `smallest` points."""
        font, tight = QFont(font), False
        cells = [(at, row.reach(at), text, row.bold) for row in rows for at, text in enumerate(row.text.split("\t"))]
        cells.sort(key=lambda cell: cell[1] - cell[0])  # a merged cell widens its last column only if it must
        while True:
            measures = [_measure(font.toString(), bold) for bold in (False, True)]
            gap = measures[0](_TIGHT_GAP if tight else _GAP)
            widths = [measures[0](_EMPTY) + gap] * max(end for _, end, _, _ in cells)
            for start, end, text, bold in cells:
                widths[end - 1] += max(measures[bold](text) + gap - sum(widths[start:end]), 0)
            if sum(widths) - gap <= room or tight:
                return cls(font.pointSizeF(), tuple(accumulate(widths)), gap)
            tight = font.pointSizeF() <= smallest
            font.setPointSizeF(max(font.pointSizeF() - 0.5, smallest))

    def tab_stops(self, row: Row) -> list[QTextOption.Tab]:
        """The slots that a merged cell covers are squeezed against its end."""
        ends = [(column, row.reach(column - 1)) for column in range(1, len(self.edges))]
        stops = (self.edges[end - 1] - (end - column) / 2 for column, end in ends)
        return [QTextOption.Tab(stop, QTextOption.TabType.LeftTab) for stop in stops]
