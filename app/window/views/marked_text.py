"""A text editor whose rows are lines of a page, with their doubtful words marked."""

from PySide6.QtCore import QEvent, QMimeData, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QTextBlock, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QTextEdit

from ....engine.edit.draft import LineEntry, Span, word_spans
from ....engine.edit.words import retyped
from ..theme import DOUBT, tinted

Key = QKeySequence.StandardKey


class MarkedText(QTextEdit):
    def __init__(self, name: str) -> None:
        super().__init__(acceptRichText=False, undoRedoEnabled=False, tabChangesFocus=True)
        self.setAccessibleName(name)
        self.setAcceptDrops(False)  # the window takes them
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and _is_the_windows(event):
            event.ignore()
            return False
        return super().event(event)

    def insertFromMimeData(self, source: QMimeData) -> None:
        self.textCursor().insertText(" ".join(source.text().splitlines()))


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


def doubt_marks(block: QTextBlock, entry: LineEntry) -> list[QTextEdit.ExtraSelection]:
    doubtful, marks = [word for word, _ in entry.doubts], []
    for word, span in zip(entry.line.words, word_spans(block.text()) if doubtful else (), strict=False):
        if word in doubtful:
            marks.append(mark := QTextEdit.ExtraSelection())
            mark.cursor = cursor_over(block, span)
            mark.format.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            mark.format.setUnderlineColor(DOUBT)
            mark.format.setBackground(tinted(DOUBT, 50))
    return marks
