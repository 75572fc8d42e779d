"""A text editor whose rows are lines of a page, with their doubtful words marked.

In a table's row, tabs part the cells. No key adds or erases one, since the rest of the row would change columns.
"""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QMimeData, Qt
from PySide6.QtGui import (
    QGuiApplication,
    QInputMethodEvent,
    QKeyEvent,
    QKeySequence,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QTextEdit

from ....engine.edit.cells import own_cells
from ....engine.edit.draft import LineEntry, Span, word_spans
from ....engine.edit.words import retyped
from ..theme import DOUBT, GRAVE_DOUBT, tinted

Key = QKeySequence.StandardKey
_Move = QTextCursor.MoveOperation
_ERASES_TO = {
    Key.Delete: _Move.NextCharacter,
    Key.DeleteEndOfWord: _Move.NextWord,
    Key.DeleteStartOfWord: _Move.PreviousWord,
    Key.DeleteEndOfLine: _Move.EndOfBlock,
}


class MarkedText(QTextEdit):
    def __init__(self, name: str, entry_at: Callable[[int], LineEntry | None]) -> None:
        """`entry_at` gives the line that a row shows."""
        super().__init__(acceptRichText=False, undoRedoEnabled=False, tabChangesFocus=True)
        self._entry_at = entry_at
        self.setAccessibleName(name)
        self.setAcceptDrops(False)  # the window takes them
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and _is_the_windows(event):
            event.ignore()
            return False
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and self._tabs_to_a_cell(event):
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(Key.Cut) and self._selects_cells():
            self.copy()
        if not self._erases_across_cells(event):
            if event.text() and event.text().isprintable():
                self.make_room()
            super().keyPressEvent(event)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if event.commitString() or event.preeditString():
            self.make_room()
        super().inputMethodEvent(event)

    def insertFromMimeData(self, source: QMimeData) -> None:
        self.make_room()
        self.textCursor().insertText(" ".join(source.text().replace("\t", " ").splitlines()))

    def insert(self, text: str) -> None:
        """As if it were typed."""
        if not self.isReadOnly():
            self.make_room()
            self.textCursor().insertText(text)
            self.setFocus()

    def _tabs_to_a_cell(self, event: QKeyEvent) -> bool:
        """Selects the next cell or the one before. Outside a table and past its end, Tab leaves the editor."""
        step, cursor = {Qt.Key.Key_Tab.value: 1, Qt.Key.Key_Backtab.value: -1}.get(event.key()), self.textCursor()
        if not step or "\t" not in (block := cursor.block()).text():
            return False
        start, cells = span_of(cursor, block)[0], self._cells(block)
        at = sum(cell[0] <= start for cell in cells) - 1 + step
        if not 0 <= at < len(cells):
            block, at = (block.next(), 0) if step > 0 else (block.previous(), -1)
        if cells := self._cells(block):
            self.setTextCursor(cursor_over(block, cells[at]))
        return bool(cells)

    def _cells(self, block: QTextBlock) -> list[Span]:
        entry = self._entry_at(block.blockNumber()) if "\t" in block.text() else None
        return own_cells(entry, block.text()) if entry else []

    def _erases_across_cells(self, event: QKeyEvent) -> bool:
        """Does what the key would, but for the tabs, which stay."""
        cursor = self.textCursor()
        move = next((move for key, move in _ERASES_TO.items() if event.matches(key)), None)
        move = move or (_Move.PreviousCharacter if event.key() == Qt.Key.Key_Backspace else None)
        if event.matches(Key.DeleteCompleteLine):
            cursor = cursor_over(cursor.block(), (0, len(cursor.block().text())))
        elif move and not cursor.hasSelection():
            cursor.movePosition(move, QTextCursor.MoveMode.KeepAnchor)
        elif not (move or event.matches(Key.Cut)):
            return False
        if "\t" not in cursor.selectedText():
            return False
        self.setTextCursor(cursor)
        self.make_room()
        return True

    def _selects_cells(self) -> bool:
        return "\t" in self.textCursor().selectedText()

    def make_room(self) -> None:
        """For new text: erases a selection that covers several cells, and leaves the cursor at its start."""
        if self._selects_cells():
            start = (cursor := self.textCursor()).selectionStart()
            cursor.insertText("\t" * cursor.selectedText().count("\t"))
            cursor.setPosition(start)
            self.setTextCursor(cursor)


def _is_the_windows(event: QKeyEvent) -> bool:
    if event.matches(Key.Paste):
        held = QGuiApplication.clipboard().mimeData()
        return bool(held) and (
            (held.hasImage() and not held.hasText()) or any(url.isLocalFile() for url in held.urls())
        )
    return any(map(event.matches, (Key.Undo, Key.Redo, Key.Copy)))


def shows(block: QTextBlock, entry: LineEntry) -> bool:
    """Spaces that the user has just typed are not in the entry, and must not be taken away."""
    return block.text() == entry.text or retyped(entry, block.text()) is entry


def cursor_over(block: QTextBlock, span: Span) -> QTextCursor:
    start, end = (block.position() + len(block.text()[:at].encode("utf-16-le", "surrogatepass")) // 2 for at in span)
    cursor = QTextCursor(block)
    cursor.setPosition(start)
    cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
    return cursor


def span_of(cursor: QTextCursor, block: QTextBlock) -> Span:
    """The part of a row that the cursor selects. Qt counts UTF-16 units, and Python characters."""
    units = block.text().encode("utf-16-le", "surrogatepass")
    ends = (max(at - block.position(), 0) for at in (cursor.selectionStart(), cursor.selectionEnd()))
    start, end = (len(units[: 2 * at].decode("utf-16-le", "ignore")) for at in ends)
    return start, end


def doubt_marks(block: QTextBlock, entry: LineEntry, unlikely: float) -> list[QTextEdit.ExtraSelection]:
    doubtful, marks = [word for word, _ in entry.doubts], []
    for word, span in zip(entry.line.words, word_spans(block.text()) if doubtful else (), strict=False):
        if word in doubtful:
            marks.append(mark := QTextEdit.ExtraSelection())
            mark.cursor = cursor_over(block, span)
            mark.format.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            mark.format.setUnderlineColor(GRAVE_DOUBT if word.confidence < unlikely else DOUBT)
            if word.confidence < unlikely:
                mark.format.setBackground(tinted(GRAVE_DOUBT, 65))
    return marks
