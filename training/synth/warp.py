"""Bends a strip of text and cuts a crop round it, with a single `remap`."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from .rng import Rng

_GRID = 4  # the map is computed at every fourth pixel and interpolated


@dataclass(frozen=True)
class Pose:
    """How the text lies in the crop. Lengths are in heights of the text's box."""

    margins: tuple[float, float, float, float] = (0, 0, 0, 0)  # left, top, right, bottom
    stretch: float = 1.0
    slant: float = 0.0  # x per y; positive leans right
    arc: float = 0.0  # radians that the whole line turns through; positive arches it
    turn: float = 0.0  # radians
    rise: float = 0.0  # y per x, leaving stems upright as a sign seen from the side does
    depth: float = 0.0  # perspective: one end grows, and the other shrinks, by this fraction
    tremor: float = 0.0  # elastic displacement within letters
    drift: float = 0.0  # elastic displacement over words


@dataclass(frozen=True)
class Warp:
    """For each pixel of the crop, where it lies in the strip."""

    x: np.ndarray  # float32 (height, width)
    y: np.ndarray

    def apply(self, strip: np.ndarray, border: int = cv2.BORDER_CONSTANT) -> np.ndarray:
        return cv2.remap(strip, self.x, self.y, cv2.INTER_LINEAR, borderMode=border)

    def locate(self, xs: np.ndarray, y: float) -> np.ndarray:
        """Points along row `y` of the strip, as float32 (points, 2) fractions of the crop's width and height."""
        height, width = self.x.shape
        columns = np.arange(0, width, 2)
        rows = np.abs(self.y[:, ::2] - y).argmin(axis=0)
        along = np.maximum.accumulate(self.x[rows, columns])
        located = np.interp(xs, along, columns + 0.5) / width, np.interp(xs, along, rows + 0.5) / height
        return np.stack(located, axis=1).astype(np.float32)


def plan_warp(rng: Rng, box: tuple[float, float, float, float], pose: Pose, height: int) -> Warp:
    """The warp to a crop `height` pixels high that holds the strip's `box` (left, top, right, bottom)."""
    unit, centre_x, centre_y = box[3] - box[1], (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
    half = (box[2] - box[0]) / unit / 2 * pose.stretch
    bend = float(np.clip(pose.arc / (2 * half), -0.7, 0.7))
    cos, sin = math.cos(pose.turn), math.sin(pose.turn)
    matrix = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]) @ [
        [1, 0, 0],
        [pose.rise, 1, 0],
        [pose.depth / half, 0, 1],
    ]

    # Forwards, for the outline alone.
    x, y = np.tile(np.linspace(-half, half, 7), 2), np.repeat([-0.5, 0.5], 7)
    x = x - 0.6 * pose.slant * y  # letters seldom fill the corners of their box
    if bend:
        x, y = (1 / bend - y) * np.sin(x * bend), 1 / bend - (1 / bend - y) * np.cos(x * bend)
    x, y = _project(matrix, x, y)
    left, top = x.min() - pose.margins[0], y.min() - pose.margins[1]
    right, bottom = x.max() + pose.margins[2], y.max() + pose.margins[3]
    width = max(round(height * (right - left) / (bottom - top)), 8)

    # Backwards, for a grid that overhangs the crop by one cell, since `resize` does not extrapolate.
    rows, columns = math.ceil(height / _GRID) + 2, math.ceil(width / _GRID) + 2
    x = left + (np.arange(columns, dtype=np.float32)[None, :] - 0.5) * np.float32(_GRID * (right - left) / width)
    y = top + (np.arange(rows, dtype=np.float32)[:, None] - 0.5) * np.float32(_GRID * (bottom - top) / height)
    x, y = _project(np.linalg.inv(matrix), x, y)
    if bend:
        x, y = np.arctan2(x * bend, 1 - y * bend) / bend, (1 - np.hypot(x * bend, 1 - y * bend)) / bend
    x = (x + pose.slant * y) / pose.stretch
    cell = _GRID * (bottom - top) / height
    if pose.tremor:
        grain = max(rng.uniform(0.3, 0.6) / cell, 1.5)
        x, y = x + pose.tremor * rng.field(rows, columns, grain), y + pose.tremor * rng.field(rows, columns, grain)
    if pose.drift:
        along, up, size, lean = (pose.drift * rng.field(1, columns, 1, grain / cell) for grain in (1.5, 3, 2, 2))
        x, y = x + 1.5 * along + 1.5 * lean * y, y * (1 + 1.5 * size) + up
    maps = (
        cv2.resize((v * unit + centre - 0.5).astype(np.float32), None, fx=_GRID, fy=_GRID)
        for v, centre in ((x, centre_x), (y, centre_y))
    )
    return Warp(*(m[_GRID : _GRID + height, _GRID : _GRID + width] for m in maps))


def _project(matrix: np.ndarray, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    (a, b, c), (d, e, f), (g, h, i) = matrix.tolist()
    w = np.maximum(g * x + h * y + i, 0.1)
    return (a * x + b * y + c) / w, (d * x + e * y + f) / w
