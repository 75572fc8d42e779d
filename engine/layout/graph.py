"""A page as the layout network takes it: a graph of its segments and graphics, each tied to its neighbours.

Lengths are in em of the page's ordinary text, and measures of type are relative to that text, so nothing depends on
the resolution. A change to any feature needs a new `model.LAYOUT_FEATURES`, and a network trained on it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from ..document import Line, Style
from . import spelling
from .artwork import ACROSS, DOWN, DRAWING, TEXT, Artwork
from .neighbours import DIRECTIONS, neighbours
from .segments import Segments
from .words import Words, to_grey, usual

NODE_WIDTH, EDGE_WIDTH, WORD_WIDTH = 128, 32, 40
SLOTS = DIRECTIONS + 1  # the last ties a segment to the nearest graphic, and a graphic to a segment
STYLES: tuple[Style, ...] = get_args(Style)
_UP, _DOWN = 1, 3


@dataclass(frozen=True)
class Graph:
    """Nodes are the segments, and then the graphics."""

    segments: Segments
    artwork: Artwork
    boxes: np.ndarray  # (nodes, 4)
    inputs: dict[str, np.ndarray]

    @classmethod
    def of(
        cls, lines: Sequence[Line], pixels: np.ndarray | None, textless: np.ndarray | None = None, own: int = 0
    ) -> "Graph":
        """There must be a line, and none without words. `textless` is the page without its first `own` words, at
        any size."""
        grey = None if pixels is None else to_grey(pixels)
        words = Words.of(lines, pixels, grey)
        if grey is None or textless is None:
            artwork = Artwork.of(words, grey)
        else:
            artwork = Artwork.of(words, to_grey(textless), own, (grey.size / len(textless) / textless.shape[1]) ** 0.5)
        segments = Segments.of(words, artwork)
        boxes = np.vstack([segments.boxes, artwork.graphics])
        tied = np.column_stack([neighbours(boxes, segments.boxes), _nearest_graphics(segments.boxes, artwork.graphics)])
        linked = tied >= 0
        tied = np.where(linked, tied, np.arange(len(boxes))[:, None])
        looks = _looks(words)
        own_looks = _padded(segments.mean(looks), len(boxes))
        nodes = [own_looks, _padded(_texts(segments, looks), len(boxes)), _places(segments, artwork, boxes, tied)]
        nodes.append(_surroundings(artwork, boxes, words.em, len(segments)))
        inputs = {
            "nodes": _widened(np.hstack(nodes), NODE_WIDTH),
            "edges": _widened(_edges(segments, artwork, boxes, tied, own_looks) * linked[..., None], EDGE_WIDTH),
            "neighbours": tied,
            "words": _widened(_word_features(segments, looks), WORD_WIDTH),
            "owners": segments.owner,
        }
        return cls(segments, artwork, boxes, inputs)


def _coarse(length: np.ndarray) -> np.ndarray:
    return np.sign(length) * np.log1p(np.minimum(abs(length), 100)) / 2


def _fine(length: np.ndarray) -> np.ndarray:
    return length / (abs(length) + 0.3)


def _padded(features: np.ndarray, nodes: int) -> np.ndarray:
    return np.vstack([features, np.zeros((nodes - len(features), features.shape[1]))])


def _widened(features: np.ndarray, width: int) -> np.ndarray:
    wide = np.zeros((*features.shape[:-1], width), np.float32)
    wide[..., : features.shape[-1]] = np.clip(features, -4, 4)
    return wide


def _nearest_graphics(segments: np.ndarray, graphics: np.ndarray) -> np.ndarray:
    if not len(graphics):
        return np.full(len(segments), -1)
    apart = np.maximum(graphics[:, :2] - segments[:, None, 2:], segments[:, None, :2] - graphics[:, 2:])
    # Of those that hold it, the smallest.
    cost = np.maximum(apart, 0).sum(axis=2) + 0.03 * (graphics[:, 2:] - graphics[:, :2]).sum(axis=1)
    return np.concatenate([cost.argmin(axis=1) + len(segments), cost.argmin(axis=0)])


def _looks(words: Words) -> np.ndarray:
    """(words, 18): how each one's type differs from the page's, what it is like itself, and what its font says."""
    type, shapes = words.type, words.shapes
    width, stroke = np.maximum(words.width, 1), np.maximum(type.stroke * words.height, 0.1)
    lengths = words.size, words.height, width / (shapes[:, spelling.WIDTH] + 0.01), stroke, stroke / words.size
    measures = [*(3 * np.log(each) for each in lengths), 6 * type.coverage, 6 * type.slant, 3 * type.contrast]
    measures += [6 * type.ground, 3 * type.chroma]
    pitch = np.log(width / words.size / np.maximum(shapes[:, spelling.LENGTH], 1) / 0.5)
    own = [measures[4] + 5.5, measures[6], type.contrast, 3 * pitch]
    styles = [np.array([style in word.style for word in words.words]) for style in STYLES]
    return np.stack([*(each - usual(each, words.weight) for each in measures), *own, *styles], axis=1)


def _texts(segments: Segments, looks: np.ndarray) -> np.ndarray:
    words, first, last = segments.words, segments.first, segments.last
    shapes, count = words.shapes, last - first + 1
    length = np.maximum(segments.sum(shapes[:, spelling.LENGTH]), 1)
    ranks = []  # how little of the page's text is larger, and bolder
    for values in segments.mean(looks[:, [0, 1, 3]]).T:
        order = np.argsort(-values)
        before = np.append(0, np.cumsum(length[order]))[np.searchsorted(-values[order], 0.2 - values)]
        ranks.append(np.log(before / length.sum() + 0.003) / 3 + 1)
    # In a face of fixed width, a word is as wide as its characters are many.
    pitches = np.log(np.maximum(words.width, 1)[:, None] / (shapes[:, [spelling.LENGTH, spelling.WIDTH]] + 0.01))
    spread = np.sqrt(np.maximum(segments.mean(pitches**2) - segments.mean(pitches) ** 2, 0))
    spaces = (segments.boxes[:, 2] - segments.boxes[:, 0] - segments.sum(words.width)) / np.maximum(count - 1, 1)
    return np.column_stack(
        [
            np.log(length) / 2 - 1,
            np.log(count) / 2,
            np.sqrt(segments.sum(shapes[:, spelling.COUNTS]) / length[:, None]),
            segments.sum(shapes[:, spelling.KINDS]) / count[:, None],
            shapes[first, spelling.FIRST],
            shapes[last, spelling.LAST],
            shapes[last, spelling.KINDS],
            shapes[np.minimum(first + 1, last), spelling.COUNTS.start + 2] * (count > 1) > 0,  # as after "Table"
            looks[first][:, [3, 6, 14]],
            looks[last][:, [3, 6, 14]],
            *ranks,
            6 * spread,
            np.minimum(2 * spaces / segments.size, 2) * ~words.turned[first],
            words.turned[first],
            _coarse(words.width[first] / words.em),
        ]
    )


def _places(segments: Segments, artwork: Artwork, boxes: np.ndarray, tied: np.ndarray) -> np.ndarray:
    em, outwards = segments.words.em, np.array([-1, -1, 1, 1])
    text = (segments.boxes * outwards).max(axis=0) * outwards
    margins, sides = (text - boxes) * outwards / em, np.maximum(text[2:] - text[:2], em) / em
    # Its column, as far as the lines above and below show it.
    near = tied[:, [_UP, _DOWN]]
    near = np.hstack([near, tied[near[:, 0], _UP, None], tied[near[:, 1], _DOWN, None]])
    near = np.hstack([near, tied[near[:, 2], _UP, None], tied[near[:, 3], _DOWN, None]])
    indent, short = (boxes[:, 0] - boxes[near, 0].min(axis=1)) / em, (boxes[near, 2].max(axis=1) - boxes[:, 2]) / em
    seen = artwork.image.size > 1
    return np.column_stack(
        [
            _coarse(margins),
            2 * margins[:, :2] / sides - 1,
            _fine(margins[:, 0] - margins[:, 2]),
            _coarse((artwork.box - boxes) * outwards / em) * seen,
            _coarse((boxes[:, 2:] - boxes[:, :2]) / em),
            np.tile([*_coarse(sides) - 1.5, seen], (len(boxes), 1)),
            *(scale(each) for each in (indent, short, indent - short) for scale in (_fine, _coarse)),
        ]
    )


def _surroundings(artwork: Artwork, boxes: np.ndarray, em: float, segments: int) -> np.ndarray:
    centres, halves = (boxes[:, :2] + boxes[:, 2:]) / 2, np.tile(boxes[:, 2:] - boxes[:, :2], 2) / 2
    clear = (artwork.clearance(centres) - halves) / em
    features = [2 / (1 + np.sqrt(np.maximum(clear, 0)))]
    for reach in (0, 1.5, 5):
        round_it = boxes + reach * em * np.array([-1, -1, 1, 1])
        features += [2 * np.sqrt(artwork.cover(kind, round_it)) for kind in (ACROSS, DOWN, DRAWING, TEXT)]
    left, top, right, bottom = boxes.T
    before, under = (
        np.stack([left - 2.5 * em, top, left, bottom], 1),
        np.stack([left, bottom - 0.3 * em, right, bottom], 1),
    )
    features += [2 * np.sqrt(artwork.cover(DRAWING, before)), artwork.rules(ACROSS, under)]  # a bullet, an underline
    graphics = np.zeros((len(boxes), 3))
    graphics[segments:] = np.reshape([(1, *artwork.tones(box)) for box in boxes[segments:]], (-1, 3)) * (1, 2, 6)
    return np.column_stack([*features, graphics])


def _edges(segments: Segments, artwork: Artwork, boxes: np.ndarray, tied: np.ndarray, looks: np.ndarray) -> np.ndarray:
    """(nodes, SLOTS, features)."""
    words, em, count = segments.words, segments.words.em, len(boxes)
    own, other = np.broadcast_arrays(boxes[:, None], boxes[tied])
    left, top, right, bottom = np.moveaxis(other - own, -1, 0) / em
    inner = np.concatenate([np.maximum(own, other)[..., :2], np.minimum(own, other)[..., 2:]], axis=-1)
    shared = (inner[..., 2:] - inner[..., :2]) / em  # less than 0 by the gap between them
    sides = [np.maximum(each[..., 2:] - each[..., :2], 1) / em for each in (own, other)]
    steps = bottom[: len(segments), _DOWN]
    pitch = max(usual(steps, sides[0][: len(segments), 0, 0] * (steps > 0) + 1e-6), 0.8)
    centres = np.stack([(each[..., :2] + each[..., 2:]) / 2 for each in (own, other)])
    spanned = np.concatenate([centres.min(axis=0), centres.max(axis=0)], axis=-1)
    gap = np.concatenate([np.minimum(inner[..., :2], inner[..., 2:]), np.maximum(inner[..., :2], inner[..., 2:])], -1)
    gap += 0.3 * em * np.array([-1, -1, 1, 1])
    upright, level = np.where([True, False] * 2, gap, spanned), np.where([False, True] * 2, gap, spanned)
    line, opening = (_padded(each[segments.first, None], count)[:, 0] for each in (words.line + 1, words.width / em))
    # Whether the lower one's first word would have fitted after the upper one.
    room = np.where(bottom > 0, right - opening[tied], -right - opening[:, None])
    return np.stack(
        [
            np.ones_like(left),
            *(scale(each) for each in (left, right, (left + right) / 2, bottom, room) for scale in (_fine, _coarse)),
            _coarse(top),
            *np.moveaxis(_coarse(-shared), -1, 0),
            *np.moveaxis(np.clip(-shared, 0, 2), -1, 0),
            *(np.maximum(shared[..., 0], 0) / side[..., 0] for side in sides),
            np.clip(3 * (abs(bottom) / pitch - 1), -1.5, 3),
            np.clip(2 * abs(bottom) / np.minimum(*sides)[..., 1] - 2.5, -2, 3),
            *np.moveaxis(looks[tied][..., [0, 1, 3, 7, 8]] - looks[:, None, [0, 1, 3, 7, 8]], -1, 0),
            (line[tied] == line[:, None]) & (line[tied] > 0),
            np.minimum(artwork.rules(ACROSS, upright), 2),
            np.minimum(artwork.rules(DOWN, level), 2),
            # In a tight table, a rule is seen only beside the words.
            np.minimum(artwork.rules(ACROSS, upright + 3 * em * np.array([-1, 0, 1, 0])), 2),
            2 * np.sqrt(artwork.cover(DRAWING, gap)),
        ],
        axis=-1,
    )


def _word_features(segments: Segments, looks: np.ndarray) -> np.ndarray:
    words, shapes = segments.words, segments.words.shapes
    beside = []
    for step in (1, -1):
        same = (np.roll(words.line, step) == words.line)[:, None]
        raised = (np.roll(words.baseline, step) - words.baseline) / words.em
        beside.append(np.column_stack([np.roll(looks[:, [0, 3, 5, 6, 13]], step, axis=0), 3 * raised, same]) * same)
    length = np.maximum(shapes[:, spelling.LENGTH, None], 1)
    own = [np.log(length), shapes[:, spelling.TALL], shapes[:, spelling.COUNTS][:, :3] / length]
    return np.column_stack([looks[:, :14], *beside, *own, 5 * shapes[:, spelling.WIDTH] / length[:, 0] - 2.5])
