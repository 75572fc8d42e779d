"""Which pages are open, which one is shown, and what is selected on it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal

from ....engine.edit.draft import Draft, LineEntry, Span
from ....engine.edit.merge import Change
from ...library import Library, LibraryError, Summary, UnderRepair
from ..lane import Handle, Lanes
from .drafts import Drafts
from .files import OpenFile, PageRef, Pixels
from .pictures import Picture, prepare_picture

if TYPE_CHECKING:
    from ....engine.load.pages import PageImage

Spot = tuple[int, Span]  # a line's place on its page, and a part of its text


class Place(NamedTuple):
    document: str
    number: int
    line: int | str  # its place on the page, or its id
    span: Span | None = None


class Desk(QObject):
    pages_changed = Signal()
    chosen_changed = Signal()
    turned = Signal()  # to another page
    picture_changed = Signal()
    draft_changed = Signal()
    selected = Signal(object)  # the view in which it was done, or None
    failed = Signal(object)  # InkreadError

    def __init__(self, library: Library, lanes: Lanes, parent: QObject) -> None:
        super().__init__(parent)
        self.library, self.lanes = library, lanes
        self.drafts, self.pixels = Drafts(library, lanes.new(), self), Pixels()
        self.pages: list[PageRef] = []
        self.left_out: set[PageRef] = set()  # of copies and exports
        self._chosen: set[PageRef] = set()
        self.page: PageRef | None = None
        self.picture: Picture | None = None  # only while it is straightened as the draft is
        self.draft: Draft | None = None
        self.selection: list[str] = []  # lines, in reading order
        self.span: Span | None = None  # the cursor in the first one's text
        self._seen: OpenFile | None = None  # the last that was put among the recent files
        self._lane, self._loading = lanes.new(), Handle()
        self._lane.failed.connect(self.failed)
        self.drafts.changed.connect(self._page_changed)
        self.drafts.revisited.connect(self._revisit)

    @property
    def files(self) -> list[OpenFile]:
        return list(dict.fromkeys(page.file for page in self.pages))

    @property
    def kept(self) -> list[PageRef]:
        return [page for page in self.pages if page not in self.left_out]

    @property
    def chosen(self) -> list[PageRef]:
        """The pages that are selected in the list, or else the one that is shown."""
        return [page for page in self.pages if page in self._chosen] or [self.page] if self.page else []

    def choose(self, pages: Iterable[PageRef]) -> None:
        self._chosen = set(pages)
        self.chosen_changed.emit()

    def rearrange(self, order: list[PageRef], left_out: set[PageRef]) -> None:
        """Open pages that `order` lacks come after it."""
        places = {page: at for at, page in enumerate(order)}
        self.pages = sorted(self.pages, key=lambda page: places.get(page, len(places)))
        self.left_out = left_out.intersection(self.pages)
        self.pages_changed.emit()

    @property
    def entries(self) -> tuple[LineEntry, ...]:
        return self.draft.entries if self.draft else ()

    @property
    def unlikely(self) -> float:
        return self.draft.unlikely if self.draft else 0

    @property
    def entry(self) -> LineEntry | None:
        """The first that is selected."""
        return self.draft.entry(self.selection[0]) if self.draft and self.selection else None

    def add(self, opened: list[tuple[OpenFile, dict[int, Summary]]]) -> None:
        """A file with the same content as an open one is taken to be that one, moved."""
        for file, summaries in opened:
            if twin := self.drafts.file(file.document):
                twin.path, twin.page_file = file.path, file.page_file
                self._seen = None
            else:
                self.drafts.track(file, summaries)
                self.pages += file.pages
        self.pages_changed.emit()

    def remove(self, files: list[OpenFile], forgotten: bool = False) -> None:
        for file in files:
            file.forgotten = forgotten
        before = self.pages[: self.pages.index(self.page)] if self.page else []
        gone = set(files)
        self.pages = [page for page in self.pages if page.file not in gone]
        self.left_out, self._chosen = self.left_out.intersection(self.pages), set()
        self._seen = None if self._seen in gone else self._seen
        self.drafts.forget(gone)
        self._lane.run(self.pixels.release)
        at = min(sum(page.file not in gone for page in before), len(self.pages) - 1)
        self.show(self.pages[at] if self.pages else None)
        self.pages_changed.emit()

    def show(self, page: PageRef | None) -> None:
        if page and page.file is not self._seen:
            self._seen = page.file
            with suppress(LibraryError):  # a full disk is told of when something that matters cannot be saved
                self.library.note_opened(page.file.document, page.file.path)
        if page != self.page:
            self.page, self.selection, self.span = page, [], None
            self._chosen = self._chosen if page in self._chosen else set()
            self.draft = page and self.drafts.draft(page)
            self._load_picture()
            self.turned.emit()
            self.draft_changed.emit()
            self.selected.emit(None)
        elif not self.picture:
            self._load_picture()

    def go_to(self, place: Place) -> None:
        """If its file is open."""
        if file := self.drafts.file(place.document):
            self.show(PageRef(file, min(max(place.number, 1), file.count)))
            lines = [entry.id for at, entry in enumerate(self.entries) if place.line in (at, entry.id)]
            if lines:
                self.select(lines, place.span)

    def neighbour(self, step: int) -> PageRef | None:
        at = self.pages.index(self.page) + step if self.page else -1
        return self.pages[at] if 0 <= at < len(self.pages) else None

    def onwards(self, step: int = 1) -> Iterator[PageRef]:
        """Every page, starting with the one that is shown and going round."""
        at = self.pages.index(self.page) if self.page and self.page in self.pages else 0
        return (self.pages[(at + step * i) % len(self.pages)] for i in range(len(self.pages)))

    def select(self, ids: Iterable[str], span: Span | None = None, by: object = None) -> None:
        wanted = set(ids)
        self.selection, self.span = [entry.id for entry in self.entries if entry.id in wanted], span
        self.selected.emit(by)

    def place_cursor(self, id: str, offset: int) -> None:
        self.select([id], (offset, offset))

    def step(self, step: int) -> bool:
        """Selects the next line or the one before, on another page if need be. False at either end."""
        last = len(self.entries) - 1
        at = self.draft.index(self.entry.id) + step if self.draft and self.entry else 0 if step > 0 else last
        while not 0 <= at < len(self.entries):
            if not (page := self.neighbour(step)):
                return False
            self.show(page)
            if not (self.draft and self.draft.read_with):
                return True
            at = 0 if step > 0 else len(self.entries) - 1
        self.select([self.entries[at].id])
        return True

    def seek(self, spots_of: Callable[[PageRef], list[Spot]], step: int, stay: bool = False) -> bool:
        """Selects the next spot after the cursor or the last before it, going round. With `stay`, one at it counts."""
        if not self.page:
            return False
        line = self.draft.index(self.entry.id) if self.draft and self.entry else -1
        start, end = self.span or (0, 0)
        if step < 0:
            near = [spot for spot in spots_of(self.page) if line < 0 or (spot[0], spot[1][0]) < (line, start)]
        else:
            near = [spot for spot in spots_of(self.page) if (spot[0], spot[1][0]) >= (line, start if stay else end)]
        for visit, page in enumerate([*self.onwards(step), self.page]):
            if spots := spots_of(page) if visit else near:
                line, span = spots[0 if step > 0 else -1]
                self.show(page)
                self.select([entry.id for entry in self.entries[line : line + 1]], span)
                return True
        return False

    def doubts(self, page: PageRef) -> list[Spot]:
        summary = self.drafts.summary(page)
        draft = self.drafts.draft(page) if summary and summary.doubts else None
        return [(at, span) for at, entry in enumerate(draft.entries if draft else ()) for _, span in entry.doubts]

    def close(self) -> None:
        """Once the lanes are closed."""
        self.drafts.close()
        self.pixels.release()
        self.library.close()

    def _load_picture(self) -> None:
        self._loading.cancel()
        self.picture, page, corners = None, self.page, self.draft and self.draft.corners
        if page:
            self._loading = self._lane.run(
                lambda: prepare_picture(self.pixels.image(page), corners), partial(self._show_picture, page)
            )
        self.picture_changed.emit()

    def _show_picture(self, page: PageRef, picture: Picture) -> None:
        self.picture = picture
        self.draft = self._sized(page, self.draft)
        self.picture_changed.emit()
        self._keep_line_pictures(page)

    def _sized(self, page: PageRef, draft: Draft | None) -> Draft | None:
        """A page can be drawn on as soon as it is shown, but not while the library cannot say what it holds."""
        if not self.picture or (not draft and self.library.under_repair):
            return draft
        return (draft or Draft(page.number, 0, 0)).sized(*self.picture.file_size, self.picture.image.dpi)

    def _page_changed(self, page: PageRef) -> None:
        if page == self.page:
            corners = self.draft and self.draft.corners
            self.draft = self._sized(page, self.drafts.draft(page))
            if corners != (self.draft and self.draft.corners):
                self._load_picture()
            selection, self.selection = self.selection, [e.id for e in self.entries if e.id in self.selection]
            self.draft_changed.emit()
            if selection != self.selection:
                self.select(self.selection)
        self._keep_line_pictures(page)

    def _revisit(self, page: PageRef, change: Change) -> None:
        """Shows what an undo or a redo did."""
        self.show(page)
        ids = [entry.id for entry in change.after.entries if change.before.entry(entry.id) != entry]
        # A row that comes back to a table changes the numbers of all the others.
        ids = [id for id in ids if not change.before.entry(id)] or ids
        if 0 < len(ids) < 10 and ids != self.selection:
            self.select(ids)

    def _keep_line_pictures(self, page: PageRef) -> None:
        """A confirmed line is kept with its picture, so that it can be trained on when its file is long gone."""
        with suppress(UnderRepair):  # it is tried again when the page is next shown or changed
            if not self.library.lacking_pictures(*page.key):
                return
            if page == self.page and self.picture and self.draft:
                _keep_pictures(self.library, page, self.draft, self.picture.image)
            elif draft := self.drafts.draft(page):
                self._lane.run(partial(self._fetch_line_pictures, page, draft))

    def _fetch_line_pictures(self, page: PageRef, draft: Draft) -> None:
        from ....engine.edit.straighten import straightened

        _keep_pictures(self.library, page, draft, straightened(self.pixels.image(page), draft.corners))


def _keep_pictures(library: Library, page: PageRef, draft: Draft, image: "PageImage") -> None:
    import cv2

    from ....engine.recognise.crops import cut_quad

    for entry in filter(None, map(draft.entry, library.lacking_pictures(*page.key))):
        strip = cut_quad(image.pixels, entry.line.quad)
        library.keep_picture(
            entry.id, cv2.imencode(".png", strip[..., ::-1] if strip.ndim == 3 else strip)[1].tobytes()
        )
