"""Edits the rows, columns and cells of a table, and makes lines a table or a table lines."""

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise
from math import dist

import numpy as np

from ..document import Block, Line, Word
from ..geometry import centre_of, corners_of, direction_of, height_of, to_quad, unit
from .blocks import block_with, blocks_of, outline_of
from .draft import Draft, Group, LineEntry, new_id
from .table import COLUMNS, ROWS, Table, column_of, row_numbers

_WIDEST_SPACE = 1.0  # between the words of one cell, in heights of their line


def with_table(draft: Draft, id: str, table: Table) -> Draft:
    """In place of the table that holds the line."""
    old = block_with(draft, id)
    at = draft.index(old[0].id)
    if table == Table.of(old):
        return draft
    return draft.arranged_as((*draft.entries[:at], *table.entries, *draft.entries[at + len(old) :]))


def add_row(table: Table, at: int) -> Table:
    """It gets a line without words to type in, whose outline is a strip along its neighbour's edge."""
    above, below = ([entry for row in rows for entry in row] for rows in (table.rows[:at], table.rows[at:]))
    near, whole = (above[-1] if above else below[0]).line.quad, outline_of(above + below)
    direction = unit(direction_of(whole))
    left, right = ((corner / direction).real for corner in corners_of(whole)[:2])
    middle, reach = (centre_of(near) / direction).imag + height_of(near) * (0.7 if above else -0.7), height_of(near) / 5
    corners = [complex(x, middle + y) for x, y in ((left, -reach), (right, -reach), (right, reach), (left, reach))]
    entry = LineEntry(Line((), 0.0, to_quad(np.array(corners) * direction)), table.group, typed=True, placed=True)
    return replace(table, rows=[*table.rows[:at], [entry], *table.rows[at:]]).resized(ROWS, at, 1)


def remove_rows(table: Table, rows: Collection[int]) -> Table:
    for at in sorted(rows, reverse=True):
        table = replace(table, rows=table.rows[:at] + table.rows[at + 1 :]).resized(ROWS, at, -1)
    return table


def closed_up(before: Draft, after: Draft) -> Draft:
    """`after` without the rows that have lost their last line, which no view shows and exports would leave blank."""
    had = {block[0].group: row_numbers(block) for block in blocks_of(before.entries) if block[0].group.kind == "table"}
    entries: list[LineEntry] = []
    for block in blocks_of(after.entries):
        if numbers := had.get(block[0].group):
            table = Table.of(block)
            if gone := [at for at, row in enumerate(table.rows) if not row and at in numbers]:
                block = remove_rows(table, gone).entries
        entries += block
    return replace(after, entries=tuple(entries))


def merge_rows(table: Table, first: int, last: int) -> Table:
    """Their lines become the lines of one row."""
    last = min(last, len(table.rows) - 1)
    whole = [entry for row in table.rows[first : last + 1] for entry in row if entry.line.words]
    table = remove_rows(table, range(first + 1, last + 1))
    return replace(table, rows=[*table.rows[:first], whole or table.rows[first], *table.rows[first + 1 :]])


def split_row(table: Table, id: str) -> Table:
    """Before one of its lines, or after it if that is its first."""
    row = table.rows[at := table.row_of(id)]
    if len(row) < 2:
        return table
    cut = max([entry.id for entry in row].index(id), 1)
    split = replace(table, rows=[*table.rows[:at], row[:cut], row[cut:], *table.rows[at + 1 :]])
    split = split.resized(ROWS, at + 1, 1)
    header = split.group.header_rows + (table.group.header_rows == at + 1)
    return replace(split, group=replace(split.group, header_rows=header))


def add_column(table: Table, at: int) -> Table:
    return table.with_columns(lambda word: column_of(word) + (column_of(word) >= at)).resized(COLUMNS, at, 1)


def remove_column(table: Table, at: int) -> Table:
    """With its words. Those of a merged cell that goes on beyond it stay."""

    def column(word: Word) -> int | None:
        own = column_of(word)
        return None if own == at and table.span_at(*(word.cell or (0, 0)))[3] == 1 else own - (own > at)

    rows = table.with_columns(column).rows
    # A row keeps a line to type in, but not one for each that its text was wrapped over.
    rows = [[entry for entry in row if entry.line.words] or row[:1] for row in rows]
    return replace(table, rows=rows if table.group.shape[1] > 1 else []).resized(COLUMNS, at, -1)


def merge_columns(table: Table, at: int) -> Table:
    """A column with the next."""
    if at + 1 >= table.group.shape[1]:
        return table
    return table.with_columns(lambda word: column_of(word) - (column_of(word) > at)).resized(COLUMNS, at + 1, -1)


