"""Splits, joins, deletes and reorders the lines of a draft."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import takewhile

from ..document import Quad, Word
from ..geometry import centre_of, direction_of, enclose, height_of, unit
from .draft import OWN_ROW, Draft, Group, LineEntry, new_id
from .tables import closed_up
from .words import fraction_at, stretch

STACKED = 1.6  # an outline this many times as high as the lines in it holds more than one row


def deleted(draft: Draft, ids: Collection[str]) -> Draft:
    return closed_up(draft, replace(draft, entries=tuple(entry for entry in draft.entries if entry.id not in ids)))


def split(entry: LineEntry, fraction: float) -> tuple[LineEntry, LineEntry]:
    """At a fraction of its length. Each word goes to the side that has its middle."""
    quad, words = entry.line.quad, entry.line.words
    count = sum(fraction_at(quad, centre_of(word.quad)) < fraction for word in words)
    entry = replace(entry, typed=entry.settled, placed=True, confirmed=False)

    def part(words: Sequence[Word], start: float, end: float) -> LineEntry:
        return replace(entry, line=replace(entry.line, quad=stretch(quad, start, end))).with_words(tuple(words))

    return part(words[:count], 0, fraction), replace(part(words[count:], fraction, 1), id=new_id())


def fraction_before(entry: LineEntry, offset: int) -> float | None:
    """Where to split at the gap between words that is nearest to a place in the text. None if it has no gap."""
    spans, quad = entry.spans, entry.line.quad
    if len(spans) < 2:
        return None
    at = min(range(1, len(spans)), key=lambda i: abs((spans[i - 1][1][1] + spans[i][1][0]) / 2 - offset))
    return (
        fraction_at(quad, complex(*spans[at - 1][0].quad[1])) + fraction_at(quad, complex(*spans[at][0].quad[0]))
    ) / 2


def joined(draft: Draft, ids: Collection[str]) -> Draft:
    """As one line, which has the first one's name and place."""
    first, *rest = parts = [entry for entry in draft.entries if entry.id in ids]
    quad = _outline(parts)
    # Lines from different rows cannot be read as one, so their text is kept as if it had been typed.
    stacked = not on_one_row(parts)
    if not stacked:
        parts.sort(key=lambda part: fraction_at(quad, centre_of(part.line.quad)))
    words = [word for part in parts for word in fitted(part, first).line.words]
    typed = stacked or any(part.settled for part in parts)
    whole = replace(first, line=replace(first.line, quad=quad), typed=typed, placed=True, confirmed=False)
    return deleted(draft.replacing(first.id, whole.with_words(words)), {entry.id for entry in rest})


def on_one_row(entries: Sequence[LineEntry]) -> bool:
    return height_of(_outline(entries)) <= STACKED * max(height_of(entry.line.quad) for entry in entries)


def _outline(entries: Sequence[LineEntry]) -> Quad:
    return enclose((entry.line.quad for entry in entries), direction_of(entries[0].line.quad))


def can_break(draft: Draft, id: str) -> bool:
    """Whether a paragraph break before the line is the user's to add or remove. A table's edges and rows are not."""
    at = draft.index(id)
    return at > 0 and all(entry.group.kind != "table" for entry in draft.entries[at - 1 : at + 1])


def has_break(draft: Draft, id: str) -> bool:
    at = draft.index(id)
    return at == 0 or draft.entries[at - 1].group != draft.entries[at].group


def with_break(draft: Draft, id: str, wanted: bool) -> Draft:
    """With or without a paragraph break before a line. A heading that joins a paragraph becomes part of it."""
    if not can_break(draft, id) or has_break(draft, id) == wanted:
        return draft
    at, entries = draft.index(id), draft.entries
    before, own = entries[at - 1].group, entries[at].group
    end = at + len(list(takewhile(lambda entry: entry.group == own, entries[at:])))
    start = at if wanted else at - len(list(takewhile(lambda entry: entry.group == before, entries[at - 1 :: -1])))
    like = own if wanted or before.kind == "heading" != own.kind else before
    group = Group(role=like.role, level=like.level, continues=like.continues and not wanted)
    regrouped = (replace(entry, group=group) for entry in entries[start:end])
    return draft.arranged_as((*entries[:start], *regrouped, *entries[end:]))


def shifted(draft: Draft, ids: Collection[str], step: int) -> Draft:
    """One place earlier (-1) or later (1) in the reading order. A line that leaves its block joins the next."""
    entries = list(draft.entries[::-step])
    for at in range(1, len(entries)):
        entry, passed = entries[at], entries[at - 1]
        if entry.id in ids and passed.id not in ids:
            entries[at - 1 : at + 1] = _passing(entry, passed), passed
    return closed_up(draft, draft.arranged_as(entries[::-step]))


def _passing(entry: LineEntry, passed: LineEntry) -> LineEntry:
    if entry.group == passed.group:
        return entry
    if passed.group.kind == "table":
        words = [replace(word, cell=(OWN_ROW, word.cell[1] if word.cell else 0)) for word in entry.line.words]
        return replace(entry, group=passed.group, line=replace(entry.line, words=tuple(words)))
    if entry.group.kind == "heading":
        return entry
    return fitted(entry, replace(passed, group=Group()) if passed.group.kind == "heading" else passed)


def fitted(entry: LineEntry, like: LineEntry) -> LineEntry:
    """In the block of `like`. In a table it takes that row, and words without a column take the nearest word's."""
    if like.group.kind != "table":
        words = [replace(word, cell=None) for word in entry.line.words]
    else:
        row = like.row
        words = [replace(w, cell=(row, w.cell[1] if w.cell else _column(w, like))) for w in entry.line.words]
    return replace(entry, group=like.group, line=replace(entry.line, words=tuple(words)))


def _column(word: Word, like: LineEntry) -> int:
    direction, middle = unit(direction_of(like.line.quad)), centre_of(word.quad)

    def distance(other: Word) -> float:
        return abs(((centre_of(other.quad) - middle) / direction).real) - abs(direction_of(other.quad)) / 2

    nearest = min(like.line.words, key=distance, default=None)
    return nearest.cell[1] if nearest and nearest.cell else 0
