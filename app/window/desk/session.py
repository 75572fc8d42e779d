"""Keeps the user's place: a bookmark in each document, and in `session.json` the open pages and the window's state."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from ....engine.errors import InputError
from ....engine.home import home, make_home, make_private_file
from ..problems import log
from .arrangement import VERSION, Arrangement, load, save
from .arranging import Arranging
from .desk import Desk
from .files import OpenFile, PageRef
from .opening import Opening
from .pictures import Picture, cover

_SOON_MS = 500


@dataclass(frozen=True)
class WindowState:
    geometry: str = ""  # Qt's own record, in hexadecimal
    panes: tuple[int, ...] = ()  # their widths
    proofreading: bool = False


@dataclass(frozen=True)
class Stored:
    version: int = VERSION
    arrangement: Arrangement = field(default_factory=lambda: Arrangement(VERSION, (), ()))
    shown: int = 0  # the place of a page
    window: WindowState = field(default_factory=WindowState)


class Session(QObject):
    """It is written soon after each change, so a kill loses little. Of two windows, the last to change counts."""

    def __init__(self, desk: Desk, opening: Opening, arranging: Arranging, state: Callable[[], WindowState]) -> None:
        super().__init__(desk)
        self._desk, self._opening, self._arranging, self._state = desk, opening, arranging, state
        self.lane = desk.lanes.new(finishing=True)
        self.lane.failed.connect(lambda error: log.warning("%s", error))
        self._writable, self.stored = True, Stored()
        try:
            self.stored = load(Stored, _path()) if _path().exists() else self.stored
        except InputError as error:
            log.warning("%s", error)
            self._writable = "newer Inkread" not in error.cause
        self._marks: dict[OpenFile, tuple[int, str]] = {}  # that are still to be written
        self._covers: dict[OpenFile, tuple[Picture, int]] = {}
        self._covered: int | None = None  # the turns in which the picture on show was made a cover
        self._soon = QTimer(self, singleShot=True, interval=_SOON_MS)
        self._soon.timeout.connect(self.write)
        desk.selected.connect(self._moved)
        arranging.changed.connect(self.write)
        for signal in (desk.picture_changed, desk.draft_changed):
            signal.connect(self._shown)
        for signal in (desk.pages_changed, opening.changed):
            signal.connect(self.touch)

    def reopen(self, then: Callable[[], object]) -> None:
        self._arranging.restore(self.stored.arrangement, home(), max(self.stored.shown, 0), then)

    def touch(self, *_: object) -> None:
        if not self._soon.isActive():
            self._soon.start()

    def _moved(self) -> None:
        if page := self._desk.page:
            self._marks[page.file] = page.number, "".join(self._desk.selection[:1])
            self.touch()

    def _shown(self) -> None:
        desk, turns = self._desk, self._desk.draft.turns if self._desk.draft else 0
        if not desk.picture:
            self._covered = None
        elif desk.page and not desk.page.file.password and turns != self._covered:
            self._covers, self._covered = {desk.page.file: (desk.picture, turns)}, turns
            self.write_bookmarks()

    def write_bookmarks(self) -> None:
        library, marks, covers, self._marks, self._covers = self._desk.library, self._marks, self._covers, {}, {}

        def work() -> None:
            for file, mark in marks.items():
                library.set_bookmark(file.document, file.count, *mark)
            for file, shown in covers.items():
                library.keep_cover(file.document, cover(*shown))

        if marks or covers:
            self.lane.run(work)

    def write(self) -> None:
        self._soon.stop()
        self.write_bookmarks()
        desk = self._desk
        if self._writable and not self._opening.busy:  # or a window that is closed at once would forget the rest
            shown = desk.pages.index(desk.page) if desk.page else 0
            self.stored = replace(self.stored, window=self._state())
            self.lane.run(partial(_write, list(desk.pages), set(desk.left_out), shown, self.stored.window))


def _path() -> Path:
    return home() / "session.json"


def _write(pages: list[PageRef], left_out: set[PageRef], shown: int, state: WindowState) -> None:
    make_private_file(make_home() / _path().name)
    save(Stored(VERSION, Arrangement.of(pages, left_out, home()), shown, state), _path())
