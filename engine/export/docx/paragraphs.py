"""Sets paragraphs and pictures within a column. Lengths are points."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

from ..figures import Picture
from ..flow import Paragraph
from ..level import Box
from ..markers import Marker
from ..runs import Run, runs_of, without
from .fonts import LEADING, SIZES, Font, lines_taken, width_of, word_widths
from .pieces import Piece

Alignment = Literal["left", "center", "right", "both"]
_FLUSH = 0.6  # em within which lines end together
_SPARE = 0.985  # of a line that is counted on, as the widths of unusual characters are guesses
_LONG_WORD = 1.04  # times the width that one word is expected to have
_MARK, _UNDER_PICTURE = 6, 2  # the size of a picture's paragraph mark, and what that adds to its height


@dataclass
class Set:
    """A paragraph as Word is to have it."""

    style: str
    runs: list[Run]
    size: float
    pitch: float
    height: float = 0  # that it is expected to take
    before: float = 0
    alignment: Alignment = "left"
    indents: tuple[float, float, float] = (0, 0, 0)  # left, right, and the first line's from the left one
    tabs: list[tuple[Alignment, float]] = field(default_factory=list)
    marker: Marker | None = None
    level: int = 0  # of a list item
    picture: tuple[Picture, float, float] | None = None  # with its width and height
    keep: bool | None = None  # with the next; by default as its style has it
    after: float = 0


def scaled(piece: Piece, scale: float) -> tuple[float, float]:
    """Its size, in Word's half points, and its pitch."""
    return max(math.floor(2 * piece.size * scale) / 2, SIZES[0] / 2), piece.pitch * scale


def set_paragraph(piece: Piece, item: Paragraph, column: Box, font: Font, scale: float) -> Set:
    alignment = "left" if piece.style == "Code" else _alignment(piece, column, bool(item.marker))
    displayed = alignment == "center" and not item.rest and _is_displayed(piece, item, column)
    (size, pitch), runs = scaled(piece, scale), _runs(piece, item, displayed)
    if alignment == "both" and any("\n" in run.text for run in runs):  # Word would stretch the short lines
        alignment = "left"
    left, right, first = _indents(piece, item, column, alignment, font, displayed)
    if item.rest and len(piece.lines) < 3:  # so few lines do not show the shape of the whole
        alignment, left, right = "both" if alignment == "both" else "left", min(left, column.width / 4), 0
    own = word_widths(_runs(piece, replace(item, rest=[]), displayed), font, piece.look)
    # What was one line stays one, if need be a little smaller.
    if (len(piece.lines) == 1 and not item.rest) or piece.style == "Code" or displayed:
        need = max(sum(line) + (len(line) - 1) * width_of(" ", font, piece.look) for line in own) / _SPARE
        left = max(min(left, column.width - need * size), -first, 0) if not item.marker else left
        size = max(min(size, math.floor(2 * (column.width - left) / max(need, 1)) / 2), math.ceil(1.7 * size) / 2)
    longest = max(map(max, own)) * _LONG_WORD
    if longest * size > column.width - left - right:  # a word would be broken
        left, right = left if item.marker else 0, 0
        first = first if item.marker else 0
        size = max(min(size, math.floor(2 * (column.width - left) / max(longest, 1)) / 2), math.ceil(1.6 * size) / 2)
    room = (column.width - left - right) * _SPARE / size
    count = lines_taken(own, font, room, 0 if item.marker else first / size)
    indents, level = (left, right, first), item.block.level
    return Set(piece.style, runs, size, pitch, count * pitch, 0, alignment, indents, marker=item.marker, level=level)


def set_row(pieces: list[Piece], column: Box, font: Font, scale: float) -> Set:
    """Single lines that stand side by side, as one paragraph with tabs."""
    main = max(pieces, key=lambda piece: piece.box.width)
    (size, pitch), runs, tabs = scaled(main, scale), list[Run](), list[tuple[Alignment, float]]()
    size = min(size, *(scaled(piece, scale)[0] for piece in pieces if piece.box.width > main.box.width / 4))
    for piece in pieces:
        box, item = piece.box, piece.item
        if runs or box.left > column.left + size:
            flush, central = box.right > column.right - size, abs(box.middle - column.middle) < size
            stop = ("right", column.right) if flush else ("center", column.middle) if central else ("left", box.left)
            tabs.append((stop[0], stop[1] - column.left))
            runs.append(Run("\t"))
        if isinstance(item, Paragraph):
            runs += [Run(f"{item.marker.text} ")] if item.marker and item.marker.text else []
            runs += _runs(piece, item)
    words = word_widths(runs, font, main.look)
    need = sum(width + width_of(" ", font) for line in words for width in line) / _SPARE
    size = max(min(size, math.floor(2 * column.width / need) / 2), math.ceil(1.5 * size) / 2)  # it stays one line
    count = lines_taken(words, font, column.width / size)
    style = "Normal" if main.style.startswith("List") else main.style
    return Set(style, runs, size, pitch, count * pitch, tabs=tabs)


