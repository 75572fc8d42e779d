"""The actions on blocks, tables and areas, with the bar and the menus of the regions view."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QMenu, QPushButton, QSizePolicy

from ...engine.document import Quad
from ...engine.edit.blocks import outline_of
from ...engine.edit.draft import Area, AreaKind
from .actions import Actions, connect
from .desk.desk import Desk
from .desk.edits import Edits
from .desk.structure import Structure
from .menus import fill_menu
from .views.regions_view import RegionsView
from .widgets import STRETCH, button, choice, label, row, tool_button


class StructureBar(QFrame):
    def __init__(self, desk: Desk, edits: Edits, structure: Structure, view: RegionsView, actions: Actions) -> None:
        super().__init__()
        self.setObjectName("panel")
        self._desk, self._structure, self._view, self._actions = desk, structure, view, actions
        self._roles = list(actions.role_names)
        self.role = choice(dict(enumerate(actions.role_names.values())))
        self.role.setAccessibleName(self.tr("Role"))
        self.role.activated.connect(lambda at: structure.set_role(*self._roles[at]))
        self.numbering = QPushButton(self.tr("Click the blocks in order"))
        self.numbering.setCheckable(True)
        self.numbering.toggled.connect(self._number)
        tools = map(tool_button, (actions.block_earlier, actions.block_later))
        done = button(self.tr("Done"), actions.regions.toggle)
        self.setLayout(row(label(self.tr("Role:")), self.role, *tools, self.numbering, STRETCH, done, margin=6))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._connect(edits)
        view.boxed.connect(self._ask_about_box)
        view.menu_asked.connect(self._show_menu)
        for signal in (view.numbered, desk.turned, actions.regions.toggled):
            signal.connect(lambda *_: self.numbering.setChecked(False))
        for signal in (desk.draft_changed, desk.picture_changed, desk.selected):
            signal.connect(lambda *_: self._describe())
        self._describe()

    def _connect(self, edits: Edits) -> None:
        actions, structure = self._actions, self._structure
        doing: dict[QAction, Callable[[], object]] = {
            actions.block_earlier: partial(structure.shift_blocks, -1),
            actions.block_later: partial(structure.shift_blocks, 1),
            actions.mark_picture: partial(self._mark, "picture", False),
            actions.mark_ignored: partial(self._mark, "ignored", False),
            actions.mark_pictures: partial(self._mark, "picture", True),
            actions.mark_all_ignored: partial(self._mark, "ignored", True),
            actions.make_table: structure.make_table,
            actions.make_text: partial(structure.make_text, False),
            actions.make_columns: partial(structure.make_text, True),
            actions.row_above: partial(structure.add_row, False),
            actions.row_below: partial(structure.add_row, True),
            actions.column_before: partial(structure.add_column, False),
            actions.column_after: partial(structure.add_column, True),
            actions.remove_rows: structure.remove_rows,
            actions.remove_column: structure.remove_column,
            actions.split_row: structure.split_row,
            actions.split_column: structure.split_column,
            actions.merge_rows: structure.merge_rows,
            actions.merge_columns: structure.merge_columns,
            actions.merge_right: partial(structure.merge_cells, 0, 1),
            actions.merge_down: partial(structure.merge_cells, 1, 0),
            actions.unmerge: structure.unmerge_cells,
            actions.header: lambda: structure.set_header(actions.header.isChecked()),
            actions.cell_before: partial(edits.move_across, -1),
            actions.cell_after: partial(edits.move_across, 1),
        }
        connect(doing | {action: partial(structure.set_role, *role) for role, action in actions.roles.items()})

    def _describe(self) -> None:
        actions, entry, cell = self._actions, self._desk.entry if self._desk.picture else None, self._structure.cell
        enabled = {action: bool(cell) for group in actions.for_tables for action in group}
        enabled |= dict.fromkeys((actions.block_earlier, actions.block_later, actions.make_table), bool(entry))
        enabled |= dict.fromkeys(actions.for_areas, bool(entry or self._view.box))
        if cell:
            rows, columns = cell.table.group.shape
            top, left, height, width = cell.table.span_at(cell.row, cell.column)
            enabled |= {actions.split_row: len(cell.table.rows[cell.row]) > 1, actions.merge_rows: cell.row + 1 < rows}
            enabled |= {actions.merge_columns: cell.column + 1 < columns, actions.merge_right: left + width < columns}
            enabled |= {actions.merge_down: top + height < rows, actions.unmerge: height * width > 1}
        for action, on in enabled.items():
            action.setEnabled(on)
        actions.header.setChecked(bool(cell and cell.last_row < cell.table.group.header_rows))
        own = entry and (entry.group.role, entry.group.level)
        for role, action in actions.roles.items():
            action.setChecked(role == own)
        for part in (actions.role.menuAction(), self.role):
            part.setEnabled(bool(entry and not cell))
        self.role.setPlaceholderText(self.tr("Table") if cell else self.tr("Click a block"))
        self.role.setCurrentIndex(self._roles.index(own) if own in actions.roles else -1)

    def _number(self, on: bool) -> None:
        self._view.next_place = 0 if on else None
        self._view.viewport().update()

    def _mark(self, kind: AreaKind, everywhere: bool) -> None:
        """The box that was dragged, or else the selected lines."""
        chosen = [entry for entry in self._desk.entries if entry.id in self._desk.selection]
        if box := self._view.box or (outline_of(chosen) if chosen else None):
            self._structure.mark(box, kind, everywhere)

    def _ask_about_box(self, place: QPoint, box: Quad) -> None:
        actions, menu = self._actions, self.new_menu()
        self._describe()
        tables = [actions.make_table, *(action for action in actions.for_tables[0] if action.isEnabled())]
        fill_menu(menu, actions.for_areas, [*tables, actions.role.menuAction()]).popup(place)
        menu.destroyed.connect(self._view.drop_box)

    def _show_menu(self, place: QPoint, area: Area | None) -> None:
        actions, menu = self._actions, self.new_menu(area)
        tables = [actions.make_table, *actions.for_tables[0]]
        blocks = [actions.role.menuAction(), actions.block_earlier, actions.block_later]
        fill_menu(menu, blocks, tables, actions.for_areas).popup(place)

    def new_menu(self, area: Area | None = None) -> QMenu:
        """For a place on the page, which may be in a marked area."""
        menu = QMenu(self.window())
        menu.aboutToHide.connect(menu.deleteLater)
        if area:
            menu.addAction(self.tr("Remove the mark"), partial(self._structure.unmark, area, False))
            menu.addAction(self.tr("Remove the mark from all pages"), partial(self._structure.unmark, area, True))
        return menu
