"""Sets a page: its paper, margins, running heads and columns, such that it takes one page again. Lengths are points."""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import dist
from typing import NamedTuple

from ...config import PAPER_SIZES
from ...document import Block, Line, Role, Word
from ...geometry import direction_of, enclose, height_of
from ..figures import Picture
from ..flow import FlowPage, Item, Paragraph
from ..level import Box, Level, hull
from ..paper import fit
from .columns import Band, bands_of
from .fonts import Font
from .paragraphs import Set, set_paragraph, set_picture, set_row
from .pieces import Piece, measure
from .tables import MOST_COLUMNS, SetTable, set_table

_LARGEST, _SNIPPET = 1584, 300  # the longest side that Word takes, and the height under which an image is no page
_INCH, _EDGE = 72, 8  # the usual margin, and the least
_SLACK, _SAFETY = 30, 8  # added below the text for editing, and kept free there for what was measured wrongly
_TOGETHER = {"Picture", "Caption"}, {"Caption", "TableText"}
_GUTTERS = 4, 24
_TAB = 2  # heights; a wider gap in a line is no space
# Tried in turn until the page fits: the scales of the type, and of the white space.
_SQUEEZES = ((1, 1), (1, 0.8), (0.98, 0.65), (0.95, 0.5), (0.9, 0.4), (0.85, 0.3), (0.8, 0.2), (0.7, 0.1))


class Frame(NamedTuple):
    paper: tuple[float, float]
    body: Box  # within the margins
    header: float = _EDGE  # from the top of the paper
    footer: float = _EDGE  # from its bottom


@dataclass
class Section:
    widths: list[tuple[float, float]]  # of each column and of the space after it; none for a single one
    columns: list[list[Set | SetTable]]
    breaks: list[bool]  # whether each column is begun by a break, and not by text that runs on into it
    height: float


@dataclass
class SetPage:
    frame: Frame
    header: list[Set]
    footer: list[Set]
    sections: list[Section]
    runs_on: bool  # its first paragraph began on the page before


def set_page(flowing: FlowPage, font: Font, known: dict[str, tuple[float, float]], last: Frame | None) -> SetPage:
    """`known` has the styles' sizes and pitches so far. The `last` page's frame is kept if this one fits into it."""
    page = flowing.page
    paper, (width, _) = fit(page, flowing.origin.options.paper)
    level = Level.of(page, width / page.width * (shrink := min(_LARGEST / max(paper), 1)))
    paper = (paper[0] * shrink, paper[1] * shrink)[:: -1 if level.is_sideways else 1]
    if flowing.origin.options.paper == "auto" and paper[1] < _SNIPPET and not (page.dpi and page.dpi > 100):
        paper = max(PAPER_SIZES["a4"][0], paper[0]), PAPER_SIZES["a4"][1]
        level = replace(level, centre=level.centre + complex(min(_INCH, paper[0] - level.size[0]), _INCH))
    else:
        paper = max(paper[0], _INCH), max(paper[1], _INCH)
        level = replace(level, centre=complex(*paper) / 2)
    pieces = _in_rows(measure([part for item in flowing.items for part in _for_word(item)], level, font, known))
    header, footer = (_rows(page.blocks, role, level, font, known) for role in ("header", "footer"))
    frame = _frame(paper, pieces, header, footer)
    runs_on = bool(pieces) and isinstance(first := pieces[0].item, Paragraph) and first.joined
    if last and max(abs(a - b) for a, b in zip(last.paper, paper, strict=True)) < 2:
        frame = last if _fits(frame, last) else frame
    bands = bands_of(
        [piece.box for piece in pieces], [piece.style == "Normal" and len(piece.lines) > 1 for piece in pieces]
    )
    for scales in _SQUEEZES:
        sections = _Setter(pieces, frame.body, level, font, scales).sections(bands)
        if sum(section.height for section in sections) < frame.body.height - _SAFETY:
            break
    else:  # it takes another page in any case, and may as well be legible
        sections = _Setter(pieces, frame.body, level, font, (1, 0.5)).sections(bands)
    head, foot = ([set_row(row, frame.body, font, 1) for row in rows] for rows in (header, footer))
    return SetPage(frame, head, foot, sections, runs_on)


