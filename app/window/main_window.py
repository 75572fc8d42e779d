"""The window: gets pages in, opens the dialogs, and says what went wrong."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QMimeData, Qt, QTimer, QUrl, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDesktopServices, QDragEnterEvent, QDropEvent, QGuiApplication, QImage
from PySide6.QtWidgets import QDialog, QFileDialog, QInputDialog, QLineEdit, QMainWindow, QStackedWidget, QWidget

from ...engine.errors import InkreadError, PasswordError
from ...engine.home import home
from ...engine.scratch import scratch_folder
from ..capture.region import RegionCapture
from ..library import Library, LibraryError, Repair
from .actions import Actions
from .desk.desk import Desk
from .desk.edits import Edits
from .desk.opening import Opening
from .desk.output import Output
from .desk.reading import ReadingQueue
from .desk.upkeep import Upkeep
from .dialogs.batch import BatchDialog
from .dialogs.confirmed import ConfirmedDialog
from .dialogs.export import ExportDialog
from .dialogs.settings import SettingsDialog
from .lane import Lanes
from .preferences import Preferences
from .problems import sentence
from .theme import Theme
from .views.notice import Notice
from .views.status import Status
from .views.welcome import Welcome
from .widgets import agreed, column, size_to
from .workspace import Workspace

if TYPE_CHECKING:
    from ..wizard.runner import Runner
    from ..wizard.teaching import Teaching

_PATTERNS = "*.png *.jpg *.jpeg *.tif *.tiff *.bmp *.gif *.webp *.heic *.heif *.avif *.jp2 *.pdf"
_VANISH_MS = 350  # for the desktop to take the window off the screen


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
        self.capture, self.commands = RegionCapture(self.lanes, self), Actions(self, desk.drafts.history)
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
                (library := opening.enter_context(Library(repaired=self._repaired.emit))).recent()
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
        commands, centre = self.commands, QWidget()
        self.warning, self.notice, self._stack = Notice(), Notice(), QStackedWidget()
        self.welcome = Welcome([commands.open, commands.paste, commands.capture], self.open_files)
        self.workspace = Workspace(self.desk, self.edits, self.reading, self.output, self.preferences, commands)
        self.status = Status(self.desk, self.opening, self.reading, self.edits, self.output)
        self.batch = BatchDialog(self.desk.library, self.lanes, self.preferences, self.open_files, self)
        self.export = ExportDialog(self.desk, self.output, self)
        self._stack.addWidget(self.welcome)
        self._stack.addWidget(self.workspace)
        centre.setLayout(layout := column(self.warning, self.notice, self._stack))
        layout.setSpacing(0)
        layout.setStretch(2, 1)
        self.setCentralWidget(centre)
        self.setStatusBar(self.status)
        commands.paint_icons()
        size_to(self, 1280, 860)

    def _connect(self) -> None:
        commands, desk = self.commands, self.desk
        doing: dict[QAction, Callable[[], object]] = {
            commands.open: self._choose_files,
            commands.open_folder: self._choose_folder,
            commands.paste: self._paste,
            commands.capture: self._capture,
            commands.export: self.export.open,
            commands.batch: self.batch.show,
            commands.close_file: lambda: desk.page and desk.remove([desk.page.file]),
            commands.close_all: lambda: (self.opening.stop(), desk.remove(desk.files)),
            commands.quit: self.close,
            commands.flowing: lambda: self.preferences.update(flowing=commands.flowing.isChecked()),
            commands.teach: self.open_wizard,
            commands.runs: self.open_shelf,
            commands.confirmed: lambda: _open_once(ConfirmedDialog(desk, self)),
            commands.settings: self._open_settings,
            commands.about: self._about,
        }
        for action, act in doing.items():
            action.triggered.connect(lambda _=False, act=act: act())
        for signal in (desk.failed, self.preferences.failed, self.capture.failed):
            signal.connect(self.complain)
        for signal in (self.edits.said, self.output.said, self.workspace.proof_view.said):
            signal.connect(self.status.say)
        commands.recent.aboutToShow.connect(self._fill_recent)
        desk.turned.connect(self._page_changed)
        desk.drafts.failed.connect(self._unsaved)
        self.preferences.changed.connect(self._apply_settings)
        self.opening.locked.connect(self._ask_for_password)
        self.opening.refused.connect(self._refused)
        self.reading.halted.connect(lambda error: self.complain(error, {self.tr("Settings…"): self._open_settings}))
        self.output.exported.connect(self._exported)
        self.output.objected.connect(lambda text, insist: self.complain(text, {self.tr("Export anyway"): insist}))
        self.capture.captured.connect(self._captured)
        self.capture.failed.connect(lambda: self._captured(None))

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

        return _show_once(Wizard(self.teaching, runner, self))

    def open_shelf(self) -> QDialog:
        from ..wizard.shelf import Shelf

        return _show_once(Shelf(self.teaching, self))

    def complain(self, message: object, choices: dict[str, Callable[[], object]] | None = None) -> None:
        self.notice.tell(message, choices or {}, problem=True)

    def _apply_settings(self) -> None:
        Theme.choose(self.preferences.settings.theme)
        self.commands.flowing.setChecked(self.preferences.settings.flowing)

    def _open_settings(self) -> None:
        _open_once(SettingsDialog(self.preferences, self))

    def _about(self) -> None:
        from .dialogs.about import AboutDialog

        _open_once(AboutDialog(self))

    def _page_changed(self) -> None:
        page, was_empty = self.desk.page, self._stack.currentWidget() is self.welcome
        self.setWindowTitle(f"{page.file.path.name} – Inkread" if page else "Inkread")
        self._stack.setCurrentWidget(self.workspace if page else self.welcome)
        if not page:
            self.welcome.show_recent(self.desk.library.recent())
        elif was_empty:
            self.workspace.page_view.setFocus()

    # Getting pages in

    def open_files(self, paths: list[Path]) -> None:
        if paths:
            self.notice.hide()
            self.opening.open(paths)

    def _choose_files(self) -> None:
        kinds = f"{self.tr('Images and PDFs')} ({_PATTERNS} {_PATTERNS.upper()});;{self.tr('All files')} (*)"
        names = QFileDialog.getOpenFileNames(self, self.tr("Open"), self._last_folder(), kinds)[0]
        self.open_files([Path(name) for name in names])

    def _choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, self.tr("Open a folder"), self._last_folder()):
            self.open_files([Path(name)])

    def _last_folder(self) -> str:
        library = self.desk.library
        return next((str(path.parent) for path in library.recent() if path.parent != library.pasted), "")

    def _fill_recent(self) -> None:
        menu, paths = self.commands.recent, self.desk.library.recent()
        menu.clear()
        for path in paths:
            menu.addAction(str(path).replace("&", "&&"), partial(self.open_files, [path]))
        menu.addSeparator()
        menu.addAction(self.tr("Clear the list"), self._clear_recent).setEnabled(bool(paths))

    def _clear_recent(self) -> None:
        self.desk.library.clear_recent()
        self._page_changed()

    def _paste(self) -> None:
        if not self._take(QGuiApplication.clipboard().mimeData()):
            self.status.say(self.tr("The clipboard holds no picture and no file."))

    def _take(self, data: QMimeData | None) -> bool:
        if data and (paths := _local_files(data)):
            self.open_files(paths)
        elif data and data.hasImage():
            self.opening.open_picture(QImage(data.imageData()))
        else:
            return False
        return True

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _local_files(event.mimeData()) or event.mimeData().hasImage():
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the other program would delete the file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.setAccepted(self._take(event.mimeData()))

    def _capture(self) -> None:
        QGuiApplication.setQuitOnLastWindowClosed(False)
        self.hide()
        QTimer.singleShot(_VANISH_MS, self, self.capture.start)

    def _captured(self, picture: QImage | None) -> None:
        self.show()
        self.activateWindow()
        QGuiApplication.setQuitOnLastWindowClosed(True)
        if picture is not None:
            self.opening.open_picture(picture)

    def _ask_for_password(self, error: PasswordError) -> None:
        dialog = QInputDialog(self)
        dialog.setWindowTitle(Path(error.path).name)
        dialog.setLabelText(f"{error.cause[0].upper()}{error.cause[1:]}:")
        dialog.setTextEchoMode(QLineEdit.EchoMode.Password)
        dialog.textValueSelected.connect(lambda password: self.opening.open([Path(error.path)], password))
        _open_once(dialog)

    def _refused(self, errors: list[InkreadError]) -> None:
        shown = [sentence(error) for error in errors[:4]]
        shown += [self.tr("Further files that could not be opened: {}.").format(len(errors) - 4)] * (len(errors) > 4)
        if any(isinstance(error, PasswordError) for error in errors):
            shown.append(self.tr("Open a locked PDF by itself to give its password."))
        self.complain("\n".join(shown))

    # Getting text out

    def _exported(self, paths: list[Path], blank: int) -> None:
        targets = {self.tr("Open"): paths[0], self.tr("Open folder"): paths[0].parent}
        choices = {name: partial(QDesktopServices.openUrl, QUrl.fromLocalFile(path)) for name, path in targets.items()}
        saved = sentence(self.tr("Saved {}").format(paths[0]) + "…" * (len(paths) > 1))
        self.notice.tell(saved + (" " + self.tr("Pages with no text: {}.").format(blank)) * bool(blank), choices)

    def _unsaved(self, error: LibraryError) -> None:
        self.complain(
            self.tr("{}. Your corrections are held until it can be written; make room, or export").format(error)
        )

    def _unprotected(self, error: InkreadError) -> None:
        self._warn(self.tr("{}. Your corrections are not being backed up").format(error))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "commands"):
            self.commands.paint_icons()
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        self.desk.drafts.save()
        question = self.tr("Some corrections could not be saved, and will be lost.")
        if self.desk.drafts.unsaved and not agreed(self, question, self.tr("Close anyway")):
            return event.ignore()
        busy = self.output.busy or self.batch.worker.running
        if busy and not agreed(self, self.tr("An export or a batch is not finished."), self.tr("Stop it and close")):
            return event.ignore()
        self._closed = True
        for dialog in self.findChildren(QDialog):
            dialog.close()
        self.hide()  # what follows waits for the page that is being read
        self.lanes.close()
        self.desk.close()
        return self._scratch.close()


def _open_once(dialog: QDialog) -> None:
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def _show_once(dialog: QDialog) -> QDialog:
    """Beside the window, which can still be used."""
    dialog.finished.connect(dialog.deleteLater)
    dialog.show()
    return dialog


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
