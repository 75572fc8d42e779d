"""Divides a page into regions in reading order, by XY-cut."""

from bisect import bisect
from itertools import chain, pairwise
from statistics import median

from .pieces import Piece, gutters, rows_of, usual_height

# In heights.
_GUTTER, _MARGIN_GAP = 0.6, 1.6
_NARROWEST = 8  # column of prose
_DRIFT = 0.17  # between the offsets of neighbouring rows across a table's gutter
_LINE_REACH, _TABLE_REACH = 0.3, 0.48  # above and below the middle
# Fractions that tell prose: of its column that a line fills, of its lines that do, of their characters that are
# letters, and of them that start small.
_FULL_LINE, _FULL_LINES, _LETTERS, _RUNNING = 0.7, 0.45, 0.6, 0.25
# Fractions that tell a table: of the rows that meet one across the gutter, and of those that do so without drift.
_MET, _MET_STRICT, _STEADY, _STEADY_STRICT = 0.7, 0.85, 0.5, 0.75
_SHORT_LIST = 6  # rows


def regions(pieces: list[Piece]) -> list[list[Piece]]:
    """Each region is read row by row: it is one column of text and tables."""
    for cut in (_margins, _columns):
        if len(parts := cut(pieces)) > 1:
            return [region for part in parts for region in regions(part)]
    if len(sections := _sections(pieces)) == 1:
        return [pieces]
    found: list[list[Piece]] = []
    single = False
    for inner in map(regions, sections):
        # Sections without columns of their own are one column, in which paragraphs and tables are told apart later.
        if single and len(inner) == 1:
            found[-1] = found[-1] + inner[0]
        else:
            found += inner
        single = len(inner) == 1
    return found


def _margins(pieces: list[Piece]) -> list[list[Piece]]:
    """Cuts off a running head or foot, whose parts would otherwise join the columns beneath or above them."""
    bands, height = _bands(pieces), usual_height(pieces)
    if len(bands) > 4:
        for cut, inner in ((1, 2), (len(bands) - 1, len(bands) - 2)):
            gap, usual = (_gap(bands[i - 1], bands[i]) for i in (cut, inner))
            if gap > max(_MARGIN_GAP * height, 2 * usual) and len(rows_of(bands[0 if cut == 1 else -1])) == 1:
                return [list(chain(*bands[:cut])), list(chain(*bands[cut:]))]
    return [pieces]


def _gap(above: list[Piece], below: list[Piece]) -> float:
    return min(p.y - p.height / 2 for p in below) - max(p.y + p.height / 2 for p in above)


def _columns(pieces: list[Piece]) -> list[list[Piece]]:
    """Cuts at gutters that part separate texts, and not at those between a table's columns."""
    edges = [right for _, right in gutters(pieces, _GUTTER * usual_height(pieces))]
    strips: list[list[Piece]] = [[] for _ in range(len(edges) + 1)]
    for piece in pieces:
        strips[bisect(edges, piece.left)].append(piece)
    parts = [list(strips[0])]
    for i, strip in enumerate(strips[1:], 1):
        rest = [piece for later in strips[i:] for piece in later]
        before = strips[i - 1]
        ruled = any(piece.line is None for piece in before + strip)
        prose = _prose(before), _prose(strip)
        if ruled or all(prose) or not _aligned(parts[-1], rest, strict=any(prose)):
            parts.append([])
        parts[-1] += strip
    return parts


def _prose(strip: list[Piece]) -> bool:
    """Whether most of its lines hold several words and reach across it."""
    rows = rows_of(strip)
    width = max(piece.right for piece in strip) - min(piece.left for piece in strip)
    full = [row for row in rows if sum(piece.width for piece in row) > _FULL_LINE * width]
    if len(full) < max(_FULL_LINES * len(rows), 1) or width < _NARROWEST * usual_height(strip):
        return False
    texts = [" ".join(piece.line.text for piece in row if piece.line) for row in full]
    wordy = sum(c.isalpha() for text in texts for c in text) > _LETTERS * sum(map(len, texts))
    # Text runs on from line to line, where a list of items starts each with a capital.
    running = sum(text[:1].islower() for text in texts) >= _RUNNING * len(texts)
    return wordy and median(len(text.split()) for text in texts) >= (3 if running else 6)


def _aligned(left: list[Piece], right: list[Piece], strict: bool) -> bool:
    """Whether the rows of the shorter side go on in the other side: most of them, or if `strict` nearly all."""
    counts = len(rows_of(left)), len(rows_of(right))
    if min(counts) < 3:
        return True
    on_left = set(left)
    offsets = [
        (b.start_y - a.end_y) / a.height
        for row in rows_of(left + right)
        for a, b in pairwise(row)
        if a in on_left and b not in on_left
    ]
    # Close rows meet some row on the other side by chance, but not by the same offset each time.
    steps = sorted(abs(b - a) for a, b in pairwise(offsets))
    steady = len(steps) < 3 or steps[int(len(steps) * (_STEADY_STRICT if strict else _STEADY))] < _DRIFT
    return steady and len(offsets) >= (_MET_STRICT if strict and min(counts) > _SHORT_LIST else _MET) * min(counts)


def _sections(pieces: list[Piece]) -> list[list[Piece]]:
    """Cuts across the page wherever its columns change."""
    bands, least = _bands(pieces), _GUTTER * usual_height(pieces)
    sections = [bands[0]]
    for band in bands[1:]:
        section = sections[-1]
        tables = any(piece.line is None for piece in band) or all(piece.line is None for piece in section)
        before, after = gutters(section, least), gutters(section + band, least)
        if before:
            goes_on = any(left < b and a < right for a, b in before for left, right in after)
        else:  # one column may start higher than the other
            goes_on = not tables and (bool(after) or not gutters(band, least))
        if goes_on:
            section += band
        else:
            sections.append(band)
    return sections


def _bands(pieces: list[Piece]) -> list[list[Piece]]:
    """The runs of pieces between clear horizontal strips. Boxes are slimmed, since close lines' boxes overlap."""

    def extent(piece: Piece) -> tuple[float, float]:
        reach = piece.height * (_LINE_REACH if piece.line else _TABLE_REACH)
        return piece.y - reach, piece.y + reach

    bands: list[list[Piece]] = []
    reached = float("-inf")
    for piece in sorted(pieces, key=extent):
        top, bottom = extent(piece)
        if top > reached:
            bands.append([])
        bands[-1].append(piece)
        reached = max(reached, bottom)
    return bands
