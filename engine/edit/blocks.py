"""The blocks of a draft: their roles, and the order in which they are read."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import chain, groupby

from ..document import Quad, Role
from ..geometry import direction_of, enclose
from .draft import Draft, Group, LineEntry


def blocks_of(entries: Iterable[LineEntry]) -> list[list[LineEntry]]:
    return [list(run) for _, run in groupby(entries, lambda entry: entry.group)]


def block_with(draft: Draft, id: str) -> list[LineEntry]:
    return next(block for block in blocks_of(draft.entries) if any(entry.id == id for entry in block))


def outline_of(entries: Sequence[LineEntry]) -> Quad:
    return enclose((entry.line.quad for entry in entries), sum(direction_of(entry.line.quad) for entry in entries))


def with_role(draft: Draft, ids: Collection[str], role: Role, level: int = 0) -> Draft:
    """Of the lines alone, which part from the rest of their blocks. `tables` makes and unmakes tables."""
    entries, code = list[LineEntry](), Group(role="code")  # one block, so that its parts keep their depths
    for block in blocks_of(draft.entries):
        old = block[0].group
        runs = [(chosen, list(run)) for chosen, run in groupby(block, lambda entry: entry.id in ids)]
        same = (old.role, old.level) == (role, level) and (role != "code" or {entry.id for entry in block} >= set(ids))
        if old.kind == "table" or same or not any(chosen for chosen, _ in runs):
            entries += block
            continue
        for chosen, run in runs:
            group = Group(role=role, level=level) if chosen else Group(role=old.role, level=old.level)
            group = code if chosen and role == "code" else group
            entries += (replace(entry, group=group) for entry in run)
    return draft.arranged_as(entries)


def shifted_blocks(draft: Draft, ids: Collection[str], step: int) -> Draft:
    """The blocks that hold the lines, one place earlier (-1) or later (1) in the reading order."""
    blocks = blocks_of(draft.entries)[::-step]
    for at in range(1, len(blocks)):
        passed, moving = (any(entry.id in ids for entry in block) for block in blocks[at - 1 : at + 1])
        if moving and not passed:
            blocks[at - 1 : at + 1] = blocks[at], blocks[at - 1]
    return draft.arranged_as(chain(*blocks[::-step]))


def with_block_at(draft: Draft, id: str, place: int) -> Draft:
    """The block that holds the line, at a place in the reading order, from 0."""
    blocks = blocks_of(draft.entries)
    blocks.remove(own := block_with(draft, id))
    return draft.arranged_as(chain(*blocks[:place], own, *blocks[place:]))
