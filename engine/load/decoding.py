"""What a decoding process is asked to do. It keeps the last file of several pages open, as the next page is in it."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from ..allocator import hand_back
from .decoded import DecodedPage, Pages, Reserve, Wanted
from .input_file import open_data

Fetch = Callable[[], bytes]


@dataclass(frozen=True)
class FileToDecode:
    serial: int  # tells it from every other of the parent's
    path: Path  # for messages
    place: Path | None  # if None the content is fetched, and only by a process that does not have it open
    is_pdf: bool
    password: str | None


_closing = ExitStack()
_kept: dict[int, Pages] = {}


def preload(pdfs: bool = False) -> None:
    """What the commonest files need."""
    from PIL import Image

    from . import images  # noqa: F401

    if pdfs:
        from . import pdf  # noqa: F401
    Image.preinit()
    hand_back(32 << 20, 64 << 20)  # faulting each page's pixels in anew takes as long as rendering them


def count_pages(opening: FileToDecode, fetch: Fetch) -> int:
    with ExitStack() as stack:
        return len(_open(opening, fetch, stack))


def decode_page(opening: FileToDecode, index: int, wanted: Wanted, fetch: Fetch, reserve: Reserve) -> DecodedPage:
    try:
        if opening.serial not in _kept:
            close_kept()
            _kept[opening.serial] = _open(opening, fetch, _closing)
        return _kept[opening.serial].page(index, wanted, reserve)
    finally:
        if len(_kept.get(opening.serial, ())) < 2:
            close_kept()


def close_kept() -> None:
    _kept.clear()
    _closing.close()


def _open(opening: FileToDecode, fetch: Fetch, stack: ExitStack) -> Pages:
    file = stack.enter_context(open_data(opening.place or fetch(), opening.path))
    if opening.is_pdf:
        from .pdf import PdfPages

        return stack.enter_context(closing(PdfPages(file, opening.path, opening.password)))
    from .images import ImagePages

    return stack.enter_context(closing(ImagePages(file, opening.path)))
