"""A table's cells, with the slots that each covers."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..document import Block, Line, Word
from ..geometry import direction_of, enclose


class Cell(NamedTuple):
    row: int
    column: int
    rows: int
    columns: int
    block: Block | None  # its text, if it has any

    @property
    def slots(self) -> Iterator[tuple[int, int]]:
        return ((self.row + y, self.column + x) for y in range(self.rows) for x in range(self.columns))


def cells_of(table: Block) -> list[Cell]:
    """Row by row. They cover each slot once: a span that would hide text, or leave the table, is not followed."""
    texts, (height, width) = _texts(table), table.shape
    free = {(row, column) for row in range(height) for column in range(width)}
    cells = []
    for row, column, rows, columns in table.spans:
        cell = Cell(row, column, rows, columns, texts.get((row, column)))
        if (slots := list(cell.slots)) and free.issuperset(slots) and texts.keys().isdisjoint(slots[1:]):
            free.difference_update(slots)
            cells.append(cell)
    return sorted(cells + [Cell(*slot, 1, 1, texts.get(slot)) for slot in free], key=lambda cell: cell[:2])


def header_rows(table: Block, cells: list[Cell]) -> int:
    """The table's own, and those into which their cells reach."""
    count = min(table.header_rows, table.shape[0])
    for cell in cells:
        count = max(count, cell.row + cell.rows) if cell.row < count else count
    return count


def _texts(table: Block) -> dict[tuple[int, int], Block]:
    """A table's lines run across its cells, so they are cut up."""
    direction = direction_of(table.quad)
    found: dict[tuple[int, int], list[Line]] = defaultdict(list)
    for line in table.lines:
        parts: dict[tuple[int, int], list[Word]] = defaultdict(list)
        for word in line.words:
            if word.cell:
                parts[word.cell].append(word)
        for cell, words in parts.items():
            found[cell].append(Line(tuple(words), line.confidence, enclose((w.quad for w in words), direction)))
    return {
        slot: Block(tuple(lines), enclose((line.quad for line in lines), direction)) for slot, lines in found.items()
    }
