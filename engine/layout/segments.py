"""Cuts lines wherever a cell, a column or a list's marker might end. The network joins what belongs together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .artwork import DOWN, Artwork
from .spelling import MARKER, NUMBER, SECTION
from .words import ASCENT, DESCENT, Words

# Gaps in em: one that always cuts, and one that does if it is so many times the line's narrower gaps.
_WIDE, _NOTICEABLE, _WIDER = 0.85, 0.48, 1.45
_FEW, _FIXED = 5, 0.62  # words; and em, more than a space in a face of fixed width
_RULED = 0.4


@dataclass(frozen=True)
class Segments:
    """Runs of a line's words. Arrays are (segments,) unless noted, and in the frame of the page's text."""

    words: Words
    first: np.ndarray  # the index of its first word
    owner: np.ndarray  # (words,): the index of each word's segment
    boxes: np.ndarray  # (segments, 4): left, top, right and bottom, an em high
    size: np.ndarray

    @classmethod
    def of(cls, words: Words, artwork: Artwork) -> "Segments":
        starts = _starts(words, artwork)
        first, owner = np.flatnonzero(starts), np.cumsum(starts) - 1
        size, baseline = (_mean(values, words.weight, first) for values in (words.size, words.baseline))
        boxes = np.hstack(
            [np.minimum.reduceat(words.boxes[:, :2], first), np.maximum.reduceat(words.boxes[:, 2:], first)]
        )
        level = ~words.turned[first]
        boxes[level, 1], boxes[level, 3] = (baseline - ASCENT * size)[level], (baseline + DESCENT * size)[level]
        return cls(words, first, owner, boxes, size)

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def last(self) -> np.ndarray:
        return np.append(self.first[1:], len(self.owner)) - 1

    def mean(self, values: np.ndarray) -> np.ndarray:
        """Of its words' measures."""
        return _mean(values, self.words.weight, self.first)

    def sum(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, self.first)


def _mean(values: np.ndarray, weights: np.ndarray, first: np.ndarray) -> np.ndarray:
    weights = weights.reshape(-1, *[1] * (values.ndim - 1))
    return np.add.reduceat(values * weights, first) / np.add.reduceat(weights, first)


def _starts(words: Words, artwork: Artwork) -> np.ndarray:
    """Whether each word starts a segment."""
    opens = np.diff(words.line, prepend=-1) > 0
    first, line = np.flatnonzero(opens), np.cumsum(opens) - 1
    size = _mean(words.size, words.weight, first)[line]
    ends = np.roll(words.boxes[:, 2], 1)
    gaps = np.where(opens, np.inf, (words.boxes[:, 0] - ends) / size)
    narrower = gaps[np.lexsort((gaps, line))][first + (np.bincount(line) - 1) // 3][line]
    numbers = np.array([bool(NUMBER.fullmatch(word.text)) for word in words.words])
    # A short line has too few gaps to show its ordinary one.
    short = (np.bincount(line)[line] < _FEW) & ((gaps > _FIXED) | numbers | np.roll(numbers, 1))
    wide = (gaps > _WIDE) | ((gaps > _NOTICEABLE) & ((gaps > _WIDER * narrower) | short))
    between = np.stack([ends, words.baseline - ASCENT * size, words.boxes[:, 0], words.baseline], axis=1)
    cuts = wide | (artwork.rules(DOWN, between) > _RULED) | (numbers & np.roll(numbers, 1))
    for at in np.flatnonzero(cuts[:-1] | opens[:-1]).tolist():
        text = words.words[at].text
        cuts[at + 1] |= bool(MARKER.fullmatch(text) or SECTION.fullmatch(text))
    return opens | (cuts & ~words.turned)
