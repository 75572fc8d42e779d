"""Joins the graphics that the network takes for figures, and the labels round them."""

import numpy as np

from .boxes import areas, hull
from .clusters import clusters, members_of

# In em.
_NEAR, _LABEL_REACH = 2.5, 6.0
_SMALLEST = 2.2
_BACKDROP = 0.8  # of a page; a picture so large is what the text is written on


def find_figures(
    graphics: np.ndarray, labels: np.ndarray, others: np.ndarray, page: np.ndarray, em: float
) -> tuple[np.ndarray, np.ndarray]:
    """From the boxes of those graphics, of the blocks that seem to be their labels, and of all other blocks: the
    figures' boxes, and each label's figure, or -1."""
    graphics = graphics[areas(graphics) < _BACKDROP * areas(page)]
    parts = np.vstack([graphics, labels])
    if not len(graphics):
        return graphics, np.full(len(labels), -1)
    first, second = np.nonzero(_apart(graphics[:, None], graphics) < _NEAR * em)
    hulls = hull(np.stack([graphics[first], graphics[second]]))
    middles = (others[:, :2] + others[:, 2:]) / 2
    within = np.minimum(middles - hulls[:, None, :2], hulls[:, None, 2:] - middles).min(axis=2)  # (pairs, others)
    clear = (within.max(axis=1, initial=0) <= 0) & (first < second)
    owner = clusters(len(graphics), np.column_stack([first, second])[clear], np.ones(clear.sum()))
    boxes = np.array([hull(graphics[members]) for members in members_of(owner)])
    large = (boxes[:, 2:] - boxes[:, :2]).min(axis=1) > _SMALLEST * em
    owner = np.append(np.where(large, large.cumsum() - 1, -1)[owner], np.full(len(labels), -1))
    boxes = boxes[large]
    for _ in range(2 * bool(len(boxes))):  # an axis's name lies beyond its numbers
        apart = _apart(labels[:, None], boxes)
        owner[len(graphics) :] = np.where(apart.min(axis=1) < _LABEL_REACH * em, apart.argmin(axis=1), -1)
        boxes = np.array([hull(parts[owner == number]) for number in range(len(boxes))])
    return boxes, owner[len(graphics) :]


def _apart(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.maximum(first[..., :2] - second[..., 2:], second[..., :2] - first[..., 2:]).max(axis=-1)
