"""From a draft back to the result tree, which every export takes."""

from dataclasses import replace
from itertools import groupby

from ..document import Block, Page
from ..geometry import direction_of, enclose
from .corners import with_corners
from .draft import OWN_ROW, Draft, Group, LineEntry


def to_page(draft: Draft) -> Page:
    """In pixels of the file's page, however it was straightened."""
    return page_of(with_corners(draft, None), draft.width, draft.height)


def page_of(draft: Draft, width: int, height: int) -> Page:
    """In the pixels that the draft's quads are in."""
    entries = (entry for entry in draft.entries if entry.line.words)
    blocks = tuple(_block(group, list(run)) for group, run in groupby(entries, lambda entry: entry.group))
    return Page(draft.number, width, height, blocks, draft.dpi, draft.warnings)


def _block(group: Group, entries: list[LineEntry]) -> Block:
    quad = enclose((entry.line.quad for entry in entries), sum(direction_of(entry.line.quad) for entry in entries))
    if group.kind != "table":
        return Block(tuple(entry.line for entry in entries), quad, group.kind)
    rows, row_count = [entry.row for entry in entries], group.shape[0]
    if rows != sorted(rows) or OWN_ROW in rows:  # the user has reordered or rewritten them
        runs = groupby(entries, lambda entry: entry.id if entry.row == OWN_ROW else entry.row)
        rows = [number for number, (_, run) in enumerate(runs) for _ in run]
        row_count = 0
    lines = tuple(
        replace(entry.line, words=tuple(replace(w, cell=(row, w.cell[1] if w.cell else 0)) for w in entry.line.words))
        for entry, row in zip(entries, rows, strict=True)
    )
    last_column = max(word.cell[1] for line in lines for word in line.words if word.cell)
    return Block(lines, quad, "table", (max(row_count, rows[-1] + 1), max(group.shape[1], last_column + 1)))
