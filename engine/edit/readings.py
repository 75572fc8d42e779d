"""Takes a new reading into a draft. Whatever the user typed or confirmed stays as it is."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from itertools import groupby

from ..document import Line, Page, Quad, Word
from ..geometry import centre_of, direction_of, height_of, main_direction, unit
from .areas import without_marked
from .draft import Draft, Group, LineEntry
from .lines import STACKED, fitted
from .quads import contains
from .tables import closed_up
from .words import fraction_at, stretch


def with_page(draft: Draft, page: Page, read_with: str) -> Draft:
    """The whole page, read again. Lines that the user drew or moved stay too, and so does the user's arrangement."""
    draft = draft.sized(page.width, page.height, page.dpi)
    read = replace(draft, entries=tuple(_entries(page)))
    found = list(closed_up(read, replace(read, entries=tuple(without_marked(draft, read.entries)))).entries)
    entries = tuple((_in_old_blocks if draft.arranged else _in_new_blocks)(draft, found))
    return replace(
        draft,
        entries=entries,
        warnings=page.warnings,
        read_with=read_with,
        figures=page.figures,
        language=page.language,
    )


def _in_new_blocks(draft: Draft, found: list[LineEntry]) -> list[LineEntry]:
    kept = [entry for entry in draft.entries if entry.settled or entry.placed]
    entries: list[LineEntry] = []
    waiting = {entry.id: entry for entry in kept}
    for new in _renamed(found, draft.entries, waiting):
        over = [entry for entry in kept if _overlap(entry, new)]
        arrived = [fitted(waiting.pop(entry.id), new) for entry in over if entry.id in waiting]
        row = [*arrived, *_remains(new, [entry.line.quad for entry in over])]
        entries += sorted(row, key=lambda entry: fraction_at(new.line.quad, centre_of(entry.line.quad)))
    for entry in waiting.values():
        _insert(entries, [entry])
    return entries


def _renamed(found: list[LineEntry], old: Collection[LineEntry], taken: Collection[str]) -> list[LineEntry]:
    """Lines and blocks that are found again keep their names, by which an undo and a bookmark know them."""
    free, ids, groups = list(old), dict[str, str](), dict[Group, str]()
    for new in found:
        if same := next((one for one in free if _holds_middle(one, new) and _holds_middle(new, one)), None):
            free.remove(same)
            ids[new.id] = new.id if same.id in taken else same.id
            if same.group.id not in groups.values():
                groups.setdefault(new.group, same.group.id)
    return [
        replace(new, id=ids.get(new.id, new.id), group=replace(new.group, id=groups.get(new.group, new.group.id)))
        for new in found
    ]


def _holds_middle(outer: LineEntry, inner: LineEntry) -> bool:
    return contains(outer.line.quad, centre_of(inner.line.quad))


def _in_old_blocks(draft: Draft, found: list[LineEntry]) -> list[LineEntry]:
    """Word by word, since the new lines may run across the user's blocks, and their cells mean nothing there."""
    taken: dict[str, list[Word]] = defaultdict(list)
    strays: list[LineEntry] = []
    for new in found:
        over = [old for old in draft.entries if _overlap(old, new)]
        for word in new.line.words:
            if owners := [old for old in over if _holds(old.line.quad, word)]:
                taken[min(owners, key=lambda old: _distance(word.quad, old.line.quad)).id].append(word)
        strays += _remains(new, [old.line.quad for old in over])
    entries = [
        old if old.settled or old.placed or old.id not in taken else _with_new_words(old, taken[old.id])
        for old in draft.entries
    ]
    _insert_blocks(entries, strays, found)
    return entries


def _with_new_words(old: LineEntry, words: list[Word]) -> LineEntry:
    words = sorted(words, key=lambda word: fraction_at(old.line.quad, centre_of(word.quad)))
    return fitted(old.with_words([replace(word, cell=None) for word in words]), old)


def with_region(draft: Draft, page: Page, again: Collection[str] = (), earlier: Iterable[LineEntry] = ()) -> Draft:
    """`page` is what was read in a part of the page. It adds the words that lie where the draft has none.

    In the lines whose ids are in `again`, it also replaces words. No word goes unless another takes its place.
    `earlier` are the lines as they were when the reading was asked for: one that is deleted since stays deleted.
    """
    renewed = {entry.id for entry in draft.entries if entry.id in again and not entry.settled}
    staying = [entry for entry in draft.entries if entry.id not in renewed]
    staying += [entry for entry in earlier if not draft.entry(entry.id)]
    taken = [part.quad for entry in staying for part in ([entry.line] if entry.settled else entry.line.words)]
    found = without_marked(draft, _entries(page))
    fresh = [part for new in found for part in _remains(new, taken, _meets)]
    covers = [word.quad for new in fresh for word in new.line.words]
    entries: list[LineEntry] = []
    for old in draft.entries:
        over = [] if old.settled else [new for new in fresh if _overlap(old, new)]
        kept = [w for w in old.line.words if old.id not in renewed or not any(_meets(quad, w) for quad in covers)]
        if not over and len(kept) == len(old.line.words):
            entries.append(old)
        elif len(over) > 1 and height_of(old.line.quad) > STACKED * max(height_of(new.line.quad) for new in over):
            # Rows that were taken for one.
            entries += [*([old.around(kept)] if kept else []), *(fitted(new, old) for new in over)]
        elif words := [*kept, *(word for new in over for word in new.line.words)]:
            entries.append(old.around(list(_with_new_words(old, words).line.words)))
        fresh = [new for new in fresh if new not in over]
    _insert_blocks(entries, fresh, found)
    return replace(draft, entries=tuple(entries))


