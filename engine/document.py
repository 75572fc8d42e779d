"""The result tree. Every view and export is a function of it.

Coordinates are pixels of the page as the user sees it, after EXIF and PDF rotation, from its top left corner.
"""

from collections.abc import Callable, Iterable
from dataclasses import InitVar, dataclass
from itertools import pairwise, starmap, takewhile
from math import dist
from os import PathLike
from pathlib import Path
from typing import Any, Literal

Point = tuple[float, float]
Quad = tuple[Point, Point, Point, Point]  # clockwise from the top left of the text, however that is turned
Kind = Literal["paragraph", "heading", "table"]
Role = Literal[
    "title", "heading", "text", "list_item", "caption", "footnote", "header", "footer", "code", "figure_text", "table"
]
Style = Literal["bold", "italic", "superscript", "monospace"]
CellSpan = tuple[int, int, int, int]  # a merged cell's first row and column, and its numbers of rows and columns
_STRAIGHT = 1.0  # pixels by which a baseline may stray from a straight piece
_LONGEST_WORD = 40
_SAME_INDENT = 0.7  # characters
_MOST_SKIPPED = 2  # empty lines in code
_HYPHENS = "-‐¬\u00ad"


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    confidence: float  # 0 to 1
    quad: Quad
    cell: tuple[int, int] | None = None  # row and column from 0, in a table
    # Internal: how far down the quad the baseline lies, as fractions of its height, at even steps from end to end.
    depths: tuple[float, ...] = (0.8,)
    style: tuple[Style, ...] = ()  # in the order of `Style`

    @property
    def baseline(self) -> tuple[Point, ...]:
        return _rounded(self._baseline())

    def _baseline(self) -> list[complex]:
        a, b, c, d = starmap(complex, self.quad)
        depths, points = self.depths * 2 if len(self.depths) == 1 else self.depths, []
        for step, depth in enumerate(depths):
            along = step / (len(depths) - 1)
            points.append((1 - depth) * (a + along * (b - a)) + depth * (d + along * (c - d)))
        return points

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        """Several times as fast as a dataclass's own, and a PDF's words cross from the decoding process."""
        return type(self), (self.text, self.confidence, self.quad, self.cell, self.depths, self.style)


@dataclass(frozen=True, slots=True)
class Line:
    """Words on one row. In a table or a receipt, the whole row is one line."""

    words: tuple[Word, ...]
    confidence: float
    quad: Quad

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def baseline(self) -> tuple[Point, ...]:
        """What the letters stand on, in reading direction: two points if it is straight, and more if not."""
        return _rounded(_simplified([at for word in self.words for at in word._baseline()])) if self.words else ()


def kind_of(role: Role) -> Kind:
    return "table" if role == "table" else "heading" if role in ("title", "heading") else "paragraph"


@dataclass(frozen=True, slots=True)
class Block:
    lines: tuple[Line, ...]
    quad: Quad
    kind: Kind = "paragraph"
    shape: tuple[int, int] = (0, 0)  # a table's rows and columns, the empty ones too
    role: Role = "text"  # says more than `kind`, and gives way to it where the two disagree
    level: int = 0  # of a heading or a list item, from 1
    spans: tuple[CellSpan, ...] = ()  # a merged cell's words are all in its first slot
    header_rows: int = 0
    continues: bool = False  # it is the rest of the last block of its role, which a column's or a page's end cut

    def __post_init__(self) -> None:
        if kind_of(self.role) != self.kind:
            object.__setattr__(self, "role", "text" if self.kind == "paragraph" else self.kind)
        levelled = self.role in ("title", "heading", "list_item")
        object.__setattr__(self, "level", max(self.level, 1) if levelled else 0)

    @property
    def rows(self) -> list[list[str]]:
        """A table's cells. Other blocks have none."""
        cells: list[list[list[str]]] = [[[] for _ in range(self.shape[1])] for _ in range(self.shape[0])]
        for line in self.lines:
            for word in line.words:
                if word.cell:
                    cells[word.cell[0]][word.cell[1]].append(word.text)
        return [[" ".join(cell) for cell in row] for row in cells]

    @property
    def text(self) -> str:
        """Line by line, or for a table row by row with tabs between the cells. Code keeps its white space."""
        if self.role == "code":
            places = zip(_skips(self.lines), _indents(self.lines), self.lines, strict=True)
            return "\n".join("\n" * skip + " " * indent + line.text for skip, indent, line in places)
        if self.kind == "table":
            return "\n".join("\t".join(row).rstrip("\t") for row in self.rows if any(row))
        return "\n".join(line.text for line in self.lines)

    @property
    def flowing_text(self) -> str:
        """A paragraph as one line, with words rejoined across line-end hyphens."""
        return self.text if self.role in ("table", "code") else flow(line.text for line in self.lines)


@dataclass(frozen=True, slots=True)
class Figure:
    """The place of a picture, a chart or a diagram. Its labels are blocks with the role `figure_text`."""

    quad: Quad


