"""Finds the fold between two facing pages."""

import cv2
import numpy as np

from ..document import Page
from .ground import shrunk, without_print

_WIDE = 1.05  # the least width of a spread, in heights
_SIDE = 600  # pixels of the copy that is searched
_MIDDLE = 0.38, 0.62  # of the width, within which the fold lies
_LEANS = np.linspace(-0.08, 0.08, 17)  # of the fold, in widths from top to bottom
_CROSSING = 0.002  # of the words that a fold may cut; they are specks of its shadow
_SHADOW = 0.04  # by which a fold must be darker than the paper beside it to be seen


def find_fold(pixels: np.ndarray, page: Page) -> tuple[float, float] | None:
    """Its x at the top and at the bottom of an upright page. None for a single page."""
    if page.width < _WIDE * page.height:
        return None
    small = shrunk(pixels, _SIDE)
    height, width = small.shape[:2]
    places = np.arange(round(_MIDDLE[0] * width), round(_MIDDLE[1] * width)) + 0.5  # at half height
    spans = np.array([word.quad for line in page.lines for word in line.words]).reshape(-1, 4, 2) * width / page.width
    figures = np.array([figure.quad for figure in page.figures]).reshape(-1, 4, 2) * width / page.width
    tables = np.array([b.quad for b in page.blocks if b.kind == "table"]).reshape(-1, 4, 2) * width / page.width
    grey = cv2.cvtColor(small, cv2.COLOR_RGB2GRAY)
    paper = cv2.cvtColor(without_print(small, _SIDE // 8), cv2.COLOR_RGB2GRAY)
    shade, rows = 1 - grey / np.maximum(paper, 1), np.arange(height)
    best, fold = -np.inf, None
    for lean in _LEANS * width:
        cut, clear = _cut(spans, places, lean, height)
        free = (cut <= _CROSSING * len(spans)) & (_cut(figures, places, lean, height)[0] == 0)
        columns = (places[:, None] + lean * (rows / height - 0.5)).astype(int)
        dark = np.median(shade[rows, columns], axis=1)
        # Where no fold shows, the middle will do, as long as it keeps well clear of the text and is in no table.
        free &= (dark > _SHADOW) | (_cut(tables, places, lean, height)[0] == 0)
        score = np.where(dark > _SHADOW, 1 + dark, np.minimum(clear / width, 0.02) * 10 - abs(places / width - 0.5))
        score = np.where(free, score - 0.1 * abs(lean) / width, -np.inf)
        if score.max() > best:
            best, x = score.max(), places[score.argmax()]
            fold = float(x - lean / 2) * page.width / width, float(x + lean / 2) * page.width / width
    return fold


def _cut(quads: np.ndarray, places: np.ndarray, lean: float, height: int) -> tuple[np.ndarray, np.ndarray]:
    """For a fold at each place, how many of the quads (n, 4, 2) it cuts, and how far it is from the nearest."""
    xs = quads[..., 0] - lean * (quads[..., 1] / height - 0.5)
    apart = np.maximum(xs.min(axis=1) - places[:, None], places[:, None] - xs.max(axis=1))
    return (apart < 0).sum(axis=1), abs(apart).min(axis=1, initial=np.inf)