def _for_word(item: Item) -> list[Item]:
    """Lines with wide gaps, as in a form, are parted at them, and so get tabs."""
    if isinstance(item, Block) and item.shape[1] > MOST_COLUMNS:
        return [Paragraph(item)]
    plain = isinstance(item, Paragraph) and item.block.role == "text" and not (item.rest or item.joined)
    if plain and isinstance(item, Paragraph) and _has_fields(item.block):
        return [Paragraph(Block((part,), part.quad)) for line in item.block.lines for part in _parted(line)]
    return [item]


def _has_fields(block: Block) -> bool:
    """Justified lines may have wide spaces too, and prose a gap where something was not read."""
    gapped = sum(len(_parted(line, 2 * _TAB)) > 1 for line in block.lines)
    return len(block.lines) == 1 or 2 * gapped >= len(block.lines)


def _parted(line: Line, gap: float = _TAB) -> list[Line]:
    parts: list[list[Word]] = []
    for word in line.words:
        if not parts or dist(parts[-1][-1].quad[1], word.quad[0]) > gap * height_of(word.quad):
            parts.append([])
        parts[-1].append(word)
    along = direction_of(line.quad)
    return [Line(tuple(words), line.confidence, enclose((word.quad for word in words), along)) for words in parts]


def _in_rows(pieces: list[Piece]) -> list[Piece]:
    """Single lines that follow one another side by side are one piece, and not columns."""
    found: list[Piece] = []
    for piece in pieces:
        last = found[-1] if found and _is_lone_line(found[-1]) and _is_lone_line(piece) else None
        if last and piece.box.shares_rows(last.box) and piece.box.left > last.box.right:
            found[-1] = replace(last, box=hull([last.box, piece.box]), row=[*(last.row or [last]), piece])
        else:
            found.append(piece)
    return found


def _rows(
    blocks: tuple[Block, ...], role: Role, level: Level, font: Font, known: dict[str, tuple[float, float]]
) -> list[list[Piece]]:
    """The lines of the running head or foot, with those that stand side by side together."""
    lines = [part for block in blocks if block.role == role for line in block.lines for part in _parted(line)]
    pieces = measure([Paragraph(Block((line,), line.quad, role=role)) for line in lines], level, font, known)
    rows: list[list[Piece]] = []
    for piece in sorted(pieces, key=lambda piece: piece.box.top):
        if rows and all(piece.box.shares_rows(o.box) and not piece.box.shares_columns(o.box) for o in rows[-1]):
            rows[-1] = sorted([*rows[-1], piece], key=lambda piece: piece.box.left)
        else:
            rows.append([piece])
    return rows


def _frame(
    paper: tuple[float, float], pieces: list[Piece], header: list[list[Piece]], footer: list[list[Piece]]
) -> Frame:
    width, height = paper
    usual = min(_INCH, min(paper) / 8)
    boxes = [piece.box for piece in pieces if piece.box.height]
    text = hull(boxes) if boxes else Box(usual, usual, width - usual, usual)
    left = min(max(text.left, _EDGE), width / 4)
    right = max(min(text.right + 1, width - _EDGE), left + width / 3)
    if not any(len(piece.lines) > 2 and piece.box.right > text.right - 2 * piece.size for piece in pieces):
        right = max(right, width - left)  # no text wrapped there, so the margin may lie further out
    above, below = (sum(max(piece.pitch for piece in row) for row in rows) for rows in (header, footer))
    start = max(min(min(p.box.top for p in header[0]), text.top - above, height / 5), _EDGE) if header else _EDGE
    end = (
        max(min(height - max(p.box.bottom for p in footer[-1]), height - text.bottom - below, usual), _EDGE)
        if footer
        else _EDGE
    )
    top = max(min(text.top, max(usual, start + above + _SLACK)), start + above)
    bottom = min(max(text.bottom + _SLACK, height - usual), height - end - below)
    top = min(top, height / 3)
    return Frame(paper, Box(left, top, right, max(bottom, 2 * height / 3)), start, end)


