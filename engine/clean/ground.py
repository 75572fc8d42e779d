"""A small copy of a page with its print taken out, in which the paper and the light on it can be seen."""

import cv2
import numpy as np

_DARK = 12  # levels added before taking logarithms, or the noise of black would count as edges
_STEEP = 0.022  # the change of brightness from pixel to pixel, as a fraction, at which an edge begins


def shrunk(pixels: np.ndarray, side: int) -> np.ndarray:
    """uint8 RGB, with `side` pixels along the longer side."""
    scale = side / max(pixels.shape[:2])
    size = max(round(pixels.shape[1] * scale), 8), max(round(pixels.shape[0] * scale), 8)
    small = cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
    return small if small.ndim == 3 else cv2.cvtColor(small, cv2.COLOR_GRAY2RGB)


def is_bilevel(pixels: np.ndarray) -> bool:
    return pixels.ndim == 2 and not cv2.calcHist([pixels], [0], None, [256], [0, 256])[1:-1].any()


def without_print(small: np.ndarray, stroke: int) -> np.ndarray:
    """Dark marks of less than `stroke` pixels take the colour around them."""
    kernel = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (stroke | 1, stroke | 1))
    return cv2.medianBlur(cv2.morphologyEx(small, cv2.MORPH_CLOSE, kernel), 5)


def steepness(ground: np.ndarray) -> np.ndarray:
    """float32 (h, w), 1 where an edge begins. It goes by ratios, so an edge in shadow counts as one in the light."""
    logs = np.log(ground.astype(np.float32) + _DARK)
    across, down = (cv2.Sobel(logs, cv2.CV_32F, x, 1 - x, scale=1 / 8) for x in (1, 0))
    return np.hypot(across, down).max(axis=2) / _STEEP


def smooth_regions(steep: np.ndarray) -> np.ndarray:
    """int32 (h, w): a label from 1 for each stretch without an edge, and 0 on the edges."""
    edges = cv2.dilate((steep > 1).astype(np.uint8), np.ones((2, 2), np.uint8))
    return cv2.connectedComponents(1 - edges, connectivity=4)[1]
