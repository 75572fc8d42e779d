"""Reads the open pages into the library by itself, starting from the one that is shown."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from ....engine.document import Page, Quad
from ....engine.edit.code import as_code
from ....engine.edit.draft import Draft
from ....engine.errors import InkreadError, InputError, ModelError, UsageError
from ...library import LibraryError, Summary
from ...library.keeping import keep_reading
from ..preferences import Engine, Loaded, Preferences
from .desk import Desk
from .files import PageRef


class ReadingQueue(QObject):
    changed = Signal()
    halted = Signal(object)  # the InkreadError that no page can be read for

    def __init__(self, desk: Desk, preferences: Preferences) -> None:
        super().__init__(desk)
        self._desk, self._preferences, self._lane = desk, preferences, desk.lanes.new()
        self._engine = preferences.engine
        self._tried: set[PageRef] = set()  # or two windows with different models would take turns for ever
        self.failures: dict[PageRef, InkreadError] = {}
        self.stopped = False
        desk.pages_changed.connect(self.resume)
        desk.turned.connect(self._advance)
        preferences.changed.connect(self._change_engine)
        desk.drafts.changed.connect(self._reopen)

    def is_due(self, page: PageRef) -> bool:
        """A new model reads the pages again that the user has not touched."""
        summary, loaded = self._desk.drafts.summary(page), self._engine.for_path(page.file.path).loaded
        if page in self._tried or not summary or not summary.read_with:
            return page not in self._tried
        return bool(loaded and summary.read_with != loaded.stamp and not summary.edited)

    def resume(self) -> None:
        self.stopped = False
        # A page that failed may have been opened again in its new place.
        self._tried, self.failures = self._tried.intersection(self._desk.pages) - self.failures.keys(), {}
        self._advance()

    def start_over(self) -> None:
        """Every page that is due is read, also one that was read before."""
        self._tried, self.failures = set(), {}
        self.resume()

    def stop(self) -> None:
        """The page that is shown is still read."""
        self.stopped = True
        self.changed.emit()

    def _reopen(self, page: PageRef) -> None:
        """A page from which a mark was removed is due again."""
        summary = self._desk.drafts.summary(page)
        if summary and not summary.read_with and page in self._tried and page not in self.failures:
            self._tried.remove(page)
            self._advance()

    def _change_engine(self) -> None:
        if self._engine is not self._preferences.engine:
            self._engine = self._preferences.engine
            self.start_over()

    def _advance(self) -> None:
        desk, engine = self._desk, self._engine
        if not self._lane.busy:
            pages = filter(None, [desk.page]) if self.stopped else desk.onwards()
            needed = engine, *(engine.for_path(file.path) for file in desk.files)
            if unloaded := next((one for one in needed if not one.loaded), None):
                self._lane.run(unloaded.load, lambda _: self._advance(), partial(self._halt, engine))
            elif page := next(filter(self.is_due, pages), None):
                work = partial(read_into_library, desk, engine, page)
                self._lane.run(work, partial(self._read, engine, page), partial(self._failed, engine, page))
        self.changed.emit()

    def _read(self, engine: Engine, page: PageRef, summary: Summary) -> None:
        if engine is self._engine:
            self._tried.add(page)
        self._desk.drafts.note(page, summary)
        self._advance()

    def _failed(self, engine: Engine, page: PageRef, error: InkreadError) -> None:
        if isinstance(error, ModelError | UsageError | LibraryError):
            return self._halt(engine, error)
        self._tried.add(page)
        self.failures[page] = error
        self._desk.drafts.changed.emit(page)
        return self._advance()

    def _halt(self, engine: Engine, error: InkreadError) -> None:
        if engine is not self._engine:
            return self._advance()
        self.stop()
        return self.halted.emit(error)


def read_page(desk: Desk, loaded: Loaded, page: PageRef, corners: Quad | None) -> Page:
    """Not on the window's thread. In the pixels of the page as the corners straighten it."""
    from ....engine.edit.straighten import straightened

    result = loaded.reader.start(straightened(desk.pixels.image(page), corners), page.number).result()
    return as_code(result) if page.file.path.parent == desk.library.pasted else result


def read_into_library(desk: Desk, engine: Engine, page: PageRef) -> Summary:
    """Not on the window's thread. The user may edit the page meanwhile."""
    loaded = engine.for_path(page.file.path).load()
    original, earlier = desk.pixels.image(page), desk.library.draft(*page.key)
    (height, width), corners = original.pixels.shape[:2], earlier.corners if earlier else None
    result = read_page(desk, loaded, page, corners)
    if page.file.forgotten:
        raise InputError(page.file.path, "was closed before this page was read")
    blank = Draft(page.number, width, height, original.dpi, corners=corners)
    return keep_reading(desk.library, page.file.document, result, loaded.stamp, blank)
