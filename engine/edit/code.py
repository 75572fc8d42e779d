"""Takes a picture of a part of the screen for source code if it looks like that, so that it keeps its indentation."""

import re
from dataclasses import replace
from itertools import pairwise
from math import dist
from statistics import median

from ..document import Block, Line, Page
from ..geometry import centre_of, enclose, height_of

_SIGNS = re.compile(r"[(){}\[\]=<>_$]|[:;]$|^\S+: ")
_WITH_SIGNS = 0.5  # of the lines
_OFF_PITCH = 0.2  # characters by which the usual word may begin beside its place in a face of one width


def as_code(page: Page) -> Page:
    """As one block. The layout parts code at its empty lines, and each part would lose its depth."""
    rows = _rows(page.lines)
    steps = [(len(a.text) + 1, dist(a.quad[0], b.quad[0])) for line in page.lines for a, b in pairwise(line.words)]
    if len(rows) < 2 or not steps or sum(bool(_SIGNS.search(row.text)) for row in rows) < _WITH_SIGNS * len(rows):
        return page
    pitch = max(median(length / count for count, length in steps), 1)
    block = Block(tuple(rows), enclose((row.quad for row in rows), 1), role="code")
    fixed = median(abs(length / pitch - count) for count, length in steps) < _OFF_PITCH
    return replace(page, blocks=(block,), figures=()) if fixed and re.search("^  ", block.text, re.M) else page


def _rows(lines: tuple[Line, ...]) -> list[Line]:
    """From the top, with a comment that stands apart joined to its row."""
    rows: list[list[Line]] = []
    for line in sorted(lines, key=lambda line: centre_of(line.quad).imag):
        if rows and (centre_of(line.quad) - centre_of(rows[-1][0].quad)).imag < height_of(line.quad) / 2:
            rows[-1].append(line)
        else:
            rows.append([line])
    return list(map(_joined, rows))


def _joined(parts: list[Line]) -> Line:
    words = sorted((replace(word, cell=None) for part in parts for word in part.words), key=lambda word: word.quad[0])
    return Line(tuple(words), min(part.confidence for part in parts), enclose((part.quad for part in parts), 1))