@dataclass(frozen=True, slots=True)
class Page:
    number: int  # from 1, within its file
    width: int
    height: int
    blocks: tuple[Block, ...] = ()  # in reading order
    dpi: float | None = None  # where the file says
    warnings: tuple[str, ...] = ()
    figures: tuple[Figure, ...] = ()
    language: str | None = None  # ISO 639-1

    @property
    def lines(self) -> tuple[Line, ...]:
        return tuple(line for block in self.blocks for line in block.lines)

    @property
    def text(self) -> str:
        return "\n\n".join(block.text for block in self.blocks)

    @property
    def flowing_text(self) -> str:
        return "\n\n".join(block.flowing_text for block in self.blocks)


@dataclass(frozen=True)
class Document:
    source: str
    pages: tuple[Page, ...]
    # From the reader, which knows the input and its password. No field, so that `asdict` gives only the result.
    _saver: InitVar["Callable[[Document, Path, str | None, Any], list[Path]] | None"] = None

    def __post_init__(self, _saver: object) -> None:
        object.__setattr__(self, "_saver", _saver)

    def save(self, path: str | PathLike[str], format: str | None = None, **options: Any) -> list[Path]:
        """Exports it, by default in the format that the suffix names, and gives the files that were written.

        The options are `flowing`, `numbers`, `clean`, `split_spreads`, `skip_blank`, `colour`, `quality`, `paper`,
        `pdfa` and `pictures`, which mean what they do for `inkread read`.
        """
        if (saver := vars(self)["_saver"]) is None:
            raise ValueError("only a document that a Reader made can be saved")
        return saver(self, Path(path), format, options)

    @property
    def text(self) -> str:
        """A form feed starts each page after the first."""
        return "\n\f".join(page.text for page in self.pages)


def _rounded(points: list[complex]) -> tuple[Point, ...]:
    return tuple((round(point.real, 1), round(point.imag, 1)) for point in points)


def _simplified(points: list[complex]) -> list[complex]:
    """Douglas and Peucker's method. OpenCV has it too, but the tree loads nothing heavy."""
    start, end = points[0], points[-1]
    along = (end - start) / abs(end - start) if end != start else 1
    strays = [abs(((point - start) / along).imag) for point in points]
    if max(strays) <= _STRAIGHT:
        return [start, end]
    at = strays.index(max(strays))
    return _simplified(points[: at + 1])[:-1] + _simplified(points[at:])


def _skips(lines: tuple[Line, ...]) -> list[int]:
    """How many empty lines come before each, going by the usual step from one baseline to the next."""
    along = sum(complex(*line.quad[1]) - complex(*line.quad[0]) for line in lines) or 1
    depths = [(complex(*(line.baseline or line.quad)[0]) / along).imag for line in lines]
    steps = [below - above for above, below in pairwise(depths)]
    ranked = sorted(step for step in steps if step > 0) or [1]
    usual = ranked[len(ranked) // 4]
    return [0, *(min(max(round(step / usual) - 1, 0), _MOST_SKIPPED) for step in steps)][: len(lines)]


def _indents(lines: tuple[Line, ...]) -> list[int]:
    """How many characters of a fixed width each line begins after the one that begins first."""
    runs = [complex(*line.quad[1]) - complex(*line.quad[0]) for line in lines]
    # From the start of one word to that of the next, since a word's own box is not as wide as its characters' places.
    steps = [(a, b) for line in lines for a, b in pairwise(line.words)]
    # The middle half of them, since a misread word has a character more or less.
    steps.sort(key=lambda step: dist(step[0].quad[0], step[1].quad[0]) / (len(step[0].text) + 1))
    steps = steps[len(steps) // 4 : len(steps) - len(steps) // 4]
    characters = sum(len(a.text) + 1 for a, _ in steps) or sum(len(line.text) for line in lines)
    length = sum(dist(a.quad[0], b.quad[0]) for a, b in steps) or sum(map(abs, runs))
    if not (characters and length and (along := sum(runs))):
        return [0] * len(lines)
    starts = [(complex(*line.quad[0]) / along).real * abs(along) * characters / length for line in lines]
    # Lines that begin within a character of one another are level, whatever the bearings of their first letters.
    indents, first, least = {}, min(starts), min(starts)
    for start in sorted(starts):
        first = start if start - first > _SAME_INDENT else first
        indents[start] = round(first - least)
    return [indents[start] for start in starts]


def flow(lines: Iterable[str]) -> str:
    """Lines as one, with words rejoined across their hyphens."""
    text = ""
    for line in lines:
        if not (len(text) > 1 and text[-1] in _HYPHENS and text[-2].isalnum()):
            text = f"{text} {line}" if text else line
        elif _splits_a_word(text, line):
            text = text[:-1] + line
        else:  # "Anglo-" before "Saxon", or "12-" before "15", keeps its hyphen
            text += line
    return text


def _splits_a_word(text: str, line: str) -> bool:
    """Whether the hyphen that ends the text is there only because the word goes on in the next line."""
    from .language.hyphens import is_compound  # on first use, as the tree loads nothing heavy

    first, second = ("".join(takewhile(str.isalpha, letters)) for letters in (text[-2:-_LONGEST_WORD:-1], line))
    if not (first and (line[:1].islower() or (first[:2].isupper() and line[:2].isupper()))):
        return False
    return text[-1] in "¬\u00ad" or not is_compound(first[::-1], second)
