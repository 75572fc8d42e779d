"""Pages as the clipboard takes them: plain text, and HTML for spreadsheets and word processors."""

from collections.abc import Iterable
from dataclasses import replace

from ....engine.document import Block, Page, Word
from ....engine.export.flow import as_items
from ....engine.export.html import fragment
from ....engine.export.spreadsheet import defused


def plain_text(page: Page, flowing: bool) -> str:
    return "\n\n".join(block.flowing_text if flowing else block.text for block in map(_for_pasting, page.blocks))


def rich_text(page: Page) -> str:
    """Unlike the HTML export, it keeps every block, and rules its tables itself, as there is no style sheet."""
    html = fragment(as_items(map(_for_pasting, page.blocks)), page)
    return html.replace("<table>", '<table border="1" cellspacing="0" cellpadding="4">')


def as_html(pages: Iterable[str]) -> str:
    return f'<html><head><meta charset="utf-8"></head><body>{"".join(pages)}</body></html>'


def _for_pasting(block: Block) -> Block:
    """A table has only the rows that were selected, and no cell that a spreadsheet would take for a formula."""
    grid = block.rows
    if not (filled := [at for at, row in enumerate(grid) if any(row)]):
        return block
    first, count, begun = filled[0], filled[-1] + 1 - filled[0], set[tuple[int, int]]()

    def placed(word: Word) -> Word:
        row, column = word.cell or (first, 0)
        formula = (row, column) not in begun and defused(grid[row][column])[0] != grid[row][column][0]
        begun.add((row, column))
        return replace(word, text="'" * formula + word.text, cell=(row - first, column))

    return replace(
        block,
        lines=tuple(replace(line, words=tuple(map(placed, line.words))) for line in block.lines),
        shape=(count, block.shape[1]),
        spans=tuple((row - first, column, height, width) for row, column, height, width in block.spans),
        header_rows=max(block.header_rows - first, 0),
    )
