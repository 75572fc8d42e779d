"""From a draft back to the result tree, which every export takes."""

from dataclasses import replace

from ..document import Block, Page
from .areas import figures_of
from .blocks import blocks_of, outline_of
from .corners import with_corners
from .draft import Draft, LineEntry
from .table import Table


def to_page(draft: Draft) -> Page:
    """In pixels of the file's page, however it was straightened."""
    draft = with_corners(draft, None)
    blocks = tuple(map(_block, blocks_of(entry for entry in draft.entries if entry.line.words)))
    return Page(
        draft.number, draft.width, draft.height, blocks, draft.dpi, draft.warnings, figures_of(draft), draft.language
    )


def _block(entries: list[LineEntry]) -> Block:
    if entries[0].group.kind == "table":
        entries = Table.of(entries).entries
    group = entries[0].group
    block = Block(tuple(entry.line for entry in entries), outline_of(entries), group.kind, group.shape, group.role)
    return replace(
        block, level=group.level, spans=group.spans, header_rows=group.header_rows, continues=group.continues
    )
