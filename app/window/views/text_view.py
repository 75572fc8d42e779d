"""The page's text, to read and to correct in place. Row i is the draft's line i."""

from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFont,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextFormat,
)
from PySide6.QtWidgets import QApplication, QTextEdit

from ....engine.edit.cells import without
from ....engine.edit.draft import LineEntry
from ....engine.edit.lines import can_break, has_break, on_one_row
from ..desk.desk import Desk
from ..desk.edits import Edits
from ..theme import CONFIRMED, OUTLINE, tinted
from .marked_text import Key, MarkedText, cursor_over, doubt_marks, shows, span_of
from .table_grid import TableGrid
from .text_style import fitting_size, line_formats, write_line

_MARGIN = 22  # holds the ticks of confirmed lines
_SMALLEST = 0.8  # of the usual letters; a table that is still too wide scrolls sideways


class TextView(MarkedText):
    menu_asked = Signal(object)  # the place on screen

    def __init__(self, desk: Desk, edits: Edits) -> None:
        super().__init__("", lambda row: desk.entries[row])
        self.setAccessibleName(self.tr("Text"))
        self.setFrameShape(QTextEdit.Shape.NoFrame)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.DefaultContextMenu)
        self.document().setDocumentMargin(_MARGIN)
        self._desk, self._edits, self._updating = desk, edits, False
        self._entries: tuple[LineEntry, ...] = ()  # as shown
        self._doubts: list[QTextEdit.ExtraSelection] = []
        self._grid, self._scale, self._fitted_to = TableGrid(self), 1.0, 0
        desk.draft_changed.connect(self._refresh)
        desk.selected.connect(self._follow)
        self.textChanged.connect(self._typed)
        self.cursorPositionChanged.connect(self._moved)
        self.selectionChanged.connect(self._moved)
        self.setReadOnly(True)

    def selected_parts(self) -> dict[str, str]:
        """For each line that the selection touches, its text within it."""
        cursor = self.textCursor()
        rows = self._rows() if cursor.hasSelection() else []
        return {entry.id: block.text()[slice(*span_of(cursor, block))] for entry, block in rows}

    def _block(self, row: int) -> QTextBlock:
        return self.document().findBlockByNumber(row)

    def _rows(self) -> list[tuple[LineEntry, QTextBlock]]:
        """Those that the cursor is in or selects."""
        cursor = self.textCursor()
        ends = cursor.selectionStart(), cursor.selectionEnd()
        first, last = (self.document().findBlock(at).blockNumber() for at in ends)
        return [(entry, self._block(row)) for row, entry in enumerate(self._entries) if first <= row <= last]

    def _refresh(self, anew: bool = False) -> None:
        before, entries, self._updating = self._entries, self._desk.entries, True
        self._entries = entries
        same = not anew and [(e.id, e.group) for e in before] == [(e.id, e.group) for e in entries]
        if not same or self.document().blockCount() != max(len(entries), 1):
            self._rebuild(keep_place=bool({e.id for e in before} & {e.id for e in entries}))
        self._doubts, unlikely = [], self._desk.unlikely
        for row, entry in enumerate(entries):
            if not shows(block := self._block(row), entry):
                write_line(cursor_over(block, (0, len(block.text()))), entry, self.font())
                self._grid.forget()
            self._doubts += doubt_marks(block, entry, unlikely)
        self._set_tables()
        self.setReadOnly(not entries)
        self._updating = False
        self._follow(self if same else None)

    def _rebuild(self, keep_place: bool) -> None:
        place = self.verticalScrollBar().value() * keep_place
        self.setExtraSelections([])
        self.clear()
        self.setFont(self._fitting_font())
        self._fitted_to = self._room
        cursor, font = QTextCursor(self.document()), self.font()
        self._grid.forget()
        cursor.beginEditBlock()
        for row, (entry, spacing) in enumerate(zip(self._entries, line_formats(self._entries, font), strict=True)):
            if row:
                cursor.insertBlock()
            cursor.setBlockFormat(spacing)
            write_line(cursor, entry, font)
        cursor.endEditBlock()
        self.setTextCursor(QTextCursor(self.document()))
        self.verticalScrollBar().setValue(place)

    def _set_tables(self) -> None:
        smallest = _SMALLEST * self._scale * _usual_font().pointSizeF()
        self._grid.lay_out(self._entries, self._room, smallest)

    @property
    def _room(self) -> int:
        return self.width() - 2 * _MARGIN - self.verticalScrollBar().sizeHint().width()

    def _fitting_font(self) -> QFont:
        font = _usual_font()
        font.setPointSizeF(self._scale * fitting_size(self._entries, font, self._room))
        return font

    def set_size(self, percent: int) -> None:
        if (scale := min(max(percent, 50), 300) / 100) != self._scale:
            self._scale = scale
            self._refresh(anew=True)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._updating:
            return
        if self._room != self._fitted_to and self._fitting_font() != self.font():
            return self._refresh(anew=True)
        self._updating = True
        self._set_tables()
        self._updating = False

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """The menu is for the line that was clicked, or for the selection if that is part of it."""
        if event.reason() == QContextMenuEvent.Reason.Mouse and self._entries:
            clicked, cursor = self.cursorForPosition(event.pos()), self.textCursor()
            id, selection = self._entries[clicked.blockNumber()].id, self._desk.selection
            within = cursor.hasSelection() and cursor.selectionStart() <= clicked.position() <= cursor.selectionEnd()
            if id not in selection or not (within or len(selection) > 1):
                self._desk.select([id], span_of(clicked, clicked.block()))
        self.menu_asked.emit(event.globalPos())

    def _follow(self, by: object) -> None:
        rows = [row for row, entry in enumerate(self._entries) if entry.id in self._desk.selection]
        if by is not self:
            self._updating, cursor = True, self.textCursor()
            cursor.clearSelection()
            if rows:
                self.setTextCursor(cursor_over(self._block(rows[0]), self._desk.span or (0, 0)))
            elif self.textCursor().hasSelection():
                self.setTextCursor(cursor)
            self._updating = False
        marks = []
        for row in rows:
            marks.append(mark := QTextEdit.ExtraSelection())
            mark.cursor = cursor_over(self._block(row), (0, len(self._block(row).text())))
            mark.format.setBackground(tinted(OUTLINE, 45))
            mark.format.setProperty(QTextFormat.Property.FullWidthSelection, not mark.cursor.hasSelection())
        self.setExtraSelections(marks + self._doubts)
        self.viewport().update()

    def _moved(self) -> None:
        if not self._updating and (rows := self._rows()):
            span = span_of(self.textCursor(), rows[0][1]) if len(rows) == 1 else None
            self._desk.select((entry.id for entry, _ in rows), span, self)

    def _typed(self) -> None:
        if self._updating:
            return
        if self.document().blockCount() != len(self._entries):
            return self._refresh()  # rows only come and go with the draft's lines
        for entry, block in self._rows():
            self._edits.type(entry.id, block.text())

    def _clear_rows(self, for_typing: bool = True) -> bool:
        """Deletes a selection that covers several lines, and says whether there was one."""
        cursor, rows = self.textCursor(), self._rows()
        if len(rows) < 2:
            return False
        spans = [(entry.id, block.text(), span_of(cursor, block)) for entry, block in rows]
        remains = {id: without(text, span) for id, text, span in spans}
        keep = spans[0][0] * for_typing
        self._edits.trim(remains, keep)
        self._desk.select([])
        if kept := [(id, start) for id, _, (start, _) in spans if remains[id].strip() or id == keep]:
            id, start = kept[0]
            block = self._block([entry.id for entry in self._entries].index(id))
            cursor_over(block, (0, len(block.text()))).insertText(remains[id])  # with the space at the cut
            self._desk.place_cursor(id, start)
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        cursor, key = self.textCursor(), event.key()
        erases = key in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete) or event.matches(Key.Cut)
        if event.matches(Key.Cut) and cursor.hasSelection():
            self.copy()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._moved()
            if cursor.atBlockEnd() or cursor.atBlockStart() or cursor.hasSelection():
                self._enter(cursor)
            else:
                self._edits.split()
        elif (erases or (event.text().isprintable() and event.text())) and self._clear_rows(not erases):
            if not erases:
                super().keyPressEvent(event)
        elif not cursor.hasSelection() and key == Qt.Key.Key_Backspace and cursor.atBlockStart():
            self._join(cursor.blockNumber() - 1, event)
        elif not cursor.hasSelection() and key == Qt.Key.Key_Delete and cursor.atBlockEnd():
            self._join(cursor.blockNumber(), event)
        else:
            super().keyPressEvent(event)

    def _enter(self, cursor: QTextCursor) -> None:
        """At either end of a line it adds a paragraph break. Where there is one, or none can be, it goes on."""
        draft, row = self._desk.draft, cursor.blockNumber() + cursor.atBlockEnd()
        id = self._entries[row].id if row < len(self._entries) and not cursor.hasSelection() else None
        if draft and id and can_break(draft, id) and not has_break(draft, id):
            self._edits.set_break(id, True)
            self._desk.place_cursor(id, 0)
        else:
            self._desk.step(1)

    def _join(self, row: int, event: QKeyEvent) -> None:
        """Erases what parts it from the next. A key that is held down stops at the line's end."""
        if not (draft := self._desk.draft) or not 0 <= row < len(self._entries) - 1 or event.isAutoRepeat():
            return
        first, second = self._entries[row : row + 2]
        if not (first.text and second.text):
            self._edits.trim({(second if first.text else first).id: ""})
        elif can_break(draft, second.id) and has_break(draft, second.id):
            self._edits.set_break(second.id, False)
        elif on_one_row([first, second]):
            self._desk.place_cursor(first.id, len(first.text))
            self._edits.join()
        else:
            backwards = event.key() == Qt.Key.Key_Backspace
            self.moveCursor(
                QTextCursor.MoveOperation.PreviousCharacter if backwards else QTextCursor.MoveOperation.NextCharacter
            )
            self._edits.said.emit(self.tr("These are two lines on the page. Line ▸ Join lines makes them one."))

    def make_room(self) -> None:
        self._clear_rows()
        super().make_room()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        first, last = (self.cursorForPosition(QPoint(0, y)).blockNumber() for y in (0, self.viewport().height()))
        with QPainter(self.viewport()) as painter:
            for row, entry in enumerate(self._entries[first : last + 1], first):
                start = self.cursorRect(QTextCursor(self._block(row))).toRectF()
                self._grid.paint(painter, row, start, entry.id in self._desk.selection)
                if entry.confirmed:
                    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                    painter.setPen(QPen(CONFIRMED, 1.8))
                    x, y = -self.horizontalScrollBar().value(), start.center().y()
                    painter.drawPolyline([QPointF(x + 6, y + 1), QPointF(x + 9.5, y + 4.5), QPointF(x + 16, y - 3)])


def _usual_font() -> QFont:
    font = QApplication.font()
    font.setPointSizeF(max(1.1 * font.pointSizeF(), 10.5))
    return font
