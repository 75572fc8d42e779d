"""A page being drawn: ink, and the truth about every line on it."""

from dataclasses import replace

import cv2
import numpy as np

from ..data.samples import PageLine
from .fonts import BODY
from .rng import Rng
from .typeset import BASELINE, Ink
from .warp import Pose, plan_warp

_NODES = 9  # points along each edge of a bent line


def straight(ink: Ink, size: float, stretch: float = 1.0) -> tuple[np.ndarray, PageLine, float]:
    """Ink at `size` pixels from ascender to descender: its coverage, its line in that, and the baseline's row."""
    left, top, right, bottom = ink.box
    strip = ink.mask[:, max(left - 2, 0) : right + 2]
    shape = max(round(strip.shape[1] * size * stretch / BODY), 1), max(round(strip.shape[0] * size / BODY), 1)
    scale, origin = np.divide(shape, strip.shape[::-1]), (max(left - 2, 0), 0)
    quad = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    centres = np.stack([ink.spans.mean(axis=1), np.full(len(ink.spans), (top + bottom) / 2)], axis=1)
    line = PageLine.from_quad((quad - origin) * scale, ink.text, ((centres - origin) * scale).astype(np.float32))
    return _resize(strip, shape), line, BASELINE * scale[1]


def bent(rng: Rng, ink: Ink, size: float, pose: Pose) -> tuple[np.ndarray, PageLine]:
    """Like `straight`, through a warp."""
    left, top, right, bottom = ink.box
    pose = replace(pose, margins=(0.4, 0.3, 0.4, 0.3))
    probe = plan_warp(rng, ink.box, replace(pose, tremor=0, drift=0), 8).y[:, 4]
    # The warp is drawn at about the strip's own scale, so that thin strokes survive, and resized after.
    warp = plan_warp(rng, ink.box, pose, int(np.clip(abs(probe[-1] - probe[0]) * 8 / 7, 40, 160)))
    height, width = warp.x.shape
    xs = np.linspace(left, right, _NODES)
    outline = np.stack([warp.locate(xs, top), warp.locate(xs, bottom)])
    scale = (
        size
        * (bottom - top)
        / BODY
        / max(np.linalg.norm((outline[0] - outline[1]) * (width, height), axis=1).mean(), 4)
    )
    shape = max(round(width * scale), 2), max(round(height * scale), 2)
    centres = warp.locate(ink.spans.mean(axis=1), (top + bottom) / 2)
    frame = np.array(shape, np.float32)
    return _resize(warp.apply(ink.mask), shape), PageLine(outline * frame, ink.text, centres * frame)


def _resize(mask: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    return cv2.resize(mask, shape, interpolation=cv2.INTER_AREA if shape[1] < mask.shape[0] else cv2.INTER_LINEAR)


def moved(line: PageLine, matrix: np.ndarray) -> PageLine:
    """The line under a 3×3 transform."""

    def move(points: np.ndarray) -> np.ndarray:
        return cv2.perspectiveTransform(points.reshape(1, -1, 2).astype(np.float32), matrix).reshape(points.shape)

    return PageLine(move(line.outline), line.text, None if line.centres is None else move(line.centres))


def shift(x: float, y: float) -> np.ndarray:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], np.float64)


class Sheet:
    def __init__(self, height: int, width: int) -> None:
        self.ink = np.zeros((height, width), np.uint8)
        self.lines: list[PageLine] = []

    @classmethod
    def of(cls, coverage: np.ndarray, line: PageLine | None = None) -> "Sheet":
        """One that holds just this, cut to the line if there is one."""
        corners = line.outline.reshape(-1, 2) if line else np.array([(0, 0), coverage.shape[::-1]])
        (left, top), (right, bottom) = np.floor(corners.min(axis=0)).astype(int), np.ceil(corners.max(axis=0))
        sheet = cls(max(int(bottom) - top, 1), max(int(right) - left, 1))
        overlay(sheet.ink, coverage, -top, -left)
        sheet.lines += [moved(line, shift(-left, -top))] if line else []
        return sheet

    def add(self, other: "Sheet", x: float, y: float) -> None:
        """With its top left at (x, y). It must fit."""
        overlay(self.ink, other.ink, round(y), round(x))
        self.lines += [moved(line, shift(round(x), round(y))) for line in other.lines]

    def put(self, coverage: np.ndarray, line: PageLine, x: float, y: float) -> None:
        """Puts the coverage's top left at (x, y), unless part of the line would miss the sheet."""
        x, y = round(x), round(y)
        line = moved(line, shift(x, y))
        if line.text and line.outline.min() >= 0 and (line.outline.max(axis=(0, 1)) <= self.ink.shape[::-1]).all():
            overlay(self.ink, coverage, y, x)
            self.lines.append(line)


def overlay(canvas: np.ndarray, mask: np.ndarray, y: int, x: int) -> None:
    """Adds uint8 coverage to a canvas, as far as it fits."""
    part = mask[max(-y, 0) : max(canvas.shape[0] - y, 0), max(-x, 0) : max(canvas.shape[1] - x, 0)]
    target = canvas[max(y, 0) : max(y, 0) + part.shape[0], max(x, 0) : max(x, 0) + part.shape[1]]
    np.maximum(target, part, out=target)
