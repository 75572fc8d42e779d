"""Measures the type in which each word is set, from its ink. A PDF's own words are measured like any others."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..geometry import as_pairs

_ROWS, _COLUMNS = 24, 56  # of the patch that shows a word's first letters
_MARGIN = 0.06  # of a word's height, round its patch
_WORDS = 512  # at a time
_LONGEST_SIDE = 32_000  # that OpenCV can remap
# Fractions of the busiest row's edges, between which a row comes to count as within the small letters, and as inked.
_BODY, _INKED = (0.25, 0.45), (0.03, 0.11)


@dataclass(frozen=True)
class Type:
    """Each is float (words,). Lengths are fractions of the word's height."""

    depth: np.ndarray  # of the baseline
    ascent: np.ndarray  # of the tallest letter
    stroke: np.ndarray  # the width of upright strokes
    coverage: np.ndarray  # of the small letters' band by ink
    slant: np.ndarray
    contrast: np.ndarray  # from -1, for light on dark, to 1
    ground: np.ndarray  # from 0 for black to 1
    chroma: np.ndarray  # of the ink

    @classmethod
    def unseen(cls, count: int) -> "Type":
        return cls(*(np.full(count, value) for value in (0.8, np.nan, 0.1, 0.4, 0, 0, 1, 0)))


def measure_type(pixels: np.ndarray, grey: np.ndarray, corners: np.ndarray) -> Type:
    """`pixels` is the uint8 page, and `corners` are its words' quads, complex (words, 4)."""
    step = max(grey.shape) // _LONGEST_SIDE + 1
    pixels, grey, corners = pixels[::step, ::step], grey[::step, ::step], corners / step
    parts = [_measure(pixels, grey, corners[at : at + _WORDS]) for at in range(0, len(corners), _WORDS)]
    return Type(*np.concatenate(parts, axis=1))


def _measure(pixels: np.ndarray, grey: np.ndarray, corners: np.ndarray) -> np.ndarray:
    count, each = len(corners), np.arange(len(corners))
    down = (corners[:, 3] - corners[:, 0]) * (1 + 2 * _MARGIN) / _ROWS
    along, pixel = corners[:, 1] - corners[:, 0], np.maximum(abs(down), 1e-3)
    length = np.maximum(abs(along), 1e-3) / pixel
    # A short word's patch repeats the column just after its end.
    across = np.minimum(np.arange(_COLUMNS) - 1, length[:, None] + 1) * (along / length)[:, None]
    rows = (np.arange(_ROWS) + 0.5 - _MARGIN * _ROWS / (1 + 2 * _MARGIN)) * down[:, None] + corners[:, :1] - 0.5 - 0.5j
    places = rows.astype(np.complex64)[:, :, None] + across.astype(np.complex64)[:, None, :]
    grid = places.view(np.float32).reshape(-1, _COLUMNS, 2)
    patches = cv2.remap(grey, grid, None, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)  # pyright: ignore
    patches = patches.reshape(count, _ROWS, _COLUMNS)
    ground = np.median(patches[:, ::2, ::5].reshape(count, -1), axis=1).astype(np.float32)
    ink = np.abs(patches - ground[:, None, None])
    deepest = ink[:, 6:-5].reshape(count, -1).argmax(axis=1) + 6 * _COLUMNS  # clear of the rules above and below
    contrast = ground - patches.reshape(count, -1)[each, deepest]
    # Edges from left to right, of which a rule or an underline has none.
    edges = ink[:, :, 1:] - ink[:, :, :-1]
    busy = np.abs(edges).sum(axis=2)
    profile = busy - busy.min(axis=1, keepdims=True)
    profile /= profile.max(axis=1, keepdims=True) + 1e-3
    middle = (profile * np.hanning(_ROWS)).argmax(axis=1)
    baseline, top = middle + _reach(profile, middle, _BODY), _ROWS - 1 - middle
    top = middle + 1 - _reach(profile[:, ::-1], top, _INKED)
    band = (profile > _BODY[1]).astype(np.float32)
    mass = (ink.sum(axis=2) * band).sum(axis=1)
    stroke = 2 * mass / ((busy * band).sum(axis=1) + 1)
    coverage = mass / (band.sum(axis=1) * np.minimum(length + 2, _COLUMNS) * abs(contrast) + 1)
    sideways, downwards = edges[:, 1:] + edges[:, :-1], ink[:, 1:] - ink[:, :-1]
    sideways, downwards = sideways.reshape(count, -1), (downwards[:, :, 1:] + downwards[:, :, :-1]).reshape(count, -1)
    slant = np.einsum("ij,ij->i", sideways, downwards) / (np.einsum("ij,ij->i", sideways, sideways) + 1)
    x, y = np.clip(as_pairs(places.reshape(count, -1)[each, deepest]).round(), 0, np.subtract(grey.shape[::-1], 1)).T
    chroma = np.ptp(pixels[y.astype(int), x.astype(int)].reshape(count, -1), axis=1)
    row = (1 + 2 * _MARGIN) / _ROWS
    lengths = baseline * row - _MARGIN, (baseline - top) * row, stroke * row
    return np.stack([*lengths, coverage, slant, contrast / 255, ground / 255, chroma / 255])


def _reach(profile: np.ndarray, start: np.ndarray, levels: tuple[float, float]) -> np.ndarray:
    """How many rows from the start on stay above the levels, with fractions."""
    before = np.arange(_ROWS) < start[:, None]
    within = np.where(before, 1, np.clip((profile - levels[0]) / (levels[1] - levels[0]), 0, 1))
    return np.minimum.accumulate(within, axis=1).sum(axis=1) - start
