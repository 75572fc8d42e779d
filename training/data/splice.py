"""Cuts real handwriting into letters by forced alignment, and splices them into new lines.

A few real texts then cannot be learnt by heart, and a French hand can be made to write English.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from ...engine.ctc.align import align
from ...engine.ctc.greedy import decode_greedy, probabilities
from ...engine.recognise.prepare import natural_width, prepare_line, rounded_width
from ...engine.recognise.recogniser import Recogniser
from ..synth.rng import Rng

_ROWS, _SPREAD = 48, 6.0  # of a level line, and the deviation of its ink from the middle row
_SLANTS = np.linspace(-0.4, 1.2, 9)  # x per y
_LONGEST = 4  # letters in a piece
_WIDTHS = dict.fromkeys("mwMW", 1.7) | dict.fromkeys("ilI.,;:'!", 0.6)  # beside other letters'
_MOST_ERRORS = 0.22  # of the greedy reading, beyond which a label, or the cuts, are not trusted
_LEAST_PROBABILITY = 0.01


@dataclass(frozen=True)
class _Piece:
    ink: np.ndarray  # uint8 coverage (_ROWS, columns), upright
    first: bool  # in its word
    last: bool


class Hand:
    """The pieces of one person's lines."""

    def __init__(self, lines: list[tuple[np.ndarray, str]], recogniser: Recogniser) -> None:
        """Each line is uint8 grey, dark on light, with its text."""
        self._pieces: dict[str, list[_Piece]] = defaultdict(list)
        level = [(_levelled(image), text) for image, text in lines if len(text) > 7]
        self._slant = max(_SLANTS, key=lambda slant: sum(_uprightness(_sheared(ink, -slant)) for ink, _ in level[:6]))
        for ink, text in level:
            self._cut(_sheared(ink, -self._slant), text, recogniser)
        self.characters = frozenset(piece for piece in self._pieces if len(piece) == 1)

    def _cut(self, ink: np.ndarray, text: str, recogniser: Recogniser) -> None:
        if not (found := _places(ink, text, recogniser)):
            return
        columns, sure = found
        profile = np.convolve(ink.sum(axis=0), np.ones(3), "same")
        widths = [_WIDTHS.get(character, 1.0) for character in text]
        fractions = (a / (a + b) for a, b in pairwise(widths))
        seams = (thinnest(profile, *row) for row in zip(columns, columns[1:], fractions, strict=False))
        cuts = [0, *seams, ink.shape[1]]
        bounded = f" {text} "
        for start in range(len(text)):
            for end in range(start + 1, min(start + _LONGEST, len(text)) + 1):
                if not (sure[end - 1] and text[end - 1].strip()):
                    break
                first, last = bounded[start] == " ", bounded[end + 1] == " "
                # A word's end is sought beyond the space's own place, which may be hard against the next word.
                left = thinnest(profile, columns[start - 2], columns[start]) if first and start > 1 else cuts[start]
                right = (
                    thinnest(profile, columns[end - 1], columns[end + 1]) if last and end + 1 < len(text) else cuts[end]
                )
                inked = left + np.flatnonzero(ink[_ROWS // 4 : -_ROWS // 4, left:right].max(axis=0, initial=0) > 70)
                if len(inked) and inked[-1] - inked[0] < _ROWS * (end - start):
                    piece = ink[:, max(inked[0] - 1, left) : min(inked[-1] + 2, right)]
                    self._pieces[text[start:end]].append(_Piece(piece, first, last))

    def write(self, rng: Rng, text: str) -> tuple[np.ndarray, str]:
        """A uint8 grey line, and its text: the words for which there are letters. It may be empty."""
        words = [
            word if self.characters.issuperset(word) else word.lower().strip(".,;:!?\"'()") for word in text.split()
        ]
        words = [word for word in words if word and self.characters.issuperset(word)]
        parts, space = [np.zeros((_ROWS, 4), np.uint8)], rng.uniform(9, 22)
        for word in words:
            start = 0
            while start < len(word):
                ends = [
                    e for e in range(start + 1, min(start + _LONGEST, len(word)) + 1) if word[start:e] in self._pieces
                ]
                end = ends[-1] if rng.chance(0.8) else rng.choice(ends)
                # One from the same place in a word has the right strokes leading in and out.
                rivals = rng.choices(self._pieces[word[start:end]], k=3)
                parts.append(max(rivals, key=lambda p: (p.first == (start == 0)) + (p.last == (end == len(word)))).ink)
                start = end
            parts.append(np.zeros((_ROWS, round(space * rng.uniform(0.7, 1.4))), np.uint8))
        ink = _sheared(np.hstack(parts), self._slant)
        x, y, width, height = cv2.boundingRect((ink > 70).view(np.uint8))
        return 255 - ink[max(y - 2, 0) : y + height + 2, max(x - 4, 0) : x + width + 4], " ".join(words)


def legible(image: np.ndarray, text: str, recogniser: Recogniser) -> bool:
    """A spliced line is not, if its letters were cut in the wrong places."""
    return _agrees(line_logits(image, recogniser), text, recogniser.alphabet)


def line_logits(image: np.ndarray, recogniser: Recogniser) -> np.ndarray:
    height = recogniser.geometry.height
    return recogniser.logits(prepare_line(image, height, rounded_width(1.3 * natural_width(image, height))))


def _agrees(logits: np.ndarray, text: str, alphabet: str) -> bool:
    return Levenshtein.normalized_distance(decode_greedy(logits, alphabet).text, text) <= _MOST_ERRORS


def _levelled(image: np.ndarray) -> np.ndarray:
    """Coverage whose ink runs along the middle row, at one size for every line."""
    paper = np.percentile(image, 60)
    ink = cv2.convertScaleAbs(np.maximum(paper - image, 0), alpha=230 / max(paper - np.percentile(image, 0.5), 20))
    # Upright strokes, which rules and stains lack.
    moments = cv2.moments(np.square(cv2.Sobel(ink, cv2.CV_32F, 1, 0) / 255) + 1e-6)
    x, y, rise = moments["m10"] / moments["m00"], moments["m01"] / moments["m00"], moments["mu11"] / moments["mu20"]
    scale = _SPREAD / max(((moments["mu02"] - rise * moments["mu11"]) / moments["m00"]) ** 0.5, 2)
    matrix = np.array([[scale, 0, 0], [-rise * scale, scale, _ROWS / 2 - scale * (y - rise * x)]])
    return cv2.warpAffine(ink, matrix, (max(round(ink.shape[1] * scale), 8), _ROWS))


def _sheared(ink: np.ndarray, slant: float) -> np.ndarray:
    room = abs(slant) * _ROWS
    matrix = np.array([[1, -slant, room * (slant > 0)], [0, 1, 0]], np.float64)
    return cv2.warpAffine(ink, matrix, (ink.shape[1] + round(room), _ROWS))


def _uprightness(ink: np.ndarray) -> float:
    return float(np.square(ink.sum(axis=0, dtype=np.float32)).sum())


def _places(ink: np.ndarray, text: str, recogniser: Recogniser) -> tuple[list[float], list[bool]] | None:
    logits, alphabet = line_logits(255 - ink[_ROWS // 12 : -_ROWS // 12], recogniser), recogniser.alphabet
    return aligned(logits, text, alphabet, ink.shape[1]) if _agrees(logits, text, alphabet) else None


def aligned(logits: np.ndarray, text: str, alphabet: str, width: int) -> tuple[list[float], list[bool]] | None:
    """Each character's column in a line of that width, and whether the network finds it there."""
    if {*text} - {*alphabet}:
        return None
    probs = probabilities(logits)
    if (path := align(np.log(probs + 1e-12), [alphabet.index(c) + 1 for c in text])) is None:
        return None
    starts, ends = (np.flatnonzero((np.diff(path, **{side: 0}) != 0) & (path > 0)) for side in ("prepend", "append"))
    columns = (starts + ends + 1) / 2 * width / len(path)
    return columns.tolist(), (probs[starts, path[starts]] > _LEAST_PROBABILITY).tolist()


def thinnest(profile: np.ndarray, left: float, right: float, fraction: float = 0.5) -> int:
    """The column with the least ink between two, favouring the one at that fraction of the way."""
    columns = np.arange(int(left), max(int(right), int(left) + 1))
    off_centre = (columns - left) / max(right - left, 1) - fraction
    return int(columns[(profile[columns] + 9000 * off_centre**2).argmin()])
