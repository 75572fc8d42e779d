"""A sheet of the keys, from the menus themselves, and of what the mouse does."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QGridLayout, QMainWindow, QMenu, QScrollArea, QWidget

from ..widgets import STRETCH, button, column, label, row
from .frame import Dialog

_COLUMNS = 3


class ShortcutsDialog(Dialog):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window, "keyboard", self.tr("Keys and mouse"), self.tr("Everything is also in the menus."))
        self.groups = {
            self.tr("On the page"): {
                self.tr("Select lines, or read ink"): self.tr("Drag"),
                self.tr("Add a line anyway"): self.tr("Shift+drag"),
                self.tr("Move the page"): self.tr("Space+drag"),
                self.tr("Zoom"): self.tr("Ctrl+wheel"),
                self.tr("Proofread a line"): self.tr("Double-click"),
            },
            self.tr("While proofreading"): {
                self.tr("Confirm and go on"): _keys("Return"),
                self.tr("Another line"): f"{_keys('Up')}, {_keys('Down')}",
                self.tr("Take a suggestion"): f"{_keys('Alt+1')} … 5",
                self.tr("Next cell of a table"): _keys("Tab"),
            },
        }
        for menu in window.menuBar().findChildren(QMenu):
            if keys := {one.iconText(): _keys(one.shortcut()) for one in menu.actions() if one.shortcuts()}:
                self.groups[menu.title().replace("&", "")] = keys
        columns = [QGridLayout() for _ in range(_COLUMNS)]
        for title, keys in self.groups.items():
            (grid := min(columns, key=QGridLayout.rowCount)).setVerticalSpacing(3)
            (heading := label(title, bold=True)).setContentsMargins(0, 12 * bool(grid.count()), 0, 2)
            grid.addWidget(heading, grid.rowCount(), 0, 1, 2)
            for name, key in keys.items():
                grid.addWidget(label(name, wrap=False), at := grid.rowCount(), 0)
                grid.addWidget(label(key, quiet=True, wrap=False), at, 1)
        sheet, scroll = QWidget(), QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        sheet.setLayout(layout := row(*(column(grid, STRETCH) for grid in columns)))
        layout.setSpacing(28)
        scroll.setWidget(sheet)
        self.fill(scroll, [close := button(self.tr("Close"), self.accept)], close, 1000, 680)


def _keys(keys: QKeySequence | str) -> str:
    return QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
