"""Gives typed words their places on the page."""

import math
import re
import unicodedata
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from ..document import Point, Quad, Style, Word
from ..geometry import height_of, to_quad
from ..transform import projected
from .draft import LineEntry
from .quads import is_convex

_NARROWEST = 0.25  # the least width of a character, in heights of its line


def retyped(entry: LineEntry, text: str) -> LineEntry:
    """Words that stay keep their boxes, and new ones share the room of those they replace. Tabs part cells."""
    texts, columns = _tokens(text)
    words = _placed(entry, texts)
    if entry.group.kind == "table":
        words = [replace(word, cell=(entry.row, column)) for word, column in zip(words, columns, strict=True)]
    changed = entry.with_words(words)
    return entry if changed.text == entry.text else replace(changed, typed=True, confirmed=False)


def confirmed(entry: LineEntry) -> LineEntry:
    if not entry.line.words:
        return entry
    return replace(entry.with_words([replace(word, confidence=1.0) for word in entry.line.words]), confirmed=True)


def moved(entry: LineEntry, quad: Quad) -> LineEntry:
    """With another outline, which its words follow."""
    if is_convex(entry.line.quad):
        line = replace(projected(entry.line, entry.line.quad, quad), quad=quad)
    else:
        quads = _spread([word.text for word in entry.line.words], quad)
        words = tuple(replace(word, quad=box) for word, box in zip(entry.line.words, quads, strict=True))
        line = replace(entry.line, words=words, quad=quad)
    return replace(entry, line=line, typed=entry.settled, placed=True, confirmed=False)


def stretch(quad: Quad, start: float, end: float) -> Quad:
    """The part of a line's quad between two fractions of its length."""
    a, b, c, d = quad
    part = _along(a, b, start), _along(a, b, end), _along(d, c, end), _along(d, c, start)
    return to_quad(np.array(part))


def fraction_at(quad: Quad, point: complex) -> float:
    """How far along a line's quad a point lies: 0 at its start and 1 at its end."""
    start, end = complex(*_along(quad[0], quad[3], 0.5)), complex(*_along(quad[1], quad[2], 0.5))
    return ((point - start) / (end - start or 1)).real


def _along(start: Point, end: Point, fraction: float) -> Point:
    return start[0] + fraction * (end[0] - start[0]), start[1] + fraction * (end[1] - start[1])


def _tokens(text: str) -> tuple[list[str], list[int]]:
    text = unicodedata.normalize("NFC", text)
    text = "".join(c for c in text if c.isspace() or unicodedata.category(c) not in ("Cc", "Cs"))
    matches = list(re.finditer(r"\S+", text))
    return [match[0] for match in matches], [text.count("\t", 0, match.start()) for match in matches]


def _placed(entry: LineEntry, texts: list[str]) -> list[Word]:
    old, outline = entry.line.words, entry.line.quad
    words: list[Word] = []
    crowded = []
    for kind, i, j, k, m in SequenceMatcher(None, [word.text for word in old], texts, autojunk=False).get_opcodes():
        if kind == "equal":
            words += old[i:j]
            continue
        if j - i == m - k:
            quads = [word.quad for word in old[i:j]]
        elif j > i:
            quads = _spread(texts[k:m], _from_to(old[i].quad, old[j - 1].quad))
        else:
            room = _gap(old[i - 1].quad if i else None, old[i].quad if i < len(old) else None, outline)
            quads = _spread(texts[k:m], room)
            length = math.dist(room[0], room[1]) if is_convex(room) else 0
            if length < _NARROWEST * height_of(outline) * (len(" ".join(texts[k:m])) + 2):
                crowded.append((k, m))
        for n, (text, quad) in enumerate(zip(texts[k:m], quads, strict=True)):
            words.append(Word(text, 1.0, quad, style=old[min(i + n, j - 1)].style if j > i else _style_at(old, i)))
    for first, after in crowded:  # put in where there was no gap, so the neighbours make room
        first, after = max(first - 1, 0), min(after + 1, len(words))
        quads = _spread(texts[first:after], _from_to(words[first].quad, words[after - 1].quad))
        words[first:after] = [replace(word, quad=quad) for word, quad in zip(words[first:after], quads, strict=True)]
    return words


def _style_at(words: tuple[Word, ...], place: int) -> tuple[Style, ...]:
    """Of a word that is put in there: what its neighbours have in common."""
    beside = words[max(place - 1, 0) : place + 1]
    return tuple(one for one in beside[0].style if one in beside[-1].style and one != "superscript") if beside else ()


def _from_to(first: Quad, last: Quad) -> Quad:
    return first[0], last[1], last[2], first[3]


def _gap(before: Quad | None, after: Quad | None, outline: Quad) -> Quad:
    top_left, bottom_left = (before[1], before[2]) if before else (outline[0], outline[3])
    top_right, bottom_right = (after[0], after[3]) if after else (outline[1], outline[2])
    return top_left, top_right, bottom_right, bottom_left


def _spread(texts: list[str], room: Quad) -> list[Quad]:
    """By their numbers of characters, with a space between them."""
    total, at, quads = len(" ".join(texts)), 0, []
    for text in texts:
        quads.append(stretch(room, at / total, (at + len(text)) / total))
        at += len(text) + 1
    return quads
