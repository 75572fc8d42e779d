"""Takes a camera's perspective out of a table, by the cells that the network puts in one row or column."""

import numpy as np

from .answers import SAME_COLUMN, SAME_ROW, Links

_LEAST_PAIRS, _ROUNDS = 8, 6
_SLACK = 0.1  # em by which two cells may miss one another and still count in full
_WORTH, _BETTER = 0.3, 0.6  # em that some cell must move; and of their misses, what may be left


def squared(boxes: np.ndarray, links: Links, em: float) -> np.ndarray:
    """The boxes (segments, 4), moved so that rows are level and columns upright. A square table's stay as they are."""
    moved = boxes.copy()
    middles = (boxes[:, :2] + boxes[:, 2:]) / 2
    places = (middles - middles.mean(axis=0)) / (np.ptp(middles, axis=0) + em)
    for axis, answer in ((0, SAME_COLUMN), (1, SAME_ROW)):
        along, across = places[:, 1 - axis], places[:, axis]
        first, second = links.ends[links.logits[:, answer] > 0].T
        apart = abs(middles[first, 1 - axis] - middles[second, 1 - axis]) > em / 2
        if apart.sum() >= _LEAST_PAIRS:
            terms = np.column_stack([along, along * across, along**2])  # a slope, converging lines, and a bent page
            sides = np.column_stack([boxes[:, axis], middles[:, axis], boxes[:, axis + 2]]) / em
            moved[:, axis::2] -= em * _drift(terms, sides, first[apart], second[apart])[:, None]
    return moved


def _drift(terms: np.ndarray, sides: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Each segment's, by reweighted least squares. Two cells line up by their starts, their middles or their ends."""
    steps, differences = terms[first] - terms[second], sides[first] - sides[second]
    factors, misses = np.zeros(terms.shape[1]), []
    for _ in range(_ROUNDS):
        left = abs(differences - (steps @ factors)[:, None])
        misses.append(left.min(axis=1))
        weights = 1 / np.hypot(misses[-1], _SLACK) ** 1.5
        wanted = differences[np.arange(len(left)), left.argmin(axis=1)]
        factors = np.linalg.solve(steps.T @ (steps * weights[:, None]) + 1e-3 * np.eye(3), steps.T @ (wanted * weights))
    drift = terms @ factors
    return drift * (abs(drift).max() > _WORTH and np.median(misses[-1]) < _BETTER * np.median(misses[0]))
