"""Takes text off the desk: to the clipboard, and to files."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from ....engine.config import ExportOptions
from ....engine.edit.draft import Draft
from ....engine.edit.result import to_page
from ....engine.edit.words import retyped
from ....engine.errors import InkreadError, InputError, ModelError
from ....engine.export.origin import Origin
from ....engine.lazily import Lazily
from ...library import LibraryError
from ..preferences import Engine, Preferences
from .desk import Desk
from .files import PageRef
from .reading import read_into_library

Fetch = Callable[[PageRef, int, int], Draft]  # a page, its place from 0, and the number of pages


class _Objection(InkreadError):
    pass


class Output(QObject):
    said = Signal(str)
    progressed = Signal(int, int)  # pages done, and in all; both 0 at the end
    exported = Signal(object, int)  # a list of paths, and how many of their pages have no text
    objected = Signal(str, object)  # a warning, and the function that exports all the same

    def __init__(self, desk: Desk, preferences: Preferences) -> None:
        super().__init__(desk)
        self._desk, self._preferences, self._lane = desk, preferences, desk.lanes.new()

    def copy_parts(self, parts: dict[str, str]) -> None:
        """Of the page that is shown: for each line, the part of its text to copy."""
        if draft := self._desk.draft:
            entries = tuple(retyped(entry, parts[entry.id]) for entry in draft.entries if entry.id in parts)
            text = self._text([replace(draft, entries=entries)])
            self._copy(text.strip("\t") if len(entries) == 1 else text)

    def copy_pages(self, pages: list[PageRef]) -> None:
        """Pages that have not been read yet are read first."""
        blank, failures = set[PageRef](), list[InputError]()
        fetch = self._fetcher(blank)

        def done(text: str) -> None:
            self._copy(text, len(blank))
            if failures:
                words = self.tr("Pages left out: {}. {}").format(len(failures), failures[0])
                self._desk.failed.emit(InkreadError(words))

        self._run(lambda: self._text(_readable(pages, fetch, failures.append)), done)

    def export(self, targets: dict[Path, list[PageRef]], format: str, insist: bool = False) -> None:
        """Each output has pages of one file."""
        blank = set[PageRef]()
        fetch, opened, written = self._fetcher(blank), [file.path for file in self._desk.files], list[Path]()
        left = dict(targets)

        def warn(message: object) -> None:
            if not insist:
                raise _Objection(str(message))

        def write(path: Path, pages: list[PageRef]) -> list[Path]:
            from ....engine.edit.export import export_drafts

            file, settings = pages[0].file, self._preferences.settings
            if path.exists() and any(other.exists() and path.samefile(other) for other in opened):
                raise InputError(path, "is open, and is never written over; choose another name")
            name, options = file.path.name, ExportOptions(settings.flowing, settings.numbers)
            origin = Origin(file.page_file.file, name, file.password, options, lambda text: warn(f"{name}: {text}"))
            drafts = _readable(pages, fetch, warn)
            try:
                return export_drafts(drafts, origin, format, path) if drafts else []
            except OSError as error:
                raise InputError(path, f"cannot be saved ({error.strerror}); choose another place") from error

        def work() -> list[Path]:
            for path, pages in targets.items():
                written.extend(write(path, pages))
                del left[path]
            if not written:
                raise InkreadError(self.tr("No page could be read, so nothing was saved"))
            return written

        self._run(
            work, lambda paths: self.exported.emit(paths, len(blank)), partial(self.export, left, format, insist=True)
        )

    @property
    def busy(self) -> bool:
        return self._lane.busy

    def stop(self) -> None:
        self._lane.cancel()
        self.progressed.emit(0, 0)

    def _run(self, work: Callable[[], object], then: Callable[..., object], insist: object = None) -> None:
        def done(result: object) -> None:
            self.progressed.emit(0, 0)
            then(result)

        def failed(error: InkreadError) -> None:
            self.progressed.emit(0, 0)
            if isinstance(error, _Objection):
                self.objected.emit(str(error), insist)
            else:
                self._desk.failed.emit(error)

        self._desk.drafts.save()
        self._lane.run(work, done, failed)

    def _fetcher(self, blank: set[PageRef]) -> Fetch:
        """It adds the pages that have no text to `blank`."""
        # What a full disk kept out of the library can still be taken elsewhere.
        unsaved = {page: self._desk.drafts.draft(page) for page, _ in self._desk.drafts.unsaved}
        engine = self._preferences.engine

        def fetch(page: PageRef, at: int, count: int) -> Draft:
            self._lane.check()
            self._lane.post(partial(self.progressed.emit, at, count))
            draft = unsaved.get(page) or _draft_once_read(self._desk, engine, page)
            if not any(entry.line.words for entry in draft.entries):
                blank.add(page)
            return draft

        return fetch

    def _text(self, drafts: Iterable[Draft]) -> str:
        flowing = self._preferences.settings.flowing
        return "\n\n".join(filter(None, (page.flowing_text if flowing else page.text for page in map(to_page, drafts))))

    def _copy(self, text: str, blank: int = 0) -> None:
        if text:
            QGuiApplication.clipboard().setText(text)
        copied = self.tr("Copied to the clipboard.") + (" " + self.tr("Pages with no text: {}.")) * bool(blank)
        self.said.emit(copied.format(blank) if text else self.tr("There is no text to copy."))


def _draft_once_read(desk: Desk, engine: Engine, page: PageRef) -> Draft:
    draft = desk.library.draft(*page.key)
    if not (draft and draft.read_with):
        read_into_library(desk, engine, page)
        draft = desk.library.draft(*page.key)
    assert draft
    return draft


def _readable(pages: list[PageRef], fetch: Fetch, failed: Callable[[InputError], None]) -> Collection[Draft]:
    """Those that can be read. They are fetched anew one at a time, so that memory does not grow with them."""
    good = []
    for at, page in enumerate(pages):
        try:
            fetch(page, at, len(pages))
            good.append(page)
        except (ModelError, LibraryError):
            raise
        except InputError as error:
            failed(error)
    return Lazily(good, lambda page, at: fetch(page, at, len(good)))