def set_picture(piece: Piece, picture: Picture, column: Box, scale: float) -> Set:
    box = piece.box
    scale = min(scale, (column.width - 0.5) / max(box.width, 1))
    width, height = max(box.width * scale, 1), max(box.height * scale, 1)
    central = abs(box.middle - column.middle) < 0.02 * column.width
    left = 0 if central else max(min(box.left - column.left, column.width - width - 0.5), 0)
    taken, alignment = height + _UNDER_PICTURE, "center" if central else "left"
    return Set(
        "Picture", [], _MARK, LEADING * _MARK, taken, 0, alignment, (left, 0, 0), picture=(picture, width, height)
    )


def _runs(piece: Piece, item: Paragraph, by_line: bool = False) -> list[Run]:
    if item.block.role in ("code", "table"):  # a table that is too wide for Word has tabs
        return [Run(item.code)]
    runs = item.runs
    if by_line:
        lines = (runs_of([replace(item.block, lines=(line,))]) for line in item.block.lines if line.words)
        runs = [run for line in lines for run in (Run("\n"), *line)][1:]
    return without(runs, "bold") if "bold" in piece.look else runs


def _is_displayed(piece: Piece, item: Paragraph, column: Box) -> bool:
    """Whether centred lines were each ended on purpose, as on a title page or in a letterhead."""
    texts = [line.text for line in item.block.lines if line.words]
    runs_on = sum(text[0].islower() for text in texts[1:]) > len(texts) / 3
    if len(texts) < 2 or runs_on or any(text.endswith("-") for text in texts):
        return False
    firsts = (
        line.width * (len(text.split()[0]) + 1) / len(text) for line, text in zip(piece.lines, texts, strict=True)
    )
    return any(line.width + word < column.width for line, word in zip(piece.lines, list(firsts)[1:], strict=False))


def _alignment(piece: Piece, column: Box, listed: bool) -> Alignment:
    lines, near = piece.lines, _FLUSH * piece.size
    if not lines:
        return "left"
    lefts, rights, middles = ([getattr(line, side) for line in lines] for side in ("left", "right", "middle"))
    full = [right for right in rights[:-1] if right > max(rights) - near / 3]
    if len(lines) > 2 and len(full) >= 0.8 * (len(lines) - 1) and max(lefts[1:]) - min(lefts[1:]) < near:
        return "both"
    flush = sum(line.left < min(lefts) + near and line.right > max(rights) - near for line in lines)
    if flush > max(2, 0.7 * len(lines)):  # full lines have one middle too, and a scan's ends are less even
        return "both"
    ragged = max(lefts) - min(lefts) > near if len(lines) > 1 else lefts[0] > column.left + 2 * piece.size
    if listed or not ragged:
        return "both" if len(lines) == 2 and abs(rights[0] - column.right) < near / 3 else "left"
    if len(lines) == 2 and min(rights) > column.right - near / 2 and lefts[1] < column.left + near:
        return "both"  # an indent moves the middle of a line too little to tell it from a centred one
    if max(middles) - min(middles) < near and (len(lines) > 1 or abs(middles[0] - column.middle) < 2 * near):
        return "center"
    if min(rights) > column.right - near and max(lefts) > column.left + column.width / 3:
        return "right"
    return "both" if len(lines) == 2 and abs(rights[0] - column.right) < near / 3 else "left"


def _indents(
    piece: Piece, item: Paragraph, column: Box, alignment: Alignment, font: Font, displayed: bool
) -> tuple[float, float, float]:
    box, em, lines = piece.box, piece.size, piece.lines
    left, right = max(box.left - column.left, 0), max(column.right - box.right, 0)
    if not lines:
        return (2 * em, 0, -2 * em) if item.marker else (0, 0, 0)
    if alignment == "center":
        spare = min(left, right, 2 * em if len(lines) > 1 and not displayed else math.inf)
        return (left - spare, right - spare, 0) if max(left, right) - spare > 4 * _FLUSH * em else (0, 0, 0)
    if alignment == "right":
        return 0, 0, 0
    # Only text that wrapped shows where its right side is.
    wrapped = len(lines) > 1 + sum(run.text.count("\n") for run in item.runs)
    right = (right if alignment == "both" else right - em) if wrapped and right > 3 * em else 0
    if item.marker:
        hanging = max((width_of(item.marker.text, font) + 0.4) * em, piece.inset, em)
        left = left if item.marker.text else max(left - hanging, 0)
        return min(left + hanging, column.width / 2 + hanging), right, -hanging
    rest = max(min(line.left for line in lines[1:] or lines) - column.left, 0)
    rest = left if piece.style == "Code" else rest * (rest > em / 2)
    first = 0 if piece.style == "Code" else max(lines[0].left - column.left, 0) - rest
    return rest, right, first * (abs(first) > em / 2)
