"""Tells a page with nothing on it from one with nothing that could be read."""

import cv2
import numpy as np

from ..document import Page
from .ground import shrunk, steepness, without_print
from .paper import find_paper

_SIDE = 800  # pixels of the copy that is looked at
_SURE = 0.5  # the confidence from which a word is no speck
_RIM = 0.07  # of the paper, where its edge, its holes and a scanner's shadow lie
_INK = 0.8  # of the paper's brightness; what shows through from the back is lighter
_SPECK = 12  # pixels
_MOST_MARKED = 2e-4  # of the paper


def is_blank(pixels: np.ndarray, page: Page) -> bool:
    if page.figures or page.warnings or has_words(page):
        return False
    small = shrunk(pixels, _SIDE)
    height, width = small.shape[:2]
    paper = find_paper(pixels)
    # Round a light sheet lies a desk. Round a dark patch lies the page.
    corners = np.array(paper.corners) * width / pixels.shape[1] if paper and paper.corners else None
    if corners is None or np.median(small[[0, -1]]) > small[height // 2, width // 2].mean():
        corners = np.array([(0, 0), (width, 0), (width, height), (0, height)], float)
    inner = (corners + 2 * _RIM * (corners.mean(axis=0) - corners)).astype(np.int32)
    inside = cv2.fillConvexPoly(np.zeros((height, width), np.uint8), inner, (1,))
    ground = without_print(small, 15)
    marks = ((small < _INK * ground).any(axis=2) | (steepness(ground) > 2)).astype(np.uint8) * (inside > 0)
    areas = cv2.connectedComponentsWithStats(marks)[2][1:, cv2.CC_STAT_AREA]
    return bool(areas[areas > _SPECK].sum() < _MOST_MARKED * inside.sum())


def has_words(page: Page) -> bool:
    words = (word for line in page.lines for word in line.words)
    return any(word.confidence > _SURE and any(map(str.isalnum, word.text)) for word in words)
