"""Finds a page's lines, searching each size of text at a scale that suits it."""

import math
from dataclasses import dataclass
from itertools import pairwise, product

import cv2
import numpy as np

from ..geometry import main_direction
from ..model import Model
from ..precision import open_session
from ..runtime import CPU, Session
from ..workers import Map, in_turn
from .maps import SIZE_STEP, STRIDE, tone_table
from .rivals import novel, uncovered
from .trace import trace
from .tracks import Track

_FIRST_PIXELS, _MOST_PIXELS = 620_000, 48_000_000  # at the first scale, and at any
_FIRST_SIDE, _LEAST_SIDE = 480, 24  # the shorter side at least, at the first scale and at any
_MOST_FIRST, _MOST_CLOSER = 2.0, 2.5  # scales
_STRIP, _STRIP_LENGTH = 3, 1400  # a page so many times as long as wide is not enlarged beyond that length
_TILE, _OVERLAP = 1024, 64
_FIXED_SIDES = (384, _TILE + 2 * _OVERLAP)  # off the CPU: for a word or a small scale, and for any tile
_RIM = 8  # pixels, since text that touches the edge is found poorly
# Heights of text in the detector's input, in pixels.
_OVERESTIMATED, _TINY, _SMALL, _WANTED, _LARGE = 6.5, 9.0, 10.5, 14.0, 64.0
_OVERESTIMATE = 1.3
_SMALLEST, _TALLEST = 0.2, 0.9  # fractions of a page's text, from the smallest
_FEW_TRACKS, _FAR, _BLIND_STEP = 4, 0.3, 2.5  # so few at so small a scale say nothing, and the next is so much closer
_DISTANT = 0.35  # the scale below which small print may run together, and seem larger than it is
_LEAST_STEP = 1.15  # between two scales
_SPARSE_TRACKS, _SPARSE_CHARACTERS, _PLAIN = 100, 150, 0.75  # the characters are of tracks with that probability
_WORD_SIDES = (32, 56)  # a level word fills its crop, and a curved or tilted one only a band of it
_WORD_LENGTH = 0.75  # of its crop's width, at least
_LEVEL, _LEVEL_FAVOUR = 0.7, 1.2  # the cosine within which text is level, and how much more such text counts
_ACROSS = 0.5  # the cosine below which a line runs across the page's text
_AVERAGED = 0.7  # an image that shrinks by more is averaged, and not interpolated


@dataclass(frozen=True)
class Detection:
    """A page's lines, in its pixels. A page full of them has one scale. In a photo or a poster, only reading can tell
    which scale was right."""

    scales: list[list[Track]]  # each track faces as nearly along the axis as it can
    axis: complex  # the unit vector along which most text lies, to the right or downwards

    @classmethod
    def of(cls, scales: list[list[Track]]) -> "Detection":
        long = [track for tracks in scales for track in tracks if not track.short]
        # From afar, a column of short words looks like one tall line that runs down the page.
        vectors = [t.direction * t.length * t.probability / math.sqrt(t.height) for t in long]
        vectors = [v * (_LEVEL_FAVOUR if abs(v.real) > _LEVEL * abs(v) else 1) for v in vectors]
        axis = main_direction([v if v.real + v.imag > 0 else -v for v in vectors])
        return cls([[track.aligned(axis).facing(axis) for track in tracks] for tracks in scales], axis)

    @property
    def tracks(self) -> list[Track]:
        return [track for tracks in self.scales for track in tracks]

    @property
    def dense(self) -> bool:
        """As a document is, and a photo of a sign is not."""
        return not _sparse(self.scales[0])

    def across(self, track: Track) -> bool:
        return abs((track.direction / self.axis).real) <= _ACROSS


