"""Cuts a line out of its page, straightened."""

import math

import cv2
import numpy as np

from ..detect.tracks import Track
from ..document import Quad
from .prepare import sample_colours

_PIECE = 4096  # columns cut at a time; OpenCV cannot warp images of 32,767 pixels or more
_PLAIN = 0.1  # of a crop's contrast: how far a plain ground strays from its colour
_ENLARGED = 0.8  # text with fewer rows than this fraction of its strip's is enlarged by cubic interpolation
ENDS, SIDES = 0.32, 0.13  # the margins of a crop, in heights of its text
OUTLINE_ENDS = 0.15  # of a line's own outline, which the user may have ended between two words


def cut_quad(pixels: np.ndarray, quad: Quad) -> np.ndarray:
    """A line's strip with its margins, for people to see and to train on: at the page's own resolution, or more."""
    track = Track.along(quad).padded(OUTLINE_ENDS, SIDES)
    return cut(pixels, track, min(max(round(track.height), 32), 96))


def whole_rows(pixels: np.ndarray, track: Track) -> np.ndarray | None:
    """The track's strip if it is just some rows of the image, as in a cropped line. Resampling would cost
    handwriting 3 % more errors."""
    start, end = track.points[0], track.points[-1]
    top, bottom = start.imag - track.height / 2, start.imag + track.height / 2
    spans = len(track.points) == 2 and start.real == 0 and end == start + pixels.shape[1]
    return (
        pixels[int(top) : int(bottom)]
        if spans and top % 1 == bottom % 1 == 0 and 0 <= top < bottom <= len(pixels)
        else None
    )


def cut(pixels: np.ndarray, track: Track, rows: int) -> np.ndarray:
    """The track's strip of a uint8 page, from `rows` to twice that high, so that `prepare_line` loses nothing."""
    shrink = max(int(track.height / rows), 1)  # whole page pixels averaged into one
    rows = max(round(track.height / shrink), rows)
    columns = max(round(track.length * rows / track.height), 2)
    pieces = []
    for start in range(0, columns, _PIECE):
        count = min(_PIECE, columns - start)
        places = np.array([0, max(count - 1, 1)]) if (straight := len(track.points) == 2) else np.arange(count)
        fractions = (start + places + 0.5) / columns
        top, bottom = (track.at(fractions, down).astype(np.complex64) for down in (-0.5, 0.5))
        source, origin, leaves_page = _surroundings(pixels, np.concatenate([top, bottom]), shrink)
        # Beyond the page, repeating its edge would draw out the letters that touch it into rules and accents. But on
        # a ground that varies, as in a photo, one colour would draw an edge of its own.
        ground = _plain_ground(source) if leaves_page else None
        border = cv2.BORDER_CONSTANT if ground else cv2.BORDER_REPLICATE
        # remap puts a pixel's centre at whole coordinates.
        top, drop = (top - origin) / shrink - (0.5 + 0.5j), (bottom - top) / shrink
        top, drop = (row.astype(np.complex64, copy=False).view(np.float32).reshape(-1, 2) for row in (top, drop))
        method = cv2.INTER_CUBIC if track.height < _ENLARGED * rows else cv2.INTER_LINEAR
        if straight:  # as most are, and three times faster
            matrix = np.array([(top[1] - top[0]) / places[1], drop[0] / rows, top[0] + drop[0] / (2 * rows)]).T
            flags = method | cv2.WARP_INVERSE_MAP
            pieces.append(cv2.warpAffine(source, matrix, (count, rows), None, flags, border, ground or 0))  # pyright: ignore
            continue
        grid = ((np.arange(rows, dtype=np.float32) + 0.5) / rows)[:, None, None] * drop
        grid += top
        pieces.append(cv2.remap(source, grid, None, method, None, border, ground or 0))  # pyright: ignore
    return np.hstack(pieces)


def _surroundings(pixels: np.ndarray, points: np.ndarray, shrink: int) -> tuple[np.ndarray, complex, bool]:
    """The page round the points, the place of its top left, and whether any of the points is beyond the page."""
    height, width = pixels.shape[:2]
    xs, ys = np.real(points), np.imag(points)
    left, top, right, bottom = math.floor(xs.min()), math.floor(ys.min()), math.ceil(xs.max()), math.ceil(ys.max())
    leaves_page = left < 0 or top < 0 or right > width or bottom > height
    left, top = min(max(left - 2 * shrink, 0), width - 1), min(max(top - 2 * shrink, 0), height - 1)
    right, bottom = right + 2 * shrink, bottom + 2 * shrink
    source = pixels[top : max(bottom, top + 1), left : max(right, left + 1)]
    if 1 < shrink <= min(source.shape[:2]):
        source = cv2.resize(source, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA)
    return source, complex(left, top), leaves_page


def _plain_ground(source: np.ndarray) -> list[float] | None:
    """The colour of most of it, if there is one. Its rim would not tell, since capitals may fill that."""
    colours = sample_colours(source)
    ground = np.median(colours, axis=0)
    scatter = np.median(np.abs(colours - ground).max(axis=1))
    return ground.tolist() if scatter <= _PLAIN * int(np.ptp(colours, axis=0).max()) else None
