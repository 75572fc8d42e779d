"""A page in the form that is corrected: a list of lines, each with a name that lasts through its changes."""

import os
import re
from dataclasses import dataclass, field, replace
from typing import Literal

from ..document import Line, Quad, Word

DOUBTFUL = 0.8  # a word with less confidence is marked for the user to check
OWN_ROW = -1  # in a table, a row that is numbered only when the page is put together
Span = tuple[int, int]  # the first character and the one after the last


def new_id() -> str:
    """Random, so that two windows never give one name to two things."""
    return os.urandom(6).hex()


def word_spans(text: str) -> list[Span]:
    return [match.span() for match in re.finditer(r"\S+", text)]


@dataclass(frozen=True, slots=True)
class Group:
    """Neighbouring entries with the same group form a block."""

    id: str = field(default_factory=new_id)
    kind: Literal["paragraph", "heading", "table"] = "paragraph"
    shape: tuple[int, int] = (0, 0)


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
        return next((word.cell[0] for word in self.line.words if word.cell), OWN_ROW)

    def with_words(self, words: list[Word] | tuple[Word, ...]) -> "LineEntry":
        confidence = round(sum(word.confidence for word in words) / len(words), 3) if words else 0.0
        return replace(self, line=Line(tuple(words), confidence, self.line.quad))


@dataclass(frozen=True, slots=True)
class Draft:
    """Quads are in pixels of the straightened page if there are `corners`, and otherwise of the file's page."""

    number: int
    width: int  # of the file's page
    height: int
    dpi: float | None = None
    entries: tuple[LineEntry, ...] = ()  # in reading order
    warnings: tuple[str, ...] = ()
    corners: Quad | None = None  # of the paper, in pixels of the file's page
    turns: int = 0  # quarter turns clockwise in which it is shown; quads take no notice
    read_with: str = ""  # stands for the model and its settings; empty until the page is read

    def entry(self, id: str | None) -> LineEntry | None:
        return next((entry for entry in self.entries if entry.id == id), None)

    def index(self, id: str) -> int:
        return [entry.id for entry in self.entries].index(id)

    def replacing(self, id: str, *entries: LineEntry) -> "Draft":
        at = self.index(id)
        return replace(self, entries=(*self.entries[:at], *entries, *self.entries[at + 1 :]))
