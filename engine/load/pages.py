"""Opens a file, whatever its name says, as pages that are decoded one at a time in another process."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np

from ..document import Line
from ..errors import InputError, PageError
from ..isolation.limits import DecodingFailed, Limits
from ..isolation.pool import POOL
from .decoded import Reserve, Wanted
from .decoding import FileToDecode, close_kept, count_pages, decode_page
from .input_file import InputFile

R = TypeVar("R")
_SERIALS = count(1)
_EVERYTHING = Wanted()


@dataclass(frozen=True)
class PageImage:
    pixels: np.ndarray  # uint8, grey (h, w) or RGB (h, w, 3), as the user sees the page
    dpi: float | None = None
    lines: tuple[Line, ...] = ()  # a PDF's own text
    textless: np.ndarray | None = None  # the page without that text, if `pixels` shows it
    warnings: tuple[str, ...] = ()
    complete: bool = False  # `lines` is all of its text, so `textless` is not searched, and may be smaller


class PageFile:
    """Safe to use from several threads. Raises InputError, which for one bad page among others is a PageError."""

    def __init__(self, file: InputFile, password: str | None = None) -> None:
        self.file, self.closed = file, False
        place = file.data if isinstance(file.data, Path) else None
        self._opening = FileToDecode(next(_SERIALS), file.path, place, file.is_pdf, password)
        self._given_up: dict[int, str] = {}  # causes by page; the window asks for each page several times
        try:
            self._count = self._run(count_pages, limits=Limits(held=file.bytes_held))
        except DecodingFailed as error:
            raise InputError(file.path, f"the file {error}") from error
        finally:
            file.check()

    def __len__(self) -> int:
        return self._count

    def page(self, index: int, wanted: Wanted = _EVERYTHING, reserve: Reserve = lambda pixels: None) -> PageImage:
        limits, keeps = Limits(held=self.file.bytes_held), self._opening.serial if self._count > 1 else None

        def sized(pixels: int) -> None:
            limits.pixels = pixels
            reserve(pixels)

        if index in self._given_up:
            raise PageError(self.file.path, self._given_up[index])
        try:
            page = self._run(decode_page, index, wanted, more=(sized,), limits=limits, keeps=keeps)
        except CancelledError:
            raise InputError(self.file.path, "was closed before this page was read") from None
        except DecodingFailed as error:
            cause = self._given_up[index] = f"page {index + 1} {error}"
            raise PageError(self.file.path, cause) from error
        except InputError as error:
            place = f"page {index + 1}: " * (self.file.is_pdf or self._count > 1)
            raise PageError(self.file.path, place + error.cause) from error
        finally:
            if self.closed:
                self.release()  # again, for the process that was busy
            self.file.check()
        textless = page.textless.to_array() if page.textless else None
        return PageImage(page.raster.to_array(), page.dpi, page.lines, textless, page.warnings, page.complete)

    def release(self) -> None:
        """Lets go of the file, until another page is asked for. On Windows it cannot be moved before."""
        POOL.release(self._opening.serial, close_kept)

    def close(self) -> None:
        """Also stops the decoding of its pages in other threads."""
        self.closed = True
        self.release()

    def _run(self, function: Callable[..., R], *arguments: object, more: tuple[Reserve, ...] = (), **how: Any) -> R:
        if self.closed:
            raise CancelledError
        callbacks = (lambda: self.file.data, *more)
        return POOL.run(function, self._opening, *arguments, callbacks=callbacks, cancelled=lambda: self.closed, **how)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()
