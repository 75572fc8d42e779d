"""Turns a read strip into a line of words with boxes on the page."""

import math
import re

import numpy as np

from ..detect.tracks import Track
from ..document import Line, Word
from ..geometry import enclose, to_quads
from .recogniser import ReadLine


def to_line(read: ReadLine, sides: float = 0.0) -> Line | None:
    """None if nothing was read. `sides` is the margin, in text heights, that the strip had above and below."""
    reading, track = read.reading, Track(read.track.points, read.track.height / (1 + 2 * sides))
    spans = [match.span() for match in re.finditer(r"\S+", reading.text)]
    if not spans:
        return None
    width = len(read.ink)
    columns = np.minimum(reading.positions * width, width - 1).astype(int).tolist()
    # CTC marks some column within each character. A word ends where the ink does, in the widest gap to the next.
    inked = (read.ink > 0.25 * read.ink[columns].mean() + 0.1).tolist()
    reach = round(0.7 * width * track.height / max(track.length, 1e-6)) + 2
    edges = []
    for i, (first, after) in enumerate(spans):
        before = columns[spans[i - 1][1] - 1] if i else -1
        following = columns[spans[i + 1][0]] if i + 1 < len(spans) else width
        start = max(_gap(inked, before, columns[first], -1)[1], columns[first] - reach)
        end = min(_gap(inked, columns[after - 1], following, 1)[0], columns[after - 1] + reach)
        edges.append((start, max(end, start + 2)))
    words, confidences = [], reading.confidences.tolist()
    for (first, after), quad in zip(spans, to_quads(track.corners(np.array(edges) / width)), strict=True):
        confidence = math.prod(confidences[max(first - 1, 0) : after + 1])  # with the spaces that bound it
        words.append(Word(reading.text[first:after], round(confidence, 3), quad))
    return Line(tuple(words), round(reading.confidence, 3), enclose((word.quad for word in words), track.direction))


def _gap(inked: list[bool], left: int, right: int, outwards: int) -> tuple[int, int]:
    """The widest run of clear columns between two columns; failing that their middle, or the strip's end."""
    at_end = left < 0 if outwards < 0 else right >= len(inked)
    middle = (0 if outwards < 0 else len(inked)) if at_end else (left + right + 1) // 2
    best, start = (middle, middle), left + 1
    for column in range(left + 1, right + 1):
        if column == right or inked[column]:
            if column - start > best[1] - best[0]:
                best = start, column
            start = column + 1
    return best
