"""Makes the tree's blocks from groups of segments."""

from dataclasses import replace

import numpy as np

from ..document import Block, Line, Role, Word, kind_of
from ..geometry import direction_of, enclose
from .clusters import members_of
from .rows import in_rows
from .segments import Segments
from .spelling import SECTION
from .tables import Grid

_HEADING_SIZES = (1.45, 1.15)  # of the page's ordinary text, from which a heading has level 1, and level 2
_DEEPER = 0.7  # em by which a list's item is indented further than its parent


def text_block(segments: Segments, words: list[Word], members: np.ndarray, role: Role, continues: bool) -> Block:
    """`words` stand in for the segments' own."""
    direction = segments.words.direction
    lines = in_rows(_parts(segments, words, members), direction)
    level = 0
    if role == "heading":
        number, size = lines[0].words[0].text, float(np.median(segments.size[members])) / segments.words.em
        level = (
            number.rstrip(".").count(".") + 1
            if SECTION.fullmatch(number)
            else 1 + sum(size < s for s in _HEADING_SIZES)
        )
    quad = enclose((line.quad for line in lines), direction)
    return Block(tuple(lines), quad, kind_of(role), role=role, level=level, continues=continues)


def table_block(segments: Segments, words: list[Word], members: np.ndarray, grid: Grid) -> Block:
    direction, lines, last = segments.words.direction, [], segments.last
    for segment, cell in zip(members.tolist(), grid.cells.tolist(), strict=True):
        for at in range(segments.first[segment], last[segment] + 1):
            words[at] = replace(words[at], cell=tuple(cell))
    for row in members_of(grid.cells[:, 0]):
        lines += in_rows(_parts(segments, words, members[row]), direction)
    quad = enclose((line.quad for line in lines), direction)
    return Block(tuple(lines), quad, "table", grid.shape, "table", spans=grid.spans, header_rows=grid.header_rows)


def nested(blocks: list[Block], boxes: np.ndarray, em: float) -> list[Block]:
    """With the levels of list items, from their indents. Blocks and boxes are in reading order."""
    found, indents = [], []
    for at, (block, (left, top, _, _)) in enumerate(zip(blocks, boxes.tolist(), strict=True)):
        if block.role != "list_item" or top < boxes[at - 1, 1]:
            indents = []
        indents = [*(indent for indent in indents if indent < left - _DEEPER * em), left] * (block.role == "list_item")
        found.append(replace(block, level=len(indents)) if len(indents) > 1 else block)
    return found


def _parts(segments: Segments, words: list[Word], members: np.ndarray) -> list[Line]:
    """Segments that were cut from one line are one again."""
    line, lines, parts = segments.words.line[segments.first[members]], segments.words.lines, []
    for run in np.split(members, np.flatnonzero((np.diff(members) > 1) | (np.diff(line) > 0)) + 1):
        first, end = segments.first[run[0]], segments.last[run[-1]] + 1
        whole, own = lines[int(segments.words.line[first])], tuple(words[first:end])
        cut = len(own) < len(whole.words)
        parts.append(
            Line(own, whole.confidence, enclose((w.quad for w in own), direction_of(whole.quad)) if cut else whole.quad)
        )
    return parts
