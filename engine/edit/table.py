"""A table block as rows of lines, in which form its rows and columns are edited."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Self

from ..document import CellSpan, Word
from .draft import OWN_ROW, Group, LineEntry

Axis = int  # the place of a row's number, or of a column's, in a cell and in a span
ROWS, COLUMNS = 0, 1


def column_of(word: Word) -> int:
    return word.cell[1] if word.cell else 0


def row_numbers(entries: list[LineEntry]) -> list[int]:
    """A line that lies wholly in cells that are merged downwards is in the row of the line before it."""
    heights, numbers = {span[:2]: span[2] for span in entries[0].group.spans}, list[int]()
    for entry in entries:
        last = max((word.cell[0] + heights.get(word.cell, 1) - 1 for word in entry.line.words if word.cell), default=-1)
        merged = all(word.cell in heights for word in entry.line.words)
        numbers.append(numbers[-1] if merged and numbers and entry.row < numbers[-1] <= last else entry.row)
    return numbers


@dataclass(frozen=True)
class Table:
    rows: list[list[LineEntry]]  # a row's lines of text; an empty row may have none
    group: Group  # its shape is that of `rows`

    @classmethod
    def of(cls, entries: list[LineEntry]) -> Self:
        """Numbers the rows anew if the user has reordered or rewritten them."""
        group, numbers = entries[0].group, row_numbers(entries)
        columns = max([group.shape[1], 1, *(column_of(word) + 1 for entry in entries for word in entry.line.words)])
        if numbers == sorted(numbers) and OWN_ROW not in numbers:
            rows = [[] for _ in range(max(group.shape[0], numbers[-1] + 1))]
            for entry, number in zip(entries, numbers, strict=True):
                rows[number].append(entry)
            return cls(rows, replace(group, shape=(len(rows), columns)))
        keys = {entry.id: entry.id if at == OWN_ROW else at for entry, at in zip(entries, numbers, strict=True)}
        rows = [list(run) for _, run in groupby(entries, lambda entry: keys[entry.id])]
        places = {row[0].row: at for at, row in reversed(list(enumerate(rows)))}
        # A merged cell stays if its rows are still together, and the header as far as it is still on top.
        spans = tuple(
            (places[row], column, height, width)
            for row, column, height, width in group.spans
            if row in places and all(places.get(row + n, places[row] + n) == places[row] + n for n in range(height))
            if places[row] + height <= len(rows)
        )
        header = next((at for at, row in enumerate(rows) if row[0].row >= group.header_rows), len(rows))
        shape = len(rows), columns
        return cls(rows, replace(group, shape=shape, spans=spans, header_rows=min(header, group.header_rows)))

    @property
    def entries(self) -> list[LineEntry]:
        """With every word in its row as it is now, or in the first slot of its merged cell."""

        def numbered(entry: LineEntry, row: int) -> LineEntry:
            words = tuple(replace(word, cell=self.span_at(row, column_of(word))[:2]) for word in entry.line.words)
            return replace(entry, group=self.group, line=replace(entry.line, words=words))

        return [numbered(entry, at) for at, row in enumerate(self.rows) for entry in row]

    def row_of(self, id: str) -> int:
        return next(at for at, row in enumerate(self.rows) if any(entry.id == id for entry in row))

    def span_at(self, row: int, column: int) -> CellSpan:
        """The cell that covers a slot, merged or not."""
        over = (s for s in self.group.spans if s[0] <= row < s[0] + s[2] and s[1] <= column < s[1] + s[3])
        return next(over, (row, column, 1, 1))

    def with_columns(self, column: Callable[[Word], int | None]) -> Self:
        """Each word goes to the column that it is given, or with None goes altogether."""

        def moved(entry: LineEntry) -> LineEntry:
            words = [replace(w, cell=(entry.row, at)) for w in entry.line.words if (at := column(w)) is not None]
            words.sort(key=column_of)
            if [word.text for word in words] == [word.text for word in entry.line.words]:
                return replace(entry, line=replace(entry.line, words=tuple(words)))
            return replace(entry.with_words(words), typed=True, confirmed=False)

        return replace(self, rows=[list(map(moved, row)) for row in self.rows])

    def resized(self, axis: Axis, at: int, step: int) -> Self:
        """Its shape, merged cells and header, once a row or a column has come (1) or gone (-1) at a place."""

        def shifted(start: int, length: int) -> tuple[int, int]:
            if step > 0:
                return start + (start >= at), length + (start < at < start + length)
            return start - (start > at), length - (start <= at < start + length)

        spans = []
        for row, column, height, width in self.group.spans:
            row, height = shifted(row, height) if axis == ROWS else (row, height)
            column, width = shifted(column, width) if axis == COLUMNS else (column, width)
            spans += [(row, column, height, width)] * (height * width > 1)
        rows, columns = self.group.shape
        shape = (rows + step, columns) if axis == ROWS else (rows, columns + step)
        header = shifted(0, self.group.header_rows)[1] if axis == ROWS else self.group.header_rows
        return replace(self, group=replace(self.group, shape=shape, spans=tuple(spans), header_rows=header))
