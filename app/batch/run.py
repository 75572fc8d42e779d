"""Reads a list of files into a destination, and tells how each one went."""

import errno
import logging
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

from ...engine.document import Page
from ...engine.errors import InkreadError, InputError, ModelError, PageError
from ...engine.export.origin import Origin, Part
from ...engine.isolation.process import StartError
from ...engine.load.input_file import InputFile
from ...engine.read_ahead import Results
from ...engine.reader import Reader
from ...engine.spool import spool
from .batch import Batch
from .inputs import Input

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
# In characters. Windows can be set to take more, but many of its programs could not open the file.
LONGEST_PATH = 259 if sys.platform == "win32" else sys.maxsize


class Save(Protocol):
    def __call__(self, pages: Iterable[Page], origin: Origin, is_whole: Callable[[], bool]) -> list[Path]:
        """Once the pages have been taken, `is_whole` tells whether none was left out."""
        ...


class SaveMerged(Protocol):
    def __call__(self, parts: Sequence[Part], whole: bool) -> list[Path]:
        """`whole` tells whether no file or page was left out."""
        ...


class Destination(Protocol):
    def is_output(self, path: Path) -> bool: ...

    def expect(self, inputs: Iterable[Input]) -> None:
        """These are about to be read, and must not be written over."""

    def prepare(self, item: Input, file: InputFile, batch: Batch, reader: Reader) -> Save | None:
        """What saves the file's pages, or None if it is done already."""

    def prepare_merged(self, files: Sequence[InputFile], batch: Batch, reader: Reader) -> SaveMerged | None:
        """The same for `batch.merge`."""


@dataclass(frozen=True)
class Outcome:
    input: Input
    outputs: tuple[Path, ...] = ()
    skipped: bool = False  # it was done already
    failure: str | None = None  # the cause; if bad pages were skipped, there are outputs all the same
    pages: int = 0  # that were read
    blank: tuple[int, ...] = ()  # the numbers of those with no text


class Listener:
    """Told of a batch as it goes. To cancel the batch, raise `Cancelled` from any method."""

    def started(self, count: int) -> None:
        """`count` more files are about to be read."""

    def page_read(self, item: Input, page: Page) -> None:
        pass

    def warned(self, item: Input, message: str) -> None:
        pass


class Cancelled(InkreadError):
    """The user stopped the batch."""


def read_all(
    reader: Reader, inputs: Sequence[Input], batch: Batch, destination: Destination, listener: Listener
) -> Generator[Outcome, None, None]:
    """An outcome for each input, in order. Raises only what ends the whole batch: a full disk, a bad model."""
    destination.expect(inputs)
    listener.started(len(inputs))
    if batch.merge is None:
        yield from _read(
            reader,
            inputs,
            batch,
            lambda item, file: destination.prepare(item, file, batch.for_files([file]), reader),
            listener,
        )
    else:
        yield from _read_merged(reader, inputs, batch, destination, listener)


def _read_merged(
    reader: Reader, inputs: Sequence[Input], batch: Batch, destination: Destination, listener: Listener
) -> Generator[Outcome, None, None]:
    """The last outcome has the outputs. A gap in a document is easily missed, so it is saved with one only if asked."""
    files: list[InputFile] = []
    for item in inputs:
        with suppress(InputError):  # it is reported when its turn comes
            files.append(InputFile.at(item.path))
    batch = batch.for_files(files)
    save = destination.prepare_merged(files, replace(batch, redo=batch.redo or len(files) < len(inputs)), reader)
    if save is None:
        yield from (Outcome(item, skipped=True) for item in inputs)
        return
    with spool() as held:
        parts, failed = list[Part](), 0

        def keep(pages: Iterable[Page], origin: Origin, is_whole: Callable[[], bool]) -> list[Path]:
            parts.append(Part(held.add(batch.corrected(origin.file.digest, pages)), origin))
            return []

        with closing(_read(reader, inputs, batch, lambda item, file: keep, listener)) as outcomes:
            for done, outcome in enumerate(outcomes, 1):
                failed += bool(outcome.failure)
                if done < len(inputs) or not parts or (failed and not batch.skip_bad_pages):
                    yield outcome
                    continue
                same = [part.origin.file.digest for part in parts] == [file.digest for file in files]
                try:
                    outputs = tuple(save(parts, same and not failed))
                except OSError as error:
                    raise InkreadError(f"{batch.merge}: {_cannot_write(error)}") from error
                yield replace(outcome, outputs=outputs)
                return
    raise InkreadError(f"{batch.merge} was not saved, as {failed} of its {len(inputs)} files could not be read")


