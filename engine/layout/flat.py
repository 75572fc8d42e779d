"""Lays out a photographed page as if it lay flat. On a curled one the lines' boxes interleave, and rows part."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..clean.bend import fit_bend
from ..clean.level import by_text
from ..clean.lines import Text, around, refitted, text_of
from ..document import Block, Line, Word
from ..transform import LONGEST, PageTransform
from .arrange import Analyser, Layout

_FEWEST = 7  # long lines
_ASTRAY = 0.07  # see `_astray`; most scans stay below it
_LEFT = 0.6  # of that, what flattening may leave. With more, the lines were never parallel, as in a collage


def flattening(lines: Sequence[Line], width: int, height: int) -> PageTransform | None:
    """What takes the perspective and the curl out of a page, if its lines show either."""
    text = text_of(lines)
    if not text or len(text.long) < _FEWEST or (before := _astray(text)) < _ASTRAY:
        return None
    flat = by_text(text, lines, None, width, height)
    if max(width, height, *flat.size) > LONGEST or not (text := text_of(map(flat.to_upright, lines))):
        return None
    if bend := fit_bend(text, *flat.size, redrawn=True):
        flat = replace(flat, bend=bend)
        text = text_of(map(flat.to_upright, lines))
    return flat if text and text.long and _astray(text) < _LEFT * before else None


def analyse_flat(
    analyser: Analyser, flat: PageTransform, lines: Sequence[Line], pixels: np.ndarray, marks: Sequence[Line]
) -> Layout:
    """As `Analyser.analyse`. What it takes and gives is in the frame of `pixels`."""
    lines, marks = ([around(line, line.words) for line in map(flat.to_upright, own)] for own in (lines, marks))
    layout = analyser.analyse(lines, flat.apply(pixels), marks)
    blocks, figures = map(flat.to_file, layout.blocks), map(flat.to_file, layout.figures)
    if flat.bend:  # levelling the lines leaves the letters leaning where the page rises
        blocks = map(_without_italics, blocks)
    return Layout(tuple(map(refitted, blocks)), tuple(around(figure, [figure]) for figure in figures))


def _without_italics(block: Block) -> Block:
    def upright(word: Word) -> Word:
        return replace(word, style=tuple(style for style in word.style if style != "italic"))

    return replace(block, lines=tuple(replace(line, words=tuple(map(upright, line.words))) for line in block.lines))


def _astray(text: Text) -> float:
    """Heights by which the long baselines stray from parallel straight lines, as a root mean square."""
    direction = text.direction
    levels = [np.imag(run / direction) for run in text.long]
    return float(np.concatenate([level - level.mean() for level in levels]).std()) / text.height