def _fits(frame: Frame, last: Frame) -> bool:
    """Pages of one frame can share a section, and so be edited as one."""
    own, other = frame.body, last.body
    sides = abs(own.left - other.left) < 4 and -12 < own.right - other.right < 2
    heads = abs(frame.header - last.header) < 6 and abs(frame.footer - last.footer) < 6
    return sides and heads and abs(own.top - other.top) < 6 and -_SLACK < own.bottom - other.bottom < _SLACK / 2


@dataclass
class _Setter:
    pieces: list[Piece]
    body: Box
    level: Level
    font: Font
    scales: tuple[float, float]

    def sections(self, bands: list[Band]) -> list[Section]:
        sections, top = list[Section](), self.body.top
        for band in bands:
            columns = [[self.pieces[number] for number in column] for column in band]
            if len(columns) > 1 and sections:
                top = self._make_room(sections[-1], top, min(column[0].box.top for column in columns))
            section = self._section(columns, top)
            if sections and not (section.widths or sections[-1].widths):
                sections[-1].columns[0] += section.columns[0]
                sections[-1].height += section.height
            else:
                sections.append(section)
            top = max(top, *(piece.box.bottom for column in columns for piece in column))
        return sections

    def _make_room(self, above: Section, top: float, start: float) -> float:
        """The space over columns goes under what precedes them. LibreOffice would give the first column's to all."""
        if not above.widths and above.columns[0] and isinstance(last := above.columns[0][-1], Set):
            last.after = int(max(start - top, 0) * self.scales[1])
            above.height += last.after
            return max(start, top)
        return max(start - _GUTTERS[1] / 3, top)

    def _section(self, columns: list[list[Piece]], top: float) -> Section:
        hulls, edges = [hull([piece.box for piece in column]) for column in columns], [self.body.left]
        for left, right in pairwise(hulls):
            start = max(right.left, edges[-1] + 2 * _GUTTERS[1])
            edges += [start - min(max(right.left - left.right - 1, _GUTTERS[0]), _GUTTERS[1]), start]
        edges.append(max(self.body.right, edges[-1] + _GUTTERS[1]))
        edges = [self.body.left + (edge - edges[0]) * self.body.width / (edges[-1] - edges[0]) for edge in edges]
        sides = [Box(left, top, right, top) for left, right in zip(edges[::2], edges[1::2], strict=True)]
        done, heights = zip(*map(self._column, columns, sides), strict=True)
        widths = [(a.width, b.left - a.right) for a, b in pairwise(sides)] + [(sides[-1].width, 0)] * (len(sides) > 1)
        running = [any(_is_joined(piece) for piece in column) for column in columns]
        breaks = [False, *(not runs for runs in running[1:])]
        return Section(widths, list(done), breaks, max(heights) + 2)  # for the paragraphs that hold the breaks

    def _column(self, pieces: list[Piece], sides: Box) -> tuple[list[Set | SetTable], float]:
        done, height, top = list[Set | SetTable](), 0.0, sides.top
        for piece, following in zip(pieces, [*pieces[1:], None], strict=True):
            item, (scale, space) = piece.item, self.scales
            if piece.row:
                own = set_row(piece.row, sides, self.font, scale)
            elif isinstance(item, Picture):
                own = set_picture(piece, item, sides, scale)
            elif isinstance(item, Block):
                own = set_table(piece, item, sides, self.level, self.font, self.scales)
            else:
                own = set_paragraph(piece, item, sides, self.font, scale)
            padding = own.padding[1] if isinstance(own, SetTable) else 0
            own.before = int(max(piece.box.top - top - padding, 0) * space + 0.3)
            if isinstance(own, Set) and following:
                own.keep = {piece.style, following.style} in _TOGETHER or None
            elif isinstance(own, Set) and "bold" in piece.look and sides.width < self.body.width - 1:
                own.keep = False  # a heading that clings to the next section keeps the columns from being evened out
            done += [own] * (not _is_joined(piece))
            height, top = height + own.before + own.height, max(top, piece.box.bottom + padding)
        return done, height


def _is_joined(piece: Piece) -> bool:
    return isinstance(piece.item, Paragraph) and piece.item.joined


def _is_lone_line(piece: Piece) -> bool:
    return isinstance(item := piece.item, Paragraph) and len(piece.lines) == 1 and not (item.rest or item.joined)