def _read(
    reader: Reader,
    inputs: Sequence[Input],
    batch: Batch,
    prepare: Callable[[Input, InputFile], Save | None],
    listener: Listener,
) -> Generator[Outcome, None, None]:
    queue: deque[Outcome | tuple[Input, InputFile, Save]] = deque()  # the reader runs ahead, and takes only what is due

    def due() -> Iterator[InputFile]:
        for item in inputs:
            try:
                if item.problem:
                    raise InputError(item.name, item.problem)
                file = InputFile.at(item.path)
            except InputError as error:
                queue.append(Outcome(item, failure=error.cause))
                continue
            save = prepare(item, file)
            queue.append((item, file, save) if save else Outcome(item, skipped=True))
            if save:
                yield file

    # Closing the stream drops the pages that were read ahead, so that Ctrl-C does not wait for them.
    with closing(reader.stream(due(), batch.options)) as files:
        for results in files:
            while isinstance(first := queue.popleft(), Outcome):
                yield first
            yield _attempt(*first, results, batch, listener)
    yield from (outcome for outcome in queue if isinstance(outcome, Outcome))


def _attempt(item: Input, file: InputFile, save: Save, results: Results, batch: Batch, listener: Listener) -> Outcome:
    good, blank, bad = list[int](), list[int](), list[PageError]()

    def pages() -> Iterator[Page]:
        for page in results:
            if isinstance(page, PageError):
                if not batch.skip_bad_pages:
                    raise page
                bad.append(page)
                continue
            good.append(page.number)
            if not (page.blocks or page.warnings):
                blank.append(page.number)
            if batch.keeper:
                batch.keeper.keep(file, page)
            listener.page_read(item, page)
            for warning in page.warnings:
                listener.warned(item, f"page {page.number}: {warning}")
            yield page
        if not good and bad:
            raise InputError(file.path, _causes(bad))

    origin = Origin(file, item.name, batch.options.password, batch.export, lambda text: listener.warned(item, text))
    try:
        outputs = tuple(save(pages(), origin, lambda: not bad))
        failure = f"{_causes(bad)}; the other pages were read" if bad else None
        return Outcome(item, outputs, failure=failure, pages=len(good), blank=tuple(blank))
    except (ModelError, Cancelled, StartError, BrokenPipeError):
        raise
    except InputError as error:
        return Outcome(item, failure=error.cause)
    except OSError as error:
        cause = _cannot_write(error)
        if error.errno in _NO_ROOM:
            raise InkreadError(f"{item.name}: {cause}") from error
        return Outcome(item, failure=cause)
    except Exception as error:  # one odd file must not cost a night's batch
        logging.getLogger(__name__).debug("reading %s", item.name, exc_info=True)
        return Outcome(item, failure=f"a fault in Inkread ({error!r})")


def _cannot_write(error: OSError) -> str:
    cause, name = str(error.strerror or error).lower(), error.filename2 or error.filename
    if not isinstance(name, str):
        return f"cannot write its output: {cause}"
    if len(str(Path(name).absolute())) > LONGEST_PATH:
        cause = f"its path is over {LONGEST_PATH} characters long; choose a folder with a shorter one"
    return f"cannot write its output: {name}: {cause}"


def _causes(errors: list[PageError]) -> str:
    return "; ".join(error.cause for error in errors)
