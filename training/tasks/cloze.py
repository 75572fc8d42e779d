"""Plain text with holes in it, from which a refiner learns spelling."""

from dataclasses import dataclass

import numpy as np

from ..data.labels import Labels
from ..synth.rng import Rng
from ..synth.texts import Texts

_CHARACTERS = 6000  # in a batch
_EMPTY_FRACTION, _MISREAD_FRACTION = 0.2, 0.06  # of the holes, and of their neighbours


@dataclass(frozen=True)
class ClozeBatch:
    neighbours: np.ndarray  # int64 (holes, 2 * reach)
    targets: np.ndarray  # int64 (holes,): a class, or 0 where nothing is missing
    columns: int = 0  # as it has no image


def make_holes(texts: Texts, labels: Labels, reach: int, rng: Rng) -> ClozeBatch:
    row = [0] * reach
    while len(row) < _CHARACTERS:
        text = texts.sign(rng) if rng.chance(0.85) else texts.line(rng, 50, prose=0.8)
        if labels.knows(text):
            row += [*labels.encode(text), *[0] * reach]
    return holes_in(np.array(row), reach, np.random.default_rng(rng.getrandbits(64)))


def holes_in(row: np.ndarray, reach: int, random: np.random.Generator) -> ClozeBatch:
    """`row` has the classes of lines, with `reach` zeros round each. Every character is taken out in turn, and some
    of the places between and round them are asked about too."""
    letters, sides = np.flatnonzero(row), np.arange(reach)
    gaps = np.union1d(letters, letters + 1)
    gaps = gaps[random.random(len(gaps)) < _EMPTY_FRACTION]
    starts, ends = np.append(letters, gaps), np.append(letters + 1, gaps)
    neighbours = row[np.hstack([starts[:, None] - reach + sides, ends[:, None] + sides])]
    misread = (neighbours > 0) & (random.random(neighbours.shape) < _MISREAD_FRACTION)
    neighbours[misread] = row[random.choice(letters, misread.sum())]
    return ClozeBatch(neighbours, np.append(row[letters], np.zeros_like(gaps)))
