"""Parts a column of rows into paragraphs and headings."""

import itertools
import re
from statistics import median

from ..document import Block
from ..geometry import enclose
from .pieces import Row, join, row_y, usual_height

_ITEM = re.compile(r"(?:[•·*–-]|\(?\d{1,2}[.)]|\(?[a-z]\)) ")
# In heights.
_USUAL_PITCH, _WIDEST_PITCH = 1.4, 2.6
_LEAST_INDENT, _MOST_INDENT, _RETURN = 0.7, 6, 0.5
_RAGGED, _LABEL_GAP = 1.5, 4
# Ratios: to the pitch of a gap between paragraphs, and between sizes of text.
_BREAK, _OTHER_SIZE, _HEADING_SIZE = 1.4, 1.45, 1.35
_HEADING_LINES = 3


def paragraphs(rows: list[Row], direction: complex, body: float) -> list[Block]:
    """`body` is the height of the page's ordinary text."""
    if not rows:
        return []
    lines = [join([piece.line for piece in row if piece.line], direction) for row in rows]
    ys, heights = [row_y(row) for row in rows], [usual_height(row) for row in rows]
    steps = sorted(b - a for a, b in itertools.pairwise(ys))
    pitch = (
        min(steps[len(steps) // 3], _WIDEST_PITCH * median(heights))
        if len(steps) > 1
        else _USUAL_PITCH * median(heights)
    )
    right = sorted(row[-1].right for row in rows)[len(rows) * 4 // 5]

    def starts(i: int) -> bool:
        low, high = sorted(heights[i - 1 : i + 1])
        if ys[i] - ys[i - 1] > _BREAK * pitch * max(low / median(heights), 1) or high > _OTHER_SIZE * low:
            return True
        if _ITEM.match(lines[i].text) or (len(rows[i]) > 1 and _gapped(rows[i])) or _gapped(rows[i - 1]):
            return True
        if lines[i].text[0].islower():
            return False
        # The row above ended though this row's first word would have fitted on it.
        first_word = rows[i][0].width * len(lines[i].words[0].text) / len(lines[i].text)
        ended = right - rows[i - 1][-1].right > first_word + _RAGGED * high
        indent = rows[i][0].left - rows[i - 1][0].left
        returns = i + 1 == len(rows) or rows[i + 1][0].left < rows[i][0].left - _RETURN * low
        return ended or (
            _LEAST_INDENT * low < indent < _MOST_INDENT * high and returns and not lines[i - 1].text[-1].isalpha()
        )

    cuts = [0, *(i for i in range(1, len(rows)) if starts(i)), len(rows)]
    blocks = []
    for first, after in itertools.pairwise(cuts):
        heading = (
            after - first <= _HEADING_LINES
            and min(heights[first:after]) > _HEADING_SIZE * body
            and lines[after - 1].text[-1] not in ".,"
        )
        quad = enclose((line.quad for line in lines[first:after]), direction)
        blocks.append(Block(tuple(lines[first:after]), quad, "heading" if heading else "paragraph"))
    return blocks


def _gapped(row: Row) -> bool:
    """Whether it is a label and a value far apart, and not running text."""
    return any(b.left - a.right > _LABEL_GAP * a.height for a, b in itertools.pairwise(row))
