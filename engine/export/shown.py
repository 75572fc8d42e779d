"""The pages as an export shows them: straightened, cleaned and parted if that was asked for."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, Literal

from ..document import Page
from .origin import Origin

if TYPE_CHECKING:
    import numpy as np

    from ..load.pages import PageFile

Shows = Literal["pages", "figures", "text"]  # what a format has of a page


@dataclass(frozen=True)
class ShownPage:
    page: Page  # in the pixels below, and with its number in its file
    origin: Origin
    pixels: "Callable[[], np.ndarray]"  # uint8, grey or RGB; to be called before the next page is taken
    changed: bool = False  # from the file's
    turned: tuple[Page, int] | None = None  # the file's page and its quarter turns, if they are the only change
    stored: float = math.inf  # about the bytes that it takes in its file
    born_digital: bool = False  # known only if its looks were to change


def shown_pages(parts: Iterable[tuple[Iterable[Page], Origin]], shows: Shows = "pages") -> Iterator[ShownPage]:
    """A page is decoded again only where its pixels are needed."""
    for pages, origin in parts:
        with ExitStack() as stack:
            file = cache(partial(_open, origin, stack))
            for page in pages:
                yield from _shown(page, origin, file, shows)


def _shown(page: Page, origin: Origin, file: "Callable[[], PageFile]", shows: Shows) -> Iterator[ShownPage]:
    options, given = origin.options, origin.transforms.get(page.number)
    image = cache(lambda: file().page(page.number - 1))
    seen = shows == "pages" or (shows == "figures" and options.pictures and bool(page.figures))
    reshaped = shows != "text" and (options.clean or (given is not None and not given.is_identity))
    changes = options.split_spreads or reshaped or (seen and (options.colour, options.quality) != ("keep", "original"))
    if not changes and not (options.skip_blank and _may_be_blank(page)):
        yield ShownPage(page, origin, lambda: image().pixels)
        return
    from ..clean.stage import clean_page, is_born_digital

    results = clean_page(image(), page, options, given, seen=seen)
    lost = sum(len(line.words) for line in page.lines) - sum(len(line.words) for r in results for line in r.page.lines)
    if results and lost > 0:
        origin.warn(f"page {page.number}: {lost} word{'s' * (lost > 1)} beside the paper left out")
    data = origin.file.data
    stored = (len(data) if isinstance(data, bytes) else data.stat().st_size) / len(file())
    for result in results:
        turned = (page, result.transform.turns % 4) if result.only_turned else None
        pixels = partial(getattr, result, "pixels")
        yield ShownPage(result.page, origin, pixels, result.changed, turned, stored, is_born_digital(image(), page))


def _may_be_blank(page: Page) -> bool:
    from ..clean.blank import has_words

    return not has_words(page)


def _open(origin: Origin, stack: ExitStack) -> "PageFile":
    from ..load.pages import PageFile

    origin.file.check()
    return stack.enter_context(PageFile(origin.file, origin.password))
