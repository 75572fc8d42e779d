"""A page in the form that is corrected: a list of lines, each with a name that lasts through its changes."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from math import inf, nextafter
from typing import Literal

from ..document import Block, CellSpan, Figure, Kind, Line, Quad, Role, Word, kind_of
from ..geometry import direction_of, enclose
from ..transform import straight_size

DOUBTFUL = 0.8  # a word with less confidence is marked for the user to check
_UNLIKELY, _WORST = 0.5, 0.2  # one with less than this is marked more strongly, if it is in that fraction of the page
ILLEGIBLE = "[illegible]"  # typed in place of what nobody can read; such a line is not taught from
OWN_ROW = -1  # in a table, a row that is numbered only when the page is put together
AreaKind = Literal["picture", "ignored"]
Span = tuple[int, int]  # the first character and the one after the last


def new_id() -> str:
    """Random, so that two windows never give one name to two things."""
    return os.urandom(6).hex()


def word_spans(text: str) -> list[Span]:
    return [match.span() for match in re.finditer(r"\S+", text)]


@dataclass(frozen=True, slots=True)
class Group:
    """Neighbouring entries with the same group form a block. The other fields are `Block`'s."""

    id: str = field(default_factory=new_id)
    role: Role = "text"
    shape: tuple[int, int] = (0, 0)
    level: int = 0
    spans: tuple[CellSpan, ...] = ()
    header_rows: int = 0
    continues: bool = False

    @classmethod
    def of(cls, block: Block) -> "Group":
        return cls(new_id(), block.role, block.shape, block.level, block.spans, block.header_rows, block.continues)

    @property
    def kind(self) -> Kind:
        return kind_of(self.role)


@dataclass(frozen=True, slots=True)
class Area:
    """A part of the page that the user marked."""

    kind: AreaKind
    outline: Quad  # in fractions of the page's width and height, so that it fits a page whose size is not known yet
    id: str = field(default_factory=new_id)  # the same on all the pages that were marked together


@dataclass(frozen=True, slots=True)
class LineEntry:
    line: Line  # may have no words, while the user has yet to type them
    group: Group = field(default_factory=Group)
    id: str = field(default_factory=new_id)
    typed: bool = False  # its text is the user's
    placed: bool = False  # its outline is the user's
    confirmed: bool = False

    @property
    def text(self) -> str:
        """In a table, with a tab for each step to the next column."""
        text, column = "", 0
        for word in self.line.words:
            steps = max(word.cell[1] - column, 0) if word.cell else 0
            text += ("\t" * steps or " " * bool(text)) + word.text
            column += steps
        return text

    @property
    def spans(self) -> list[tuple[Word, Span]]:
        """Each word with its place in `text`."""
        return list(zip(self.line.words, word_spans(self.text), strict=False))

    @property
    def doubts(self) -> list[tuple[Word, Span]]:
        return [] if self.confirmed else [(word, span) for word, span in self.spans if word.confidence < DOUBTFUL]

    @property
    def settled(self) -> bool:
        """Whether no reading may change its text."""
        return self.typed or self.confirmed

    @property
    def row(self) -> int:
        """Its words' last, since a cell that is merged downwards has its words in its first row."""
        return max((word.cell[0] for word in self.line.words if word.cell), default=OWN_ROW)

    def with_words(self, words: list[Word] | tuple[Word, ...]) -> "LineEntry":
        confidence = round(sum(word.confidence for word in words) / len(words), 3) if words else 0.0
        return replace(self, line=Line(tuple(words), confidence, self.line.quad))

    def around(self, words: list[Word]) -> "LineEntry":
        """With other words, and an outline that just holds them."""
        quad = enclose((word.quad for word in words), direction_of(self.line.quad))
        return replace(self, line=replace(self.line, quad=quad)).with_words(words)


@dataclass(frozen=True, slots=True)
class Draft:
    """Quads are in pixels of the straightened page if there are `corners`, and otherwise of the file's page."""

    number: int
    width: int  # of the file's page; 0 if it was turned or marked before it was ever seen
    height: int
    dpi: float | None = None
    entries: tuple[LineEntry, ...] = ()  # in reading order
    warnings: tuple[str, ...] = ()
    corners: Quad | None = None  # of the paper, in pixels of the file's page
    turns: int = 0  # quarter turns clockwise in which it is shown; quads take no notice
    read_with: str = ""  # stands for the model and its settings; empty until the page is read
    figures: tuple[Figure, ...] = ()  # that were found
    language: str | None = None
    areas: tuple[Area, ...] = ()
    arranged: bool = False  # its blocks and their order are the user's, and a new reading changes only words

    @property
    def size(self) -> tuple[int, int]:
        """Of the page that its quads are on."""
        return straight_size(self.corners) if self.corners else (self.width, self.height)

    @property
    def unlikely(self) -> float:
        """The confidence below which to look first. It is lower on a hard page, and rises as that is corrected."""
        ranked = sorted(word.confidence for entry in self.entries for word in entry.line.words) or [1.0]
        return min(_UNLIKELY, nextafter(ranked[int(_WORST * (len(ranked) - 1))], inf))

    def sized(self, width: int, height: int, dpi: float | None) -> "Draft":
        return self if self.width else replace(self, width=width, height=height, dpi=dpi)

    def arranged_as(self, entries: Iterable[LineEntry]) -> "Draft":
        entries = tuple(entries)
        return self if entries == self.entries else replace(self, entries=entries, arranged=True)

    def entry(self, id: str | None) -> LineEntry | None:
        return next((entry for entry in self.entries if entry.id == id), None)

    def index(self, id: str) -> int:
        return [entry.id for entry in self.entries].index(id)

    def replacing(self, id: str, *entries: LineEntry) -> "Draft":
        at = self.index(id)
        return replace(self, entries=(*self.entries[:at], *entries, *self.entries[at + 1 :]))
