"""The pages as an export shows them: straightened, cleaned and parted if that was asked for."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TYPE_CHECKING

from ..document import Page
from .origin import Origin

if TYPE_CHECKING:
    import numpy as np

    from ..load.pages import PageFile


@dataclass(frozen=True)
class ShownPage:
    page: Page  # in the pixels below, and with its number in its file
    origin: Origin
    pixels: "Callable[[], np.ndarray]"  # uint8, grey or RGB; to be called before the next page is taken
    changed: bool = False  # from the file's
    turned: tuple[Page, int] | None = None  # the file's page and its quarter turns, if they are the only change
    stored: float = math.inf  # about the bytes that it takes in its file
    born_digital: bool = False  # known only if its looks were to change


def shown_pages(parts: Iterable[tuple[Iterable[Page], Origin]], *, text_only: bool = False) -> Iterator[ShownPage]:
    """A page is decoded again only where its pixels are needed. With `text_only`, its looks do not matter."""
    for pages, origin in parts:
        with ExitStack() as stack:
            file = cache(partial(_open, origin, stack))
            for page in pages:
                yield from _shown(page, origin, file, text_only)


def _shown(page: Page, origin: Origin, file: "Callable[[], PageFile]", text_only: bool) -> Iterator[ShownPage]:
    options, given, image = (
        origin.options,
        origin.transforms.get(page.number),
        cache(lambda: file().page(page.number - 1)),
    )
    looks = (
        options.clean or (options.colour, options.quality) != ("keep", "original") or (given and not given.is_identity)
    )
    if not (options.split_spreads or options.skip_blank or (looks and not text_only)):
        yield ShownPage(page, origin, lambda: image().pixels)
        return
    from ..clean.blank import has_words
    from ..clean.stage import clean_page, is_born_digital

    if not (options.split_spreads or (looks and not text_only)) and has_words(page):
        yield ShownPage(page, origin, lambda: image().pixels)
        return
    results = clean_page(image(), page, replace(options, colour="keep") if text_only else options, given)
    lost = sum(len(line.words) for line in page.lines) - sum(len(line.words) for r in results for line in r.page.lines)
    if results and lost > 0:
        origin.warn(f"page {page.number}: {lost} word{'s' * (lost > 1)} beside the paper left out")
    data = origin.file.data
    stored = (len(data) if isinstance(data, bytes) else data.stat().st_size) / len(file())
    for result in results:
        turned = (page, result.transform.turns % 4) if result.only_turned else None
        pixels = partial(getattr, result, "pixels")
        yield ShownPage(result.page, origin, pixels, result.changed, turned, stored, is_born_digital(image(), page))


def _open(origin: Origin, stack: ExitStack) -> "PageFile":
    from ..load.pages import PageFile

    origin.file.check()
    return stack.enter_context(PageFile(origin.file, origin.password))
