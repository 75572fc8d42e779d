"""Finds drop capitals, which the detector misses or cuts badly: one letter beside a paragraph's first lines."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ..document import Line
from ..geometry import bounds, height_of
from .tracks import Track

# In heights of the first line.
_ROOM, _ABOVE, _DEEPEST = 7.0, 1.5, 8.0  # that are searched to its left, above it and below
_LOWEST, _FLUSH, _NEAR = 1.35, 0.7, 1.6  # a capital's height; how far its top may be from the line's, and its side
_MARGINS = (0.25, 0.5)  # of a capital's height, above it and beside it
_LINE = 12  # characters
_SOLID = (0.12, 0.8)  # of its box, that a letter fills
_WIDTHS = (0.15, 1.7)  # of its height


class Capital(NamedTuple):
    track: Track
    crop: np.ndarray  # uint8, without the lines beside it
    letter: bool  # the line beside it starts within a sentence, so it is not a step's number


def find_capitals(grey: np.ndarray, lines: Sequence[Line]) -> list[Capital]:
    """`grey` is the upright uint8 page."""
    long = [line for line in lines if len(line.text) >= _LINE]
    boxes = np.array([bounds(line.quad) for line in long]).reshape(-1, 4)
    order = np.argsort(boxes[:, 1])
    tops, found = boxes[order, 1], []
    for line, (left, top, _, _) in zip(long, boxes.tolist(), strict=True):
        word, height = line.words[0].text, height_of(line.quad)
        near = boxes[order[slice(*np.searchsorted(tops, [top - 2.2 * height, top + 2.6 * height]))]]
        steps = near[abs(near[:, 0] - left) < height, 1] - top  # to the lines that start where it does
        first = steps.max(initial=0) > height / 2 > -steps.min(initial=0)
        if first and (large := _beside(grey, left, top, height)):
            found.append(
                Capital(*large, word.islower() or (word.isupper() and len(word) > 1 and not line.text.isupper()))
            )
    return found


def _beside(grey: np.ndarray, left: float, top: float, height: float) -> tuple[Track, np.ndarray] | None:
    x, y = max(round(left - _ROOM * height), 0), max(round(top - _ABOVE * height), 0)
    patch = grey[y : round(top + _DEEPEST * height), x : round(left + 2 * height)]
    if not patch.size:
        return None
    ink = cv2.threshold(patch, 0, 1, cv2.THRESH_OTSU)[1]
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink if ink.mean() < 0.5 else 1 - ink)
    for label in np.flatnonzero(stats[1:, 3] > _LOWEST * height) + 1:
        own_left, own_top, width, tall, area = stats[label].tolist()
        whole = own_left > 0 and own_top > 0 and own_top + tall < len(patch)
        placed = abs(y + own_top - top) < _FLUSH * height and abs(left - x - own_left - width) < _NEAR * height
        shaped = _SOLID[0] < area / (width * tall) < _SOLID[1] and _WIDTHS[0] < width / tall < _WIDTHS[1]
        if whole and placed and shaped:
            alone = np.where(labels[own_top : own_top + tall, own_left : own_left + width] == label, 0, 255)
            margins = [(round(tall * each),) * 2 for each in _MARGINS]
            track = Track(complex(x + own_left, y + own_top + tall / 2) + np.array([0, width]), tall)
            return track, np.pad(alone.astype(np.uint8), margins, constant_values=255)
    return None
