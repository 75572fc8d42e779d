"""The lines on the page between a table's columns and between its rows. They are derived from where its words lie."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from ..document import Quad, Word
from ..geometry import centre_of, direction_of, unit
from .blocks import outline_of
from .table import COLUMNS, ROWS, Axis, Table, column_of
from .tables import add_column, remove_rows


@dataclass(frozen=True)
class Dividers:
    """Places are along the table's own axes: page pixels as x + iy, divided by `direction`."""

    direction: complex
    edges: tuple[list[float], list[float]]  # by axis, from the table's first side to its last

    @classmethod
    def of(cls, table: Table) -> Self:
        outline = outline_of([entry for row in table.rows for entry in row])
        direction = unit(direction_of(outline))
        rows = [[entry.line.quad for entry in row] for row in table.rows]
        columns: list[list[Quad]] = [[] for _ in range(table.group.shape[1])]
        for at, row in enumerate(table.rows):
            for word in (word for entry in row for word in entry.line.words):
                if table.span_at(at, column_of(word))[3] == 1:
                    columns[column_of(word)].append(word.quad)
        return cls(direction, (_edges(rows, outline, direction, ROWS), _edges(columns, outline, direction, COLUMNS)))

    def place(self, axis: Axis, point: complex) -> float:
        return _place(point, self.direction, axis)

    def ends(self, axis: Axis, place: float) -> tuple[complex, complex]:
        """In page pixels, of a divider at that place."""
        sides = self.edges[1 - axis][0], self.edges[1 - axis][-1]
        start, end = (complex(place, side) if axis == COLUMNS else complex(side, place) for side in sides)
        return start * self.direction, end * self.direction

    def near(self, point: complex, reach: float) -> tuple[Axis, int] | None:
        """The nearest within reach, as its axis and the row or column that it comes before."""
        distances = {
            (axis, at): abs(edge - self.place(axis, point))
            for axis, edges in enumerate(self.edges)
            if self.edges[1 - axis][0] <= self.place(1 - axis, point) <= self.edges[1 - axis][-1]
            for at, edge in enumerate(edges[1:-1], 1)
        }
        return min((key for key in distances if distances[key] < reach), key=distances.__getitem__, default=None)


def move_divider(table: Table, axis: Axis, at: int, point: complex) -> Table:
    """The words or lines on either side of the divider before a column or a row are shared out anew at a point."""
    dividers = Dividers.of(table)

    def beyond(quad: Quad) -> bool:
        return dividers.place(axis, centre_of(quad)) > dividers.place(axis, point)

    def column(word: Word) -> int:
        return at - 1 + beyond(word.quad) if column_of(word) in (at - 1, at) else column_of(word)

    if axis == COLUMNS:
        return table.with_columns(column)
    both = table.rows[at - 1] + table.rows[at]
    pair = [[entry for entry in both if beyond(entry.line.quad) == side] for side in (False, True)]
    table = replace(table, rows=[*table.rows[: at - 1], *pair, *table.rows[at + 1 :]])
    return table if all(pair) else remove_rows(table, [at - 1 + pair.index([])])


def split_column(table: Table, at: int, point: complex) -> Table:
    """The words whose middles lie beyond the point go to a new column."""
    return move_divider(add_column(table, at + 1), COLUMNS, at + 1, point)


def _place(point: complex, direction: complex, axis: Axis) -> float:
    return (point / direction).real if axis == COLUMNS else (point / direction).imag


def _edges(bands: list[list[Quad]], outline: Quad, direction: complex, axis: Axis) -> list[float]:
    """Midway between neighbouring rows or columns. Those without words share the room that is left."""

    def reach(quads: list[Quad]) -> list[float]:
        along = direction if axis == COLUMNS else 1j * direction
        return [x * along.real + y * along.imag for quad in quads for x, y in quad]

    known = {0: min(reach([outline])), len(bands): max(reach([outline]))}
    filled = [(at, reach(quads)) for at, quads in enumerate(bands) if quads]
    for (before, first), (after, second) in pairwise(filled):
        steps = np.linspace(max(first), min(second), after - before + 2)[1:-1]
        known |= dict(enumerate(steps.tolist(), before + 1))
    if filled:
        known = {filled[0][0]: min(filled[0][1]), filled[-1][0] + 1: max(filled[-1][1])} | known
    return np.interp(range(len(bands) + 1), sorted(known), [known[at] for at in sorted(known)]).tolist()
