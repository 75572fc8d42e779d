"""Shows the tables in the text pane as grids, with their headers and merged cells."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QTextBlockFormat, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QTextEdit

from ....engine.edit.blocks import blocks_of
from ....engine.edit.draft import LineEntry
from ....engine.edit.table import Table
from ..theme import tinted
from .marked_text import cursor_over, span_of
from .table_layout import Row, TableLayout

PADDING = 5  # pixels between a table's lines


@dataclass(frozen=True)
class _Place:
    """Of a line of the page, in its table."""

    table: Table
    number: int  # of its row
    row: Row
    layout: TableLayout
    first: bool  # of its row's lines


class TableGrid:
    def __init__(self, view: QTextEdit) -> None:
        self._view, self._places = view, dict[int, _Place]()
        self._set: dict[int, tuple[Row, TableLayout]] = {}  # as each line was last set

    def forget(self) -> None:
        """The text has been written anew."""
        self._set = {}

    def lay_out(self, entries: tuple[LineEntry, ...], room: float, smallest: float) -> None:
        """For the text and the pane's width as they are now."""
        document, lines, self._places = self._view.document(), {e.id: at for at, e in enumerate(entries)}, {}
        for table in (Table.of(block) for block in blocks_of(entries) if block[0].group.kind == "table"):
            rows = {}
            for number, own in enumerate(table.rows):
                spans = (span for span in table.group.spans if span[0] <= number < span[0] + span[2])
                merged = tuple(column + step for _, column, _, width in spans for step in range(1, width))
                for entry in own:
                    bold = number < table.group.header_rows or any("bold" in word.style for word in entry.line.words)
                    row = Row(document.findBlockByNumber(lines[entry.id]).text(), bold, merged)
                    rows[lines[entry.id]] = number, row, entry is own[0]
            layout = TableLayout.of([row for _, row, _ in rows.values()], self._view.font(), room, smallest)
            self._places |= {at: _Place(table, n, row, layout, first) for at, (n, row, first) in rows.items()}
        together = QTextCursor(document)
        together.beginEditBlock()
        for at, place in self._places.items():
            if self._set.get(at) != (wanted := (place.row._replace(text=""), place.layout)):
                self._set[at] = wanted
                self._set_line(at, place)
        together.endEditBlock()

    def _set_line(self, at: int, place: _Place) -> None:
        columns, letters, block = QTextBlockFormat(), QTextCharFormat(), self._view.document().findBlockByNumber(at)
        columns.setTabPositions(place.layout.tab_stops(place.row))
        letters.setFontPointSize(place.layout.points)
        (cursor := cursor_over(block, (0, len(block.text())))).mergeBlockFormat(columns)
        cursor.mergeBlockCharFormat(letters)
        cursor.mergeCharFormat(letters)

    def paint(self, painter: QPainter, at: int, start: QRectF, selected: bool) -> None:
        """The cells of a line whose text starts at `start`."""
        if not (place := self._places.get(at)):
            return
        table, number, palette, cursor = place.table, place.number, self._view.palette(), self._view.textCursor()
        sides = [round(start.left() + edge - place.layout.gap / 2) for edge in (0, *place.layout.edges)]
        top, bottom = round(start.top() - PADDING / 2), round(start.bottom() + PADDING / 2)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if number < table.group.header_rows:
            painter.fillRect(
                QRectF(sides[0], top, sides[-1] - sides[0], bottom - top), tinted(palette.text().color(), 18)
            )
        painter.setPen(palette.mid().color())
        for x in (x for column, x in enumerate(sides) if column not in place.row.merged):
            painter.drawLine(QPointF(x, top), QPointF(x, bottom))
        ends = at + 1 not in self._places or self._places[at + 1].table is not table
        for column in range(len(sides) - 1):
            for y, drawn in ((top, place.first and number == table.span_at(number, column)[0]), (bottom, ends)):
                if drawn:
                    painter.drawLine(QPointF(sides[column], y), QPointF(sides[column + 1], y))
        if cursor.blockNumber() == at and selected:
            column = table.span_at(number, place.row.text.count("\t", 0, span_of(cursor, cursor.block())[0]))[1]
            left, right = (sides[min(edge, len(sides) - 1)] for edge in (column, place.row.reach(column)))
            painter.setPen(palette.highlight().color())
            painter.drawRect(QRectF(left, top, right - left, bottom - top))
