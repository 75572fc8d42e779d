"""Gathers segments into the groups that become blocks."""

from dataclasses import dataclass, replace

import numpy as np

from ..alphabet import UNKNOWN
from ..document import Role, Word
from .answers import ROLES, SAME_BLOCK, Answers, Links
from .artwork import ACROSS, DOWN, DRAWING, Artwork
from .boxes import hull
from .clusters import clusters, members_of
from .graph import Graph
from .neighbours import RIGHT
from .segments import Segments
from .spelling import COUNTS, LENGTH, MARKER
from .tables import Grid, find_grid

_TABLE, _LABEL = ROLES.index("table"), ROLES.index("figure_text")
_LABELS_APART = 1.0  # em between a figure's labels
_LEAST_CELLS, _LINES_IN_CELL = 4, 2  # of a lattice: filled cells, and the most segments in each on average
_WHOLE, _UNDRAWN = 0.9, 0.005  # of its side, that a rule crosses; and of its area, that other drawing covers
_MARGIN = 4.0  # em from a marker to its item
_LEGIBLE = 0.7  # the confidence that a lone mark needs outside tables and lists


@dataclass(frozen=True)
class Group:
    members: np.ndarray  # the indices of its segments, sorted
    role: Role
    grid: Grid | None = None


def find_groups(graph: Graph, answers: Answers, links: Links) -> list[Group]:
    segments = graph.segments
    logits = answers.nodes[: len(segments), : len(ROLES)]
    votes = np.exp(logits - logits.max(axis=1, keepdims=True))
    votes *= (np.sqrt(segments.sum(segments.words.shapes[:, LENGTH])) / votes.sum(axis=1))[:, None]
    block = clusters(len(segments), links.ends, links.logits[:, SAME_BLOCK])
    block = _with_markers(block, graph, votes)
    for box in graph.artwork.graphics:
        if not (inside := _in_lattice(box, segments.boxes, graph.artwork)).any():
            continue
        tabled = inside & (votes.argmax(axis=1) == _TABLE)
        if 2 * tabled.sum() < inside.sum() or np.ptp(block[tabled]):
            block[inside], votes[inside, _TABLE] = block.max() + 1, 2 * votes[inside].sum(axis=1)
    block = np.unique(block, return_inverse=True)[1]
    block = _whole_margins(_whole_tables(block, segments.boxes, votes), segments.boxes, votes)
    groups, letters = [], segments.sum(segments.words.shapes[:, COUNTS.start])
    for members in members_of(block):
        total, boxes, parts = votes[members].sum(axis=0), segments.boxes[members], [members]
        if total.argmax() == _TABLE:
            grid = find_grid(boxes, answers.nodes[members], links.within(members), graph.artwork)
            if min(len(np.unique(side)) for side in grid.cells.T) > 1:
                groups.append(Group(members, "table", grid))
                continue
            total[_TABLE], parts = 0, [members[row] for row in members_of(grid.cells[:, 0])]
        elif total.argmax() == _LABEL:
            ends = links.within(members).ends
            apart = np.maximum(boxes[ends, :2].max(axis=1) - boxes[ends, 2:].min(axis=1), 0) @ (1, 2)
            near = ends[apart < _LABELS_APART * np.median(segments.size[members])]
            parts = [members[part] for part in members_of(clusters(len(members), near, np.ones(len(near))))]
        elif not letters[members].any():
            total[[ROLES.index("title"), ROLES.index("heading")]] = 0
        groups += [Group(part, ROLES[total.argmax()]) for part in parts]
    return groups


def without_specks(groups: list[Group], segments: Segments, words: list[Word], marks: int) -> list[Group]:
    """Of the last `marks` segments, leaves out those that have no place. An unread one before a list's item becomes a
    bullet in `words`."""
    kept, first = [], len(segments) - marks
    for group in groups:
        placed = group.members < first
        left = segments.boxes[group.members[placed], 0].min() if placed.any() else -np.inf
        for at in np.flatnonzero(~placed).tolist():
            word = words[index := segments.first[group.members[at]]]
            marker = group.role == "list_item" and segments.boxes[group.members[at], 2] <= left
            placed[at] = marker or group.role == "table" or _legible(word, group.role)
            if marker and word.text == UNKNOWN:
                words[index] = replace(word, text="•")
        if placed.any():
            kept.append(replace(group, members=group.members[placed]))
    return kept


