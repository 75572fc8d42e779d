"""From a page's loose lines to blocks in reading order."""

from bisect import bisect
from collections import Counter

import numpy as np

from ..document import Block, Line
from ..geometry import direction_of, main_direction
from .grids import Grid, find_grids
from .order import regions
from .paragraphs import paragraphs
from .pieces import Piece, row_y, rows_of, usual_height
from .tables import column_edges, row_numbers, runs, table

_MOST_LINES_IN_CELL = 8  # more, and the rules frame a page or a form's sections
_FEWEST_CELLS, _FEW_RULES = 3, 4
_PROSE_WORDS = 4  # to a line


def arrange(lines: list[Line], grey: np.ndarray | None = None) -> tuple[Block, ...]:
    """`grey` is the page, in which the rules of tables are looked for."""
    if not lines:
        return ()
    direction = main_direction([direction_of(line.quad) for line in lines])
    pieces = [Piece.of(line.quad, direction, line) for line in lines]
    body = usual_height(pieces)
    ruled: dict[Piece, Block] = {}
    if grey is not None and sum(len(row) > 1 for row in rows_of(pieces)) > 1:
        for grid in find_grids(grey, direction, body):
            inside = [
                p for p in pieces if grid.xs[0] < p.left + p.width / 2 < grid.xs[-1] and grid.ys[0] < p.y < grid.ys[-1]
            ]
            if block := _ruled_table(grid, inside, direction):
                ruled[Piece.of(block.quad, direction)] = block
                pieces = [piece for piece in pieces if piece not in inside]
    blocks: list[Block] = []
    for region in regions([*pieces, *ruled]):
        text = []
        for row in [*rows_of(region), None]:
            if row and row[0].line:
                text.append(row)
                continue
            for rows, edges in runs(text, direction):
                if edges:
                    blocks.append(table(rows, row_numbers(rows, edges), edges, direction))
                else:
                    blocks += paragraphs(rows, direction, body)
            blocks += [ruled[row[0]]] if row else []
            text = []
    return tuple(blocks)


def _ruled_table(grid: Grid, pieces: list[Piece], direction: complex) -> Block | None:
    cells = Counter((bisect(grid.ys, piece.y), bisect(grid.xs, piece.left + piece.width / 2)) for piece in pieces)
    if len(cells) < _FEWEST_CELLS:
        return None
    rows = rows_of(pieces)
    numbers = [bisect(grid.ys[1:-1], row_y(row)) for row in rows]
    # Some tables rule their columns but only the head and foot of their rows.
    split = Counter(n for n, row in zip(numbers, rows, strict=True) if len(row) >= max(len(grid.xs) - 2, 2))
    if len(grid.ys) <= _FEW_RULES and max(split.values(), default=0) > 2:
        if sum(piece.words for piece in pieces) > _PROSE_WORDS * len(pieces):  # columns of prose in a frame
            return None
        return table(rows, row_numbers(rows, grid.xs[1:-1]), grid.xs[1:-1], direction)
    if max(cells.values()) > _MOST_LINES_IN_CELL:
        return None
    return table(rows, numbers, grid.xs[1:-1], direction, len(grid.ys) - 1)


def as_table(lines: list[Line], grey: np.ndarray | None = None) -> Block:
    """For lines that the user says are a table."""
    direction = main_direction([direction_of(line.quad) for line in lines])
    rows = rows_of([Piece.of(line.quad, direction, line) for line in lines])
    edges = column_edges(rows, direction) if any(len(row) > 1 for row in rows) else []
    return table(rows, list(range(len(rows))), edges, direction)
