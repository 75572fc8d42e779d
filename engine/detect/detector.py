"""Finds a page's lines, looking at each size of text at a scale that suits it."""

import math
from itertools import pairwise, product

import cv2
import numpy as np

from ..model import Model
from ..runtime import Session, open_session
from ..workers import Workers
from .maps import SIZE_STEP, STRIDE, tone_table
from .rivals import novel, uncovered
from .trace import trace
from .tracks import Track

_FIRST_PIXELS = 620_000  # the first look
_MOST_PIXELS = 48_000_000  # any look
_TILE, _OVERLAP = 1024, 64
# Heights of text in the detector's input, in pixels.
_TINY, _SMALL, _WANTED, _LARGE = 9.0, 10.5, 14.0, 64.0
_LEAST_SIDE = 24  # of the most distant look
_WORD_SIDES = (32, 56)  # a level word fills its crop, and a curved or tilted one only a band of it


class Detector:
    def __init__(self, session: Session, workers: Workers) -> None:
        self._session, self._workers = session, workers

    @classmethod
    def load(cls, model: Model, workers: Workers, device: str) -> "Detector":
        most = _TILE + 2 * _OVERLAP + SIZE_STEP
        shapes = (1, 1, SIZE_STEP, SIZE_STEP), (1, 1, 960, 704), (1, 1, most, most)
        return cls(open_session(*model.detector(), device, shapes), workers)

    def find(self, grey: np.ndarray) -> list[list[Track]]:
        """uint8 (h, w) to tracks in its pixels, for each look. Which end of a track its text starts at is still open.

        A page full of lines gets one list. In a photo or a poster, only reading can tell which look was right.
        """
        tones = tone_table(grey)
        # A long strip would shrink to nothing if only its area counted.
        scale = min(max(math.sqrt(_FIRST_PIXELS / grey.size), 480 / min(grey.shape)), 2.0, _limit(grey))
        if max(grey.shape) > 3 * min(grey.shape):
            scale = min(scale, max(1.0, 1400 / max(grey.shape)))
        first = self._look(grey, tones, scale)
        looks, tall, sparse = [first], _height(first, 0.9) * scale, _sparse(first)
        if closer := _closer_scale(grey, first, scale):
            close, large = self._look(grey, tones, closer), [t for t in first if t.height * closer > _LARGE]
            sparse = sparse and _sparse(close)
            looks = [close, novel(first, close)] if sparse else [large + uncovered(close, large)]
        while (sparse or tall > _LARGE) and min(grey.shape) * scale > 2 * _LEAST_SIDE:
            scale /= 2
            tracks = self._look(grey, tones, scale)
            tracks = [track for track in tracks if track.height * scale > (_TINY if sparse else _LARGE / 3)]
            looks.append(novel(tracks, [track for look in looks for track in look]))
            tall = _height(tracks, 0.9) * scale
        return looks

    def find_word(self, grey: np.ndarray) -> list[Track]:
        """In an image that is one word, guesses at its path from left to right."""
        tones = tone_table(grey)
        looks = (self._look(grey, tones, side / min(grey.shape)) for side in _WORD_SIDES)
        main = (max(tracks, key=lambda track: track.length * track.height) for tracks in looks if tracks)
        return [track.facing(1) for track in main if track.length > 0.75 * grey.shape[1]]

    def _look(self, grey: np.ndarray, tones: np.ndarray, scale: float) -> list[Track]:
        image = resize(grey, scale)
        height, width = image.shape
        # A rim, since text that touches the edge is found poorly.
        rim = 8
        below, beside = (rim + -(side + 2 * rim) % SIZE_STEP for side in (height, width))
        edge = float(np.median(np.concatenate([image[0], image[-1], image[:, 0], image[:, -1]])))
        image = cv2.copyMakeBorder(image, rim, below, rim, beside, cv2.BORDER_CONSTANT, value=edge)
        maps = np.empty((2, image.shape[0] // STRIDE, image.shape[1] // STRIDE), np.float32)

        def look_at(tile: tuple[tuple[slice, slice, slice], ...]) -> None:
            (rows, rows_kept, rows_out), (columns, columns_kept, columns_out) = tile
            answer = self._session.run(cv2.LUT(image[rows, columns], tones)[None, None])[0]
            maps[:, rows_out, columns_out] = answer[:, rows_kept, columns_kept]

        self._workers.share(look_at, list(product(*map(_tiles, image.shape))))
        maps = maps[:, rim // STRIDE : (rim + height + 1) // STRIDE, rim // STRIDE : (rim + width + 1) // STRIDE]
        maps[0] = 1 / (1 + np.exp(-np.maximum(maps[0], -30)))
        return [track.scaled(grey.shape[1] / width, grey.shape[0] / height) for track in trace(maps)]


def resize(image: np.ndarray, scale: float) -> np.ndarray:
    size = max(round(image.shape[1] * scale), 1), max(round(image.shape[0] * scale), 1)
    # Exact halving is several times faster than INTER_AREA by any other ratio.
    while image.shape[1] >= 2 * size[0] and image.shape[0] >= 2 * size[1]:
        image = cv2.resize(image, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    method = cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA if size[0] < 0.7 * image.shape[1] else cv2.INTER_LINEAR
    return cv2.resize(image, size, interpolation=method)


def _tiles(side: int) -> list[tuple[slice, slice, slice]]:
    """Along one axis: each tile's pixels, the part of its answer to keep, and where that goes in the maps."""
    count = math.ceil(side / _TILE)
    cuts = [side // SIZE_STEP * i // count * SIZE_STEP for i in range(count + 1)]
    tiles = []
    for start, end in pairwise(cuts):
        first = max(start - _OVERLAP, 0)
        kept = slice((start - first) // STRIDE, (end - first) // STRIDE)
        tiles.append((slice(first, min(end + _OVERLAP, side)), kept, slice(start // STRIDE, end // STRIDE)))
    return tiles


def _limit(grey: np.ndarray) -> float:
    return math.sqrt(_MOST_PIXELS / grey.size)


def _height(tracks: list[Track], share: float) -> float:
    """The height below which that share of the text lies, counting characters."""
    if not tracks:
        return 0.0
    tracks = sorted(tracks, key=lambda track: track.height)
    amounts = np.cumsum([track.length / track.height for track in tracks])
    return tracks[int(np.searchsorted(amounts, share * amounts[-1]))].height


def _sparse(tracks: list[Track]) -> bool:
    """Whether there is so little plain text that it can all be read several times over."""
    return len(tracks) < 100 and sum(track.length / track.height for track in tracks if track.score > 0.75) < 150


def _closer_scale(grey: np.ndarray, tracks: list[Track], scale: float) -> float | None:
    """The scale for a second look, if the first shows small text, or too little to tell."""
    small = _height(tracks, 0.2)
    if len(tracks) < 4 and scale < 0.3:
        closer = 2.5 * scale
    elif tracks and small * scale < _SMALL:
        closer = _WANTED / small
        if small * scale < 6.5:  # heights so small are overestimated
            closer *= 1.3
    else:
        return None
    closer = min(closer, 2.5, _limit(grey))
    return closer if closer > 1.15 * scale else None
