"""Joins each drop capital to the word that it begins, and a step's large number to its first line."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..document import Line, Word
from ..geometry import bounds, direction_of, enclose, height_of, rectangle
from ..language.hyphens import is_compound

_LETTER = re.compile(r"[“‘\"«]?[^\W_]")
_DROPPED = 1.35  # a capital so many times as tall as its neighbour stands beside several lines
_NEAR = 1.6  # heights of those lines
_WORDS = "AIOEYÀ"  # that a drop capital may be alone


def with_capitals(lines: Sequence[Line]) -> list[Line]:
    """The joined word keeps the height of its line."""
    letters = [line for line in lines if _LETTER.fullmatch(line.text) and not line.text.islower()]
    if not letters:
        return list(lines)
    heights = sorted(height_of(line.quad) for line in lines)
    joined: dict[int, Line | None] = {}
    for capital in (line for line in letters if height_of(line.quad) > _DROPPED * heights[len(heights) // 2]):
        beside = [line for line in lines if id(line) not in joined and _beside(capital, line)]
        first = min(beside, key=lambda line: bounds(line.quad)[1], default=capital)
        if len(beside) > 1 and (capital.text.isdigit() or not first.words[0].text.istitle()):
            joined[id(capital)], joined[id(first)] = None, _joined(capital.words[0], first)
    return [new for line in lines if (new := joined.get(id(line), line))]


def _beside(capital: Line, line: Line) -> bool:
    (_, top, right, bottom), (left, own_top, _, own_bottom) = bounds(capital.quad), bounds(line.words[0].quad)
    height = own_bottom - own_top
    within = own_bottom > top + height / 3 and own_top < bottom - height / 3
    return within and abs(left - right) < _NEAR * height and bottom - top > _DROPPED * height and len(line.words) > 1


def _joined(letter: Word, line: Line) -> Line:
    first, *rest = line.words
    (left, _, right, _), (start, top, _, bottom) = bounds(letter.quad), bounds(first.quad)
    if start < right:  # a scrap of the capital may have been read as a sign
        first = replace(first, text=re.sub(r"^\W(?=\w\w)", "", first.text))
    letter, direction = replace(letter, quad=rectangle(left, top, right, bottom)), direction_of(line.quad)
    alone = letter.text[-1] in _WORDS and is_compound(letter.text[-1].lower(), first.text.lower(), " ")
    if alone or letter.text.isdigit():
        words = letter, first, *rest
    else:
        quad, confidence = enclose((letter.quad, first.quad), direction), letter.confidence * first.confidence
        words = replace(first, text=letter.text + first.text, quad=quad, confidence=round(confidence, 3)), *rest
    return replace(line, words=words, quad=enclose((letter.quad, line.quad), direction))
