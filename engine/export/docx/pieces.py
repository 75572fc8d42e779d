"""Measures a page's paragraphs, tables and pictures. Lengths are points, on the page with its text level."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from ...document import Block, Line, Style
from ...geometry import direction_of, unit
from ..cells import cells_of
from ..figures import Picture
from ..flow import Item, Paragraph
from ..level import Box, Level
from .fonts import LEADING, MONO, SIZES, Font, size_of

ASCENT = 0.8  # of a line's pitch, above its baseline
_ALIKE = 0.13  # by which two paragraphs of one style may differ in size or pitch, and be set alike
_SHORT = 6  # em; the size of so little text may be twice as far out
_ACROSS = 0.9  # the cosine of the angle from which a block does not run with the page's text
_ASIDE = 9  # the largest size of such a block, for which the page has no room once it is level
_DEEPEST = 9  # level that Word has
_STYLES = {"title": "Title", "caption": "Caption", "footnote": "FootnoteText", "code": "Code", "table": "TableText"}
_STYLES |= {"header": "Header", "footer": "Footer"}


@dataclass
class Piece:
    item: Item
    box: Box  # of text: its lines' whole pitches
    style: str = "Picture"
    size: float = 0
    pitch: float = 0
    lines: list[Box] = field(default_factory=list)  # of a paragraph that runs with the page's text
    inset: float = 0  # of a list item's text from its marker's left side
    row: list["Piece"] = field(default_factory=list)  # the single lines that it stands for, if it is several

    @property
    def look(self) -> tuple[Style, ...]:
        """What its style adds to each word's."""
        return look_of(self.style)


def look_of(style: str) -> tuple[Style, ...]:
    return ("bold",) if style.startswith(("Title", "Heading")) else ("monospace",) if style == "Code" else ()


def measure(items: list[Item], level: Level, font: Font, known: dict[str, tuple[float, float]]) -> list[Piece]:
    """`known` has the size and the pitch of the styles that earlier pages used."""
    pieces = [_piece(item, level, font) for item in items]
    groups: dict[str, list[Piece]] = defaultdict(list)
    for piece in pieces:
        groups["Normal" if piece.style.startswith("List") else piece.style] += [piece] * bool(piece.size)
    for style, group in groups.items():
        _even_out(group, known.get(style))
    last = None
    for piece in pieces:
        if isinstance(piece.item, Paragraph):
            block = piece.item.block
            if piece.lines:
                rows = [_baseline(line, level) for line in block.lines if line.words]
                top, bottom = min(rows) - ASCENT * piece.pitch, max(rows) + (1 - ASCENT) * piece.pitch
                piece.box = piece.box._replace(top=top, bottom=bottom)
            elif last := last or next((other.box for other in pieces if other.lines), None):
                piece.box = last._replace(top=last.bottom)  # it is set level, so its own place means nothing
        last = piece.box
    return pieces


def pitch_of(blocks: list[Block], level: Level) -> float:
    """0 if none has several lines."""
    rows = ([_baseline(line, level) for line in block.lines if line.words] for block in blocks)
    steps = [below - above for own in rows for above, below in pairwise(own) if below > above + 1]
    return median(steps) if steps else 0


def _piece(item: Item, level: Level, font: Font) -> Piece:
    if isinstance(item, Picture):
        return Piece(item, level.box(item.quad))
    if isinstance(item, Block):
        texts = [cell.block for cell in cells_of(item) if cell.block]
        size = _within_limits(size_of(texts, font) * level.scale)
        return Piece(item, level.box(item.quad), "TableText", size, min(pitch_of(texts, level), 1.5 * size))
    block, style = item.block, _STYLES.get(item.block.role, "Normal")
    if block.role == "heading":
        style = f"Heading{min(block.level, _DEEPEST)}"
    elif item.marker:
        style = "ListBullet" if item.marker.numbering == "bullet" else "ListNumber"
    size = _within_limits(size_of([block], MONO if style == "Code" else font, look_of(style)) * level.scale)
    if (unit(direction_of(block.quad)) / level.direction).real < _ACROSS:
        return Piece(item, level.box(block.quad), style, min(size, _ASIDE))
    lines = [level.box(line.quad) for line in block.lines if line.words]
    box, first = level.box(block.quad), next(word for line in block.lines for word in line.words)
    return Piece(item, box, style, size, pitch_of([block], level), lines, level.box(first.quad).left - box.left)


def _even_out(pieces: list[Piece], known: tuple[float, float] | None) -> None:
    """Sizes that were measured as nearly the same become one, and so do their pitches."""
    while pieces:
        # Each counts by its length, since a lone number tells its size badly.
        lengths = (sum(line.width for line in piece.lines) / piece.size for piece in pieces)
        weighted = sorted(p.size for p, length in zip(pieces, lengths, strict=True) for _ in range(int(length) + 1))
        size = weighted[(len(weighted) - 1) // 2]
        alike = [piece for piece in pieces if _is_like(piece, size)]
        pieces = [piece for piece in pieces if not _is_like(piece, size)]
        size = known[0] if known and -0.06 < known[0] / size - 1 < 0.02 else int(2 * size + 0.2) / 2
        pitches = sorted(piece.pitch for piece in alike for _ in piece.lines[1:] or [0] if piece.pitch)
        pitch = pitches[len(pitches) // 2] if pitches else LEADING * size
        pitch = known[1] if known and abs(known[1] / pitch - 1) < 0.02 else pitch
        for piece in alike:
            own = piece.pitch if piece.pitch and abs(piece.pitch / pitch - 1) > _ALIKE / 2 else pitch
            piece.size, piece.pitch = size, min(max(own, size), 3 * size)


def _is_like(piece: Piece, size: float) -> bool:
    short = len(piece.lines) == 1 and piece.box.width < _SHORT * piece.size
    return abs(piece.size / size - 1) < _ALIKE * (2 if short else 1)


def _baseline(line: Line, level: Level) -> float:
    return median(level.point(point).imag for word in line.words for point in word.baseline)


def _within_limits(size: float) -> float:
    return min(max(size, SIZES[0]), SIZES[1])
