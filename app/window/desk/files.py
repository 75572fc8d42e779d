"""The open files and their pixels. Only for other threads than the window's."""

import threading
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Self

from ....engine.load.input_file import InputFile

if TYPE_CHECKING:
    from ....engine.load.pages import PageFile, PageImage

_IDLE_SECONDS = 1.0


@dataclass(eq=False)
class OpenFile:
    path: Path
    password: str | None
    count: int  # of pages
    document: str  # its name in the library
    page_file: "PageFile"  # it refuses another file's pixels, which must never get this one's corrections
    forgotten: bool = False  # so a reading that is under way must not put it back in the library

    @classmethod
    def open(cls, path: Path, password: str | None) -> Self:
        from ....engine.load.pages import PageFile

        pages = PageFile(file := InputFile.at(path), password)
        return cls(path.absolute(), password, len(pages), file.digest, pages)

    @property
    def pages(self) -> list["PageRef"]:
        return [PageRef(self, number) for number in range(1, self.count + 1)]


class PageRef(NamedTuple):
    file: OpenFile
    number: int

    @property
    def key(self) -> tuple[str, int]:
        return self.file.document, self.number


class Pixels:
    """Keeps the last two pages decoded, since each is shown, read and made a thumbnail of."""

    def __init__(self) -> None:
        self._decode = lru_cache(2)(self._decode_anew)
        # A lock for each page, so that one that is slow to decode holds up no other.
        self._locks: dict[PageRef, threading.Lock] = {}
        self._used: set[PageFile] = set()
        self._idle = threading.Timer(_IDLE_SECONDS, self._let_go)

    def image(self, page: PageRef) -> "PageImage":
        with self._locks.setdefault(page, threading.Lock()):
            return self._decode(page)

    def release(self) -> None:
        self._decode.cache_clear()
        self._locks = {}
        self._idle.cancel()
        self._let_go()
        self._used.clear()

    def _let_go(self) -> None:
        """A decoder keeps its file open for the next page, and on Windows an open file cannot be moved or replaced."""
        for file in self._used.copy():
            file.release()

    def _decode_anew(self, page: PageRef) -> "PageImage":
        self._used.add(page.file.page_file)
        try:
            return page.file.page_file.page(page.number - 1)
        finally:
            self._idle.cancel()
            self._idle = idle = threading.Timer(_IDLE_SECONDS, self._let_go)
            idle.daemon = True
            idle.start()
