"""The window: joins its parts, opens the dialogs, and says what went wrong."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer, QUrl, Signal
from PySide6.QtGui import QCloseEvent, QDesktopServices, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QMainWindow, QStackedWidget

from ...engine.errors import InkreadError
from ...engine.home import home
from ...engine.scratch import scratch_folder
from ..library import Library, LibraryError, Repair, UnderRepair
from .actions import Actions, connect
from .desk.arranging import Arranging
from .desk.desk import Desk
from .desk.edits import Edits
from .desk.opening import Opening
from .desk.output import Output
from .desk.reading import ReadingQueue
from .desk.session import Session, WindowState
from .desk.upkeep import Upkeep
from .dialogs.frame import open_once, show_once
from .intake import Intake, local_files
from .lane import Lanes
from .menus import build_menus, build_toolbar
from .preferences import Preferences
from .problems import sentence
from .theme import Theme
from .views.notice import Notices
from .views.status import Status
from .views.welcome import Welcome
from .widgets import agreed, size_to
from .workspace import Workspace

if TYPE_CHECKING:
    from ..wizard.runner import Runner
    from ..wizard.teaching import Teaching
    from .dialogs.batch import BatchDialog
    from .dialogs.export import ExportDialog


class MainWindow(QMainWindow):
    _repaired = Signal(object)  # Repair

    def __init__(self, model: Path | None = None, threads: int | None = None) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self._closed, self.preferences = False, Preferences(model, threads, self)
        Theme.choose(self.preferences.settings.theme)
        warnings, self._scratch = self.preferences.warnings, ExitStack()
        self.lanes = Lanes(self)
        self.desk = desk = Desk(self._open_library(warnings), self.lanes, self)
        self.opening, self.reading = Opening(desk), ReadingQueue(desk, self.preferences)
        self.edits, self.output = Edits(desk, self.preferences), Output(desk, self.preferences)
        self.arranging, self.commands = Arranging(desk, self.opening), Actions(self, desk.drafts.history)
        self.session = Session(desk, self.opening, self.arranging, self._state)
        self.intake = Intake(self, desk, self.opening, self.arranging, self.preferences, self.commands)
        self._build()
        self._connect()
        self._apply_settings()
        self._page_changed()
        for warning in warnings:
            self._warn(warning)
        QTimer.singleShot(0, self, self._start)

    def _open_library(self, warnings: list[str]) -> Library:
        # Queued, since damage may be met on a lane, in the middle of an edit, or before the window is built.
        self._repaired.connect(self._after_repair, Qt.ConnectionType.QueuedConnection)
        try:
            with ExitStack() as opening:
                library = opening.enter_context(Library(repaired=self._repaired.emit, waits=False))
                with suppress(UnderRepair):
                    library.recent()
                opening.pop_all()
                return library
        except LibraryError as error:
            warnings.append(self.tr("{}. Corrections will not be kept, so export them before you close").format(error))
            return Library(self._scratch.enter_context(scratch_folder()) / "library.sqlite")

    def _after_repair(self, repair: Repair) -> None:
        if not self._closed:
            self._warn(repair)
            self.desk.drafts.reload()
            self.reading.start_over()
            self._page_changed()

    def _warn(self, message: object) -> None:
        """Of the user's stored data. It stays until it is closed, whatever else is said meanwhile."""
        earlier = [] if self.warning.isHidden() else [self.warning.text.text()]
        self.warning.tell("\n".join([*earlier, sentence(message)]), problem=True)

    def _build(self) -> None:
        desk, commands, preferences, self._stack = self.desk, self.commands, self.preferences, QStackedWidget()
        build_menus(self, commands)
        build_toolbar(self, commands)
        self._notices = Notices(self._stack)
        self.warning, self.notice = self._notices.new(), self._notices.new()
        ways_in = [commands.open, commands.scan, commands.paste, commands.capture]
        self.welcome = Welcome(ways_in, commands.sample, commands.library, self.open_files)
        self.workspace = Workspace(
            desk, self.edits, self.reading, self.arranging, self.output, preferences, commands, self._notices.new()
        )
        self.status = Status(desk, self.opening, self.reading, self.edits, self.output, preferences)
        self._stack.addWidget(self.welcome)
        self._stack.addWidget(self.workspace)
        self._notices.beneath = lambda: (self.workspace.height() - self.workspace.panes.height()) * bool(desk.page)
        self.setCentralWidget(self._stack)
        self.setStatusBar(self.status)
        commands.paint_icons()
        size_to(self, 1280, 860)

    def _connect(self) -> None:
        commands, desk, space = self.commands, self.desk, self.workspace
        connect(
            {
                commands.export: lambda: self.export.open(),
                commands.batch: lambda: self.batch.show(),
                commands.close_file: lambda: desk.remove(list(dict.fromkeys(page.file for page in desk.chosen))),
                commands.close_all: lambda: (self.opening.stop(), desk.remove(desk.files)),
                commands.quit: self.close,
                commands.flowing: lambda: self.preferences.update(flowing=commands.flowing.isChecked()),
                commands.teach: self.open_wizard,
                commands.runs: self.open_shelf,
                commands.confirmed: self._open_confirmed,
                commands.settings: self._open_settings,
                commands.shortcuts: self._open_shortcuts,
                commands.about: self._about,
            }
        )
        for signal in (desk.failed, self.preferences.failed, self.intake.failed):
            signal.connect(self.complain)
        for part in (self.edits, self.output, self.arranging, self.intake, space.proof_view, space.clean_view):
            part.said.connect(self.status.say)
        for signal in (desk.turned, desk.pages_changed):
            signal.connect(self._page_changed)
        for signal in (space.panes.splitterMoved, commands.proofread.toggled):
            signal.connect(self.session.touch)
        desk.drafts.failed.connect(self._unsaved)
        space.hinted.connect(self.status.hint.setText)
        space.laid_out.connect(self._notices.place)
        self.status.model.clicked.connect(self._open_settings)
        self.preferences.changed.connect(self._apply_settings)
        self.intake.began.connect(self.notice.hide)
        self.intake.captured.connect(lambda page: self.output.copy_pages([page]))
        self.reading.halted.connect(lambda error: self.complain(error, {self.tr("Settings…"): self._open_settings}))
        self.output.exported.connect(self._exported)
        self.output.objected.connect(lambda text, insist: self.complain(text, {self.tr("Export anyway"): insist}))

    def begin(self, files: list[Path]) -> None:
        """Shows it as it was left: with the files that are given, or else with those that were open."""
        state = self.session.stored.window
        self.restoreGeometry(QByteArray.fromHex(state.geometry.encode(errors="replace")))
        self.show()
        if len(state.panes) == self.workspace.panes.count():
            self.workspace.panes.setSizes([min(max(width, 1), 1 << 16) for width in state.panes])
        if files or not self.preferences.settings.reopen:
            return self.open_files(files)
        self.session.reopen(lambda: self.commands.proofread.setChecked(state.proofreading and bool(self.desk.page)))

    def _state(self) -> WindowState:
        geometry = bytes(self.saveGeometry().toHex().data()).decode()
        panes = tuple(self.workspace.panes.sizes()) if self.desk.page else self.session.stored.window.panes
        return WindowState(geometry, panes, self.commands.proofread.isChecked())

    def open_files(self, paths: list[Path]) -> None:
        self.intake.open_files(paths)

    def _start(self) -> None:
        """Once the window is up."""
        self.reading.resume()
        Upkeep(self.desk).failed.connect(self._unprotected)
        if (home() / "runs").is_dir():
            self.teaching.resume_jobs()

    @cached_property
    def teaching(self) -> "Teaching":
        from ..wizard.teaching import Teaching

        teaching = Teaching(self.desk.library, self.lanes, self.preferences, self.notice, self)
        teaching.asked_for.connect(self.open_wizard)
        return teaching

    def open_wizard(self, runner: "Runner | None" = None) -> QDialog:
        from ..wizard.wizard import Wizard

        return show_once(Wizard(self.teaching, runner, self))

    def open_shelf(self) -> QDialog:
        from ..wizard.shelf import Shelf

        return show_once(Shelf(self.teaching, self))

    def complain(self, message: object, choices: dict[str, Callable[[], object]] | None = None) -> None:
        self.notice.tell(message, choices or {}, problem=True)

    def _apply_settings(self) -> None:
        Theme.choose(self.preferences.settings.theme)
        self.commands.flowing.setChecked(self.preferences.settings.flowing)

    # Each dialog is imported when it is first wanted, for the start-up time.

    @cached_property
    def batch(self) -> "BatchDialog":
        from .dialogs.batch import BatchDialog

        return BatchDialog(self.desk.library, self.lanes, self.preferences, self.open_files, self)

    @cached_property
    def export(self) -> "ExportDialog":
        from .dialogs.export import ExportDialog

        return ExportDialog(self.desk, self.output, self.preferences, self)

    def _open_settings(self) -> None:
        from .dialogs.settings import SettingsDialog

        open_once(SettingsDialog(self.preferences, self))

    def _open_confirmed(self) -> None:
        from .dialogs.confirmed import ConfirmedDialog

        open_once(ConfirmedDialog(self.desk, self))

    def _open_shortcuts(self) -> None:
        from .dialogs.shortcuts import ShortcutsDialog

        open_once(ShortcutsDialog(self))

    def _about(self) -> None:
        from .dialogs.about import AboutDialog

        open_once(AboutDialog(self))

    def _page_changed(self) -> None:
        page, was_empty = self.desk.page, self._stack.currentWidget() is self.welcome
        self.setWindowTitle(f"{page.file.path.name} – Inkread" if page else "Inkread")
        self._stack.setCurrentWidget(self.workspace if page else self.welcome)
        self._notices.place()
        if not page:
            self.session.write_bookmarks()
            self.welcome.show_recent(self.desk.library, self.session.lane)
        elif was_empty:
            self.workspace.take_focus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if local_files(event.mimeData()) or event.mimeData().hasImage():
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the other program would delete the file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.setAccepted(self.intake.take(event.mimeData()))

    def _exported(self, paths: list[Path], blank: int) -> None:
        targets = {self.tr("Open"): paths[0], self.tr("Open folder"): paths[0].parent}
        choices = {name: partial(QDesktopServices.openUrl, QUrl.fromLocalFile(path)) for name, path in targets.items()}
        saved = sentence(self.tr("Saved {}").format(paths[0]) + "…" * (len(paths) > 1))
        self.notice.tell(
            saved + (" " + self.tr("Pages with no text: {}.").format(blank)) * bool(blank), choices, fades=True
        )

    def _unsaved(self, error: LibraryError) -> None:
        self.complain(
            self.tr("{}. Your corrections are held until it can be written; make room, or export").format(error)
        )

    def _unprotected(self, error: InkreadError) -> None:
        self._warn(self.tr("{}. Your corrections are not being backed up").format(error))

    def resizeEvent(self, event: object) -> None:
        self.session.touch()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "commands"):
            self.commands.paint_icons()
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        self.desk.drafts.save(patiently=True)
        question = self.tr("Some corrections could not be saved, and will be lost.")
        if self.desk.drafts.unsaved and not agreed(self, question, self.tr("Close anyway")):
            return event.ignore()
        busy = self.output.busy or ("batch" in vars(self) and self.batch.worker.running) or self.intake.scanning
        if busy and not agreed(
            self, self.tr("An export, a batch or a scan is not finished."), self.tr("Stop it and close")
        ):
            return event.ignore()
        self._closed = True
        self.session.write()
        for dialog in self.findChildren(QDialog):
            dialog.close()
        self.hide()  # what follows waits for the page that is being read
        self.lanes.close()
        self.desk.close()
        return self._scratch.close()
