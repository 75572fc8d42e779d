"""The tracks that the text may follow in an image that is one line or word."""

from collections.abc import Callable, Iterator

import numpy as np

from ..detect.tracks import Track
from ..tuning import Thresholds
from .candidates import Recognition
from .prepare import to_grey

# A crop's width over its height.
_LINE, _CURVED = 4, (1 / 3, 8)
_TALL, _VERY_TALL = 1 / 1.2, 1 / 2
_LOOSE = 0.85  # a line that fills less of its crop's height is worth cutting out
_CLEAR_ROW = 0.4  # of the edges in the busiest row
_ROOM = 0.7  # for ascenders and descenders, in heights of the small letters
_OFF_CENTRE = 0.3  # radians left out at each end of the half sine that favours a crop's middle rows


def tracks_in_crop(
    first: Recognition, crop: np.ndarray, detected: Callable[[], list[Track]], thresholds: Thresholds
) -> Iterator[Track]:
    """Other than the one that fills it. `detected` gives the detector's guesses at a word's path."""
    height, width = crop.shape[:2]
    aspect, unsure, poor = width / height, *(first.reading.confidence < t for t in (thresholds.sure, thresholds.poor))
    if unsure and aspect > _LINE:
        top, bottom = _main_rows(crop)
        if bottom - top < _LOOSE * height:
            yield Track(np.array([0, width]) + 0.5j * (top + bottom), bottom - top)
    if unsure and _CURVED[0] < aspect < _CURVED[1]:
        yield from detected()
    if aspect < (_TALL if poor else _VERY_TALL):
        down = Track(width / 2 + np.array([0, height]) * 1j, width)
        yield from (down, down.reversed())


def _main_rows(crop: np.ndarray) -> tuple[int, int]:
    """The rows of the line in a loose crop: the band of small letters nearest the middle, and room above and below."""
    profile = np.convolve((np.diff(to_grey(crop), axis=1) ** 2).mean(axis=1), np.ones(3), "same")
    peak = int((profile * np.sin(np.linspace(_OFF_CENTRE, np.pi - _OFF_CENTRE, len(profile)))).argmax())
    clear = np.flatnonzero(np.concatenate([[True], profile < _CLEAR_ROW * profile[peak], [True]])) - 1
    top, bottom = int(clear[clear < peak].max()) + 1, int(clear[clear > peak].min())
    room = _ROOM * (bottom - top) + 1
    return max(round(top - room), 0), min(round(bottom + room), len(profile))
