"""Finds the lines of a watermark: pale text that slants across the page's own."""

from collections.abc import Sequence

import numpy as np

from ..document import Line
from ..geometry import bounds, direction_of, main_direction, unit
from ..recognise.crops import cut_quad
from .boxes import overlaps
from .words import to_grey, usual

_ASKEW = (0.17, 0.94)  # the sines of 10 and 70 degrees
_PALE = 0.5  # of the usual contrast
_INK = 88  # the percentile of a line's pixels' distances from the ground


def watermarked(lines: Sequence[Line], pixels: np.ndarray) -> np.ndarray:
    """Bool (lines,). Its pieces may be too short to show their slant, and are known by being as pale."""
    directions = [direction_of(line.quad) for line in lines]
    slopes = abs(np.imag([unit(direction) for direction in directions] / np.array(main_direction(directions))))
    if not (askew := (slopes > _ASKEW[0]) & (slopes < _ASKEW[1])).any():
        return askew
    contrasts = np.array([_contrast(to_grey(cut_quad(pixels, line.quad))) for line in lines])
    pale = contrasts < _PALE * usual(contrasts, np.array([len(line.text) for line in lines]))
    boxes = np.array([bounds(line.quad) for line in lines], float)
    return pale & bool(overlaps(boxes[pale & askew], boxes[~pale & ~askew]).any())


def _contrast(crop: np.ndarray) -> float:
    return float(np.percentile(abs(crop - np.median(crop)), _INK))
