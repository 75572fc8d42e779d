"""Joins the parts of a table that runs over several pages or columns."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import starmap, takewhile

from rapidfuzz.fuzz import ratio

from ..document import Block, CellSpan, Page
from .cells import cells_of, header_rows
from .level import Box, Level, hull

_LOW, _HIGH = 0.66, 0.34  # of a page's height: where a table that was cut ends, and where its rest begins
_SAME = 75  # percent by which two readings of one cell of a header agree
_ASIDE = ("header", "footer", "footnote")
_YEAR = re.compile(r"(19|20)\d\d")
_CONTINUED = re.compile(r"\b(continu(ed|ación|ação|a|azione)\b|cont['’]?d\b|cont\.|fortsetzung|suite\b|продолж)", re.I)
_NOTE = 6  # words; so few may stand between the parts, as "continued" or a page's number does


@dataclass
class WholeTable:
    pages: tuple[int, int]  # the numbers of its first and last
    language: str | None
    header_rows: int
    rows: list[list[str]] = field(default_factory=list)
    spans: list[CellSpan] = field(default_factory=list)


def whole_tables(pages: Iterable[Page]) -> Iterator[WholeTable]:
    """A header that is printed again is left out."""
    whole, cut = None, None  # the second is its last part, if that ended a page
    earlier = set[str]()  # the texts of the page before; one that comes again is a running head, whatever its role
    for page in pages:
        level, last = Level.of(page), whole.pages[1] if whole else 0
        body = [block for block in page.blocks if block.role not in _ASIDE]
        heads, earlier = earlier, {block.text for block in page.blocks}
        for at, block in enumerate(body):
            if block.kind != "table":
                continue
            cells, box = cells_of(block), level.box(block.quad)
            columns, repeated = _columns(block, level), _repeated(whole, block) if whole else 0
            above = [other for other in body[:at] if other.kind == "table" or other.text not in heads]
            begins = cut and page.number <= last + 1 and box.top < _HIGH * level.size[1] and _are_notes(above)
            said = any(map(_says_continued, above))
            goes_on = begins and cut and (repeated or said or (_aligned(cut, columns) and not _has_header(block)))
            if not (whole and len(whole.rows[0]) == block.shape[1] and (block.continues or goes_on)):
                yield from [whole] if whole else []
                whole, repeated = WholeTable((page.number, page.number), page.language, header_rows(block, cells)), 0
            shift, whole.pages = len(whole.rows) - repeated, (whole.pages[0], page.number)
            merged = (cell for cell in cells if cell.rows * cell.columns > 1 and cell.row >= repeated)
            whole.spans += [(cell.row + shift, cell.column, cell.rows, cell.columns) for cell in merged]
            whole.rows += block.rows[repeated:]
            whole.header_rows = max(whole.header_rows, repeated)
            cut = columns if box.bottom > _LOW * level.size[1] and _are_notes(body[at + 1 :]) else None
    yield from [whole] if whole else []


def _are_notes(blocks: list[Block]) -> bool:
    """A caption may begin a new table, unless it says that it does not."""

    def is_note(block: Block) -> bool:
        text = block.text.casefold()
        return block.role == "text" and len(text.split()) <= _NOTE and not text.startswith(("tab", "таб"))

    return len(blocks) < 3 and all(_says_continued(block) or is_note(block) for block in blocks)


def _says_continued(block: Block) -> bool:
    short = len(block.lines) < 3 or block.role == "caption"
    return block.kind != "table" and short and bool(_CONTINUED.search(block.text))


def _repeated(whole: WholeTable, table: Block) -> int:
    """How many of its first rows are the header again. One other figure or cell makes another row, which is kept."""

    def same(first: str, second: str) -> bool:
        figures = [[character for character in text if character.isdigit()] for text in (first, second)]
        return figures[0] == figures[1] and ratio(first, second) >= _SAME

    header = whole.rows[: max(whole.header_rows, table.header_rows, 1)]
    rows = (zip(*pair, strict=False) for pair in zip(header, table.rows, strict=False))
    return len(list(takewhile(lambda cells: all(starmap(same, cells)), rows)))


def _has_header(table: Block) -> bool:
    """Words above a column of figures. A first row is easily taken for a header just because it comes first."""
    if table.header_rows and sum(bool(_YEAR.fullmatch(text)) for text in table.rows[0]) > 1:
        return True
    figures = [[any(map(str.isdigit, text)) for text in column if text] for column in zip(*table.rows, strict=True)]
    numeric = [column for column in figures if any(column) and all(column[1:])]
    return not any(column[0] for column in numeric) if numeric else table.header_rows > 0


def _columns(table: Block, level: Level) -> list[Box | None]:
    """From the table's left side, since facing pages have other margins."""
    left, found = level.box(table.quad).left, [list[Box]() for _ in range(table.shape[1])]
    for cell in cells_of(table):
        if cell.block and cell.columns == 1:
            box = level.box(cell.block.quad)
            found[cell.column].append(box._replace(left=box.left - left, right=box.right - left))
    scale = 1 / level.size[0]  # two photos need not be as large
    return [Box(*(side * scale for side in hull(boxes))) if boxes else None for boxes in found]


def _aligned(first: list[Box | None], second: list[Box | None]) -> bool:
    pairs = [(a, b) for a, b in zip(first, second, strict=False) if a and b]
    return all(max(a.left, b.left) < min(a.right, b.right) + 0.02 for a, b in pairs)
