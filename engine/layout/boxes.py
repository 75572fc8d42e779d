"""Upright boxes, as float (..., 4): left, top, right and bottom."""

import numpy as np


def boxes_of(corners: np.ndarray) -> np.ndarray:
    """From complex (n, 4)."""
    x, y = np.real(corners), np.imag(corners)
    return np.stack([x.min(axis=1), y.min(axis=1), x.max(axis=1), y.max(axis=1)], axis=1)


def hull(boxes: np.ndarray) -> np.ndarray:
    """Round all along the first axis."""
    return np.concatenate([boxes[..., :2].min(axis=0), boxes[..., 2:].max(axis=0)], axis=-1)


def areas(boxes: np.ndarray) -> np.ndarray:
    return (boxes[..., 2:] - boxes[..., :2]).prod(axis=-1)


def overlaps(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The areas (n, m) that boxes (n, 4) share with boxes (m, 4)."""
    sides = np.minimum(first[:, None, 2:], second[:, 2:]) - np.maximum(first[:, None, :2], second[:, :2])
    return np.maximum(sides, 0).prod(axis=2)