def with_drawn_line(draft: Draft, drawn: LineEntry) -> Draft:
    """It takes the place of the words beneath it. Over a line that the user typed, it only adds what is beside it."""
    settled = [entry.line.quad for entry in draft.entries if entry.settled and _overlap(entry, drawn)]
    waiting = _remains(drawn, settled) if settled else [drawn]
    entries: list[LineEntry] = []
    for old in draft.entries:
        if old.settled or not _overlap(old, drawn):
            entries.append(old)
            continue
        row = [*_remains(old, [drawn.line.quad]), *(fitted(new, old) for new in waiting)]
        entries += sorted(row, key=lambda entry: fraction_at(old.line.quad, centre_of(entry.line.quad)))
        waiting = []
    if waiting:
        _insert(entries, waiting)
    return replace(draft, entries=tuple(entries))


def with_line(entry: LineEntry, line: Line | None) -> LineEntry:
    """One line, read again within its outline."""
    if entry.settled:
        return entry
    return fitted(replace(entry, line=replace(line or Line((), 0.0, entry.line.quad), quad=entry.line.quad)), entry)


def upright_turns(page: Page) -> int:
    """The quarter turns clockwise that show most of its text the right way up."""
    direction = main_direction([direction_of(line.quad) for line in page.lines])
    return max(range(4), key=lambda turns: (direction * 1j**turns).real)


def _entries(page: Page) -> list[LineEntry]:
    groups = [Group.of(block) for block in page.blocks]
    return [LineEntry(line, group) for block, group in zip(page.blocks, groups, strict=True) for line in block.lines]


def _overlap(first: LineEntry, second: LineEntry) -> bool:
    def holds(outer: LineEntry, inner: LineEntry) -> bool:
        quads = [word.quad for word in inner.line.words] or [inner.line.quad]
        return any(contains(outer.line.quad, centre_of(quad)) for quad in quads)

    return holds(first, second) or holds(second, first)


def _holds(quad: Quad, word: Word) -> bool:
    return contains(quad, centre_of(word.quad))


def _meets(quad: Quad, word: Word) -> bool:
    """Two readings of the same ink may part it into words differently."""
    thirds = (centre_of(stretch(word.quad, at / 3, (at + 1) / 3)) for at in range(3))
    reach = sum(abs(direction_of(one)) + height_of(one) for one in (quad, word.quad)) / 2
    near = abs(centre_of(quad) - centre_of(word.quad)) < reach
    return near and (contains(word.quad, centre_of(quad)) or any(contains(quad, third) for third in thirds))


def _remains(entry: LineEntry, covers: list[Quad], covering: Callable[[Quad, Word], bool] = _holds) -> list[LineEntry]:
    """The runs of its words that none of the quads covers."""
    runs: list[list[Word]] = [[]]
    for word in entry.line.words:
        if any(covering(quad, word) for quad in covers):
            runs.append([])
        else:
            runs[-1].append(word)
    if len(runs) == 1:
        return [entry] if runs[0] else []
    return [LineEntry(entry.line, entry.group).around(run) for run in runs if run]


def _insert_blocks(entries: list[LineEntry], fresh: list[LineEntry], found: list[LineEntry]) -> None:
    """`fresh` is what is new of the lines that were `found`. A block that is all new stays a block."""
    partly_known = {new.group for new in found if new not in fresh}
    for group, run in groupby(fresh, lambda new: new.group):
        for block in ([new] for new in run) if group in partly_known else [list(run)]:
            _insert(entries, block)


def _insert(entries: list[LineEntry], new: list[LineEntry]) -> None:
    """Next to the nearest line: before it if the new ones begin above it, or to its left on the same row."""
    if not entries:
        entries += new
        return
    quad = new[0].line.quad
    at = min(range(len(entries)), key=lambda i: _distance(quad, entries[i].line.quad))
    near = entries[at]
    offset = (centre_of(quad) - centre_of(near.line.quad)) / unit(direction_of(near.line.quad))
    height = height_of(near.line.quad)
    step = 1 if (offset.real if abs(offset.imag) < height / 2 else offset.imag) > 0 else -1
    reach = {"table": 0.5, "paragraph": 2, "heading": 0.5}[near.group.kind]  # in heights, to be part of its block
    if len(new) == 1 and abs(offset.imag) < reach * height:
        new = [fitted(new[0], near)]
    else:  # a block of its own, which must not cut another in two
        while 0 <= at + step < len(entries) and entries[at + step].group == near.group:
            at += step
    at += step > 0
    entries[at:at] = new


def _distance(first: Quad, second: Quad) -> float:
    """Between two lines, counting nothing along them where they overlap."""
    offset = (centre_of(first) - centre_of(second)) / unit(direction_of(second))
    apart = max(abs(offset.real) - (abs(direction_of(first)) + abs(direction_of(second))) / 2, 0)
    return math.hypot(apart, offset.imag)
