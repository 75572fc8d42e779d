"""The drafts of the open pages: every change goes straight to the library, and can be undone."""

import math
import time
from collections import deque
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from ....engine.edit.draft import Draft
from ....engine.edit.merge import Change
from ...library import Library, LibraryError, Summary, UnderRepair
from ..lane import Lane
from .files import OpenFile, PageRef

Changes = list[tuple[PageRef, Change]]
_SLICE = 0.02  # seconds of saving at a time, for a change to hundreds of pages
_KEPT = 20  # pages
_POLL_MS = 1000  # between checks for what other windows have changed
_LATE_NS = 10 * 10**9  # a revision is numbered before it is written


class Drafts(QObject):
    changed = Signal(object)  # PageRef
    revisited = Signal(object, object)  # the PageRef and the Change of an undo or a redo
    saved = Signal()  # nothing is left in `unsaved`
    failed = Signal(object)  # LibraryError

    def __init__(self, library: Library, lane: Lane, parent: QObject) -> None:
        super().__init__(parent)
        self.library, self.history = library, QUndoStack(self, undoLimit=1000)
        self.unsaved: deque[tuple[PageRef, Change]] = deque()
        self.on_show: dict[PageRef, Draft] = {}  # as it was last edited
        self.undone: dict[int, Changes] = {}  # steps, by their identity
        self._lately: dict[PageRef, Draft | None] = {}  # as stored, to go on with while the library is repaired
        self._files: dict[str, OpenFile] = {}
        self._summaries: dict[PageRef, Summary] = {}
        self._looked, self._failing, self._flush_due = time.time_ns(), False, False
        self._lane, self._timer = lane, QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.catch_up)
        self._timer.start()
        self._rest = QTimer(self, singleShot=True, interval=1)  # just one, or several slices would run back to back
        self._rest.timeout.connect(lambda: self.save(_SLICE))

    def track(self, file: OpenFile, summaries: dict[int, Summary]) -> None:
        self._files[file.document] = file
        self._summaries |= {PageRef(file, number): summary for number, summary in summaries.items()}

    def file(self, document: str) -> OpenFile | None:
        return self._files.get(document)

    def forget(self, files: set[OpenFile]) -> None:
        self._files = {document: file for document, file in self._files.items() if file not in files}
        self._summaries = {page: summary for page, summary in self._summaries.items() if page.file not in files}
        self.undone, self._lately = {}, {}
        self.history.clear()  # or an undo would change a page that nobody can see

    def reload(self) -> None:
        """After a repair, which may have lost pages or put them back as they were."""
        self.save(_SLICE)
        known, self._summaries = self._summaries, {}
        for file in self._files.values():
            self.track(file, self.library.summaries(file.document))
        for page in (page for page, summary in known.items() if summary != self.summary(page)):
            self.changed.emit(page)

    def summary(self, page: PageRef) -> Summary | None:
        return self._summaries.get(page)

    def draft(self, page: PageRef) -> Draft | None:
        try:
            draft = self.library.draft(*page.key)
            self._lately = dict([*self._lately.items()][-_KEPT:]) | {page: draft}
        except UnderRepair:
            draft = self._lately.get(page)
        for change in (change for waiting, change in self.unsaved if waiting == page):
            draft = self._merged(page, change, draft)
        return draft

    def commit(self, name: str, changes: Changes, typing: str | None = None) -> Changes:
        """One step to undo. Steps that are `typing` in the same line run together. Returns the step, to `amend`."""
        if changes := [(page, change) for page, change in changes if change.before != change.after]:
            self.history.push(_Step(self, name, changes, typing))
        return changes

    def amend(self, step: Changes, changes: Changes) -> None:
        """A step that has been undone meanwhile is left as it is."""
        if id(step) not in self.undone:
            step += changes
            self.apply(changes)

    def note(self, page: PageRef, summary: Summary) -> None:
        """The library has a new revision of the page."""
        if self._files.get(page.file.document) is page.file:
            self._summaries[page] = summary
            self.changed.emit(page)

    def apply(self, changes: Changes) -> None:
        self.unsaved += changes
        self.save(_SLICE)
        if self._failing:
            for page, _ in changes:
                self.changed.emit(page)

    def save(self, seconds: float = math.inf, patiently: bool = False) -> None:
        """What cannot be saved stays in `unsaved`, and is tried again. `patiently` is for a window that closes."""
        if patiently:
            self.library.be_patient()
        deadline = time.monotonic() + seconds
        while self.unsaved:
            if time.monotonic() > deadline:
                return self._rest.start()
            page, change = self.unsaved[0]
            try:
                _, summary = self.library.update(*page.key, partial(self._merged, page, change), by_user=True)
            except LibraryError as error:
                if not self._failing and not isinstance(error, UnderRepair):
                    self.failed.emit(error)
                self._failing = True
                return None
            self.unsaved.popleft()
            self._failing, self._flush_due = False, True
            self.note(page, summary)
        return self.saved.emit()

    def _merged(self, page: PageRef, change: Change, stored: Draft | None, edited: bool = True) -> Draft:
        """A change holds only some lines, and another window may have erased the rest from the library."""
        return change.apply(stored or self.on_show.get(page) or replace(change.before, read_with=""))

    def catch_up(self) -> None:
        self.save(_SLICE)
        since, self._looked, flush = self._looked - _LATE_NS, time.time_ns(), self._flush_due
        self._flush_due = False

        def poll() -> list[tuple[str, int, int]]:
            if flush:
                self.library.flush()
            return self.library.revisions(since)

        self._lane.run(poll, self._compare)

    def _compare(self, revisions: list[tuple[str, int, int]]) -> None:
        for document, number, revision in () if self.library.under_repair else revisions:
            if file := self._files.get(document):
                known = self.summary(page := PageRef(file, number))
                if not known or known.revision != revision:
                    for summary in set(self.library.summaries(document, number).values()) - {known}:  # as it is now
                        self.note(page, summary)

    def close(self) -> None:
        self._timer.stop()
        self.save()


class _Step(QUndoCommand):
    def __init__(self, drafts: Drafts, name: str, changes: Changes, typing: str | None) -> None:
        super().__init__(name)
        self._drafts, self._changes, self._typing, self._done_before = drafts, changes, typing, False

    def redo(self) -> None:
        self._drafts.undone.pop(id(self._changes), None)
        self._apply(self._changes)
        self._done_before = True

    def undo(self) -> None:
        self._drafts.undone[id(self._changes)] = self._changes
        self._apply([(page, change.reversed()) for page, change in self._changes[::-1]])

    def _apply(self, changes: Changes) -> None:
        self._drafts.apply(changes)
        if self._done_before and len({page for page, _ in changes}) == 1:
            self._drafts.revisited.emit(*changes[-1])

    def id(self) -> int:
        return 1 if self._typing else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Step) or other._typing != self._typing:
            return False
        ((page, first),), ((_, second),) = self._changes, other._changes
        if first.after != second.before:  # another window came between them
            return False
        self._changes = [(page, Change(first.before, second.after))]
        return True
