"""What the detector is given and what it answers, for reading and training alike.

It answers with two maps at half the page's size. One marks each line's core, and the other holds the log of the
line's height. Cores never touch, even where ascenders and descenders do.
"""

import cv2
import numpy as np

STRIDE = 2
SIZE_STEP = 32  # the input's sides are multiples of this
CORE = 0.42  # the core's fraction of the line's height
END = 0.2  # the core stops this many heights short of each end, or a quarter of the length if that is less
UNIT = 16.0  # the height, in input pixels, whose log is 0
_OUTLIERS = 0.0005  # of a page's pixels, at each end of its tones
_COUNTED = 1_000_000  # pixels, at most
_RANGE, _LEAST_CONTRAST = 4, 85  # of the network's input, and the fewest levels that are stretched to it


def tone_table(grey: np.ndarray) -> np.ndarray:
    """float32 (256,): the network's input for each tone of this page. A faint page gets up to triple contrast."""
    counts = cv2.calcHist([grey[:: grey.size // _COUNTED + 1]], [0], None, [256], (0, 256)).ravel().cumsum()
    low, high = np.searchsorted(counts, (_OUTLIERS * counts[-1], (1 - _OUTLIERS) * counts[-1]))
    return ((np.arange(256) - (low + high) / 2) * (_RANGE / max(high - low, _LEAST_CONTRAST))).astype(np.float32)
