"""Reads parts of a page again, into its draft. `image` is always the page as the draft's corners straighten it."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

import cv2

from ..document import Line, Page, Quad
from ..geometry import bounds, direction_of, height_of
from ..layout.arrange import as_table
from ..load.pages import PageImage
from ..reader import Reader
from .draft import Draft, LineEntry
from .readings import with_drawn_line, with_line, with_region
from .tables import as_one_table

Taking = Callable[[Draft], Draft]  # takes a reading into the draft as it is by then, since the user does not wait
_LOOSEST = 1.6  # a box up to this many times as high as the text in it is taken for that line's outline


def read_lines(entries: Iterable[LineEntry], image: PageImage, reader: Reader) -> Taking:
    """A line that has changed again by then is left as it is."""
    read = {entry: with_line(entry, reader.read_line(image, entry.line.quad)) for entry in entries}
    return lambda draft: replace(draft, entries=tuple(read.get(entry, entry) for entry in draft.entries))


def read_among(
    box: Quad, image: PageImage, reader: Reader, entries: Collection[LineEntry], again: Collection[str] = ()
) -> Taking:
    """A part of the page that has some of the `entries`. Only those in `again` change, and the rest are added to."""
    page = _read_region(box, image, reader)
    return lambda draft: with_region(draft, page, again, entries)


def _read_region(box: Quad, image: PageImage, reader: Reader) -> Page:
    left, top, right, bottom = (max(round(edge), 0) for edge in bounds(box))
    return reader.read_region(image, (left, top, right, bottom))


def read_box(box: Quad, image: PageImage, reader: Reader, one_line: bool = False) -> Taking:
    """`box` has its sides along the page's, and starts at the top left as the user sees it."""
    if not one_line:
        page = _read_region(box, image, reader)
        if page.lines and height_of(box) > _LOOSEST * max(height_of(line.quad) for line in page.lines):
            return lambda draft: with_region(draft, page)
    line = reader.read_line(image, box)
    if not one_line and not (line and line.confidence > 0.5) and abs(direction_of(box)) < 3 * height_of(box):
        return lambda draft: draft  # a picture, or blank paper
    return lambda draft: with_drawn_line(draft, LineEntry(replace(line or Line((), 0.0, box), quad=box), placed=True))


def find_table(entries: Collection[LineEntry], lines: list[Line], image: PageImage) -> Taking:
    """`lines` are those of the entries. If one of these has changed by then, the draft is left as it is."""
    block = as_table(lines, image.pixels if image.pixels.ndim == 2 else cv2.cvtColor(image.pixels, cv2.COLOR_RGB2GRAY))
    ids = {entry.id for entry in entries}
    return lambda draft: as_one_table(draft, ids, block) if set(entries) <= set(draft.entries) else draft
