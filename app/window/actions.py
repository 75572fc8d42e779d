"""Everything that the user can ask of the window, with its name, icon and keys, and its place in the menus."""

import sys

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QUndoStack
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolButton, QWidget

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
        self.cell_before = new(self.tr("Move word to the cell &before"), "", "Ctrl+[")
        self.cell_after = new(self.tr("Move word to the next &cell"), "", "Ctrl+]")
        self.read_lines = new(self.tr("Read selected lines &again"), "again", "Shift+F5")
        self.previous_page = new(self.tr("&Previous page"), "", "Ctrl+PgUp")
        self.next_page = new(self.tr("&Next page"), "", "Ctrl+PgDown")
        self.zoom_in = new(self.tr("Zoom &in"), "zoom-in", Key.ZoomIn, "Ctrl+=")
        self.zoom_out = new(self.tr("Zoom &out"), "zoom-out", Key.ZoomOut)
        self.fit = new(self.tr("&Fit"), "fit", "Ctrl+0")
        self.turn_left = new(self.tr("Turn &left"), "turn-left", "Ctrl+L")
        self.turn_right = new(self.tr("Turn &right"), "turn-right", "Ctrl+R")
        self.straighten = new(self.tr("&Straighten…"), "straighten", "Ctrl+T")
        self.read_again = new(self.tr("Read page &again"), "again", "F5")
        self.teach = new(self.tr("&Teach…"), "teach")
        self.runs = new(self.tr("&Models and runs…"))
        self.confirmed = new(self.tr("&Confirmed lines…"))
        self.settings = new(self.tr("&Settings…"), "settings", "Ctrl+,")
        self.about = new(self.tr("&About Inkread"))
        self.flowing.setCheckable(True)
        self.proofread.setCheckable(True)
        self.paragraph.setCheckable(True)
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)
        self.settings.setMenuRole(QAction.MenuRole.PreferencesRole)
        self.about.setMenuRole(QAction.MenuRole.AboutRole)
        self.recent = QMenu(self.tr("Recen&t"), window)
        self.for_lines = [self.split, self.join, self.paragraph, self.earlier, self.later, self.read_lines, self.delete]
        self.for_cells = [self.cell_before, self.cell_after]
        self._build_menus()
        self._build_toolbar()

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

    def _build_menus(self) -> None:
        menus = {
            self.tr("&File"): [
                [self.open, self.open_folder, self.recent.menuAction(), self.capture],
                [self.export, self.batch],
                [self.close_file, self.close_all, self.quit],
            ],
            self.tr("&Edit"): [
                [self.undo, self.redo],
                [self.copy, self.copy_page, self.copy_all, self.flowing, self.paste],
                [self.find, self.replace, self.find_next, self.find_previous],
            ],
            self.tr("&Page"): [
                [self.previous_page, self.next_page],
                [self.zoom_in, self.zoom_out, self.fit],
                [self.turn_left, self.turn_right, self.straighten, self.read_again],
            ],
            self.tr("&Line"): [[self.proofread, self.next_doubt, self.previous_doubt], self.for_lines, self.for_cells],
            self.tr("&Tools"): [[self.teach, self.runs, self.confirmed], [self.settings, self.about]],
        }
        for title, groups in menus.items():
            menu = self._window.menuBar().addMenu(title)
            for group in groups:
                menu.addSeparator()
                menu.addActions(group)

    def _build_toolbar(self) -> None:
        bar, gap = self._window.addToolBar(self.tr("Tools")), QWidget()
        bar.setMovable(False)
        bar.setIconSize(QSize(20, 20))
        bar.toggleViewAction().setVisible(False)
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        for group in (
            [self.open, self.capture, self.batch],
            [self.undo, self.redo],
            [self.zoom_out, self.zoom_in, self.fit, self.turn_right, self.straighten],
        ):
            if bar.actions():
                bar.addSeparator()
            bar.addActions(group)
        bar.addWidget(gap)
        bar.addActions([self.find, self.proofread, self.copy_page, self.export])
        bar.addSeparator()
        bar.addActions([self.teach, self.settings])
        for action in (self.open, self.batch, self.proofread, self.copy_page, self.export, self.teach):
            if isinstance(tool := bar.widgetForAction(action), QToolButton):
                tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
