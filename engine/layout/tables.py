"""Finds tables by the alignment of their cells, and gives each word its cell."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..document import Block, Word
from ..geometry import corners_of, enclose
from .pieces import Piece, Row, join, row_y, usual_height

_WIDE_GAP = 0.6  # heights; more than a space
_WIDE_STEP, _WIDEST_STEP = 2.8, 4.5  # heights between rows
_PROSE_WORDS = 5
_CURRENCIES = ("$", "€", "£", "¥")


class _Phrase(NamedTuple):
    """Words with no more than a space between them, which therefore share a cell."""

    words: list[Word]
    left: float
    right: float


def runs(rows: list[Row], direction: complex) -> Iterator[tuple[list[Row], list[float]]]:
    """Stretches of rows, each with the x between its columns if it is a table, and else with none."""
    done = start = 0
    while start < len(rows):
        end = _table_end(rows, start)
        edges = column_edges(rows[start:end], direction) if end - start > 1 else []
        filled = sum(len({bisect(edges, piece.left + 1) for piece in row}) > 1 for row in rows[start:end])
        if edges and filled >= max(2 if len(edges) > 1 else 3, 0.5 * (end - start)):
            yield rows[done:start], []
            yield rows[start:end], edges
            done = start = end
        else:
            start += 1
    yield rows[done:], []


def _table_end(rows: list[Row], start: int) -> int:
    """A table goes on over a subheading or a wrapped cell, but not over prose, a wide gap or a change of columns."""
    end = start
    for i in range(start, len(rows)):
        row, height = rows[i], usual_height(rows[i])
        step = (row_y(row) - row_y(rows[i - 1])) / height if i > start else 0
        if step > _WIDEST_STEP:
            break
        if len(row) > 1:
            if end > start and (i > end or step > _WIDE_STEP) and not _same_columns(rows[end - 1], row):
                break
            end = i + 1
        elif i == start or i - end >= 2 or _runs_across(row[0], rows[end - 1]):
            break
    return end


def _runs_across(piece: Piece, row: Row) -> bool:
    return piece.words > _PROSE_WORDS and piece.left < row[0].right and piece.right > row[-1].left


def _same_columns(first: Row, second: Row) -> bool:
    fewer, more = sorted(([(a.right, b.left) for a, b in pairwise(row)] for row in (first, second)), key=len)
    return len(more) <= 2 * len(fewer) and all(any(a < d and c < b for c, d in more) for a, b in fewer)


def _phrases(row: Row, direction: complex) -> list[_Phrase]:
    phrases: list[_Phrase] = []
    for piece in row:
        for index, word in enumerate(piece.line.words if piece.line else ()):
            xs = [(corner / direction).real for corner in corners_of(word.quad)]
            close = index > 0 and min(xs) - phrases[-1].right < _WIDE_GAP * piece.height
            # Accounts set the sign at the left edge of a cell, and the amount at the right.
            amount = bool(phrases) and " ".join(w.text for w in phrases[-1].words) in _CURRENCIES
            if close or (amount and word.text.lstrip("(-")[:1].isdigit()):
                phrases[-1] = _Phrase([*phrases[-1].words, word], phrases[-1].left if close else min(xs), max(xs))
            else:
                phrases.append(_Phrase([word], min(xs), max(xs)))
    return phrases


def column_edges(rows: list[Row], direction: complex) -> list[float]:
    """The middles of the vertical strips that few rows cross. Headers that span columns do not hide them."""
    cells = [_phrases(row, direction) for row in rows if len(row) > 1]
    step = usual_height([piece for row in rows for piece in row]) / 8
    left = min(phrase.left for row in cells for phrase in row)
    size = int((max(phrase.right for row in cells for phrase in row) - left) / step) + 2
    covered, parted = np.zeros(size), np.zeros(size)
    for row in cells:
        spans = [(int((phrase.left - left) / step), int((phrase.right - left) / step) + 1) for phrase in row]
        for start, end in spans:
            covered[start:end] += 1
        for (_, start), (end, _) in pairwise(spans):
            parted[start:end] += 1
    # A valley in the coverage is an edge if it is far below the columns on both its sides.
    edges: list[float] = []
    peak, valley = 0, None
    for x in range(size):
        if valley is not None and covered[x] >= max(3 * covered[valley], 1) and parted[valley] > 2 * covered[valley]:
            floor = np.flatnonzero(covered[peak:x] == covered[valley]) + peak
            edges.append(left + step * (float(floor[len(floor) // 2]) + 0.5))
            peak, valley = x, None
        elif covered[x] > covered[peak]:
            peak, valley = x, None
        elif 3 * covered[x] <= covered[peak] and (valley is None or covered[x] < covered[valley]):
            valley = x
    return edges


def row_numbers(rows: list[Row], edges: list[float]) -> list[int]:
    """The table row of each row of text, where no rules say. A lone piece in small letters continues its cell."""
    numbers = [0]
    for row in rows[1:]:
        wrapped = len(row) == 1 and row[0].line and row[0].line.text[0].islower() and row[0].left > edges[0]
        numbers.append(numbers[-1] + (not wrapped))
    return numbers


def table(rows: list[Row], numbers: list[int], edges: list[float], direction: complex, row_count: int = 0) -> Block:
    """`numbers` gives the table row of each row of text. `row_count` also counts empty rows at the end."""
    lines = []
    for row, number in zip(rows, numbers, strict=True):
        words = []
        for phrase in _phrases(row, direction):
            # One that spans columns goes to the first.
            column = bisect(edges, min((phrase.left + phrase.right) / 2, phrase.left + 2 * usual_height(row)))
            words += [replace(word, cell=(number, column)) for word in phrase.words]
        lines.append(replace(join([piece.line for piece in row if piece.line], direction), words=tuple(words)))
    shape = max(row_count, max(numbers) + 1), len(edges) + 1
    return Block(tuple(lines), enclose((line.quad for line in lines), direction), "table", shape)
