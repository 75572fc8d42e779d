"""Keeps a few pages on their way, across files, and hands them out in order."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass

from .config import Options
from .document import Page
from .errors import InputError, PageError
from .load.input_file import InputFile
from .load.pages import PageFile

Start = Callable[[PageFile, int], Future[Page]]  # a page, by its number
Results = Iterator[Page | PageError]


@dataclass(frozen=True)
class _Pending:
    """A page on its way, or with no `page` the end of a file."""

    file: PageFile | None = None
    page: Future[Page] | None = None
    error: InputError | None = None

    def drop(self) -> None:
        if self.page:
            self.page.cancel()
        if self.file:
            self.file.close()


def read_ahead(
    files: Iterable[InputFile], options: Options, start: Start, ahead: int
) -> Generator[Results, None, None]:
    """Each file's pages, with its PageError in place of a bad one. Any other InputError is raised by those pages.

    Pages that are not taken before the next file are dropped.
    """
    queue: deque[_Pending] = deque()
    upcoming = _schedule(files, options, start)

    def peek() -> _Pending | None:
        while len(queue) < ahead and (pending := next(upcoming, None)):
            queue.append(pending)
        return queue[0] if queue else None

    def pages() -> Results:
        while (pending := peek()) and pending.page:
            queue.popleft()
            try:
                yield pending.page.result()
            except PageError as error:
                yield error
        if pending and pending.error:
            raise pending.error

    try:
        while first := peek():
            try:
                yield pages()
            finally:
                first.drop()
            while (pending := queue.popleft() if queue else next(upcoming)).page:
                pending.drop()
    finally:
        upcoming.close()
        for pending in queue:
            pending.drop()


def _schedule(files: Iterable[InputFile], options: Options, start: Start) -> Generator[_Pending, None, None]:
    for source in files:
        try:
            file = PageFile(source, options.password)
        except InputError as error:
            yield _Pending(error=error)
            continue
        numbers = [n for n in range(1, len(file) + 1) if options.pages is None or n in options.pages]
        for number in numbers:
            if not file.closed:
                yield _Pending(file, start(file, number))
        cause = f"has none of the pages asked for; its last is {len(file)}"
        yield _Pending(file, error=None if numbers else InputError(source.path, cause))
