"""Trades a picture's size against its quality."""

import io

import cv2
import numpy as np
from PIL import Image

from ..config import Quality
from ..document import Page
from ..geometry import height_of

_SMALL = 138_000  # bytes, which with the text make a page of 150 kB
# Tried in turn: the pixels that the smaller words keep in height, and JPEG's quality. The last still reads well.
_STEPS: dict[Quality, tuple[tuple[float, int], ...]] = {
    "original": ((np.inf, 85),),
    "medium": ((40, 65),),
    "small": ((32, 55), (30, 40), (26, 35), (24, 28), (22, 22), (20, 18)),
}
_SIDE = 45  # in those heights: what the longer side of a page keeps however large its words are
_LONGEST = 65_500  # pixels of a JPEG


def compressed(pixels: np.ndarray, page: Page, quality: Quality) -> bytes:
    """A JPEG of the page's uint8 pixels, or of a part of them."""
    heights = [height_of(word.quad) for line in page.lines for word in line.words]
    unit = min(np.percentile(heights, 25) if heights else np.inf, max(page.width, page.height) / _SIDE)
    data = b""
    for height, level in _STEPS[quality]:
        scale = min(height / max(unit, 1), _LONGEST / max(pixels.shape), 1)
        size = max(round(pixels.shape[1] * scale), 1), max(round(pixels.shape[0] * scale), 1)
        image = Image.fromarray(cv2.resize(pixels, size, interpolation=cv2.INTER_AREA))
        image.save(buffer := io.BytesIO(), "JPEG", quality=level, optimize=True)
        if len(data := buffer.getvalue()) <= _SMALL:
            break
    return data
