"""Everything that the user can ask of the window, with its name, icon and keys."""

import sys
from collections.abc import Callable, Mapping

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence, QUndoStack
from PySide6.QtWidgets import QMainWindow, QMenu

from ...engine.document import Role
from .theme import icon

Key = QKeySequence.StandardKey


class Actions(QObject):
    def __init__(self, window: QMainWindow, history: QUndoStack) -> None:
        super().__init__(window)
        self._window, self._icons = window, dict[QAction, str]()
        new = self._new
        self.open = new(self.tr("&Open…"), "open", Key.Open)
        self.open_folder = new(self.tr("Open a &folder…"), "", "Ctrl+Shift+O")
        self.paste = new(self.tr("&Paste"), "paste", Key.Paste)
        self.capture = new(self.tr("Capture a &region"), "capture", "Ctrl+Shift+R")
        self.scan = new(self.tr("&Scan…"), "scan", "Ctrl+N")
        self.sample = new(self.tr("&Try a sample"))
        self.library = new(self.tr("Search the &library…"), "library", "Ctrl+Shift+F")
        self.save_arrangement = new(self.tr("Sa&ve the arrangement…"), "", "Ctrl+Shift+S")
        self.export = new(self.tr("&Export…"), "export", "Ctrl+E", Key.Save)
        self.batch = new(self.tr("&Batch…"), "batch", "Ctrl+B")
        self.close_file = new(self.tr("&Close file"), "", Key.Close, "Ctrl+W")
        self.close_all = new(self.tr("Close &all"), "", "Ctrl+Shift+W")
        self.quit = new(self.tr("&Quit"), "", "Ctrl+Q")
        self.undo = self._dress(history.createUndoAction(self, self.tr("&Undo")), "undo", Key.Undo)
        self.redo = self._dress(history.createRedoAction(self, self.tr("&Redo")), "redo", Key.Redo, "Ctrl+Y")
        self.copy = new(self.tr("&Copy"), "copy", Key.Copy)
        self.copy_page = new(self.tr("Copy pa&ge"), "copy", "Ctrl+Shift+C")
        self.copy_all = new(self.tr("Copy &everything"), "", "Ctrl+Shift+A")
        self.flowing = new(self.tr("Copy and export as flo&wing paragraphs"))
        self.characters = new(self.tr("&Special characters"), "characters", "F7")
        self.close_characters = new(self.tr("Close"), "close")
        self.illegible = new(self.tr("Mark as &illegible"), "", "Ctrl+I")
        self.find = new(self.tr("&Find…"), "find", Key.Find)
        self.replace = new(self.tr("Rep&lace…"), "", "Ctrl+Alt+F" if sys.platform == "darwin" else "Ctrl+H")
        self.find_next = new(self.tr("Find &next"), "down", Key.FindNext)
        self.find_previous = new(self.tr("Find pre&vious"), "up", Key.FindPrevious)
        self.close_find = new(self.tr("Close"), "close")
        self.proofread = new(self.tr("&Proofread"), "proofread", "F2")
        self.next_doubt = new(self.tr("&Next doubtful word"), "doubt", "F8")
        self.previous_doubt = new(self.tr("Pre&vious doubtful word"), "", "Shift+F8")
        self.split = new(self.tr("&Split line"), "split", "Ctrl+K")
        self.join = new(self.tr("&Join lines"), "join", "Ctrl+J")
        self.earlier = new(self.tr("Move &earlier"), "up", "Alt+Up")
        self.later = new(self.tr("Move &later"), "down", "Alt+Down")
        self.delete = new(self.tr("&Delete line"), "delete", "Del", "Ctrl+Shift+K")
        self.paragraph = new(self.tr("Starts a para&graph"))
        self.read_lines = new(self.tr("Read selected lines &again"), "again", "Shift+F5")
        self.teach = new(self.tr("&Teach…"), "teach")
        self.runs = new(self.tr("&Models…"))
        self.confirmed = new(self.tr("&Confirmed lines…"))
        self.settings = new(self.tr("&Settings…"), "settings", "Ctrl+,")
        self.shortcuts = new(self.tr("&Keys and mouse"), "keyboard", "F1")
        self.about = new(self.tr("&About Inkread"))
        self._add_pages_and_view()
        self._add_structure()
        for action in (self.flowing, self.proofread, self.paragraph, self.leave_out, self.header, self.characters):
            action.setCheckable(True)
        for action in (self.outlines, self.clean, self.regions):
            action.setCheckable(True)
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)
        self.settings.setMenuRole(QAction.MenuRole.PreferencesRole)
        self.about.setMenuRole(QAction.MenuRole.AboutRole)
        self.recent = QMenu(self.tr("Recen&t"), window)
        self.for_lines = [self.split, self.join, self.paragraph, self.earlier, self.later, self.read_lines, self.delete]

    def _add_pages_and_view(self) -> None:
        new = self._new
        self.previous_page = new(self.tr("&Previous page"), "", "Ctrl+PgUp")
        self.next_page = new(self.tr("&Next page"), "", "Ctrl+PgDown")
        self.page_up = new(self.tr("Move pages &up"), "up", "Ctrl+Shift+PgUp")
        self.page_down = new(self.tr("Move pages &down"), "down", "Ctrl+Shift+PgDown")
        self.interleave = new(self.tr("&Interleave fronts and backs"))
        self.leave_out = new(self.tr("Leave &out"), "", "Ctrl+D")
        self.turn_left = new(self.tr("Turn &left"), "turn-left", "Ctrl+L")
        self.turn_right = new(self.tr("Turn &right"), "turn-right", "Ctrl+R")
        self.straighten = new(self.tr("&Straighten…"), "straighten", "Ctrl+T")
        self.read_again = new(self.tr("Read page &again"), "again", "F5")
        self.lay_out_again = new(self.tr("Read again and find the la&yout anew"))
        self.zoom_in = new(self.tr("Zoom &in"), "zoom-in", Key.ZoomIn, "Ctrl+=")
        self.zoom_out = new(self.tr("Zoom &out"), "zoom-out", Key.ZoomOut)
        self.zoom = new(self.tr("Zoom"))
        self.fit = new(self.tr("&Fit the page"), "fit", "Ctrl+0")
        self.fit_width = new(self.tr("Fit the &width"), "fit-width", "Ctrl+9")
        self.actual_size = new(self.tr("&Actual pixels"), "", "Ctrl+1")
        self.larger_text = new(self.tr("&Larger text"), "", "Alt+=", "Alt++")
        self.smaller_text = new(self.tr("&Smaller text"), "", "Alt+-")
        self.outlines = new(self.tr("O&utlines on the page"), "outlines", "F6")
        self.clean = new(self.tr("&Clean page"), "clean", "F9")
        self.for_zoom = [[self.zoom_in, self.zoom_out], [self.fit, self.fit_width, self.actual_size]]
        self.for_pages = [
            [self.page_up, self.page_down, self.interleave, self.leave_out],
            [self.turn_left, self.turn_right],
        ]

    def _add_structure(self) -> None:
        new = self._new
        self.regions = new(self.tr("&Regions and reading order"), "regions", "F4")
        self.role_names: dict[tuple[Role, int], str] = {
            ("text", 0): self.tr("Text"),
            ("title", 1): self.tr("Title"),
            **{("heading", level): self.tr("Heading {}").format(level) for level in (1, 2, 3)},
            ("list_item", 1): self.tr("List item"),
            ("list_item", 2): self.tr("Inner list item"),
            ("caption", 0): self.tr("Caption"),
            ("footnote", 0): self.tr("Footnote"),
            ("header", 0): self.tr("Page header"),
            ("footer", 0): self.tr("Page footer"),
            ("code", 0): self.tr("Code"),
            ("figure_text", 0): self.tr("Text in a picture"),
        }
        self.role = QMenu(self.tr("R&ole"), self._window)
        self.roles = {role: QAction(name, self, checkable=True) for role, name in self.role_names.items()}
        self.role.addActions(list(self.roles.values()))
        self.block_earlier = new(self.tr("Read this block &earlier"), "up", "Alt+Shift+Up")
        self.block_later = new(self.tr("Read this block &later"), "down", "Alt+Shift+Down")
        self.mark_picture = new(self.tr("Mark as a &picture"), "picture")
        self.mark_ignored = new(self.tr("&Ignore"), "ignore")
        self.mark_pictures = new(self.tr("Mark as a picture on all pages"))
        self.mark_all_ignored = new(self.tr("Ignore on &all pages"))
        self.for_areas = [self.mark_picture, self.mark_ignored, self.mark_pictures, self.mark_all_ignored]
        self.make_table = new(self.tr("This is a &table"), "table", "Ctrl+Shift+T")
        self.make_text = new(self.tr("This is &not a table"))
        self.make_columns = new(self.tr("These are columns of te&xt"))
        self.row_above, self.row_below = new(self.tr("Add a row &above")), new(self.tr("Add a row &below"))
        self.column_before, self.column_after = new(self.tr("Add a column &left")), new(self.tr("Add a column &right"))
        self.remove_rows, self.remove_column = new(self.tr("Remove r&ows")), new(self.tr("Remove &column"))
        self.split_row, self.split_column = new(self.tr("Split row")), new(self.tr("&Split column at the cursor"))
        self.merge_rows, self.merge_columns = new(self.tr("&Merge rows")), new(self.tr("Merge column with the next"))
        self.merge_right = new(self.tr("Merge cell with the next"))
        self.merge_down, self.unmerge = new(self.tr("Merge cell with the one below")), new(self.tr("&Unmerge cell"))
        self.header = new(self.tr("&Header row"))
        self.cell_before = new(self.tr("Move word to the cell before"), "", "Ctrl+[")
        self.cell_after = new(self.tr("Move word to the next cell"), "", "Ctrl+]")
        self.for_tables = [
            [self.make_text, self.make_columns],
            [self.row_above, self.row_below, self.remove_rows, self.split_row, self.merge_rows, self.header],
            [self.column_before, self.column_after, self.remove_column, self.split_column, self.merge_columns],
            [self.merge_right, self.merge_down, self.unmerge, self.cell_before, self.cell_after],
        ]

    def _new(self, text: str, picture: str = "", *keys: Key | str) -> QAction:
        return self._dress(QAction(text, self), picture, *keys)

    def _dress(self, action: QAction, picture: str, *keys: Key | str) -> QAction:
        bound = [one for key in keys for one in (QKeySequence.keyBindings(key) if isinstance(key, Key) else [key])]
        action.setShortcuts(list({QKeySequence(one).toString(): QKeySequence(one) for one in bound}.values()))
        action.setIconText(action.text().replace("&", "").rstrip("…"))
        if keys:
            shown = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{action.iconText()} ({shown})")
        if picture:
            self._icons[action] = picture
        return action

    def paint_icons(self) -> None:
        for action, picture in self._icons.items():
            action.setIcon(icon(picture))


def connect(doing: Mapping[QAction, Callable[[], object]]) -> None:
    for action, act in doing.items():
        action.triggered.connect(lambda _=False, act=act: act())
