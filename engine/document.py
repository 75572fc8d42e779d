"""The result tree. Every view and export is a function of it.

Coordinates are pixels of the page as the user sees it, after EXIF and PDF rotation, from its top left corner.
"""

from collections.abc import Callable, Iterable
from dataclasses import InitVar, dataclass
from itertools import takewhile
from os import PathLike
from pathlib import Path
from typing import Any, Literal

Point = tuple[float, float]
Quad = tuple[Point, Point, Point, Point]  # clockwise from the top left of the text, however that is turned
_STRAIGHT = 1.0  # pixels by which a baseline may stray from a straight piece
_LONGEST_WORD = 40
_HYPHENS = "-‐¬\u00ad"


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    confidence: float  # 0 to 1
    quad: Quad
    cell: tuple[int, int] | None = None  # row and column from 0, in a table
    # Internal: how far down the quad the baseline lies, as fractions of its height, at even steps from end to end.
    depths: tuple[float, ...] = (0.8,)

    @property
    def baseline(self) -> tuple[Point, ...]:
        a, b, c, d = (complex(*corner) for corner in self.quad)
        depths = self.depths * 2 if len(self.depths) == 1 else self.depths
        alongs = (step / (len(depths) - 1) for step in range(len(depths)))
        points = (
            (1 - depth) * (a + along * (b - a)) + depth * (d + along * (c - d))
            for along, depth in zip(alongs, depths, strict=True)
        )
        return tuple((round(point.real, 1), round(point.imag, 1)) for point in points)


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
        return _simplified([point for word in self.words for point in word.baseline]) if self.words else ()


@dataclass(frozen=True, slots=True)
class Block:
    lines: tuple[Line, ...]
    quad: Quad
    kind: Literal["paragraph", "heading", "table"] = "paragraph"
    shape: tuple[int, int] = (0, 0)  # a table's rows and columns, the empty ones too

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
        """Line by line, or for a table row by row with tabs between the cells."""
        if self.kind == "table":
            return "\n".join("\t".join(row).rstrip("\t") for row in self.rows if any(row))
        return "\n".join(line.text for line in self.lines)

    @property
    def flowing_text(self) -> str:
        """A paragraph as one line, with words rejoined across line-end hyphens."""
        return self.text if self.kind == "table" else _flow(line.text for line in self.lines)


@dataclass(frozen=True, slots=True)
class Page:
    number: int  # from 1, within its file
    width: int
    height: int
    blocks: tuple[Block, ...] = ()  # in reading order
    dpi: float | None = None  # where the file says
    warnings: tuple[str, ...] = ()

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

    def save(self, path: str | PathLike[str], format: str | None = None, *, numbers: str = "auto") -> list[Path]:
        """Exports it, by default in the format that the suffix names, and gives the files that were written."""
        if (saver := vars(self)["_saver"]) is None:
            raise ValueError("only a document that a Reader made can be saved")
        return saver(self, Path(path), format, numbers)

    @property
    def text(self) -> str:
        """A form feed starts each page after the first."""
        return "\n\f".join(page.text for page in self.pages)


def _simplified(points: list[Point]) -> tuple[Point, ...]:
    """Douglas and Peucker's method. OpenCV has it too, but the tree loads nothing heavy."""
    start, end = complex(*points[0]), complex(*points[-1])
    along = (end - start) / abs(end - start) if end != start else 1
    stray, at = max((abs(((complex(*point) - start) / along).imag), at) for at, point in enumerate(points))
    if stray <= _STRAIGHT:
        return points[0], points[-1]
    return _simplified(points[: at + 1])[:-1] + _simplified(points[at:])


def _flow(lines: Iterable[str]) -> str:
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