def merge_cells(table: Table, row: int, column: int, down: int, across: int) -> Table:
    """A cell with the one below it or to its right, and with whatever else it takes to make a rectangle."""
    top, left, height, width = table.span_at(row, column)
    bottom, right = min(top + height + down, table.group.shape[0]), min(left + width + across, table.group.shape[1])
    spans = list(table.group.spans)
    while met := [s for s in spans if s[0] < bottom and top < s[0] + s[2] and s[1] < right and left < s[1] + s[3]]:
        spans = [span for span in spans if span not in met]
        top, left = min(top, *(s[0] for s in met)), min(left, *(s[1] for s in met))
        bottom, right = max(bottom, *(s[0] + s[2] for s in met)), max(right, *(s[1] + s[3] for s in met))
    spans += [(top, left, bottom - top, right - left)] * ((bottom - top) * (right - left) > 1)
    return replace(table, group=replace(table.group, spans=tuple(sorted(spans))))


def unmerge_cells(table: Table, row: int, column: int) -> Table:
    """Each word is then in the row of its line."""
    span = table.span_at(row, column)

    def freed(entry: LineEntry, at: int) -> LineEntry:
        words = tuple(replace(w, cell=(at, span[1])) if w.cell == span[:2] else w for w in entry.line.words)
        return replace(entry, line=replace(entry.line, words=words))

    rows = [[freed(entry, at) for entry in own] for at, own in enumerate(table.rows)]
    return Table(rows, replace(table.group, spans=tuple(other for other in table.group.spans if other != span)))


def with_header(table: Table, rows: int) -> Table:
    return replace(table, group=replace(table.group, header_rows=rows))


def loose_lines(entries: Collection[LineEntry]) -> list[Line]:
    """What the layout makes a table of: the lines as the detector would give them, with each cell's text apart."""
    return [part.line for entry in entries for cell in _cells(entry).values() for part in _at_gaps(cell)]


def _at_gaps(entry: LineEntry) -> list[LineEntry]:
    words, widest = entry.line.words, _WIDEST_SPACE * height_of(entry.line.quad)
    cuts = [at for at in range(1, len(words)) if dist(words[at - 1].quad[1], words[at].quad[0]) > widest]
    return [entry.around(list(words[a:b])) for a, b in pairwise([0, *cuts, len(words)])] if cuts else [entry]


def as_one_table(draft: Draft, ids: Collection[str], block: Block) -> Draft:
    """`block` is the table that the layout made of the lines, and takes the first one's place."""
    old = [entry for entry in draft.entries if entry.id in ids]
    owners, group, new = {word.quad: entry for entry in old for word in entry.line.words}, Group.of(block), []
    for line in block.lines:
        parts = list({owners[word.quad].id: owners[word.quad] for word in line.words if word.quad in owners}.values())
        if len(parts) == 1 and parts[0].line.text == line.text:  # so it stays confirmed
            new.append(replace(parts[0], line=replace(line, quad=parts[0].line.quad), group=group))
        else:
            new.append(LineEntry(line, group, typed=any(part.settled for part in parts)))
    at, cut = draft.index(old[0].id), replace(old[0].group, id=new_id())  # what is left of the first line's block
    after = (replace(e, group=cut) if e.group == old[0].group else e for e in draft.entries[at:] if e.id not in ids)
    return draft.arranged_as((*draft.entries[:at], *new, *after))


def as_text(draft: Draft, ids: Collection[str], by_columns: bool) -> Draft:
    """The tables that hold the lines become a paragraph each, or one for each of their columns."""
    entries: list[LineEntry] = []
    for block in blocks_of(draft.entries):
        if block[0].group.kind != "table" or not any(entry.id in ids for entry in block):
            entries += block
            continue
        rows = [_cells(entry) if by_columns else {0: _without_cells(entry)} for entry in block if entry.line.words]
        for column in sorted({column for row in rows for column in row}):
            group = Group()
            entries += (replace(row[column], group=group) for row in rows if column in row)
    return draft.arranged_as(entries)


def _without_cells(entry: LineEntry) -> LineEntry:
    return replace(entry, line=replace(entry.line, words=tuple(replace(word, cell=None) for word in entry.line.words)))


def _cells(entry: LineEntry) -> dict[int, LineEntry]:
    """A line for each of its columns that has words."""
    columns = {column_of(word) for word in entry.line.words}
    if len(columns) < 2:
        return dict.fromkeys(columns, _without_cells(entry))
    cells = {column: [word for word in entry.line.words if column_of(word) == column] for column in sorted(columns)}
    return {at: _without_cells(LineEntry(entry.line, typed=entry.settled).around(own)) for at, own in cells.items()}
