"""Parts of a page that the user marked as a picture or to be ignored. No reading puts text in them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..document import Figure, Quad
from ..geometry import centre_of, to_quad
from .draft import Area, AreaKind, Draft, LineEntry
from .quads import contains
from .tables import closed_up


def area_over(draft: Draft, quad: Quad, kind: AreaKind) -> Area:
    a, b, c, d = ((round(x / draft.size[0], 5), round(y / draft.size[1], 5)) for x, y in quad)
    return Area(kind, (a, b, c, d))


def quad_of(draft: Draft, area: Area) -> Quad:
    """In the draft's pixels."""
    return to_quad(np.multiply(area.outline, draft.size))


def turned(area: Area, turns: int) -> Area:
    """On a page that lies so many quarter turns further clockwise."""
    for _ in range(turns % 4):
        a, b, c, d = ((round(1 - y, 5), x) for x, y in area.outline)
        area = replace(area, outline=(a, b, c, d))
    return area


def with_area(draft: Draft, area: Area, sparing: bool = False) -> Draft:
    """The words in it go. If `sparing`, as on a page that is out of sight, typed and confirmed lines stay."""
    return cleared(replace(draft, areas=(*draft.areas, area)), area, sparing)


def cleared(draft: Draft, area: Area, sparing: bool) -> Draft:
    quads = [quad_of(draft, area)]
    entries = (entry if sparing and entry.settled else _outside(entry, quads) for entry in draft.entries)
    return closed_up(draft, replace(draft, entries=tuple(filter(None, entries))))


def without_marked(draft: Draft, entries: Iterable[LineEntry]) -> list[LineEntry]:
    """What the draft's areas leave of a new reading."""
    quads = [quad_of(draft, area) for area in draft.areas]
    return [rest for entry in entries if (rest := _outside(entry, quads))]


def figures_of(draft: Draft) -> tuple[Figure, ...]:
    """Those that were found, unless an area lies over them, and those that were marked."""
    marked = [(area.kind, quad_of(draft, area)) for area in draft.areas]
    found = (one for one in draft.figures if not any(contains(quad, centre_of(one.quad)) for _, quad in marked))
    return (*found, *(Figure(quad) for kind, quad in marked if kind == "picture"))


def _outside(entry: LineEntry, quads: list[Quad]) -> LineEntry | None:
    parts = entry.line.words or [entry.line]
    free = [not any(contains(quad, centre_of(part.quad)) for quad in quads) for part in parts]
    if all(free) or not any(free):
        return entry if free[0] else None
    words = [word for word, stays in zip(entry.line.words, free, strict=True) if stays]
    return replace(entry.around(words), typed=entry.settled, confirmed=False)
