"""Tells which of the words read from pixels a PDF has as real text already."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..document import Line, Word
from ..geometry import centre_of, direction_of, enclose, height_of, unit

_LEAST_ALIKE = 50  # per cent
_MOST_TALLER = 2.5  # real text that is more times as tall as the words beneath it is a stamp or a watermark


def known_words(words: Sequence[Word], own: Iterable[Line]) -> set[Word]:
    """The words that lie on real text and say much the same, whether they were taken from it or read from pixels.

    Real text that says something else is a watermark, or comes from a font with a wrong map.
    """
    from rapidfuzz import fuzz

    centres = np.array([centre_of(word.quad) for word in words], complex)
    heights = np.array([height_of(word.quad) for word in words])
    known: set[Word] = set()
    for line in own:
        along, height = direction_of(line.quad), height_of(line.quad)
        offsets = (centres - centre_of(line.quad)) / unit(along)
        inside = (abs(offsets.real) <= abs(along) / 2 + 1) & (abs(offsets.imag) <= height / 2 + 1)
        over = [words[index] for index in np.flatnonzero(inside & (_MOST_TALLER * heights >= height)).tolist()]
        said = " ".join(word.text for word in over)
        alike = max(len(line.text), len(said)) < 4 or fuzz.partial_ratio(line.text, said) >= _LEAST_ALIKE
        known.update(over if alike else ())
        same = {word.text: height_of(word.quad) / _MOST_TALLER for word in line.words}
        beneath = (words[index] for index in np.flatnonzero(inside).tolist())
        known.update(word for word in beneath if height_of(word.quad) >= same.get(word.text, np.inf))
    return known


def without_known(lines: Sequence[Line], own: Sequence[Line]) -> list[Line]:
    """Some OCR programs put real text behind the scan, so that the page has its words twice."""
    known = known_words([word for line in lines for word in line.words], own) if lines and own else set()
    left = []
    for line in lines:
        words = tuple(word for word in line.words if word not in known)
        if len(words) == len(line.words):
            left.append(line)
        elif words:
            left.append(replace(line, words=words, quad=enclose((w.quad for w in words), direction_of(line.quad))))
    return left
