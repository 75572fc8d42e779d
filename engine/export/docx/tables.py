"""Sets a table so that no word has to be broken, and as near to its own widths as that allows. Lengths are points."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import median, pstdev

from ...document import Block
from ..cells import Cell, cells_of, header_rows
from ..level import Box, Level
from ..runs import runs_of
from .fonts import SIZES, Font, lines_taken, width_of, word_widths
from .paragraphs import Alignment, Set, scaled
from .pieces import Piece

MOST_COLUMNS = 63  # Word refuses a file with a wider table
RULE = 0.5
_SIDE = 0.3  # em between a cell's text and its sides
_SPARE = 1.04  # times the width that a word is expected to have


@dataclass
class SetTable:
    cells: list[tuple[Cell, Set]]
    widths: list[float]
    headers: int
    indent: float
    padding: tuple[float, float]  # at a cell's sides, and above and below its text
    height: float
    before: float = 0


def set_table(
    piece: Piece, table: Block, column: Box, level: Level, font: Font, scales: tuple[float, float]
) -> SetTable:
    """`scales` are those of the type and of the white space."""
    cells = cells_of(table)
    runs = [runs_of([cell.block]) if cell.block else [] for cell in cells]
    words, space = [word_widths(own, font) for own in runs], width_of(" ", font)
    boxes = {cell: level.box(cell.block.quad) for cell in cells if cell.block}
    # In em: for the longest word, and for the longest line that there was.
    least = [_SPARE * max(map(max, own)) + 2 * _SIDE for own in words]
    lined = [
        max((sum(width_of(w.text, font, w.style) + space for w in line.words) for line in cell.block.lines), default=0)
        if cell.block
        else 0
        for cell in cells
    ]
    least = _needs(cells, least, [0.0] * table.shape[1])
    wanted = _needs(cells, [_SPARE * (width - space) + 2 * _SIDE for width in lined], least)
    size, pitch = scaled(piece, scales[0])
    fitting = min(max(column.width / sum(wanted), 0.85 * size), column.width / sum(least), size)
    size, pitch = max(math.floor(2 * fitting) / 2, SIZES[0] / 2), pitch * max(fitting / size, 0.3)
    own = _own_widths(boxes, piece.box, table.shape[1], _SIDE * size)
    roomy = [max(need * size, width) for need, width in zip(wanted, own, strict=True)]
    widths = _shared_out(column.width, [[need * size for need in needs] for needs in (least, wanted)] + [roomy])
    edges, alignments = [0, *accumulate(widths)], _alignments(list(boxes), level, header_rows(table, cells), size)
    done, heights = [], [pitch] * table.shape[0]
    for cell, text, own in sorted(zip(cells, runs, words, strict=True), key=lambda each: each[0].rows):
        room = (edges[cell.column + cell.columns] - edges[cell.column]) / size - 2 * _SIDE
        rows = slice(cell.row, cell.row + cell.rows)
        heights[rows.stop - 1] += max(lines_taken(own, font, room) * pitch - sum(heights[rows]), 0)
        done.append((cell, Set("TableText", text, size, pitch, alignment=alignments.get(cell, "left"))))
    spare = (piece.box.height * scales[0] - sum(heights)) / max(len(heights) - 1, 1) - RULE
    padding = min(max(spare / 2, 0), size) * scales[1]
    indent = max(min(piece.box.left - _SIDE * size - column.left, column.width - edges[-1]), 0)
    height = sum(heights) + len(heights) * (2 * padding + RULE) + RULE
    done.sort(key=lambda each: each[0][:2])
    return SetTable(done, widths, header_rows(table, cells), indent, (_SIDE * size, padding), height)


def _needs(cells: list[Cell], needs: list[float], start: list[float]) -> list[float]:
    """Each column's, such that every cell has its own."""
    widths = list(start)
    for cell, need in sorted(zip(cells, needs, strict=True), key=lambda each: each[0].columns):
        columns = range(cell.column, cell.column + cell.columns)
        lacking = max(need - sum(widths[column] for column in columns), 0)
        for column in columns:
            widths[column] += lacking / cell.columns
    return widths


def _own_widths(boxes: dict[Cell, Box], whole: Box, count: int, side: float) -> list[float]:
    """With the edges midway between the columns' texts."""
    lefts, rights = defaultdict(list), defaultdict(list)
    for cell, box in boxes.items():
        lefts[cell.column].append(box.left)
        rights[cell.column + cell.columns].append(box.right)
    edges = [whole.left - side]
    for edge in range(1, count):
        beside = [max(rights[edge])] if rights[edge] else []
        beside += [min(lefts[edge])] if lefts[edge] else []
        edges.append(max(median(beside or edges[-1:]), edges[-1]))
    return [max(right - left, 0) for left, right in pairwise([*edges, whole.right + side])]


def _shared_out(room: float, choices: list[list[float]]) -> list[float]:
    """The widest that fit, between choices that grow from one to the next."""
    for narrow, wide in pairwise(choices):
        if sum(wide) > room:
            part = max(room - sum(narrow), 0) / max(sum(wide) - sum(narrow), 1e-6)
            return [a + part * (b - a) for a, b in zip(narrow, wide, strict=True)]
    return choices[-1]


def _alignments(filled: list[Cell], level: Level, headers: int, size: float) -> dict[Cell, Alignment]:
    """By the side on which a column's lines agree best. Where they are all as wide, its header tells."""
    columns, found = defaultdict(list), dict[Cell, Alignment]()
    lines = {cell: [level.box(line.quad) for line in cell.block.lines] for cell in filled if cell.block}
    for cell in filled:
        if cell.columns == 1:
            columns[cell.column].append(cell)
        elif cell.column or cell.row < headers:
            found[cell] = "center"
    for column, cells in columns.items():
        body = [cell for cell in cells if cell.row >= max(headers, 1)] or cells
        figures = column > 0 and not any(c.isalpha() for cell in body if cell.block for c in cell.block.text)
        own, every = ([line for cell in some for line in lines[cell]] for some in (body, cells))
        found |= dict.fromkeys(cells, _best_side(own, every, "right" if figures else "left", size))
    return found


def _best_side(body: list[Box], every: list[Box], usual: Alignment, size: float) -> Alignment:
    sides: dict[Alignment, str] = {"left": "left", "right": "right", "center": "middle"}

    def scatter(alignment: Alignment) -> float:
        own, whole = (pstdev(getattr(box, sides[alignment]) for box in some) for some in (body, every))
        return own + 0.1 * whole + 0.02 * size * (alignment != usual)

    return min(sides, key=scatter)
