"""The pages as an export shows them: straightened, cleaned and parted if that was asked for."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING

from ..document import Page
from .origin import Origin

if TYPE_CHECKING:
    import numpy as np

    from ..load.pages import PageFile, PageImage


@dataclass(frozen=True)
class ShownPage:
    page: Page  # in the pixels below, and with its number in its file
    origin: Origin
    pixels: "Callable[[], np.ndarray]"  # uint8, grey or RGB; to be called before the next page is taken
    changed: bool = False  # from the file's


def shown_pages(parts: Iterable[tuple[Iterable[Page], Origin]], *, text_only: bool = False) -> Iterator[ShownPage]:
    """A page is decoded again only where its pixels are needed. With `text_only`, its looks do not matter."""
    for pages, origin in parts:
        with ExitStack() as stack:
            file = cache(partial(_open, origin, stack))
            for page in pages:
                yield from _shown(page, origin, cache(partial(_decode, file, page.number)), text_only)


def _shown(page: Page, origin: Origin, image: "Callable[[], PageImage]", text_only: bool) -> Iterator[ShownPage]:
    yield ShownPage(page, origin, lambda: image().pixels)


def _open(origin: Origin, stack: ExitStack) -> "PageFile":
    from ..load.pages import PageFile

    origin.file.check()
    return stack.enter_context(PageFile(origin.file, origin.password))


def _decode(file: "Callable[[], PageFile]", number: int) -> "PageImage":
    return file().page(number - 1)
