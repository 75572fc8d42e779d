"""Handwriting drawn stroke by stroke. Unlike a font, it joins letters and never draws one twice the same."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from ..data.labels import fold
from .letterforms import FORMS, MARKS
from .rng import Rng
from .typeset import BASELINE, ROWS, Ink

# Four samples of a Catmull-Rom segment, which passes through its points, and of a B-spline, which cuts corners.
_POWERS = np.linspace(0, 0.75, 4)[:, None] ** np.arange(4)
_THROUGH = _POWERS @ np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2
_PAST = _POWERS @ np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
Stroke = list[complex]  # x + iy


@dataclass(frozen=True)
class _Form:
    strokes: list[Stroke]  # a join may enter the first and leave the last
    added: list[Stroke]
    width: float


@cache
def _parse(path: str) -> _Form:
    def stroke(text: str) -> Stroke:
        points = re.findall(r"(-?\d+),(-?\d+)(!?)", text)
        return [complex(int(x), int(y)) for x, y, corner in points for _ in range(2 if corner else 1)]

    main, *added = path.split("+")
    strokes, later = [stroke(text) for text in main.split("/")], [stroke(text) for text in added]
    # A capital's bars count towards its width; the bar of a t may overhang its neighbours.
    wide = strokes + later * (max(p.imag for s in strokes for p in s) >= 18.5 or len(strokes[0]) < 3)
    return _Form(strokes, later, max(point.real for points in wide for point in points))


class Pen:
    """One person's hand."""

    def __init__(self, rng: Rng) -> None:
        self._habits: dict[str, _Form] = {}
        self._ascent, self._descent = rng.uniform(0.55, 1.35), rng.uniform(0.6, 1.45)
        self._scale = 38 / (10 + 10 * self._ascent + 9 * self._descent)
        self._wide = rng.log_uniform(0.8, 1.35)
        self._joins = rng.choice((0.0, rng.random(), rng.uniform(0.6, 1), rng.uniform(0.85, 1)))
        self._gap, self._space = rng.uniform(0.5, 4.2), rng.uniform(8, 22)
        self._quirk, self._jitter = rng.uniform(0.3, 0.9), rng.uniform(0.2, 0.6)
        self._unsteady = rng.uniform(0.04, 0.14)
        haste = rng.uniform(0, 0.9)
        self._spline = (1 - haste) * _THROUGH + haste * _PAST
        self._thickness = rng.choice((1, 2, 2, 2, 3, 3, 4))  # in half pixels

    def write(self, rng: Rng, text: str) -> Ink:
        text = " ".join("".join(c for c in fold(text, frozenset({"quotes", "dashes"})) if _writable(c)).split())
        strokes: list[Stroke] = []
        spans: list[tuple[float, float]] = []
        joinable: Stroke | None = None
        x = 16.0
        for character in text:
            start = x
            if character == " ":
                x, joinable = x + self._space * rng.uniform(0.7, 1.4), None
            else:
                main, added, width = self._letter(rng, character, x)
                if joinable is not None and character.islower() and rng.chance(self._joins):
                    joinable += main[0]
                    main[0] = joinable
                    strokes += main[1:] + added
                else:
                    strokes += main + added
                joinable = main[-1] if character.islower() or (character.isalpha() and rng.chance(0.25)) else None
                x += width + self._gap * rng.uniform(0.5, 1.5) + 1.5 * (not character.islower())
            spans.append((start * self._scale, x * self._scale))
        return Ink.measure(self._draw(strokes, int((x + 16) * self._scale)), text, spans)

    def _letter(self, rng: Rng, character: str, x: float) -> tuple[list[Stroke], list[Stroke], float]:
        base, *marks = unicodedata.normalize("NFD", character)
        if base not in self._habits or rng.chance(0.12):
            self._habits[base] = self._personal(rng, _parse(rng.choice(FORMS[base])))
        form = self._habits[base]
        added = [] if marks and base == "i" else list(form.added)
        for mark in marks:
            anchor = complex(form.width * 0.45, 0 if mark == "\u0327" else 10 if base.islower() else 18)
            shape = _parse(MARKS[mark])
            added += [[point + anchor for point in stroke] for stroke in shape.strokes + shape.added]
        wide = self._wide * max(rng.gauss(1, 1.3 * self._unsteady), 0.6)
        tall, lean, rise = (
            max(rng.gauss(1, self._unsteady), 0.7),
            rng.gauss(0, 0.7 * self._unsteady),
            rng.gauss(0, 0.5),
        )

        def place(stroke: Stroke, shift: float) -> Stroke:
            placed = []
            for point in _shaken(rng, stroke, self._jitter):
                y = point.imag
                y = 10 + (y - 10) * self._ascent if y > 10 else y * self._descent if y < 0 else y
                placed.append(complex(x + shift + point.real * wide + lean * y, y * tall + rise))
            return placed

        return [place(s, 0) for s in form.strokes], [place(s, rng.gauss(0.3, 0.7)) for s in added], form.width * wide

    def _personal(self, rng: Rng, form: _Form) -> _Form:
        return _Form([_shaken(rng, stroke, self._quirk) for stroke in form.strokes], form.added, form.width)

    def _draw(self, strokes: list[Stroke], width: int) -> np.ndarray:
        mask = np.zeros((2 * ROWS, 2 * width), np.uint8)  # at twice the size, which is faster than anti-aliasing
        if strokes:
            padded = [[stroke[0], *stroke, stroke[-1], stroke[-1]] for stroke in strokes]
            points = np.array([point for stroke in padded for point in stroke])
            curve = (np.lib.stride_tricks.sliding_window_view(points, 4) @ self._spline.T).ravel()
            pixels = np.stack([curve.real * self._scale, BASELINE - curve.imag * self._scale], 1)
            pixels, ends = (2 * pixels).round().astype(np.int32), np.cumsum([len(stroke) for stroke in padded])
            paths = [pixels[4 * (end - len(s)) : 4 * (end - 3)] for s, end in zip(padded, ends, strict=True)]
            cv2.polylines(mask, paths, False, 255)
            nib = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (self._thickness + 1,) * 2)
            mask = cv2.dilate(mask, nib)
        return cv2.resize(mask, (width, ROWS), interpolation=cv2.INTER_AREA)


def _shaken(rng: Rng, stroke: Stroke, amount: float) -> Stroke:
    """Moves each point a little, and the two points of a corner together."""
    moved: Stroke = []
    for i, point in enumerate(stroke):
        same = i > 0 and point == stroke[i - 1]
        moved.append(moved[-1] if same else point + 3.4 * amount * complex(rng.random() - 0.5, rng.random() - 0.5))
    return moved


@cache
def _writable(character: str) -> bool:
    base, *marks = unicodedata.normalize("NFD", character)
    return character == " " or (base in FORMS and all(mark in MARKS for mark in marks))
