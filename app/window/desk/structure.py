"""What the user can do to a page's blocks, tables and marked areas. Each method is one step to undo."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject

from ....engine.document import Quad, Role
from ....engine.edit import areas, blocks, dividers, tables
from ....engine.edit.cells import cell_spans, shown_text
from ....engine.edit.draft import Area, AreaKind, Draft
from ....engine.edit.table import Axis, Table, column_of
from ....engine.geometry import corners_of
from ..preferences import Loaded
from .desk import Desk
from .edits import Edits

if TYPE_CHECKING:
    from ....engine.edit.rereading import Taking
    from ....engine.load.pages import PageImage


class Cell(NamedTuple):
    """The one that the cursor is in."""

    table: Table
    row: int
    column: int
    last_row: int  # of those that are selected


class Structure(QObject):
    def __init__(self, desk: Desk, edits: Edits) -> None:
        super().__init__(desk)
        self._desk, self._edits = desk, edits

    # Blocks

    def set_role(self, role: Role, level: int) -> None:
        ids = self._desk.selection
        self._edits.change(self.tr("changing the role"), lambda draft: blocks.with_role(draft, ids, role, level))
        self._desk.select(ids)

    def shift_blocks(self, step: int) -> None:
        ids = self._desk.selection
        self._edits.change(self.tr("reordering"), lambda draft: blocks.shifted_blocks(draft, ids, step))
        self._desk.select(ids)

    def put_block(self, id: str, place: int) -> None:
        self._edits.change(self.tr("reordering"), lambda draft: blocks.with_block_at(draft, id, place))

    # Tables

    @property
    def cell(self) -> Cell | None:
        desk, entry = self._desk, self._desk.entry
        if not (desk.draft and entry and entry.group.kind == "table"):
            return None
        table = Table.of(block := blocks.block_with(desk.draft, entry.id))
        last = [one.id for one in block if one.id in desk.selection][-1]
        column = min(shown_text(entry).count("\t", 0, (desk.span or (0, 0))[0]), table.group.shape[1] - 1)
        return Cell(table, table.row_of(entry.id), column, table.row_of(last))

    def add_row(self, below: bool) -> None:
        if cell := self.cell:
            at = cell.last_row + 1 if below else cell.row
            self._change(self.tr("adding a row"), lambda table, _: tables.add_row(table, at), row=at, column=0)

    def add_column(self, after: bool) -> None:
        if cell := self.cell:
            at = cell.column + after
            self._change(self.tr("adding a column"), lambda table, _: tables.add_column(table, at), column=at)

    def remove_rows(self) -> None:
        self._change(self.tr("removing rows"), lambda t, at: tables.remove_rows(t, range(at.row, at.last_row + 1)))

    def remove_column(self) -> None:
        self._change(self.tr("removing a column"), lambda table, at: tables.remove_column(table, at.column))

    def merge_rows(self) -> None:
        """Those that are selected, or the one with the next."""
        self._change(self.tr("merging rows"), lambda t, at: tables.merge_rows(t, at.row, max(at.last_row, at.row + 1)))

    def merge_columns(self) -> None:
        self._change(self.tr("merging columns"), lambda table, at: tables.merge_columns(table, at.column))

    def split_row(self) -> None:
        self._change(self.tr("splitting a row"), lambda table, _: tables.split_row(table, self._desk.selection[0]))

    def split_column(self) -> None:
        """In the gap before the word at the cursor, or after it if that is the first in its cell."""
        if not (entry := self._desk.entry) or not (cell := self.cell):
            return None
        own = [(word, span) for word, span in entry.spans if column_of(word) == cell.column]
        if len(own) < 2:
            return self._edits.said.emit(self.tr("Put the cursor between the two words where the column should split."))
        cursor = (self._desk.span or (0, 0))[0]
        at = next((at for at, (_, span) in enumerate(own) if at and span[1] > cursor), len(own) - 1)
        gap = (sum(corners_of(own[at - 1][0].quad)[1:3]) + sum(corners_of(own[at][0].quad)[::3])) / 4
        return self._change(self.tr("splitting a column"), lambda t, _: dividers.split_column(t, cell.column, gap))

    def merge_cells(self, down: int, across: int) -> None:
        self._change(self.tr("merging cells"), lambda t, at: tables.merge_cells(t, at.row, at.column, down, across))

    def unmerge_cells(self) -> None:
        self._change(self.tr("splitting a cell"), lambda table, at: tables.unmerge_cells(table, at.row, at.column))

    def set_header(self, wanted: bool) -> None:
        """It reaches down to the selected rows, or ends above them."""
        name = self.tr("changing the header")
        self._change(name, lambda table, at: tables.with_header(table, at.last_row + 1 if wanted else at.row))

    def move_divider(self, axis: Axis, at: int, point: complex) -> None:
        self._change(self.tr("moving a divider"), lambda table, _: dividers.move_divider(table, axis, at, point))

    def _change(
        self, name: str, change: Callable[[Table, Cell], Table], row: int | None = None, column: int | None = None
    ) -> None:
        """The cursor then goes to the cell that is given, or stays in its own."""
        desk = self._desk
        if not (cell := self.cell):
            return
        id, changed = desk.selection[0], change(cell.table, cell)
        self._edits.change(name, lambda draft: tables.with_table(draft, id, changed))
        onwards = [entry for own in changed.rows[cell.row if row is None else row :] for entry in own]
        near = [entry for entry in onwards if entry.id == id and row is None] + onwards + changed.entries[-1:]
        if desk.draft and near and (entry := desk.draft.entry(near[0].id)):
            spans = cell_spans(shown_text(entry))
            desk.place_cursor(entry.id, spans[min(cell.column if column is None else column, len(spans) - 1)][0])

    def make_table(self) -> None:
        """Of the selected lines, or of the whole block if only one is selected."""
        desk = self._desk
        if not (desk.draft and desk.entry):
            return
        chosen = [entry for entry in desk.entries if entry.id in desk.selection]
        chosen = chosen if len(chosen) > 1 else blocks.block_with(desk.draft, desk.entry.id)
        if not (lines := tables.loose_lines(chosen)):
            return
        others = {entry.id for entry in desk.entries} - {entry.id for entry in chosen}

        def work(image: "PageImage", _: Loaded) -> "Taking":
            from ....engine.edit.rereading import find_table

            return find_table(chosen, lines, image)

        def show() -> None:
            desk.select([entry.id for entry in desk.entries if entry.id not in others][:1], (0, 0))

        self._edits.read(self.tr("making a table"), work, show)

    def make_text(self, by_columns: bool) -> None:
        ids = self._desk.selection
        self._edits.change(self.tr("making text of a table"), lambda draft: tables.as_text(draft, ids, by_columns))

    # Areas

    def mark(self, box: Quad, kind: AreaKind, everywhere: bool = False) -> None:
        """On the other open pages it lies in the same place, as they are shown."""
        desk, name = self._desk, self.tr("marking an area")
        if not (shown := desk.draft):
            return
        page, area = desk.page, areas.area_over(shown, box, kind)

        def marked(draft: Draft) -> Draft:
            turns = shown.turns - draft.turns if draft.read_with or draft.turns else 0
            return areas.with_area(draft, areas.turned(area, turns), sparing=True)

        step = self._edits.change(name, lambda draft: areas.with_area(draft, area))
        if everywhere:
            self._edits.change_pages(name, [other for other in desk.pages if other != page], marked, step)

    def unmark(self, area: Area, everywhere: bool = False) -> None:
        """What it hid is read."""
        desk, name = self._desk, self.tr("removing a mark")
        if not (shown := desk.draft):
            return
        box, entries = areas.quad_of(shown, area), desk.entries

        def unmarked(draft: Draft, read_with: str = "") -> Draft:
            rest = tuple(other for other in draft.areas if other.id != area.id)
            return draft if rest == draft.areas else replace(draft, areas=rest, read_with=read_with)

        def work(image: "PageImage", loaded: Loaded) -> "Taking":
            from ....engine.edit.rereading import read_among

            return read_among(box, image, loaded.reader, entries)

        step = self._edits.change(name, lambda draft: unmarked(draft, draft.read_with))
        self._edits.read(name, work, step=step)
        if everywhere:
            self._edits.change_pages(name, [other for other in desk.pages if other != desk.page], unmarked, step)
