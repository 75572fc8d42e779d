"""A paragraph's text in stretches of one style, for the formats that wrap lines themselves."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import dist
from typing import NamedTuple

from ..document import Block, Line, Style, Word, flow
from ..geometry import direction_of, height_of
from .markup import legal

_FULL_LINE = 0.7  # of its block's width; a shorter line was ended on purpose, as in an address
_PROSE = 6  # words; a line with so many is short only because it runs round a picture, if its sentence goes on
_ATTACHED = 0.5  # heights within which a superscript belongs to the word before it


class Run(NamedTuple):
    text: str  # with "\n" where a line was ended on purpose; only a plain run begins or ends with white space
    style: tuple[Style, ...] = ()


def runs_of(blocks: Sequence[Block], *, breaks: bool = True) -> list[Run]:
    """Of a paragraph's parts, with words rejoined across line-end hyphens."""
    pieces: list[Run] = []
    for gap, word in _words(blocks, breaks):
        text = legal(word.text)
        if not pieces:
            pieces.append(Run(text, word.style))
        elif gap is None and (whole := flow([pieces[-1].text, text])) != f"{pieces[-1].text} {text}":
            pieces[-1] = Run(whole, pieces[-1].style)
        else:
            space = Run(" " if gap is None else gap, word.style if word.style == pieces[-1].style else ())
            pieces += [space] * bool(space.text) + [Run(text, word.style)]
    return [Run("".join(run.text for run in same), style) for style, same in groupby(pieces, lambda run: run.style)]


def without(runs: list[Run], style: Style) -> list[Run]:
    """Where all of them have the style, as a heading's or a header cell's own look says it already."""
    if all(style in run.style or not run.text.strip() for run in runs):
        runs = [Run(run.text, tuple(other for other in run.style if other != style)) for run in runs]
    return runs


def _words(blocks: Sequence[Block], breaks: bool) -> Iterator[tuple[str | None, Word]]:
    """Each with what stands before it, which is None where a line merely wrapped."""
    for block in blocks:
        above = None
        for line in (line for line in block.lines if line.words):
            yield "\n" if breaks and above and _was_ended(above, line, block) else None, line.words[0]
            for before, word in zip(line.words, line.words[1:], strict=False):
                raised = "superscript" in word.style and "superscript" not in before.style
                near = dist(before.quad[1], word.quad[0]) < _ATTACHED * height_of(before.quad)
                yield "" if raised and near else " ", word
            above = line


def _was_ended(line: Line, below: Line, block: Block) -> bool:
    length, full = abs(direction_of(line.quad)), abs(direction_of(block.quad))
    if line.text.endswith("-") or (len(line.words) >= _PROSE and below.text[:1].islower()):
        return False
    return length < _FULL_LINE * full and length + abs(direction_of(below.words[0].quad)) < full
