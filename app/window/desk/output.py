"""Takes text off the desk: to the clipboard, and to files."""

import atexit
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtGui import QGuiApplication

from ....engine.edit.draft import Draft
from ....engine.edit.export import part_of
from ....engine.edit.result import to_page
from ....engine.edit.words import retyped
from ....engine.errors import InkreadError, InputError, ModelError
from ....engine.export.formats import MERGEABLE, export, export_merged
from ....engine.export.origin import Origin, Part
from ....engine.lazily import Lazily
from ...library import LibraryError
from ..preferences import Engine, Preferences
from .desk import Desk
from .files import PageRef
from .reading import read_into_library

Fetch = Callable[[PageRef], Draft]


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
        """Of the page that is shown: for each line, the part of its text to copy. A line or a cell is plain."""
        if draft := self._desk.draft:
            entries = tuple(retyped(entry, parts[entry.id]) for entry in draft.entries if entry.id in parts)
            if len(entries) == 1 and "\t" not in (text := entries[0].text.strip("\t")):
                return self._copy(text, "")
            self._copy(*self._text([replace(draft, entries=entries)]))

    def copy_pages(self, pages: list[PageRef]) -> None:
        """Pages that have not been read yet are read first."""
        blank, failures = set[PageRef](), list[InputError]()
        fetch = self._fetcher(pages, blank)

        def done(texts: tuple[str, str]) -> None:
            self._copy(*texts, len(blank))
            if failures:
                words = self.tr("Pages left out: {}. {}").format(len(failures), failures[0])
                self._desk.failed.emit(InkreadError(words))

        self._run(lambda: self._text(_readable(pages, fetch, failures.append)), done)

    def export(self, targets: dict[Path, list[PageRef]], format: str, insist: bool = False) -> None:
        """An output has pages of several files only in a format that can be merged."""
        blank, pages = set[PageRef](), [page for own in targets.values() for page in own]
        fetch, opened, written = self._fetcher(pages, blank), [file.path for file in self._desk.files], list[Path]()
        left, options = dict(targets), self._preferences.settings.export_options

        def warn(message: object) -> None:
            if not insist:
                raise _Objection(str(message))

        def part(pages: list[PageRef]) -> Part:
            file, name = pages[0].file, pages[0].file.path.name
            origin = Origin(file.page_file.file, name, file.password, options, lambda text: warn(f"{name}: {text}"))
            return part_of(_readable(pages, fetch, warn), origin)

        def write(path: Path, pages: list[PageRef]) -> list[Path]:
            if path.exists() and any(other.exists() and path.samefile(other) for other in opened):
                raise InputError(path, "is open, and is never written over; choose another name")
            runs = [list(run) for _, run in groupby(pages, lambda page: page.file)]
            if not (parts := [one for one in map(part, runs) if one.pages]):
                return []
            try:
                if format in MERGEABLE and pages != pages[0].file.pages:
                    return export_merged(parts, format, path)
                return export(parts[0].pages, parts[0].origin, format, path)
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

    def _fetcher(self, pages: list[PageRef], blank: set[PageRef]) -> Fetch:
        """It adds the pages that have no text to `blank`."""
        # What a full disk kept out of the library can still be taken elsewhere.
        unsaved = {page: self._desk.drafts.draft(page) for page, _ in self._desk.drafts.unsaved}
        engine, places = self._preferences.engine, {page: at for at, page in enumerate(pages)}

        def fetch(page: PageRef) -> Draft:
            self._lane.check()
            self._lane.post(partial(self.progressed.emit, places[page], len(pages)))
            draft = unsaved.get(page) or _draft_once_read(self._desk, engine, page)
            if not any(entry.line.words for entry in draft.entries):
                blank.add(page)
            return draft

        return fetch

    def _text(self, drafts: Iterable[Draft]) -> tuple[str, str]:
        """Plain, and as HTML."""
        from .clipboard import as_html, plain_text, rich_text

        flowing = self._preferences.settings.flowing
        texts = [(plain_text(page, flowing), rich_text(page)) for page in map(to_page, drafts) if page.blocks]
        return "\n\n".join(plain for plain, _ in texts), as_html(rich for _, rich in texts)

    def _copy(self, text: str, html: str, blank: int = 0) -> None:
        if text:
            (data := QMimeData()).setText(text)
            if html:
                data.setHtml(html)
            QGuiApplication.clipboard().setMimeData(data)
            if QGuiApplication.platformName() == "offscreen":  # which would free it after Python has ended, and crash
                atexit.register(lambda: QGuiApplication.instance() and QGuiApplication.clipboard().clear())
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
    for page in pages:
        try:
            fetch(page)
            good.append(page)
        except (ModelError, LibraryError):
            raise
        except InputError as error:
            failed(error)
    return Lazily(good, lambda page, _: fetch(page))
