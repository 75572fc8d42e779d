"""The cells of a table's row, in its text, where a tab parts each from the next."""

import re
from dataclasses import replace

from .draft import LineEntry, Span


def cell_spans(text: str) -> list[Span]:
    return [match.span() for match in re.finditer(r"(?:^|(?<=\t))[^\t]*", text)]


def shown_text(entry: LineEntry) -> str:
    """With the empty cells at the end of a table's row, so that they can be typed in."""
    return entry.text + "\t" * (entry.group.shape[1] - 1 - entry.text.count("\t"))


def own_cells(entry: LineEntry, text: str) -> list[Span]:
    """In its text as it is shown, without the slots that a merged cell to their left covers."""
    spans = (span for span in entry.group.spans if span[0] <= entry.row < span[0] + span[2])
    covered = {column + step for _, column, _, width in spans for step in range(1, width)}
    return [span for column, span in enumerate(cell_spans(text)) if column not in covered]


def without(text: str, span: Span) -> str:
    """With a part erased, and all that follows it still in its own column."""
    return text[: span[0]] + "\t" * text.count("\t", *span) + text[span[1] :]


def moved_across(entry: LineEntry, word: int, step: int) -> LineEntry:
    """A word goes to the next cell (1) or the one before (-1), with those that it would have to pass in its own."""
    words = list(entry.line.words)
    cell = words[word].cell
    if not cell or cell[1] + step < 0:
        return entry
    for at in range(word, len(words) if step > 0 else -1, step):
        if words[at].cell == cell:
            words[at] = replace(words[at], cell=(cell[0], cell[1] + step))
    return replace(entry.with_words(words), typed=True)
