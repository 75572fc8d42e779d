"""Logos, icons and ornaments, which stand beside lettering and are no part of its line."""

import cv2
import numpy as np

from . import wear
from .rng import Rng
from .sheet import overlay
from .typeset import BASELINE, ROWS, Ink


class Emblems:
    def __init__(self, icons: list[np.ndarray]) -> None:
        self._icons = icons  # uint8 coverage

    def draw(self, rng: Rng, side: int) -> np.ndarray:
        """uint8 coverage (side, side)."""
        if not self._icons or rng.chance(0.3):
            return _blot(rng, side)
        icon = rng.choice(self._icons)
        icon = icon[:, ::-1] if rng.chance(0.3) else icon
        if rng.chance(0.75):
            return cv2.resize(icon, (side, side), interpolation=cv2.INTER_AREA)
        rim = side // 5  # cut out of a badge
        inner = cv2.resize(icon, (side - 2 * rim,) * 2, interpolation=cv2.INTER_AREA)
        return (255 - np.pad(inner, rim)) * (_radius(side) < rng.choice((1, 1.25, 2)))

    def row(self, rng: Rng, side: int) -> np.ndarray:
        """uint8 coverage, `side` high, of several that stand as the letters of a word would."""
        count, gap = rng.randint(2, 7), round(side * rng.uniform(0.1, 0.8))
        match rng.weighted({"dots": 1, "alike": 2, "various": 2}):
            case "dots":
                emblems = [np.uint8(255) * (_radius(side) < rng.choice((1, 1, 2)))] * count
            case "alike":
                emblems = [self.draw(rng, side)] * count
            case _:
                emblems = [self.draw(rng, side) for _ in range(count)]
        return np.hstack([np.pad(emblem, ((0, 0), (gap // 2, gap // 2))) for emblem in emblems])

    def beside(self, rng: Rng, ink: Ink) -> Ink:
        """The line with an emblem at one end, and a box that takes in some or all of it."""
        left, top, right, bottom = ink.box
        side, gap = round((bottom - top) * rng.uniform(0.85, 1.3)), round((bottom - top) * rng.uniform(0.1, 0.6))
        room, shown = gap + side, gap + round(side * min(rng.uniform(0.3, 1.8), 1))
        mask, before = np.pad(ink.mask, ((0, 0), (room, room))), rng.chance(0.65)
        overlay(mask, self.draw(rng, side), (top + bottom - side) // 2, left if before else right + room + gap)
        box = left + room - shown * before, top, right + room + shown * (not before), bottom
        return Ink(mask, ink.text, ink.spans + room, box)

    def like_a_word(self, rng: Rng) -> Ink:
        row = self.row(rng, side := rng.randint(22, 40))
        return Ink.measure(np.pad(row, ((BASELINE - side, ROWS - BASELINE), (side, side))), "", [])


def _radius(side: int) -> np.ndarray:
    """Each pixel's distance from the middle, in half sides."""
    return np.hypot(*(np.indices((side, side)) - side / 2 + 0.5)) * 2 / side


def _blot(rng: Rng, side: int) -> np.ndarray:
    pattern, radius = rng.field(side, side, side / rng.uniform(2, 6)), _radius(side)
    pattern = pattern + pattern[:, ::-1] if rng.chance(0.6) else pattern
    filled = (pattern < rng.uniform(0.2, 1)) | (radius > 0.75) * rng.chance(0.6)
    return wear.to_bytes(np.float32(255) * (filled & (radius < rng.choice((1, 1, 1.25, 2)))))
