"""Finds each box's nearest neighbour in eight directions, in a time that grows in step with their number."""

import numpy as np

LEFT, UP, RIGHT, DOWN, UP_LEFT, UP_RIGHT, DOWN_LEFT, DOWN_RIGHT = range(DIRECTIONS := 8)
_AT_ONCE, _REACH = 128, 160  # boxes, in order from the top
_ABREAST = 0.35  # of the lower box's height, that two share
_SIDEWAYS = 0.15  # what a step sideways costs, against one up or down


def neighbours(boxes: np.ndarray, candidates: np.ndarray) -> np.ndarray:
    """For boxes (n, 4), the indices (n, 8) of their neighbours among the candidates, or -1."""
    boxes, candidates = boxes.astype(np.float32), candidates.astype(np.float32)
    found = np.full((len(boxes), DIRECTIONS), -1)
    middles, own_middles = (each[:, 1] + each[:, 3] for each in (candidates, boxes))
    order, own_order = np.argsort(middles), np.argsort(own_middles)
    for at in range(0, len(boxes), _AT_ONCE):
        own = own_order[at : at + _AT_ONCE]
        first, last = np.searchsorted(middles[order], own_middles[own[[0, -1]]])
        near = order[max(first - _REACH, 0) : last + _REACH]
        nearest = _nearest(boxes[own], candidates[near])
        found[own] = np.where(nearest < 0, -1, near[nearest])
    return found


def _nearest(own: np.ndarray, others: np.ndarray) -> np.ndarray:
    (left, top, right, bottom), (other_left, other_top, other_right, other_bottom) = own.T[:, :, None], others.T
    apart_x = np.maximum(other_left - right, left - other_right)
    apart_y = np.maximum(other_top - bottom, top - other_bottom)
    # Bracketed, so that rounding does not put a box beside itself.
    dx, dy = (other_left + other_right) - (left + right), (other_top + other_bottom) - (top + bottom)
    abreast = apart_y < -_ABREAST * np.minimum(bottom - top, other_bottom - other_top)
    leftwards, rightwards, above, below = dx < 0, dx > 0, (dy < 0) & ~abreast, (dy > 0) & ~abreast
    over, sideways = apart_x < 0, apart_x + abs(dy) / 2
    # Of several in a row above or below, the one that starts where this does.
    upright, slanting = apart_y + 0.02 * abs(other_left - left), apart_y + _SIDEWAYS * apart_x
    ways = [
        (abreast & leftwards, sideways),
        (above & over, upright),
        (abreast & rightwards, sideways),
        (below & over, upright),
    ]
    ways += [(level & side & ~over, slanting) for level in (above, below) for side in (leftwards, rightwards)]
    found = []
    for allowed, cost in ways:
        best = np.where(allowed, cost, np.inf).argmin(axis=1)
        found.append(np.where(allowed[np.arange(len(own)), best], best, -1))
    return np.stack(found, axis=1)
