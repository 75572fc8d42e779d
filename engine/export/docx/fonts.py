"""Tells a text's font and size from the widths of its words, and how many lines it will take.

Times New Roman, Arial and Courier New are used since every system has them, or fonts with the same widths.
"""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from statistics import median
from typing import Literal

from ...document import Block, Line, Style
from ...geometry import direction_of, height_of
from ..runs import Run

Font = Literal["Times New Roman", "Arial", "Courier New"]
SERIF, SANS, MONO = "Times New Roman", "Arial", "Courier New"
LEADING = 1.15  # their own distance from line to line, in em
SIZES = 4, 400  # points

_LETTERS = "".join(map(chr, range(32, 127))) + "–—‘’“”•"
_TABLES = {  # in thousandths of an em
    SERIF: "250 333 408 500 500 833 778 180 333 333 500 564 250 333 250 278 500 500 500 500 500 500 500 500 500 500 "
    "278 278 564 564 564 444 921 722 667 667 722 611 556 722 722 333 389 722 611 889 722 722 556 722 667 556 611 722 "
    "722 944 722 722 611 333 278 333 469 500 333 444 500 444 500 444 333 500 500 278 278 500 278 778 500 500 500 500 "
    "333 389 278 500 500 722 500 500 444 480 200 480 541 500 1000 333 333 444 444 350",
    SANS: "278 278 355 556 556 889 667 191 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556 556 556 "
    "278 278 584 584 584 556 1015 667 667 722 722 667 611 778 722 278 500 667 556 833 722 778 667 778 722 667 611 722 "
    "667 944 667 667 611 278 278 278 469 556 333 556 556 500 556 556 278 556 556 222 222 500 222 833 556 556 556 556 "
    "333 500 278 556 500 722 500 500 500 334 260 334 584 556 1000 222 222 333 333 350",
}
_WIDTHS = {font: dict(zip(_LETTERS, map(int, table.split()), strict=True)) for font, table in _TABLES.items()}
_OTHER = {SERIF: (505, 690), SANS: (555, 710)}  # a small letter and a capital of another alphabet
_FIXED, _WIDE = 600, 1000  # any of Courier's, and an ideograph
_BOLDER, _RAISED = 1.08, 0.65  # times the plain width
_TYPED = 0.3  # of the words; in a typed text, far from all are seen to be monospace
# A factor and an addition to the misfit, since a few words may fit Courier by chance.
_HANDICAPS: dict[Font, tuple[float, float]] = {SERIF: (1, 0), SANS: (1, 0), MONO: (1.3, 0.2)}
_HEIGHTS = 0.62, 1.25  # the least and the most size, in heights of the words' boxes; spaced capitals mislead


def width_of(text: str, font: Font, style: tuple[Style, ...] = ()) -> float:
    """In em."""
    font = MONO if "monospace" in style else font
    factor = (_BOLDER if "bold" in style and font != MONO else 1) * (_RAISED if "superscript" in style else 1)
    return sum(_advance(character, font) for character in text) * factor / 1000


def misfits(lines: Iterable[Line]) -> dict[Font, float]:
    """How badly each font's widths agree with those of the words in a line, whatever its size."""
    totals: dict[Font, float] = {SERIF: 0, SANS: 0, MONO: 0}
    for line in lines:
        words = [word for word in line.words if len(word.text) > 2 and word.text.isalpha() and not word.style]
        for font in totals if len(words) > 2 else ():
            sizes = [math.log((abs(direction_of(w.quad)) + 0.1) / (width_of(w.text, font) + 0.01)) for w in words]
            usual = median(sizes)
            totals[font] += sum(abs(size - usual) for size in sizes)
    return totals


def best_font(misfit: Counter[Font], typed: float) -> Font | None:
    """From the `misfits`, and the fraction of the words that are monospace. None if they tell nothing."""
    if typed > _TYPED:
        return MONO
    scores: dict[Font, float] = {font: misfit[font] * factor + lead for font, (factor, lead) in _HANDICAPS.items()}
    return min(scores, key=lambda font: scores[font]) if any(misfit.values()) else None


def size_of(blocks: Iterable[Block], font: Font, style: tuple[Style, ...] = ()) -> float:
    """In pixels: the em at which their lines are as long as they were. `style` is added to each word's."""
    lines = [line for block in blocks for line in block.lines if line.words]
    words = [word for line in lines for word in line.words]
    if not words:
        return 0
    ems = sum(width_of(word.text, font, word.style + style) for word in words) + 0.01
    spaces = (len(words) - len(lines)) * width_of(" ", font)
    by_words = sum(abs(direction_of(word.quad)) for word in words) / ems
    lengths = (math.dist(line.words[0].quad[0], line.words[-1].quad[1]) for line in lines)
    by_lines = sum(lengths) / (ems + spaces)  # too much if it is justified
    height = median(height_of(word.quad) for word in words)
    return min(max(min(by_words * 1.02, by_lines), _HEIGHTS[0] * height), _HEIGHTS[1] * height)


def word_widths(runs: Iterable[Run], font: Font, style: tuple[Style, ...] = ()) -> list[list[float]]:
    """In em, for each line that was ended on purpose."""
    lines = [[0.0]]
    for run in runs:
        for at, line in enumerate(run.text.split("\n")):
            lines += [[0.0]] * bool(at)
            first, *rest = (width_of(word, font, run.style + style) for word in line.split(" "))
            lines[-1] = [*lines[-1][:-1], lines[-1][-1] + first, *rest]
    return lines


def lines_taken(widths: list[list[float]], font: Font, room: float, indent: float = 0) -> int:
    """`room` and the first line's `indent` are in em."""
    count, space, room = 0, width_of(" ", font), max(room, 1)
    for line in widths:
        count, used = count + 1, (0 if count else indent) - space
        for at, width in enumerate(line):
            if (used := used + space + width) > room:
                count, used = count + bool(at) + int(width // room), width % room
    return count


@lru_cache(4096)
def _advance(character: str, font: Font) -> int:
    if unicodedata.combining(character):
        return 0
    if unicodedata.east_asian_width(character) in "WF":
        return _WIDE
    if font == MONO:
        return _FIXED
    return _WIDTHS[font].get(unicodedata.normalize("NFD", character)[0]) or _OTHER[font][character.isupper()]
