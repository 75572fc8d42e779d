"""Where the window's actions stand: in its menus, and in its toolbar."""

from PySide6.QtCore import QCoreApplication, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolButton, QWidget

from .actions import Actions


def fill_menu(menu: QMenu, *groups: list[QAction]) -> QMenu:
    for group in groups:
        menu.addSeparator()
        menu.addActions(group)
    return menu


def build_menus(window: QMainWindow, a: Actions) -> None:
    menus = {
        QCoreApplication.translate("Menus", "&File"): [
            [a.open, a.open_folder, a.recent.menuAction(), a.scan, a.capture],
            [a.library],
            [a.export, a.save_arrangement, a.batch],
            [a.close_file, a.close_all, a.quit],
        ],
        QCoreApplication.translate("Menus", "&Edit"): [
            [a.undo, a.redo],
            [a.copy, a.copy_page, a.copy_all, a.flowing, a.paste],
            [a.characters, a.illegible],
            [a.find, a.replace, a.find_next, a.find_previous],
        ],
        QCoreApplication.translate("Menus", "&View"): [
            *a.for_zoom,
            [a.larger_text, a.smaller_text],
            [a.outlines, a.clean, a.regions],
        ],
        QCoreApplication.translate("Menus", "&Page"): [
            [a.previous_page, a.next_page],
            *a.for_pages,
            [a.straighten, a.read_again, a.lay_out_again],
        ],
        QCoreApplication.translate("Menus", "&Line"): [[a.proofread, a.next_doubt, a.previous_doubt], a.for_lines],
        QCoreApplication.translate("Menus", "&Region"): [
            [a.regions],
            [a.role.menuAction(), a.block_earlier, a.block_later],
            a.for_areas,
        ],
        QCoreApplication.translate("Menus", "T&able"): [[a.make_table], *a.for_tables],
        QCoreApplication.translate("Menus", "&Tools"): [[a.teach, a.runs, a.confirmed], [a.settings]],
        QCoreApplication.translate("Menus", "&Help"): [[a.shortcuts, a.sample], [a.about]],
    }
    for title, groups in menus.items():
        fill_menu(window.menuBar().addMenu(title), *groups)


def build_toolbar(window: QMainWindow, a: Actions) -> None:
    bar, gap = window.addToolBar(QCoreApplication.translate("Menus", "Tools")), QWidget()
    bar.setMovable(False)
    bar.setIconSize(QSize(20, 20))
    bar.toggleViewAction().setVisible(False)
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    for group in (
        [a.open, a.scan, a.capture, a.batch],
        [a.undo, a.redo],
        [a.zoom_out, a.zoom, a.zoom_in, a.fit, a.fit_width],
        [a.turn_right, a.straighten, a.clean, a.outlines, a.regions],
    ):
        if bar.actions():
            bar.addSeparator()
        bar.addActions(group)
    bar.addWidget(gap)
    bar.addActions([a.find, a.library, a.proofread, a.copy_page, a.export])
    bar.addSeparator()
    bar.addActions([a.teach, a.settings])
    for action in (a.open, a.scan, a.batch, a.proofread, a.copy_page, a.export, a.teach):
        if isinstance(tool := bar.widgetForAction(action), QToolButton):
            tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if isinstance(tool := bar.widgetForAction(a.zoom), QToolButton):
        tool.setObjectName("zoom")
        tool.setMenu(fill_menu(QMenu(tool), a.for_zoom[1]))
        tool.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        tool.setFixedWidth(tool.fontMetrics().horizontalAdvance("1600%") + 16)
