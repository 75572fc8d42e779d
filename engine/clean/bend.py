"""Fits a smooth surface to the baselines of a page that is upright, but curved."""

import numpy as np

from ..transform import Bend
from .lines import Text

_KNOTS = 4, 12  # of the cubic B-splines, down and across
_GRID = 17, 65  # rows and columns at which the result is given
_FEWEST = 7  # long lines
_STIFF_DOWN, _STIFF_ACROSS, _RIDGE = 3e-3, 2e-5, 2e-8  # for each point
_SCATTER = 0.08  # heights by which a printed baseline is misplaced; points further out count less
_FLAT, _QUITE_FLAT = 0.09, 0.04  # heights by which the lines may stray from level, as a root mean square
_EXPLAINED = 0.6  # of that; the lines of handwriting wander each in their own way, and are left alone


def fit_bend(text: Text, width: int, height: int, redrawn: bool) -> Bend:
    """Empty for a page that is flat. One that is `redrawn` in any case loses nothing by a slight correction."""
    if len(text.long) < _FEWEST:
        return ()
    points = np.concatenate(text.runs)
    xs, ys = np.real(points), np.imag(points)
    owner = np.repeat(np.arange(len(text.runs)), [len(run) for run in text.runs])
    across, weights, drops = _basis(xs / width, _KNOTS[1]), np.ones(len(points)), np.zeros(len(points))
    down, along = (np.diff(np.eye(count), order, axis=0) for count, order in zip(_KNOTS, (2, 2), strict=True))
    stiffness = _STIFF_DOWN * np.kron(down.T @ down, np.eye(_KNOTS[1]))
    stiffness += _STIFF_ACROSS * np.kron(np.eye(_KNOTS[0]), along.T @ along) + _RIDGE * np.eye(len(stiffness))

    def means(values: np.ndarray) -> np.ndarray:
        """Of each point's run, for values (points, n)."""
        sums = np.zeros((len(text.runs), values.shape[1]))
        np.add.at(sums, owner, values * weights[:, None])
        return (sums / np.bincount(owner, weights)[:, None])[owner]

    # Each run lies at some level of the flat page, which drops out once its mean is taken off.
    terms, strays, misses = np.zeros(len(stiffness)), drops, drops
    for _ in range(5):
        levels = means((ys - drops)[:, None])[:, 0]
        design = (_basis(levels / height, _KNOTS[0])[:, :, None] * across[:, None, :]).reshape(len(points), -1)
        centred, strays = design - means(design), ys - means(ys[:, None])[:, 0]
        weighted = centred.T * weights
        terms = np.linalg.solve(weighted @ centred + len(points) * stiffness / 10, weighted @ strays)
        drops, misses = design @ terms, strays - centred @ terms
        weights = 1 / (1 + (misses / (2 * _SCATTER * text.height)) ** 2)
    found, before, after = (np.average(v**2, weights=weights) for v in (strays - misses, strays, misses))
    if found < ((_QUITE_FLAT if redrawn else _FLAT) * text.height) ** 2 or after > (1 - _EXPLAINED) * before:
        return ()
    rows, columns = (_basis(np.linspace(0, 1, size), count) for size, count in zip(_GRID, _KNOTS, strict=True))
    grid = rows @ terms.reshape(_KNOTS) @ columns.T
    if np.diff(grid, axis=0).min() < -0.5 * height / (_GRID[0] - 1):  # it would all but fold the page over
        return ()
    return tuple(map(tuple, grid.round(2).tolist()))


def _basis(places: np.ndarray, count: int) -> np.ndarray:
    """(places, count): uniform cubic B-splines over 0 to 1."""
    far = abs(np.clip(places, 0, 1)[:, None] * (count - 3) + 1 - np.arange(count))
    return (np.maximum(2 - far, 0) ** 3 - 4 * np.maximum(1 - far, 0) ** 3) / 6
