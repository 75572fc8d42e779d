"""Finds the lone marks that the detector takes for specks: a dash or a digit in a cell, a bullet, a brace.

A speck and a mark look alike. What tells them apart is the text round them, so this runs once that has been read.
"""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ..document import Line
from ..geometry import direction_of, main_direction
from .detector import resize
from .tracks import Track

_HEIGHT = 18  # pixels of the page's ordinary text while it is searched
_LEAST_WORDS, _MOST_MARKS = 6, 2.0  # on a page; and for each word, beyond which they are a texture
_LARGEST_SCALE, _MOST_PIXELS = 1.5, 8_000_000
_GROUND_STEP, _GROUND_SIDE = 6, 5  # the ground is the median of so many squares of so many pixels
_INKED, _FAINTEST = 0.33, 20  # of the text's contrast; and levels of 255
# In heights of text.
_SHORTEST, _TALLEST, _WIDEST = 0.2, 1.25, 2.6
_JOINED = 0.65  # pieces so near one another are one thing, such as a leader or a dashed rule
_DOT, _DOTS_APART = 0.28, 1.0
_LETTER = 0.5  # what is so tall needs no word on its row
_OFF_ROW = 0.3
_RIM, _CLEAR = 2, 0.04  # pixels from a mark to its rim, and the fraction of that which may be inked
_SOLID, _SQUAT = 0.55, 1.4  # of its box, a bullet or a dash fills so much; and a bullet's sides differ by no more
_FLAT = 0.25  # a dash is no taller
_DASHES = {"-": 0.45, "–": 0.8, "—": 1.4}  # and no longer


class Mark(NamedTuple):
    track: Track
    sign: str  # a bullet or a dash, where the shape says all there is to read; otherwise empty


def find_marks(grey: np.ndarray, lines: Sequence[Line]) -> list[Mark]:
    """On the uint8 page (h, w), the text-sized ink that stands alone and is in none of the lines."""
    corners = np.array([word.quad for line in lines for word in line.words], float).reshape(-1, 4, 2)
    if len(corners) < _LEAST_WORDS:
        return []
    height = max(float(np.median(np.linalg.norm(corners[:, 3] - corners[:, 0], axis=1))), 1)
    scale = min(_HEIGHT / height, _LARGEST_SCALE, (_MOST_PIXELS / grey.size) ** 0.5)
    boxes = _loose_ink(resize(grey, scale), corners * scale, height * scale) / (scale, scale, scale, scale, 1)
    if len(boxes) > _MOST_MARKS * len(corners):
        return []
    along = main_direction([direction_of(line.quad) for line in lines])
    words = corners.view(complex)[..., 0] / along
    middles, heights = words.mean(axis=1), abs(words[:, 3] - words[:, 0])
    order = np.argsort(middles.imag)
    middles, heights, levels, marks = middles[order], heights[order], middles.imag[order], []
    for left, top, width, tall, filled in boxes.tolist():
        middle, own = complex(left + width / 2, top + tall / 2) / along, max(tall / 0.72, height)
        first, last = np.searchsorted(levels, middle.imag + _OFF_ROW * height * np.array([-1, 1]))
        if last > first:  # it is set like the nearest word on its row
            nearest = first + abs(middles[first:last] - middle).argmin()
            middle, own = complex(middle.real, levels[nearest]), np.clip(heights[nearest], tall, 1.5 * height)
        elif tall < _LETTER * height:
            continue
        track = Track((middle + np.array([-0.5, 0.5]) * max(width, 0.4 * own)) * along, float(own))
        marks.append(Mark(track, _sign(width / own, tall / own) if filled > _SOLID else ""))
    return marks


def _sign(width: float, height: float) -> str:
    if max(width, height) < min(_SQUAT * min(width, height), _LETTER):
        return "•"
    return next((dash for dash, most in _DASHES.items() if height < min(_FLAT, width) and width < most), "")


def _loose_ink(image: np.ndarray, words: np.ndarray, height: float) -> np.ndarray:
    """(n, 5): left, top, width, height and the fraction filled. `words` are quads (words, 4, 2), of that height."""
    ground = cv2.medianBlur(resize(image, 1 / _GROUND_STEP), _GROUND_SIDE)
    ink = cv2.absdiff(image, cv2.resize(ground, image.shape[::-1]))
    read = np.zeros_like(image)
    for quad in words.round().astype(np.int32):
        cv2.fillConvexPoly(read, quad, 1)
    written = ink[::2, ::2][read[::2, ::2] > 0]
    faintest = max(_INKED * float(np.percentile(written, 97)) if len(written) else 0, _FAINTEST)
    # A faint rule would break into pieces, which pass for marks or swallow them.
    faint, long = (ink > faintest / 2).view(np.uint8), round(_WIDEST * height) | 1
    ink = (ink > faintest).view(np.uint8)
    ink &= 1 - cv2.morphologyEx(faint, cv2.MORPH_OPEN, np.ones((long, 1), np.uint8))
    outlines = cv2.findContours(ink & (1 - read), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    pieces = np.reshape([cv2.boundingRect(outline) for outline in outlines], (-1, 4)).astype(int)
    sides = pieces[:, 2:] / height
    pieces = pieces[(sides[:, 0] < _WIDEST) & (sides[:, 1] < _TALLEST) & (pieces[:, 2:].max(axis=1) > 1)]
    pieces = _without_leaders(pieces, image.shape, height)
    joined, reach = np.zeros_like(image), int(_JOINED * height / 2)
    for left, top, width, tall in pieces.tolist():
        joined[top : top + tall + 2, left : left + width + 2 * reach] = 1
    found = []
    for outline in cv2.findContours(joined, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        left, top, width, tall = np.subtract(cv2.boundingRect(outline), (0, 0, 2 * reach, 2)).tolist()
        if not (
            _SHORTEST * height < max(width, tall) and 0 < width < _WIDEST * height and 0 < tall < _TALLEST * height
        ):
            continue
        if read[top + tall // 2, left + width // 2]:  # scraps round a word that was read
            continue
        # A letter's tail that reaches out of its word's box, or the corner of a bar, has no plain ground round it.
        y, x = max(top - _RIM, 0), max(left - _RIM, 0)
        patch = image[y : top + tall + _RIM, x : left + width + _RIM]
        rim = np.concatenate([patch[0], patch[-1], patch[:, 0], patch[:, -1]])
        plain = np.median(rim)
        # Among dense text or rules the ground was misjudged, and what seemed ink is the paper between them.
        stands_out = abs(image[top : top + tall, left : left + width] - plain) > faintest
        if np.mean(abs(rim - plain) > faintest / 2) <= _CLEAR and stands_out.any():
            found.append((left, top, width, tall, stands_out.mean()))
    return np.reshape(found, (-1, 5)).astype(float)


def _without_leaders(pieces: np.ndarray, shape: tuple[int, ...], height: float) -> np.ndarray:
    """Of boxes (n, 4) as left, top, width and height, all but the dots in long rows."""
    dotted, rows = pieces[:, 2:].max(axis=1, initial=0) < _DOT * height, np.zeros(shape, np.uint8)
    for left, top, width, tall in pieces[dotted].tolist():
        rows[top : top + tall + 1, left : left + width + int(_DOTS_APART * height)] = 1
    for outline in cv2.findContours(rows, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
        if cv2.boundingRect(outline)[2] > (_WIDEST + _DOTS_APART) * height:
            cv2.drawContours(rows, [outline], 0, 2, cv2.FILLED)
    return pieces[~dotted | (rows[pieces[:, 1], pieces[:, 0]] != 2)]
