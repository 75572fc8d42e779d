"""The entry to the engine: files in, result trees out."""

import os
import threading
from collections.abc import Container, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import closing
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Self

import cv2
import numpy as np

from .budget import PixelBudget
from .config import Options, ReaderConfig, language_codes
from .device_choice import open_pipeline
from .document import Document, Line, Page, Quad
from .errors import PageError, UsageError
from .export.saving import Saver
from .isolation.pool import POOL
from .language.identify import identify
from .load.decoded import Reserve, Wanted
from .load.decoding import preload
from .load.input_file import InputFile
from .load.pages import PageFile, PageImage
from .load.sources import Readable, open_source
from .read_ahead import Results, read_ahead
from .recognise.recogniser import Recogniser
from .runtime import available_cores
from .transform import mapped
from .workers import Workers

_LOADING: dict[int, threading.Lock] = {}  # by process, since a fork may copy one that is held


class Reader:
    """Holds a model, so make one and use it for every file. It may be used from several threads.

    `model` is a model folder or "fast", by default the bundled one.
    `threads` is by default the number of cores.
    `words` are favoured where the reading is in doubt, and so is the text that the language model `lm` knows.
    `word_lm` is a KenLM model of words, used in place of the models of characters; it needs `inkread[wordlm]`.
    `language` is one ISO 639-1 code or several. By default it is found from each page.
    """

    def __init__(
        self,
        model: str | Path | None = None,
        *,
        threads: int | None = None,
        decoder: str = "auto",
        device: str = "auto",
        words: Sequence[str] = (),
        lm: str | Path | None = None,
        word_lm: str | Path | None = None,
        language: str | Sequence[str] = (),
    ) -> None:
        # Absolute, since a copy in another process loads them again. The name of one of the user's models stays.
        folder = None if model is None else Path(model).absolute() if Path(model).exists() else Path(model)
        lm, word_lm = (Path(path).absolute() if path else None for path in (lm, word_lm))
        words = (words,) if isinstance(words, str) else tuple(words)
        self.__setstate__(ReaderConfig(folder, threads, decoder, device, words, lm, word_lm, language_codes(language)))
        self._load()

    def __getstate__(self) -> ReaderConfig:
        return self.config

    def __setstate__(self, config: ReaderConfig) -> None:
        self.config, self._closed, self._process = config, False, None

    def _load(self) -> None:
        """Once in each process: threads and their locks do not survive a fork, and a pickle holds no networks."""
        if self._closed:
            raise UsageError("the reader has been closed")
        with _LOADING.setdefault(os.getpid(), threading.Lock()):
            if self._process != os.getpid():
                POOL.warm_up(preload)
                self._workers = Workers(self.config.threads or available_cores())
                self._budget, self._pipeline = PixelBudget(self._workers), open_pipeline(self.config, self._workers)
                self._process = os.getpid()

    @property
    def device(self) -> str:
        """The one that really runs the networks."""
        if self._process != os.getpid():
            self._load()
        return self._pipeline.lines.device

    def read(
        self,
        source: "Readable | None" = None,
        *,
        line: bool = False,
        pages: Container[int] | None = None,
        password: str | None = None,
        pdf_text: bool = True,
        path: "Readable | None" = None,
    ) -> Document:
        """Reads an image or a PDF, or raises InputError.

        `source` is a path, a file's bytes, a binary file, a PIL image, or a uint8 array that is grey or RGB. `path` is
        its earlier name. `line` says that the image is one cropped line or word. `pages` holds the page numbers to
        read, from 1. With `pdf_text` off, a PDF's own text is ignored and read from the pixels like the rest.
        """
        file, name = open_source(source, path)
        found = tuple(self._pages(file, Options(line, pages, password, pdf_text)))
        return Document(name, found, Saver(file, password))

    def iter_pages(
        self,
        source: "Readable | None" = None,
        *,
        line: bool = False,
        pages: Container[int] | None = None,
        password: str | None = None,
        pdf_text: bool = True,
        path: "Readable | None" = None,
    ) -> Iterator[Page]:
        """As `read`, but yields each page as it is ready, and holds only a few."""
        return self._pages(open_source(source, path)[0], Options(line, pages, password, pdf_text))

    def close(self) -> None:
        """Waits for the pages that are being read, and frees its threads and the idle decoding processes."""
        self._closed = True
        if self._process == os.getpid():
            self._workers.close()
        POOL.stop_idle()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    # The rest is for the window and the command line, and is not public.

    @cached_property
    def fingerprint(self) -> str:
        """Differs whenever its results could."""
        from .fingerprint import fingerprint

        return fingerprint(self.config, self.device)

    def start(self, image: PageImage, number: int = 1, *, line: bool = False) -> Future[Page]:
        self._load()
        return self._workers.start(partial(self._read_image, image, number, line))

    def read_region(self, image: PageImage, box: tuple[int, int, int, int]) -> Page:
        """Reads the part of a page within left, top, right and bottom. Quads are in the whole page's pixels."""
        left, top, right, bottom = box
        page = self.start(PageImage(image.pixels[top:bottom, left:right])).result()
        moved = partial(mapped, mapping=lambda corners: np.add(corners, (left, top)))
        page = replace(page, blocks=tuple(map(moved, page.blocks)), figures=tuple(map(moved, page.figures)))
        return replace(page, width=image.pixels.shape[1], height=image.pixels.shape[0], dpi=image.dpi)

    def read_line(self, image: PageImage, quad: Quad) -> Line | None:
        """Reads just that part of a page, as one line."""
        self._load()
        return self._pipeline.read_line(image.pixels, quad)

    def alternatives(self, image: PageImage, quad: Quad, count: int = 5) -> list[str]:
        """Readings of the line in that part of a page, likeliest first."""
        self._load()
        return self._pipeline.alternatives(image.pixels, quad)[:count]

    def recogniser_for(self, text: str) -> Recogniser:
        self._load()
        return self._pipeline.lines.recogniser_for(text)

    def stream(self, files: Iterable[InputFile], options: Options) -> Generator[Results, None, None]:
        """See `read_ahead`."""

        def start(file: PageFile, number: int) -> Future[Page]:
            self._load()
            return self._budget.start(partial(self._read_from, file, number, options))

        self._load()
        # Cropped lines take so little time that the threads need a longer queue to stay busy.
        return read_ahead(files, options, start, self._workers.count * (16 if options.line else 4))

    def _pages(self, file: InputFile, options: Options) -> Iterator[Page]:
        with closing(self.stream([file], options)) as files:
            for result in next(files):
                if isinstance(result, PageError):
                    raise result
                yield result

    def _read_from(self, file: PageFile, number: int, options: Options, reserve: Reserve) -> Page:
        try:
            image = file.page(number - 1, Wanted(text=options.pdf_text and not options.line), reserve)
            return self._read_image(image, number, options.line)
        except (MemoryError, cv2.error) as error:
            if isinstance(error, cv2.error) and error.code != cv2.Error.StsNoMem:
                raise
            raise PageError(file.file.path, f"page {number} does not fit in memory") from error

    def _read_image(self, image: PageImage, number: int, line: bool) -> Page:
        page = (self._pipeline.read_cropped if line else self._pipeline.read_page)(image, number)
        return replace(
            page, warnings=image.warnings + page.warnings, language=identify(page.text, self.config.language)
        )
