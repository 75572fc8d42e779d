"""Gives each of a table's segments its cell."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from ..document import CellSpan
from .answers import HEADER_CELL, SAME_COLUMN, SAME_ROW, SPANS_COLUMNS, SPANS_ROWS, Links
from .artwork import ACROSS, DOWN, Artwork
from .boxes import hull
from .clusters import bands, clusters, members_of
from .perspective import squared

X, Y = 0, 1
_STEP = 0.2  # em
_RULED, _PARTLY_RULED = 0.7, 0.2  # of a table's side, that a rule crosses
_MOSTLY, _LEAST_RULES = 0.75, 4  # of the gaps between its rows, and in all
_EMPTY = 0.9  # em between two rules that leave room for an empty row or column
_OFF_CENTRE = 0.5  # em by which a merged cell's text may miss its middle, for each slot that the cell gains


@dataclass(frozen=True)
class Grid:
    cells: np.ndarray  # int (segments, 2): the row and the column of each one's cell
    shape: tuple[int, int]
    spans: tuple[CellSpan, ...]
    header_rows: int


def find_grid(boxes: np.ndarray, nodes: np.ndarray, links: Links, artwork: Artwork) -> Grid:
    """`boxes` and `nodes` are those of the table's segments, and `links` number them from 0."""
    em = float(np.median(boxes[:, 3] - boxes[:, 1]))
    boxes = squared(boxes, links, em)
    spanning = nodes[:, [SPANS_COLUMNS, SPANS_ROWS]] > 0
    bridging, own = _bridging(boxes, links, em), boxes[links.ends]
    spanning[:, X] |= bridging
    # It cannot be another line of the cells that it reaches over.
    over = (own[:, :, 0].max(axis=1) < own[:, :, 2].min(axis=1)) & (spanning[links.ends, X].sum(axis=1) == 1)
    links = links.denied(over & (bridging[links.ends].sum(axis=1) == 1), SAME_ROW)
    spanning &= ~spanning.all(axis=0)
    # By axis, and so with the column first.
    slots, edges = np.zeros((len(boxes), 2), int), []
    for axis, answer in ((X, SAME_COLUMN), (Y, SAME_ROW)):
        plain = np.flatnonzero(~spanning[:, axis])
        among = links.within(plain)
        middles = (boxes[:, axis] + boxes[:, axis + 2]) / 2
        found = bands(middles[plain], _STEP * em, among.ends, among.logits[:, answer])
        edges.append(_edges(boxes[plain], found, axis, artwork, em))
        slots[:, axis] = np.searchsorted(edges[axis][1:-1], middles)
    spans = _merge(boxes, spanning, links, slots, edges, artwork, em)
    rows = np.bincount(slots[:, Y], np.tanh(nodes[:, HEADER_CELL]), len(edges[Y]) - 1)
    return Grid(
        slots[:, ::-1], (len(edges[Y]) - 1, len(edges[X]) - 1), spans, int(np.append(0, rows.cumsum()).argmax())
    )


def _bridging(boxes: np.ndarray, links: Links, em: float) -> np.ndarray:
    """Which segments reach over two cells that stand side by side, above or below them."""
    first, second = links.ends.T
    beside = (links.logits[:, SAME_ROW] > 0) & (links.logits[:, SAME_COLUMN] < 0)
    beside &= (boxes[second, 0] > boxes[first, 2]) & (abs(boxes[second, 1] - boxes[first, 1]) < em / 2)
    next_cell, bridging = np.full(len(boxes), np.inf), np.zeros(len(boxes), bool)
    np.minimum.at(next_cell, first[beside], boxes[second[beside], 0])
    bridging[first[(boxes[first, 0] < boxes[second, 2] - em) & (boxes[first, 2] > next_cell[second] + em)]] = True
    return bridging


