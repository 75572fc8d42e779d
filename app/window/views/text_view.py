"""The page's text, to read and to correct in place. Row i is the draft's line i."""

from collections import defaultdict
from itertools import accumulate

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt
from PySide6.QtGui import (
    QFont,
    QInputMethodEvent,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextFormat,
    QTextOption,
)
from PySide6.QtWidgets import QTextEdit

from ....engine.edit.draft import Group, LineEntry
from ..desk.desk import Desk
from ..desk.edits import Edits
from ..theme import CONFIRMED, OUTLINE, tinted
from .marked_text import Key, MarkedText, cursor_over, doubt_marks, shows, span_of

_MARGIN = 22  # holds the ticks of confirmed lines
_WIDEST_COLUMN = 260


class TextView(MarkedText):
    def __init__(self, desk: Desk, edits: Edits) -> None:
        super().__init__("")
        self.setAccessibleName(self.tr("Text"))
        self.setFrameShape(QTextEdit.Shape.NoFrame)
        font = self.font()
        font.setPointSizeF(max(1.1 * font.pointSizeF(), 10.5))
        self.setFont(font)
        self.document().setDocumentMargin(_MARGIN)
        self._desk, self._edits, self._updating = desk, edits, False
        self._entries: tuple[LineEntry, ...] = ()  # as shown
        self._doubts: list[QTextEdit.ExtraSelection] = []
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

    def _refresh(self) -> None:
        before, entries, self._updating = self._entries, self._desk.entries, True
        self._entries = entries
        same = [(e.id, e.group) for e in before] == [(e.id, e.group) for e in entries]
        if not same or self.document().blockCount() != max(len(entries), 1):
            self._rebuild(keep_place=bool({e.id for e in before} & {e.id for e in entries}))
        self._doubts = []
        for row, entry in enumerate(entries):
            if not shows(block := self._block(row), entry):
                cursor_over(block, (0, len(block.text()))).insertText(entry.text)
            self._doubts += doubt_marks(block, entry)
        self.setReadOnly(not entries)
        self._updating = False
        self._follow(self if same else None)

    def _rebuild(self, keep_place: bool) -> None:
        place = self.verticalScrollBar().value() * keep_place
        self.setExtraSelections([])
        self.clear()
        cursor, gap = QTextCursor(self.document()), 0.7 * self.fontMetrics().height()
        stops = self._tab_stops()
        cursor.beginEditBlock()
        for row, entry in enumerate(self._entries):
            spacing, letters = QTextBlockFormat(), QTextCharFormat()
            spacing.setTopMargin(gap if row and entry.group != self._entries[row - 1].group else 2)
            spacing.setTabPositions(stops.get(entry.group, []))
            letters.setFontWeight(QFont.Weight.Bold if entry.group.kind == "heading" else QFont.Weight.Normal)
            if row:
                cursor.insertBlock()
            cursor.setBlockFormat(spacing)
            cursor.insertText(entry.text, letters)
        cursor.endEditBlock()
        self.setTextCursor(QTextCursor(self.document()))
        self.verticalScrollBar().setValue(place)

    def _tab_stops(self) -> dict[Group, list[QTextOption.Tab]]:
        """So that each table's columns line up."""
        widths: dict[Group, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for entry in self._entries:
            for at, cell in enumerate(entry.text.split("\t")[:-1]):
                width = min(self.fontMetrics().horizontalAdvance(f"{cell}MM"), _WIDEST_COLUMN)
                widths[entry.group][at] = max(widths[entry.group][at], width)
        left = QTextOption.TabType.LeftTab
        return {table: [QTextOption.Tab(x, left) for x in accumulate(own.values())] for table, own in widths.items()}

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
            self.setTabChangesFocus(rows[0][0].group.kind != "table")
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
        remains = {id: text[:start] + text[end:] for id, text, (start, end) in spans}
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
                self._desk.step(1)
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

    def _join(self, row: int, event: QKeyEvent) -> None:
        """With the next. A key that is held down stops at the line's end."""
        if 0 <= row < len(self._entries) - 1 and not event.isAutoRepeat():
            first, second = self._entries[row : row + 2]
            if first.text and second.text:
                self._desk.place_cursor(first.id, len(first.text))
                self._edits.join()
            else:
                self._edits.trim({(second if first.text else first).id: ""})

    def insertFromMimeData(self, source: QMimeData) -> None:
        self._clear_rows()
        super().insertFromMimeData(source)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if event.commitString() or event.preeditString():
            self._clear_rows()
        super().inputMethodEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        first, last = (self.cursorForPosition(QPoint(0, y)).blockNumber() for y in (0, self.viewport().height()))
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(CONFIRMED, 1.8))
            for row, entry in enumerate(self._entries[first : last + 1], first):
                if entry.confirmed:
                    y = self.cursorRect(QTextCursor(self._block(row))).center().y()
                    painter.drawPolyline([QPointF(6, y + 1), QPointF(9.5, y + 4.5), QPointF(16, y - 3)])
