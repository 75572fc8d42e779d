"""Puts the open pages in order, leaves some out, and saves and opens that arrangement."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand

from ....engine.edit.draft import Draft
from ....engine.edit.merge import Change
from ....engine.errors import InputError
from .arrangement import Arrangement, load, save
from .desk import Desk
from .files import PageRef
from .opening import Opening

State = tuple[list[PageRef], set[PageRef]]  # the order, and the pages that are left out


class Arranging(QObject):
    said = Signal(str)
    changed = Signal()  # by the user

    def __init__(self, desk: Desk, opening: Opening) -> None:
        super().__init__(desk)
        self._desk, self._opening, self.lane = desk, opening, desk.lanes.new(finishing=True)
        self.lane.failed.connect(desk.failed)
        self.path: Path | None = None  # where it was last saved or opened
        self.unsaved = False  # the user has changed it since
        desk.pages_changed.connect(self._forget_if_empty)

    def move(self, pages: Collection[PageRef], place: int) -> None:
        """Together, to before the page that is now at that place."""
        moving, order = set(pages), self._desk.pages
        before, after = ([page for page in part if page not in moving] for part in (order[:place], order[place:]))
        self._commit(self.tr("moving pages"), [*before, *(page for page in order if page in moving), *after])

    def shift(self, step: int) -> None:
        places = [at for at, page in enumerate(self._desk.pages) if page in self._desk.chosen]
        self.move(self._desk.chosen, max(places[0] - 1, 0) if step < 0 else places[-1] + 2)

    def interleave(self) -> None:
        """For a stack whose fronts were scanned, and then, turned over, its backs: 1 3 5 6 4 2."""
        pages = self._desk.chosen if len(self._desk.chosen) > 1 else self._desk.pages
        half, among = (len(pages) + 1) // 2, set(pages)
        woven = list(pages)
        woven[::2], woven[1::2] = pages[:half], pages[: half - 1 : -1]
        following = iter(woven)
        self._commit(self.tr("moving pages"), [next(following) if p in among else p for p in self._desk.pages])

    def leave_out(self, wanted: bool) -> None:
        chosen, left_out = set(self._desk.chosen), self._desk.left_out
        name = self.tr("leaving out") if wanted else self.tr("putting back")
        self._commit(name, self._desk.pages, left_out | chosen if wanted else left_out - chosen)

    def _commit(self, name: str, order: list[PageRef], left_out: set[PageRef] | None = None) -> None:
        before = list(self._desk.pages), set(self._desk.left_out)
        if (after := (list(order), before[1] if left_out is None else left_out)) != before:
            self._desk.drafts.history.push(_Step(name, self._take, before, after))

    def _take(self, state: State) -> None:
        self.unsaved = True
        self._desk.rearrange(*state)
        self.changed.emit()

    def _forget_if_empty(self) -> None:
        if not self._desk.pages:
            self.path, self.unsaved = None, False

    def save(self, path: Path) -> None:
        desk, pages, left_out = self._desk, list(self._desk.pages), set(self._desk.left_out)

        def work() -> None:
            if any(page.file.page_file.file.is_at(path) for page in pages):
                raise InputError(path, "is open, and is never written over; choose another name")
            turns = {page: draft.turns for page in pages if (draft := desk.library.draft(*page.key))}
            save(Arrangement.of(pages, left_out, path.absolute().parent, turns), path)

        def done(_: None) -> None:
            self.path, self.unsaved = path, False
            self.said.emit(self.tr("Saved {}").format(path))

        self.lane.run(work, done)

    def open(self, path: Path) -> None:
        """In place of the pages that are open."""

        def loaded(arrangement: Arrangement) -> None:
            self._opening.stop()
            self._desk.remove(self._desk.files)
            self.restore(arrangement, path.absolute().parent)
            self.path = path

        self.lane.run(partial(load, Arrangement, path), loaded)

    def restore(
        self, arrangement: Arrangement, folder: Path, first: int = 0, then: Callable[[], object] = lambda: None
    ) -> None:
        """`first` is the place of the page whose file is shown, at its bookmark, while the others are opened."""
        paths = [source.found(folder) for source in arrangement.files]
        lead = [paths[leaf.file] for leaf in arrangement.pages[first : first + 1]]
        self._opening.open(list(dict.fromkeys([*lead, *paths])), then=lambda: (self._apply(arrangement, paths), then()))

    def _apply(self, arrangement: Arrangement, paths: list[Path]) -> None:
        """The pages of a file that has changed since come last, as they may be others."""
        desk = self._desk
        files = [desk.drafts.file(source.document) for source in arrangement.files]
        leaves = {PageRef(file, leaf.number): leaf for leaf in arrangement.pages if (file := files[leaf.file])}
        desk.rearrange(list(leaves), {page for page, leaf in leaves.items() if leaf.left_out})
        unknown = [page for page in desk.pages if page in leaves and not desk.drafts.summary(page)]
        stubs = {page: Draft(page.number, 0, 0) for page in unknown if leaves[page].turns % 4}
        desk.drafts.apply([(p, Change(d, replace(d, turns=leaves[p].turns % 4))) for p, d in stubs.items()])
        opened = {file.path for file in desk.files}
        if changed := [path for path, file in zip(paths, files, strict=True) if not file and path in opened]:
            desk.failed.emit(InputError(changed[0], "has changed since it was arranged, so its pages come last"))


class _Step(QUndoCommand):
    def __init__(self, name: str, take: Callable[[State], None], before: State, after: State) -> None:
        super().__init__(name)
        self._take, self._before, self._after = take, before, after

    def redo(self) -> None:
        self._take(self._after)

    def undo(self) -> None:
        self._take(self._before)
