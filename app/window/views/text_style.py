"""How a block's role and a word's style look in the text pane."""

from math import floor

from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF, QTextBlockFormat, QTextCharFormat, QTextCursor

from ....engine.document import Block
from ....engine.edit.blocks import blocks_of
from ....engine.edit.cells import shown_text
from ....engine.edit.draft import LineEntry
from .table_grid import PADDING

_LEADING = 2  # pixels between lines
_WHOLE, _LEAST = (1, 0.95), 0.8  # the fractions of the lines to keep whole, best first, and how far letters shrink
_SIZES = {"title": 1.3, "heading": 1.1} | dict.fromkeys(("caption", "footnote", "header", "footer", "figure_text"), 0.9)


def line_formats(entries: tuple[LineEntry, ...], font: QFont) -> list[QTextBlockFormat]:
    formats, gap = list[QTextBlockFormat](), 0.7 * QFontMetricsF(font).height()
    for block in blocks_of(entries):
        group = block[0].group
        for at, indent in enumerate(_indents(block, font)):
            leading = PADDING if group.kind == "table" else _LEADING
            (made := QTextBlockFormat()).setTopMargin(gap + leading if formats and not at else leading)
            made.setNonBreakableLines(unbroken := group.role in ("table", "code"))
            made.setLeftMargin(indent + (hanging := 0 if unbroken else 2 * gap))
            made.setTextIndent(-hanging)  # so that a line that wraps is not taken for two
            formats.append(made)
    return formats


def fitting_size(entries: tuple[LineEntry, ...], font: QFont, room: float) -> float:
    """In points: a little less than the font's, if the page's lines then stay whole in the room, in pixels."""
    measure, usual = QFontMetricsF(font).horizontalAdvance, font.pointSizeF()
    widths = sorted(measure(entry.text) for entry in entries if entry.group.role in ("text", "list_item")) or [0]
    sizes = (floor(2 * usual * room / max(widths[int(whole * (len(widths) - 1))], 1)) / 2 for whole in _WHOLE)
    return min(next((size for size in sizes if size >= _LEAST * usual), usual), usual)


def write_line(cursor: QTextCursor, entry: LineEntry, font: QFont) -> None:
    """In place of what the cursor selects."""
    group, plain, text, done = entry.group, QTextCharFormat(), shown_text(entry), 0
    plain.setFontPointSize(_SIZES.get(group.role, 1) * font.pointSizeF())
    if group.kind == "heading" or 0 <= entry.row < group.header_rows:
        plain.setFontWeight(QFont.Weight.Bold)
    if group.role == "code":
        plain.setFontFamilies([_fixed(font).family()])
    cursor.removeSelectedText()
    cursor.setBlockCharFormat(plain)
    for word, (start, end) in (one for one in entry.spans if one[0].style):
        styled = QTextCharFormat(plain)
        styled.setFontItalic("italic" in word.style)
        if "bold" in word.style:
            styled.setFontWeight(QFont.Weight.Bold)
        if "superscript" in word.style:
            styled.setVerticalAlignment(QTextCharFormat.VerticalAlignment.AlignSuperScript)
        cursor.insertText(text[done:start], plain)
        cursor.insertText(text[start : (done := end)], styled)
    cursor.insertText(text[done:], plain)


def _fixed(like: QFont) -> QFont:
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setPointSizeF(like.pointSizeF())
    return font


def _indents(block: list[LineEntry], font: QFont) -> list[float]:
    """In pixels. They are margins and not spaces, since they come from where the lines lie."""
    group, space = block[0].group, QFontMetricsF(_fixed(font)).horizontalAdvance(" ")
    if group.role != "code":
        return [2 * space * group.level * (group.role == "list_item")] * len(block)
    text = Block(tuple(entry.line for entry in block if entry.text), block[0].line.quad, role="code").text
    depths = (len(line) - len(line.lstrip(" ")) for line in text.split("\n") if line)
    return [space * next(depths) if entry.text else 0 for entry in block]