def _edges(boxes: np.ndarray, band: np.ndarray, axis: int, artwork: Artwork, em: float) -> np.ndarray:
    """Of the bands along one axis, the outer ones too. In a table that is ruled throughout, the rules also show the
    bands that are empty. Where nearly all rows are ruled, two with no rule between them are one."""
    groups = [boxes[members][:, axis::2] for members in members_of(band)]
    starts, ends = (np.array(side) for side in zip(*((g[:, 0].min(), g[:, 1].max()) for g in groups), strict=True))
    firsts, lasts = (np.array([extreme(g.mean(axis=1)) for g in groups]) for extreme in (np.min, np.max))
    inner = np.clip((ends[:-1] + starts[1:]) / 2, lasts[:-1], firsts[1:])
    extent = hull(boxes)
    rules = artwork.long_rules(DOWN if axis == X else ACROSS, extent, _RULED)
    between = [rules[(rules > a) & (rules < b)] for a, b in zip(lasts[:-1], firsts[1:], strict=True)]
    ruled, parted = np.array([len(own) > 0 for own in between], bool), np.ones(len(between), bool)
    if axis == Y and ruled.sum() >= max(_MOSTLY * len(ruled), _LEAST_RULES):
        partial = artwork.long_rules(ACROSS, extent, _PARTLY_RULED)
        parted = np.searchsorted(partial, firsts[1:]) > np.searchsorted(partial, lasts[:-1])
    edges, throughout = [starts[0]], ruled[parted].all()
    for middle, own in compress(zip(inner, between, strict=True), parted):
        own = own[np.diff(own, prepend=-np.inf) > _EMPTY * em]
        edges += own.tolist() if throughout or len(own) == 1 else [middle]
    return np.array([*edges, ends[-1]])


def _merge(
    boxes: np.ndarray,
    spanning: np.ndarray,
    links: Links,
    slots: np.ndarray,
    edges: list[np.ndarray],
    artwork: Artwork,
    em: float,
) -> tuple[CellSpan, ...]:
    """Gives each merged cell the free slots round its text, and moves its segments to the first of them in `slots`."""
    merged = np.flatnonzero(spanning.any(axis=1))
    among = links.within(merged)
    together = among.logits[:, [SAME_ROW, SAME_COLUMN]].min(axis=1)
    cells = [merged[members] for members in members_of(clusters(len(merged), among.ends, together))]
    owner = np.full((len(edges[X]) - 1, len(edges[Y]) - 1), -1)
    for number, cell in enumerate(cells):
        owner[*slots[cell].T] = number
    owner[*slots[~spanning.any(axis=1)].T] = len(cells)
    spans = []
    for number in sorted(range(len(cells)), key=lambda number: tuple(slots[cells[number]].min(axis=0))):
        cell = cells[number]
        first, last = slots[cell].min(axis=0), slots[cell].max(axis=0)
        if not np.isin(owner[first[X] : last[X] + 1, first[Y] : last[Y] + 1], (-1, number)).all():
            continue
        box = hull(boxes[cell])
        for axis in np.flatnonzero(spanning[cell].mean(axis=0) >= 0.5).tolist():
            strip = np.moveaxis(owner, axis, 0)[:, first[1 - axis] : last[1 - axis] + 1]
            free = np.count_nonzero((strip >= 0) & (strip != number), axis=1) == 0
            first[axis], last[axis] = _extent(box, axis, first[axis], last[axis], free, edges[axis], artwork, em)
        owner[first[X] : last[X] + 1, first[Y] : last[Y] + 1], slots[cell] = number, first
        if (first < last).any():
            spans.append((*first[::-1].tolist(), *(last - first + 1)[::-1].tolist()))
    return tuple(sorted(spans))


def _extent(
    box: np.ndarray, axis: int, first: int, last: int, free: np.ndarray, edges: np.ndarray, artwork: Artwork, em: float
) -> tuple[int, int]:
    """Of the runs of free slots that no rule parts, the one whose middle or start its text lies at."""
    crossings = np.tile(box, (len(edges), 1))
    crossings[:, axis], crossings[:, axis + 2] = edges - em / 3, edges + em / 3
    shut = artwork.rules(DOWN if axis == X else ACROSS, crossings) > 0.5
    least, most = first, last
    while least > 0 and free[least - 1] and not shut[least]:
        least -= 1
    while most + 1 < len(free) and free[most + 1] and not shut[most + 1]:
        most += 1
    if (least == 0 or shut[least]) and (most + 1 == len(free) or shut[most + 1]) and shut[1:-1].any():
        return least, most
    starts, ends = np.arange(least, first + 1)[:, None], np.arange(last, most + 1)
    off = abs(edges[starts] + edges[ends + 1] - box[axis] - box[axis + 2]) / 2
    off = np.minimum(off, abs(edges[starts] - box[axis]) + em / 2)
    cost = off / em - _OFF_CENTRE * (ends - starts) + 1e3 * (ends == starts)
    start, end = np.unravel_index(cost.argmin(), cost.shape)
    return least + int(start), last + int(end)
