"""Sets the rows of a table in the text pane: in columns, and never wrapped, which would put cells under others."""

from dataclasses import dataclass
from itertools import accumulate, zip_longest

from PySide6.QtGui import QFont, QFontMetricsF, QTextOption

_GAP = "M"  # between columns
_SMALLEST = 0.8  # of the pane's letters; a table that is still too wide scrolls sideways


@dataclass(frozen=True)
class TableLayout:
    points: float  # the size of its letters
    edges: tuple[float, ...]  # where each column ends and the next begins, in pixels from the first one's start
    gap: float

    @classmethod
    def of(cls, rows: list[str], font: QFont, room: float) -> "TableLayout":
        """The largest that fits the room, in pixels. Tabs part the cells of each row."""
        font, smallest = QFont(font), _SMALLEST * font.pointSizeF()
        columns = list(zip_longest(*(row.split("\t") for row in rows), fillvalue=""))
        while True:
            measure = QFontMetricsF(font).horizontalAdvance
            gap = measure(_GAP)
            edges = tuple(accumulate(max(map(measure, column)) + gap for column in columns))
            if edges[-1] - gap <= room or font.pointSizeF() <= smallest:
                return cls(font.pointSizeF(), edges, gap)
            font.setPointSizeF(max(font.pointSizeF() - 0.5, smallest))

    @property
    def tab_stops(self) -> list[QTextOption.Tab]:
        return [QTextOption.Tab(edge, QTextOption.TabType.LeftTab) for edge in self.edges[:-1]]