class Detector:
    def __init__(self, session: Session, map: Map = in_turn) -> None:
        self._session, self._map = session, map

    @classmethod
    def load(cls, model: Model, device: str = CPU, map: Map = in_turn) -> "Detector":
        shapes = [(1, 1, side, side) for side in _FIXED_SIDES]
        return cls(open_session(*model.detector(), device, shapes), map)

    def detect(self, grey: np.ndarray) -> Detection:
        """`grey` is a uint8 page (h, w)."""
        if grey.min() == grey.max():  # as a PDF's page is without its own text
            return Detection.of([[]])
        tones = tone_table(grey)
        # A long strip would shrink to nothing if only its area counted.
        scale = min(max(math.sqrt(_FIRST_PIXELS / grey.size), _FIRST_SIDE / min(grey.shape)), _MOST_FIRST, _limit(grey))
        if max(grey.shape) > _STRIP * min(grey.shape):
            scale = min(scale, max(1.0, _STRIP_LENGTH / max(grey.shape)))
        first = self._at_scale(grey, tones, scale)
        scales, tall, sparse = [first], _height(first, _TALLEST) * scale, _sparse(first)
        if closer := _closer_scale(grey, first, scale):
            close = self._at_scale(grey, tones, closer)
            if closer < _DISTANT and not _sparse(close) and (closest := _closer_scale(grey, close, closer)):
                closer, close = closest, self._at_scale(grey, tones, closest)
            large = [track for track in first if track.height * closer > _LARGE]
            sparse = sparse and _sparse(close)
            scales = [close, novel(first, close)] if sparse else [large + uncovered(close, large)]
        while (sparse or tall > _LARGE) and min(grey.shape) * scale > 2 * _LEAST_SIDE:
            scale /= 2
            tracks = self._at_scale(grey, tones, scale)
            tracks = [track for track in tracks if track.height * scale > (_TINY if sparse else _LARGE / 3)]
            scales.append(novel(tracks, [track for known in scales for track in known]))
            tall = _height(tracks, _TALLEST) * scale
        return Detection.of(scales)

    def detect_word(self, grey: np.ndarray) -> list[Track]:
        """In an image that is one word, guesses at its path from left to right."""
        tones = tone_table(grey)
        scales = (self._at_scale(grey, tones, side / min(grey.shape)) for side in _WORD_SIDES)
        main = (max(tracks, key=lambda track: track.length * track.height) for tracks in scales if tracks)
        return [track.facing(1) for track in main if track.length > _WORD_LENGTH * grey.shape[1]]

    def _at_scale(self, grey: np.ndarray, tones: np.ndarray, scale: float) -> list[Track]:
        image = resize(grey, scale)
        height, width = image.shape
        below, beside = (_RIM + -(side + 2 * _RIM) % SIZE_STEP for side in (height, width))
        edge = float(np.median(np.concatenate([image[0], image[-1], image[:, 0], image[:, -1]])))
        image = cv2.copyMakeBorder(image, _RIM, below, _RIM, beside, cv2.BORDER_CONSTANT, value=edge)
        maps = np.empty((2, image.shape[0] // STRIDE, image.shape[1] // STRIDE), np.float32)

        def run(tile: tuple[tuple[slice, slice, slice], ...]) -> None:
            (rows, rows_kept, rows_out), (columns, columns_kept, columns_out) = tile
            answer = self._session.run(cv2.LUT(self._fitted(image[rows, columns], edge), tones)[None, None])[0]
            maps[:, rows_out, columns_out] = answer[:, rows_kept, columns_kept]

        self._map(run, list(product(*map(_tiles, image.shape))))
        maps = maps[:, _RIM // STRIDE : (_RIM + height + 1) // STRIDE, _RIM // STRIDE : (_RIM + width + 1) // STRIDE]
        maps[0] = 1 / (1 + np.exp(-np.maximum(maps[0], -30)))
        return [track.scaled(grey.shape[1] / width, grey.shape[0] / height) for track in trace(maps)]

    def _fitted(self, tile: np.ndarray, edge: float) -> np.ndarray:
        """Off the CPU, its rim is widened to a fixed shape. One such tile is work enough for a call."""
        if self._session.device == CPU:
            return tile
        side = next(side for side in _FIXED_SIDES if side >= max(tile.shape))
        below, beside = (side - own for own in tile.shape)
        return cv2.copyMakeBorder(tile, 0, below, 0, beside, cv2.BORDER_CONSTANT, value=edge)


def resize(image: np.ndarray, scale: float) -> np.ndarray:
    size = max(round(image.shape[1] * scale), 1), max(round(image.shape[0] * scale), 1)
    # Exact halving is several times faster than INTER_AREA by any other ratio.
    while image.shape[1] >= 2 * size[0] and image.shape[0] >= 2 * size[1]:
        image = cv2.resize(image, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    method = (
        cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA if size[0] < _AVERAGED * image.shape[1] else cv2.INTER_LINEAR
    )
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


def _height(tracks: list[Track], fraction: float) -> float:
    """The height below which that fraction of the text lies, counting characters."""
    if not tracks:
        return 0.0
    tracks = sorted(tracks, key=lambda track: track.height)
    amounts = np.cumsum([track.length / track.height for track in tracks])
    return tracks[int(np.searchsorted(amounts, fraction * amounts[-1]))].height


def _sparse(tracks: list[Track]) -> bool:
    """Whether there is so little plain text that it can all be read several times over."""
    characters = sum(track.length / track.height for track in tracks if track.probability > _PLAIN)
    return len(tracks) < _SPARSE_TRACKS and characters < _SPARSE_CHARACTERS


def _closer_scale(grey: np.ndarray, tracks: list[Track], scale: float) -> float | None:
    """The next scale, if this one shows small text, or too little to tell, or may mislead."""
    small = _height(tracks, _SMALLEST)
    if len(tracks) < _FEW_TRACKS and scale < _FAR:
        closer = _BLIND_STEP * scale
    elif tracks and small * scale < _SMALL:
        closer = _WANTED / small
        if small * scale < _OVERESTIMATED:
            closer *= _OVERESTIMATE
    else:
        closer = scale
    # From afar, the columns of a huge table of numbers look like lines that run down the page.
    if scale < _DISTANT and abs(Detection.of([tracks]).axis.real) < _LEVEL:
        closer = max(closer, _BLIND_STEP * scale)
    closer = min(closer, _MOST_CLOSER, _limit(grey))
    return closer if closer > _LEAST_STEP * scale else None
