"""Has a searchable PDF made in a decoding process, since that takes the input apart again."""

import io
from collections.abc import Callable, Collection, Iterator
from itertools import count, takewhile
from typing import IO, Any

from ...document import Page
from ...errors import InputError
from ...isolation.limits import DecodingFailed, Limits
from ...isolation.pool import POOL
from ...load.input_file import InputFile
from ..origin import Origin

_BLOCK = 1 << 20  # bytes sent at a time


def write_pdf(pages: Collection[Page], origin: Origin, out: IO[bytes]) -> None:
    """A PDF keeps all its pages, whichever of them were read."""
    file, limits, remaining = origin.file, Limits(held=origin.file.bytes_held), iter(())

    def page_at(place: int) -> Page | None:
        nonlocal remaining
        remaining = remaining if place else iter(pages)
        if page := next(remaining, None):
            limits.pixels = max(limits.pixels, page.width * page.height)
        return page

    file.check()
    try:
        POOL.run(_write, file, origin.password, callbacks=(page_at, out.write, origin.warn), limits=limits)
    except DecodingFailed as error:
        raise InputError(file.path, f"adding text to it {error}") from error
    finally:
        file.check()


def _write(
    file: InputFile,
    password: str | None,
    page_at: Callable[[int], Page | None],
    write: Callable[[bytes], int],
    warn: Callable[[str], None],
) -> None:
    from .searchable import make_searchable

    def pages() -> Iterator[Page]:
        return filter(None, takewhile(bool, map(page_at, count())))

    with io.BufferedWriter(_Sender(write), _BLOCK) as out:
        make_searchable(pages, Origin(file, file.path.name, password, warn=warn), out)


class _Sender(io.RawIOBase):
    def __init__(self, send: Callable[[bytes], int]) -> None:
        self._send = send

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._send(bytes(data))
        return len(data)
