"""What the user can do to a page. Each method is one step to undo."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from ....engine.document import Quad
from ....engine.edit import cells, lines, words
from ....engine.edit.corners import with_corners
from ....engine.edit.draft import Draft, LineEntry
from ....engine.edit.merge import Change
from ....engine.edit.quads import contains
from ....engine.edit.readings import with_page
from ....engine.geometry import bounds, centre_of, enclose, height_of, rectangle
from ..preferences import Loaded, Preferences
from .desk import Desk
from .drafts import Changes
from .files import PageRef
from .reading import read_page

if TYPE_CHECKING:
    from ....engine.edit.rereading import Taking
    from ....engine.load.pages import PageImage

_MARGIN = 0.3  # of paper round the lines that are read again, in their heights


class Edits(QObject):
    said = Signal(str)
    began = Signal()
    settled = Signal()  # an edit that needed reading is done, or has failed

    def __init__(self, desk: Desk, preferences: Preferences) -> None:
        super().__init__(desk)
        self._desk, self._preferences, self.lane = desk, preferences, desk.lanes.new(finishing=True)
        self.lane.failed.connect(desk.failed)
        self.lane.failed.connect(self.settled)
        self._waiting: list[Callable[[], object]] = []  # changes to several pages, each of which needs the last saved
        self.settled.connect(self._begin_next)
        desk.drafts.saved.connect(self._begin_next)

    def stop(self) -> None:
        """The readings that are under way are dropped."""
        self.lane.cancel()
        self._waiting.clear()
        self.settled.emit()

    # At once

    def type(self, id: str, text: str) -> None:
        self._change_line(self.tr("typing"), id, lambda entry: words.retyped(entry, text), typing=id)

    def rewrite(self, id: str, text: str) -> None:
        self._change_line(self.tr("replacing"), id, lambda entry: words.retyped(entry, text))

    def confirm(self, id: str) -> None:
        self._change_line(self.tr("confirming"), id, words.confirmed)

    def trim(self, remains: dict[str, str], keep: str = "") -> None:
        """Each line gets the text that remains of it, and goes if that is nothing, but for the one to `keep`."""

        def trimmed(draft: Draft) -> Draft:
            draft = lines.deleted(draft, [id for id in remains if not remains[id].strip() and id != keep])
            entries = (words.retyped(e, remains[e.id]) if e.id in remains else e for e in draft.entries)
            return replace(draft, entries=tuple(entries))

        self.change(self.tr("deleting"), trimmed)

    def delete(self) -> None:
        self.trim(dict.fromkeys(self._desk.selection, ""))

    def shift(self, step: int) -> None:
        self.change(self.tr("reordering"), lambda draft: lines.shifted(draft, self._desk.selection, step))
        self._desk.select(self._desk.selection)

    def set_break(self, id: str, wanted: bool) -> None:
        """A paragraph break before the line."""
        name = self.tr("adding a paragraph break") if wanted else self.tr("removing a paragraph break")
        self.change(name, lambda draft: lines.with_break(draft, id, wanted))

    def move_across(self, step: int) -> None:
        """The word at the cursor, to the next cell of its table or the one before."""
        entry, cursor = self._desk.entry, (self._desk.span or (0, 0))[0]
        if entry and entry.spans:
            word = next((at for at, (_, span) in enumerate(entry.spans) if span[1] >= cursor), len(entry.spans) - 1)
            moved = cells.moved_across(entry, word, step)
            self._change_line(self.tr("moving to another cell"), entry.id, lambda _: moved)
            self._desk.place_cursor(entry.id, moved.spans[word][1][0])

    def turn(self, step: int) -> None:
        """The pages that are selected."""

        def turned(draft: Draft) -> Draft:
            return replace(draft, turns=(draft.turns + step) % 4)

        if self._desk.chosen == [self._desk.page] and self._desk.draft:
            self.change(self.tr("turning"), turned)
        else:
            self.change_pages(self.tr("turning"), self._desk.chosen, turned)

    def change(self, name: str, change: Callable[[Draft], Draft], typing: str | None = None) -> Changes:
        page, draft = self._desk.page, self._desk.draft
        if not page or not draft:
            return []
        self._desk.drafts.on_show = {page: draft}
        return self._desk.drafts.commit(name, [(page, Change.between(draft, change(draft)))], typing)

    def _change_line(
        self, name: str, id: str, change: Callable[[LineEntry], LineEntry], typing: str | None = None
    ) -> None:
        if entry := self._desk.draft and self._desk.draft.entry(id):
            self.change(name, lambda draft: draft.replacing(id, change(entry)), typing)

    # After reading

    def move(self, entry: LineEntry, quad: Quad) -> None:
        if now := self._desk.draft and self._desk.draft.entry(entry.id):
            self._reshape(self.tr("moving"), lambda draft: draft.replacing(now.id, words.moved(now, quad)))
        self.settled.emit()

    def split(self, fraction: float | None = None) -> None:
        """The first selected line, at a fraction of its length or else at the cursor."""
        if entry := self._desk.entry:
            offset = self._desk.span[0] if self._desk.span else len(entry.text) // 2
            fraction = min(max(fraction or lines.fraction_before(entry, offset) or 0.5, 0.02), 0.98)
            first, second = lines.split(entry, fraction)
            self._reshape(self.tr("splitting"), lambda draft: draft.replacing(entry.id, first, second))
            self._desk.place_cursor(second.id, 0)

    def join(self) -> None:
        """The selected lines, or the one with the next."""
        ids = self._desk.selection
        if len(ids) == 1 and self._desk.draft:
            at = self._desk.draft.index(ids[0])
            ids = [entry.id for entry in self._desk.entries[at : at + 2]]
        if len(ids) > 1:
            self._reshape(self.tr("joining"), lambda draft: lines.joined(draft, ids))

    def _reshape(self, name: str, change: Callable[[Draft], Draft]) -> None:
        """The new outlines are there at once, and their readings join the same step."""
        before, step = {entry.id: entry.line.quad for entry in self._desk.entries}, self.change(name, change)
        due = [entry for entry in self._desk.entries if before.get(entry.id) != entry.line.quad and not entry.settled]

        def work(image: "PageImage", loaded: Loaded) -> "Taking":
            from ....engine.edit.rereading import read_lines

            return read_lines(due, image, loaded.reader)

        if due:
            self.read(name, work, step=step)

    def take_box(self, box: Quad, one_line: bool = False) -> None:
        """Selects the lines in it, and reads the ink that no line has yet. With `one_line`, it is all read as one."""
        desk = self._desk
        desk.select([])
        known = not one_line and self._select_within(box)
        selection, entries = desk.selection, desk.entries

        def work(image: "PageImage", loaded: Loaded) -> "Taking":
            from ....engine.edit.rereading import read_among, read_box

            if known:
                return read_among(box, image, loaded.reader, entries)
            return read_box(box, image, loaded.reader, one_line)

        def tell() -> None:
            if not known:
                nothing = self.tr("No text was found there. Drag with Shift to add a line anyway.")
                self.said.emit("" if self._select_within(box) else nothing)
            elif desk.selection == selection and (added := _word_count(desk.entries) - _word_count(entries)) > 0:
                self._select_within(box)
                self.said.emit(self.tr("Words there that had not been read: {}.").format(added))

        self.read(self.tr("reading a part"), work, tell)

    def _select_within(self, box: Quad) -> bool:
        """Says whether there was anything. Within a single line, it selects just the words."""

        def inside(entry: LineEntry) -> bool:
            return any(contains(box, centre_of(part.quad)) for part in entry.line.words or [entry.line])

        found = list(filter(inside, self._desk.entries))
        spans = [span for entry in found for word, span in entry.spans if contains(box, centre_of(word.quad))]
        self._desk.select((e.id for e in found), (spans[0][0], spans[-1][1]) if len(found) == 1 and spans else None)
        return bool(found)

    def read_selection(self) -> None:
        desk, entries = self._desk, self._desk.entries
        due = {entry.id: entry for entry in entries if entry.id in desk.selection and not entry.settled}
        if not due:
            return self.said.emit(self.tr("Lines that you typed in or confirmed are not read again."))
        quads = [entry.line.quad for entry in due.values()]
        (left, top, right, bottom), margin = bounds(enclose(quads, 1)), _MARGIN * max(map(height_of, quads))
        box = rectangle(left - margin, top - margin, right + margin, bottom + margin)

        def work(image: "PageImage", loaded: Loaded) -> "Taking":
            from ....engine.edit.rereading import read_among

            return read_among(box, image, loaded.reader, entries, due)

        def tell() -> None:
            texts = {entry.id: entry.text for entry in desk.entries}
            changed = sum(texts.get(id) != entry.text for id, entry in due.items())
            self.said.emit(self.tr("Lines read again: {}. Changed: {}.").format(len(due), changed))

        return self.read(self.tr("reading again"), work, tell)

    def read_again(self) -> None:
        self.straighten(self._desk.draft and self._desk.draft.corners, self.tr("reading again"))

    def lay_out_again(self) -> None:
        """The user's paragraphs, roles, order and tables go."""
        self.straighten(self._desk.draft and self._desk.draft.corners, self.tr("finding the layout"), anew=True)

    def straighten(self, corners: Quad | None, name: str = "", anew: bool = False) -> None:
        page = self._desk.page

        def work(_: "PageImage", loaded: Loaded) -> "Taking":
            assert page
            result = read_page(self._desk, loaded, page, corners)
            return lambda draft: with_page(
                replace(with_corners(draft, corners), arranged=draft.arranged and not anew), result, loaded.stamp
            )

        self.read(name or self.tr("straightening"), work)

    def read(
        self,
        name: str,
        work: Callable[["PageImage", Loaded], "Taking"],
        then: Callable[[], None] = lambda: None,
        step: Changes | None = None,
    ) -> None:
        desk, engine = self._desk, self._preferences.engine
        page, picture = desk.page, desk.picture
        if not page or not picture:
            return

        def done(take: "Taking") -> None:
            draft = desk.draft if page == desk.page else desk.drafts.draft(page)
            if draft and page in desk.pages and draft.corners == picture.corners:
                change = Change.between(draft, take(draft))
                if step is None:
                    desk.drafts.commit(name, [(page, change)])
                elif change.before != change.after:
                    desk.drafts.amend(step, [(page, change)])
                if page == desk.page:
                    then()
            self.settled.emit()

        self.lane.run(lambda: work(picture.image, engine.for_path(page.file.path).load()), done)
        self.began.emit()

    # On several pages

    def change_pages(
        self, name: str, pages: list[PageRef], change: Callable[[Draft], Draft], step: Changes | None = None
    ) -> None:
        """As a step of its own, or as more of one. A page that was never seen gets a draft without a size."""
        desk = self._desk

        def work() -> Changes:
            drafts = ((page, desk.library.draft(*page.key) or Draft(page.number, 0, 0)) for page in pages)
            return [(page, Change.between(old, new)) for page, old in drafts if (new := change(old)) != old]

        def done(changes: Changes) -> None:
            changes = [(page, change) for page, change in changes if desk.drafts.file(page.file.document) is page.file]
            if step is None:
                desk.drafts.commit(name, changes)
            else:
                desk.drafts.amend(step, changes)
            self.settled.emit()

        self._waiting.append(lambda: self.lane.run(work, done))
        self._begin_next()

    def _begin_next(self) -> None:
        if self._waiting and not self.lane.busy and not self._desk.drafts.unsaved:
            self._waiting.pop(0)()
            self.began.emit()

    def replace_all(self, pattern: re.Pattern[str], text: str) -> None:
        desk = self._desk
        pages = [page for page in desk.pages if (summary := desk.drafts.summary(page)) and pattern.search(summary.text)]

        def work() -> tuple[Changes, int]:
            changes, count = [], 0
            for page in pages:
                if draft := desk.library.draft(*page.key):
                    count += sum(len(pattern.findall(entry.text)) for entry in draft.entries)
                    entries = (words.retyped(e, pattern.sub(lambda _: text, e.text)) for e in draft.entries)
                    changes.append((page, Change.between(draft, replace(draft, entries=tuple(entries)))))
            return changes, count

        def done(result: tuple[Changes, int]) -> None:
            desk.drafts.commit(self.tr("replacing"), result[0])
            unsure = sum(entry.confirmed for _, change in result[0] for entry in change.before.entries)
            said = self.tr("Replaced: {}. Lines to confirm again: {}.") if unsure else self.tr("Replaced: {}.")
            self.said.emit(said.format(result[1], unsure))
            self.settled.emit()

        self.lane.run(work, done)


def _word_count(entries: tuple[LineEntry, ...]) -> int:
    return sum(len(entry.line.words) for entry in entries)
