"""A page's words as arrays, in the frame of its text: the page's pixels, turned so that the text runs level."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ..document import Line, Word
from ..geometry import direction_of, main_direction
from .boxes import boxes_of
from .spelling import LENGTH, TALL, word_shapes
from .type import Type, measure_type

ASCENT, DESCENT = 0.8, 0.2  # em from the baseline to the top and the bottom of a line's box
_TALL_LETTER, _SMALL_LETTER, _BOX = 0.76, 0.54, 1.1  # em
_SIZES = (0.45, 1.35)  # of a word's height, beyond which its ink was mismeasured
_TURNED = 0.7  # the cosine below which a line runs across the page's text
_TELLING = 5  # characters, from which a word's measures count in full


@dataclass(frozen=True)
class Words:
    """Arrays are (words,) unless noted."""

    lines: Sequence[Line]
    words: list[Word]
    line: np.ndarray  # the index of each one's line
    direction: complex  # of the text on the page
    boxes: np.ndarray  # (words, 4): left, top, right and bottom of the quad
    height: np.ndarray  # of the quad
    width: np.ndarray
    turned: np.ndarray
    baseline: np.ndarray  # y
    size: np.ndarray  # the em of its type
    weight: np.ndarray  # how far its measures can be trusted
    shapes: np.ndarray  # see `word_shapes`
    type: Type
    em: float  # of the page's ordinary text

    @classmethod
    def of(cls, lines: Sequence[Line], pixels: np.ndarray | None, grey: np.ndarray | None) -> "Words":
        """`pixels` is the uint8 page with its text, and `grey` the same without colour."""
        words = [word for line in lines for word in line.words]
        owner = np.repeat(np.arange(len(lines)), [len(line.words) for line in lines])
        directions = [direction_of(line.quad) for line in lines]
        direction = main_direction(directions)
        corners = np.array([word.quad for word in words], float).view(complex)[..., 0]
        type = Type.unseen(len(words)) if pixels is None or grey is None else measure_type(pixels, grey, corners)
        level, shapes = corners / direction, word_shapes([word.text for word in words])
        boxes = boxes_of(level)
        height = np.maximum(abs(level[:, 3] + level[:, 2] - level[:, 0] - level[:, 1]) / 2, 1)
        along = np.array(directions) / direction
        turned = (along.real < _TURNED * abs(along))[owner]
        size = type.ascent / np.where(shapes[:, TALL] > 0, _TALL_LETTER, _SMALL_LETTER)
        measured = (shapes[:, TALL] >= 0) & (size > _SIZES[0]) & (size < _SIZES[1])
        weight = np.minimum(shapes[:, LENGTH], _TELLING) * np.where(measured, np.where(shapes[:, TALL], 1, 0.4), 0.01)
        size = height * np.where(measured, size, 1 / _BOX)
        depth = np.where(measured, type.depth, [word.depths[len(word.depths) // 2] for word in words])
        baseline = level.imag.mean(axis=1) + (depth - 0.5) * height
        width, em = abs(level[:, 1] - level[:, 0]), usual(size, weight + 1e-3)
        return cls(
            lines,
            words,
            owner,
            direction,
            boxes,
            height,
            width,
            turned,
            baseline,
            size,
            weight + 1e-3,
            shapes,
            type,
            em,
        )


def usual(values: np.ndarray, weights: np.ndarray) -> float:
    """The weighted median."""
    order = np.argsort(values)
    sums = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(sums, sums[-1] / 2)]])


def to_grey(pixels: np.ndarray) -> np.ndarray:
    return pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
