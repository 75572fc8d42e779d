"""Puts blocks in reading order by XY-cut. Where a page could be cut several ways, the network's opinions choose."""

from typing import NamedTuple

import numpy as np

from .answers import PRECEDES, Links

X, Y = 0, 1
_SLIM = 0.25  # em by which boxes may overlap and still be apart
# In logits.
_SURE, _SURE_PAIR = 4.0, 8.0  # one opinion counts up to this, and all those about two blocks
_CROSSING = 12.0  # the cost of cutting through a block
_AGREED = 0.75  # what a gutter gains from two blocks that it orders rightly, so that one mistake cannot close it
_NEGLIGIBLE = 0.5


class _Part(NamedTuple):
    members: np.ndarray
    boxes: np.ndarray
    ends: np.ndarray  # (pairs, 2), numbered within the part
    logits: np.ndarray  # that the first end is read first

    def only(self, inside: np.ndarray) -> "_Part":
        kept = inside[self.ends].all(axis=1)
        return _Part(
            self.members[inside], self.boxes[inside], (inside.cumsum() - 1)[self.ends[kept]], self.logits[kept]
        )


class _Cut(NamedTuple):
    cost: float
    pieces: np.ndarray  # each box's, from 0


def reading_order(boxes: np.ndarray, links: Links, em: float) -> list[int]:
    """`boxes` is (blocks, 4), and `links` are between blocks."""
    first, second = links.ends.T
    pairs, index = np.unique(np.minimum(first, second) * len(boxes) + np.maximum(first, second), return_inverse=True)
    opinions = np.clip(links.logits[:, PRECEDES], -_SURE, _SURE) * np.sign(second - first)
    logits = np.clip(np.bincount(index, opinions, len(pairs)), -_SURE_PAIR, _SURE_PAIR)
    slim = np.minimum(_SLIM * em, (boxes[:, 2:] - boxes[:, :2]) / 3)
    ends = np.column_stack(np.divmod(pairs, len(boxes)))
    ordered, parts = [], [_Part(np.arange(len(boxes)), boxes + np.hstack([slim, -slim]), ends, logits)]
    while parts:
        if len((part := parts.pop()).members) < 2:
            ordered += part.members.tolist()
            continue
        across, down = _cut(part, X), _cut(part, Y)
        # Columns win a tie: blocks in rows would be neighbours across the corners, and have opinions.
        pieces = across.pieces if across.cost <= down.cost else _with_whole_columns(part, down.pieces)
        parts += [part.only(pieces == number) for number in range(pieces.max(), -1, -1)]
    return ordered


def _cut(part: _Part, axis: int) -> _Cut:
    """The cuts along one axis that go least against the opinions."""
    cuts = []
    for key in (part.boxes[:, axis], part.boxes[:, axis + 2]):
        order = np.argsort(key, kind="stable")
        rank, (starts, stops) = np.argsort(order), part.boxes[order][:, axis::2].T
        first, second = rank[part.ends].T
        against = part.logits * np.sign(first - second)
        against = np.maximum(against, -_AGREED if axis == X else 0)
        opens, closes = (np.bincount(side(first, second), against, len(rank)) for side in (np.minimum, np.maximum))
        gaps = np.minimum.accumulate(starts[::-1])[::-1][1:] - np.maximum.accumulate(stops)[:-1]
        costs = np.maximum((opens - closes).cumsum()[:-1], _NEGLIGIBLE) + _CROSSING * (gaps < 0)
        best = costs <= costs.min() + 1e-6
        if (gaps[best] < 0).any():
            best = np.arange(len(gaps)) == np.where(best, gaps, -np.inf).argmax()
        cuts.append(_Cut(costs.min(), np.append(0, best.cumsum())[rank]))
    return min(cuts, key=lambda cut: cut.cost)


def _with_whole_columns(part: _Part, bands: np.ndarray) -> np.ndarray:
    """Joins the bands that a gutter runs through: two columns may happen to start a paragraph at the same height."""
    joined, start = np.zeros(bands.max() + 1, int), 0
    for band in range(1, len(joined)):
        whole = start == 0 and band == len(joined) - 1
        if whole or _cut(part.only((bands >= start) & (bands <= band)), X).cost > _NEGLIGIBLE:
            joined[band:] += 1
            start = band
    return joined[bands]
