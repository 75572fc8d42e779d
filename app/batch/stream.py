"""Sends a batch's text or JSON to one stream, file after file."""

import errno
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO

from ...engine.document import Page
from ...engine.errors import UsageError
from ...engine.export.formats import write_pages
from ...engine.export.origin import Origin
from ...engine.load.input_file import InputFile
from ...engine.reader import Reader
from ...engine.spool import collected
from .batch import Batch
from .inputs import Input
from .run import Save, SaveMerged


class OutputStream:
    def __init__(self, out: IO[bytes]) -> None:
        self._out = out

    def is_output(self, path: Path) -> bool:
        return False

    def expect(self, inputs: Iterable[Input]) -> None:
        pass

    def prepare(self, item: Input, file: InputFile, batch: Batch, reader: Reader) -> Save:
        (format,) = batch.formats
        return partial(self._save, format)

    def prepare_merged(self, files: Sequence[InputFile], batch: Batch, reader: Reader) -> SaveMerged:
        raise UsageError("--merge needs a folder to save in: add -o DIR")

    def _save(self, format: str, pages: Iterable[Page], origin: Origin, is_whole: Callable[[], bool]) -> list[Path]:
        try:
            if format == "txt":
                write_pages(pages, origin, format, self._out)
            else:
                with collected(pages) as whole:  # half a line of JSON would spoil the lines after it
                    write_pages(whole, origin, format, self._out)
            self._out.flush()
        except OSError as error:
            if sys.platform == "win32" and error.errno == errno.EINVAL:  # how Windows reports a closed pipe
                raise BrokenPipeError from error
            if error.errno == errno.ENOSPC:
                with suppress(OSError):
                    self._out.close()  # or Python tries what is left in the buffer again on exit, and complains
            raise
        return []
