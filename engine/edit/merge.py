"""Applies a change to a page that may have changed in other ways since: by a reading, or in another window."""

from dataclasses import dataclass, replace

from ..document import Line
from ..geometry import rectangle
from .areas import cleared
from .corners import with_corners
from .draft import Draft, LineEntry, new_id

_NO_LINE = Line((), 0.0, rectangle(0, 0, 1, 1))


@dataclass(frozen=True)
class Change:
    before: Draft
    after: Draft

    @classmethod
    def between(cls, before: Draft, after: Draft) -> "Change":
        """Holds only the lines that differ where that is enough, as a replacement may touch hundreds of pages."""
        if before.corners != after.corners:
            return cls(before, after)
        if _order(before) != _order(after):  # the others then hold only their places
            new = _by_id(after)
            same = {e.id: LineEntry(_NO_LINE, e.group, e.id) for e in before.entries if e == new.get(e.id)}
            return cls(*(replace(d, entries=tuple(same.get(e.id, e) for e in d.entries)) for d in (before, after)))
        pairs = [(old, new) for old, new in zip(before.entries, after.entries, strict=True) if old != new]
        olds, news = tuple(old for old, _ in pairs), tuple(new for _, new in pairs)
        return cls(replace(before, entries=olds), replace(after, entries=news))

    def reversed(self) -> "Change":
        return Change(self.after, self.before)

    def apply(self, current: Draft) -> Draft:
        """Nothing that was typed is lost: where both sides retyped a line, it is there twice."""
        fields = ("corners", "turns", "warnings", "read_with", "language", "arranged")
        changed = {n: getattr(self.after, n) for n in fields if getattr(self.after, n) != getattr(self.before, n)}
        corners = changed.pop("corners", current.corners)
        current = with_corners(current.sized(self.after.width, self.after.height, self.after.dpi), corners)
        after = with_corners(self.after.sized(current.width, current.height, current.dpi), corners)
        if self.before.figures != self.after.figures:
            changed["figures"] = after.figures
        if self.before.areas != self.after.areas:
            known = {area.id for area in (*self.before.areas, *self.after.areas)}
            changed["areas"] = (*after.areas, *(area for area in current.areas if area.id not in known))
        before, unmapped = _by_id(self.before), _by_id(self.after)
        ours, theirs = _by_id(after), _by_id(current)
        lines: dict[str, list[LineEntry]] = {}
        for id in ours.keys() | theirs.keys():
            if before.get(id) == unmapped.get(id):
                lines[id] = [theirs[id]] if id in theirs else []
            else:
                lines[id] = _resolved(before.get(id), ours.get(id), theirs.get(id))
        if _order(self.before) == _order(self.after):
            order = _woven(list(theirs), list(ours))
        else:
            order = _woven(list(ours), list(theirs))
        merged = replace(current, entries=tuple(entry for id in order for entry in lines[id]), **changed)
        return merged if current.read_with == self.before.read_with else _after_reading(current, merged)


def _after_reading(current: Draft, merged: Draft) -> Draft:
    """The page was read between a change to its areas and now, so the change knows nothing of the words in them."""
    old, new = ({area.id for area in draft.areas} for draft in (current, merged))
    for area in (area for area in merged.areas if area.id not in old):
        merged = cleared(merged, area, sparing=True)
    return replace(merged, read_with="") if old - new else merged


def _resolved(base: LineEntry | None, ours: LineEntry | None, theirs: LineEntry | None) -> list[LineEntry]:
    if theirs is None:
        return [ours] if ours and (base is None or ours.settled) else []
    if theirs.confirmed and not (base and base.confirmed) and not (ours and ours.settled):
        return [theirs]
    retyped = theirs.typed and (base is None or theirs.text != base.text)
    if not retyped or (ours and ours.text == theirs.text):
        return [ours] if ours else []
    if ours and ours.typed and (base is None or ours.text != base.text):
        return [ours, replace(theirs, id=new_id())]
    return [theirs]


def _woven(order: list[str], other: list[str]) -> list[str]:
    """`order`, with each id that only `other` has after the one that it follows there."""
    known = set(order)
    for at, id in enumerate(other):
        if id not in known:
            order.insert(order.index(other[at - 1]) + 1 if at else 0, id)
    return order


def _order(draft: Draft) -> list[str]:
    return [entry.id for entry in draft.entries]


def _by_id(draft: Draft) -> dict[str, LineEntry]:
    return {entry.id: entry for entry in draft.entries}
