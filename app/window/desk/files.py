"""The open files and their pixels. Only for other threads than the window's."""

import threading
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Self

from ....engine.errors import InputError
from ....engine.files import digest

if TYPE_CHECKING:
    from ....engine.load.pages import PageFile, PageImage


@dataclass(eq=False)
class OpenFile:
    path: Path
    password: str | None
    count: int  # of pages
    document: str  # its name in the library
    state: tuple[int, int]  # see `_state`

    @classmethod
    def open(cls, path: Path, password: str | None) -> Self:
        from ....engine.load.pages import PageFile

        with PageFile(path, password) as file:
            return cls(path.absolute(), password, len(file), digest(path), _state(path))

    @property
    def pages(self) -> list["PageRef"]:
        return [PageRef(self, number) for number in range(1, self.count + 1)]

    def check(self) -> None:
        """Another file's pixels must never get this one's corrections."""
        try:
            if (state := _state(self.path)) != self.state and digest(self.path) != self.document:
                raise InputError(self.path, "has changed since it was opened; open it again")
        except OSError as error:
            raise InputError(self.path, "is no longer there; open it in its new place to go on") from error
        self.state = state


class PageRef(NamedTuple):
    file: OpenFile
    number: int

    @property
    def key(self) -> tuple[str, int]:
        return self.file.document, self.number


class Pixels:
    """Keeps the last file open, and the last two pages decoded, since each is shown, read and made a thumbnail of."""

    def __init__(self) -> None:
        self._lock, self._decode = threading.Lock(), lru_cache(2)(self._decode_anew)
        self._open: tuple[OpenFile, PageFile] | None = None

    def image(self, page: PageRef) -> "PageImage":
        with self._lock:
            return self._decode(page)

    def release(self) -> None:
        with self._lock:
            self._decode.cache_clear()
            self._close_file()

    def _decode_anew(self, page: PageRef) -> "PageImage":
        from ....engine.load.pages import PageFile

        page.file.check()
        if not self._open or self._open[0] is not page.file:
            self._close_file()
            self._open = page.file, PageFile(page.file.path, page.file.password)
        return self._open[1].page(page.number - 1)

    def _close_file(self) -> None:
        if self._open:
            self._open[1].close()
        self._open = None


def _state(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