def _legible(mark: Word, role: Role) -> bool:
    plain = mark.text.isalnum() or (role == "code" and mark.text != "•")
    return plain and role != "figure_text" and mark.confidence > _LEGIBLE


def _with_markers(block: np.ndarray, graph: Graph, votes: np.ndarray) -> np.ndarray:
    """Each segment's block, once a list's marker that was left alone has joined the text on its right."""
    segments, joined, after = graph.segments, block.copy(), graph.inputs["neighbours"][:, RIGHT]
    alone = (np.bincount(block)[block] == 1) & (segments.first == segments.last)
    for at in np.flatnonzero(alone & (votes.argmax(axis=1) == ROLES.index("list_item"))).tolist():
        near = segments.boxes[after[at], 0] - segments.boxes[at, 2] < _MARGIN * segments.words.em
        if near and MARKER.fullmatch(segments.words.words[segments.first[at]].text):
            joined[at] = block[after[at]]
    return joined


def _in_lattice(box: np.ndarray, segments: np.ndarray, artwork: Artwork) -> np.ndarray:
    """Which segments lie in the graphic, if that is a grid of whole rules round text. The network may take a sparse
    one for a diagram, or end it at an empty row."""
    middles = (segments[:, :2] + segments[:, 2:]) / 2
    inside = np.asarray(((middles > box[:2]) & (middles < box[2:])).all(axis=1))
    if inside.sum() < _LEAST_CELLS or artwork.cover(DRAWING, box) > _UNDRAWN:
        return np.zeros_like(inside)
    rules = (artwork.long_rules(kind, box, _WHOLE) for kind in (DOWN, ACROSS))
    slots = np.column_stack(
        [np.searchsorted(own, places) for own, places in zip(rules, middles[inside].T, strict=True)]
    )
    cells = len(np.unique(slots, axis=0))
    gridded = min(len(np.unique(side)) for side in slots.T) > 1
    return inside if gridded and cells >= max(_LEAST_CELLS, len(slots) / _LINES_IN_CELL) else np.zeros_like(inside)


def _whole_tables(block: np.ndarray, boxes: np.ndarray, votes: np.ndarray) -> np.ndarray:
    """Each segment's block, once every table has taken in the smaller blocks that lie within it."""
    groups, sizes, middles, joined = (
        members_of(block),
        np.bincount(block),
        (boxes[:, :2] + boxes[:, 2:]) / 2,
        block.copy(),
    )
    roles = np.array([votes[members].sum(axis=0).argmax() for members in groups])
    for number in sorted(np.flatnonzero(roles == _TABLE), key=lambda number: sizes[number]):
        own = hull(boxes[groups[number]])
        inside = ((middles > own[:2]) & (middles < own[2:])).all(axis=1)
        taken = (np.bincount(block, inside) == sizes) & (sizes < sizes[number]) & (roles != _LABEL)
        joined[taken[block]] = number
    return joined


def _whole_margins(block: np.ndarray, boxes: np.ndarray, votes: np.ndarray) -> np.ndarray:
    """Each segment's block, once the parts of a running head or foot that stand on one row are one."""
    joined, rows = block.copy(), {"header": [], "footer": []}
    for members in members_of(block):
        known, (top, bottom) = rows.get(ROLES[votes[members].sum(axis=0).argmax()]), boxes[members[0], 1::2].tolist()
        if known is not None and boxes[members, 1].max() < (middle := (top + bottom) / 2):
            beside = (number for a, b, number in known if a < middle < b and top < (a + b) / 2 < bottom)
            joined[members] = next(beside, block[members[0]])
            known.append((top, bottom, joined[members[0]]))
    return joined
