"""What a page's lines say of its shape. Points are complex numbers x + iy, with y downwards."""

import cmath
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from ..document import Block, Figure, Line, Word
from ..geometry import direction_of, enclose, height_of, unit
from ..transform import Node

_SURE = 0.2  # the confidence under which a word may be no word
_GAP = 2.5  # in heights; across more, two words need not be of one line
_ASKEW = cmath.pi / 6  # the angle from which a word is no part of the text, as on a stamp
_LONG = 4  # heights that a run needs to tell its slope
_SLOPES = np.linspace(-0.4, 0.4, 401)  # of a margin
_ALIGNED, _FEWEST = 0.2, 8  # heights within which lines start on a margin, and how many of them must
_OWN_SLOPE = 0.3  # of a margin's, that each of its halves must show
_OUTSIDE = 0.12  # the fraction of the lines that may stick out past a margin


@dataclass(frozen=True)
class Text:
    runs: list[np.ndarray]  # complex (n,): the baseline of each run of words, in reading direction
    height: float  # of a usual word

    @property
    def long(self) -> list[np.ndarray]:
        return [run for run in self.runs if abs(run[-1] - run[0]) > _LONG * self.height]

    @property
    def direction(self) -> complex:
        """The unit vector along which most of it runs."""
        chords = np.array([run[-1] - run[0] for run in self.long or self.runs])
        rough = unit(complex(chords.sum()))
        angles = np.angle(chords / rough)
        order = np.argsort(angles)
        weights = np.cumsum(abs(chords[order]) ** 2)
        return rough * cmath.rect(1, angles[order[np.searchsorted(weights, weights[-1] / 2)]])


def text_of(lines: Iterable[Line]) -> Text | None:
    """Without the words that run across the rest, or that are hardly read."""
    rows = [[word for word in line.words if word.confidence > _SURE] for line in lines]
    vectors = [direction_of(word.quad) for row in rows for word in row]
    if not vectors:
        return None
    axis = max((1, 1j, -1, -1j), key=lambda axis: sum(max((vector / axis).real, 0) for vector in vectors))
    main = sum(vector for vector in vectors if (vector / axis).real > 0) or axis
    height, runs = max(median(height_of(word.quad) for row in rows for word in row), 1), list[list[complex]]()
    for row in rows:
        run: list[complex] = []
        for word in row:
            if abs(cmath.phase(direction_of(word.quad) / main)) < _ASKEW:
                points = [complex(*point) for point in word.baseline]
                if not run or abs(points[0] - run[-1]) > _GAP * height:
                    runs.append(run := [])
                run += points
    return Text([np.array(run) for run in runs], height) if runs else None


def margin(ends: np.ndarray, height: float, share: float) -> tuple[float, float] | None:
    """The straight line x = a + b y on which that share of the points lie, with hardly any to its left."""
    if len(ends) < _FEWEST:
        return None
    across, down = np.real(ends), np.imag(ends)
    xs = np.sort(across - _SLOPES[:, None] * down, axis=1)  # (slopes, points)
    firsts = xs[:, : int(_OUTSIDE * len(ends)) + 1]
    counts = np.array([np.searchsorted(row, row[: firsts.shape[1]] + 2 * _ALIGNED * height) for row in xs])
    counts -= np.arange(firsts.shape[1])
    slope, first = np.unravel_index(counts.argmax(), counts.shape)
    offsets = across - _SLOPES[slope] * down - firsts[slope, first]
    on = (offsets > -1e-6) & (offsets <= 2 * _ALIGNED * height)
    if on.sum() < max(_FEWEST, share * len(ends)) or np.ptp(down[on]) < max(np.ptp(down) / 2, height):
        return None
    b, a = np.polyfit(down[on], across[on], 1)
    # Two upright blocks with different indents lie on a sloping line too, but neither half of it slopes.
    halves = np.array_split(np.flatnonzero(on)[np.argsort(down[on])], 2)
    if abs(b) * np.ptp(down[on]) > _ALIGNED * height:
        rises = (np.cov(down[half], across[half])[0] for half in halves)
        if any(rise * np.sign(b) < _OWN_SLOPE * abs(b) * spread for spread, rise in rises):
            return None
    return float(a), float(b)


def refitted(block: Block) -> Block:
    """With its own and its lines' quads drawn round the words again."""
    lines = tuple(around(line, line.words) for line in block.lines)
    return around(replace(block, lines=lines), lines)


def around(node: Node, parts: Sequence[Figure | Line | Word]) -> Node:
    """With a rectangle round the parts, along their own direction, for its quad."""
    quads = [part.quad for part in parts]
    return replace(node, quad=enclose(quads, sum(map(direction_of, quads)))) if quads else node
