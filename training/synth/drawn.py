"""Marks that are drawn and not taken from a font, since programs and hands draw them each in their own way."""

import cv2
import numpy as np

from .fonts import Glyph
from .rng import Rng

DRAWN = "•◦▪☐☑☒✓✗"
_FINE = 3  # drawn at this many times the size, and shrunk
_TICK, _CROSS = [[(0.15, 0.55), (0.4, 0.85), (0.9, 0.1)]], [[(0, 0), (1, 1)], [(1, 0), (0, 1)]]
# Each digit's segments, clockwise from the top and then the middle, and each segment's ends in a unit box.
_LIT = dict(zip("0123456789-", "abcdef bc abdeg abcdg bcfg acdfg acdefg abc abcdefg abcdfg g".split(), strict=True))  # noqa: SIM905
_OTHER_LIT = {"6": "cdefg", "7": "abcf", "9": "abcfg"}
_ENDS = {"a": (0, 1), "b": (1, 1 + 0.5j), "c": (1 + 0.5j, 1 + 1j), "d": (1j, 1 + 1j), "e": (0.5j, 1j), "f": (0, 0.5j),
         "g": (0.5j, 1 + 0.5j)}  # fmt: skip


def draw_mark(rng: Rng, character: str) -> Glyph:
    """One of DRAWN, for a face of the usual body."""
    bullet = character in "•◦▪"
    side = rng.uniform(8, 17) if bullet else rng.uniform(22, 34)
    rim, full = round(0.3 * side * _FINE), round(side * _FINE)
    canvas, pen = np.zeros((full + 2 * rim,) * 2, np.uint8), rng.randint(_FINE, 2 * _FINE + 2)
    if character in "•◦":
        cv2.circle(canvas, (rim + full // 2,) * 2, full // 2, 255, -1 if character == "•" else min(pen, full // 6))
    elif character in "▪☐☑☒":
        cv2.rectangle(canvas, (rim, rim), (rim + full, rim + full), 255, -1 if bullet else pen)
    by_hand = rng.chance(0.35)
    for stroke in {"☑": _TICK, "✓": _TICK, "☒": _CROSS, "✗": _CROSS}.get(character, ()):
        reach = rng.uniform(0.8, 1.45) if by_hand else 1 if stroke in _CROSS and pen % 2 else 0.7
        wobble = 0.09 * (by_hand or character == "✗")  # or the cross would be an x
        points = (np.array(stroke) - 0.5) * reach + 0.5 + wobble * rng.noise(len(stroke), 2).clip(-1.5, 1.5)
        cv2.polylines(canvas, [(rim + full * points).astype(np.int32)], False, 255, pen + _FINE)
    bitmap = cv2.resize(canvas, None, fx=1 / _FINE, fy=1 / _FINE, interpolation=cv2.INTER_AREA)
    x, y, width, height = cv2.boundingRect(bitmap)
    middle = rng.uniform(-14, -9)
    return Glyph(bitmap[y : y + height, x : x + width], 2, round(middle - height / 2), width + 4)


def segment_digits(rng: Rng) -> dict[str, Glyph]:
    """The digits, minus, point and colon of one seven-segment display."""
    size = np.array([rng.uniform(13, 21), 32]) * _FINE
    half, gap = rng.uniform(1.1, 2.8) * _FINE, rng.uniform(0, 1.3) * _FINE
    slant, unlit = rng.uniform(0.05, 0.17) * rng.chance(0.6), rng.randint(10, 45) * rng.chance(0.3)
    lit, rim = _LIT | {digit: _OTHER_LIT[digit] for digit in _OTHER_LIT if rng.chance(0.3)}, 4 * _FINE
    advance, glyphs = (size[0] + 2 * half) / _FINE + rng.uniform(3, 9), {}
    for character, segments in lit.items():
        canvas = np.zeros((int(size[1]) + 2 * rim, int(1.2 * size[0] + slant * size[1]) + 2 * rim), np.uint8)
        for segment, ends in _ENDS.items():
            start, end = (complex(point.real * size[0], point.imag * size[1]) for point in ends)
            along = (end - start) / abs(end - start)
            start, end, bevel = start + gap * along, end - gap * along, half * along * np.array([1 + 1j, 1 - 1j])
            outline = np.array([start, start + bevel[0], end - bevel[1], end, end - bevel[0], start + bevel[1]])
            corners = np.stack([np.real(outline) + slant * (size[1] - np.imag(outline)), np.imag(outline)], axis=1)
            cv2.fillPoly(canvas, [(corners + rim).astype(np.int32)], 255 if segment in segments else unlit)
        bitmap = cv2.resize(canvas, None, fx=1 / _FINE, fy=1 / _FINE, interpolation=cv2.INTER_AREA)
        glyphs[character] = Glyph(bitmap, -3, -36, advance)
    dot = np.full((max(round(2 * half / _FINE), 3),) * 2, 255, np.uint8)
    glyphs["."] = Glyph(dot, -3, 2 - len(dot), len(dot) - 1)
    glyphs[":"] = Glyph(np.vstack([dot, np.zeros((10, len(dot)), np.uint8), dot]), 1, -21 - len(dot), len(dot) + 5)
    return glyphs
