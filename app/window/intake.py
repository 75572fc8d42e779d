"""Every way in which pages get into the window."""

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData, QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QLineEdit, QMainWindow

from ...engine.errors import InkreadError, PasswordError
from ...resources import SAMPLES
from ..capture.region import RegionCapture
from .actions import Actions, connect
from .desk.arrangement import SUFFIX
from .desk.arranging import Arranging
from .desk.desk import Desk, Place
from .desk.opening import Opening
from .dialogs.frame import open_once
from .messages import translated
from .preferences import Preferences
from .problems import sentence
from .widgets import agreed

if TYPE_CHECKING:
    from .dialogs.library import LibraryDialog
    from .dialogs.scan import ScanDialog

_PATTERNS = "*.png *.jpg *.jpeg *.tif *.tiff *.bmp *.gif *.webp *.heic *.heif *.avif *.jp2 *.pdf"
_VANISH_MS = 350  # for the desktop to take the window off the screen


class Intake(QObject):
    began = Signal()
    captured = Signal(object)  # the PageRef of a region of the screen
    said = Signal(str)
    failed = Signal(object)

    def __init__(
        self,
        window: QMainWindow,
        desk: Desk,
        opening: Opening,
        arranging: Arranging,
        preferences: Preferences,
        actions: Actions,
    ) -> None:
        super().__init__(window)
        self._window, self._desk, self._opening, self._arranging = window, desk, opening, arranging
        self._preferences, self._actions, self.capture = preferences, actions, RegionCapture(desk.lanes, self)
        connect(
            {
                actions.open: self._choose_files,
                actions.open_folder: self._choose_folder,
                actions.sample: partial(self.open_files, [SAMPLES / "letter.png"]),
                actions.paste: self._paste,
                actions.capture: self._capture,
                actions.scan: lambda: self.scan.show(),
                actions.library: lambda: self.library.begin(),
                actions.save_arrangement: self._save_arrangement,
            }
        )
        actions.recent.aboutToShow.connect(self._fill_recent)
        opening.locked.connect(self._ask_for_password)
        opening.refused.connect(self._refused)
        self.capture.captured.connect(self._captured)
        self.capture.failed.connect(self.failed)
        self.capture.failed.connect(lambda: self._captured(None))

    @cached_property
    def scan(self) -> "ScanDialog":
        from .dialogs.scan import ScanDialog

        return ScanDialog(self._desk.lanes, self._preferences, self._scanned, self._window)

    @cached_property
    def library(self) -> "LibraryDialog":
        from .dialogs.library import LibraryDialog

        return LibraryDialog(self._desk, self._open_at, self._window)

    @property
    def scanning(self) -> bool:
        return "scan" in vars(self) and self.scan.scanning

    def open_files(self, paths: list[Path]) -> None:
        if not paths:
            return
        self.began.emit()
        if len(paths) > 1 or paths[0].suffix.lower() != SUFFIX:
            return self._opening.open(paths)
        question = self.tr("The open pages will be closed, and their arrangement is not saved. Corrections are kept.")
        if not self._arranging.unsaved or agreed(self._window, question, self.tr("Open anyway")):
            self._arranging.open(paths[0])

    def _scanned(self, paths: list[Path]) -> None:
        """A page that arrives while the user works on another must not take its place beneath the keys."""
        watching = self.scan.isVisible() and QApplication.activeWindow() is self.scan
        self._opening.open(paths, show=watching or not self._desk.page)

    def _open_at(self, path: Path, place: Place | None) -> None:
        self.began.emit()
        self._window.activateWindow()
        if place and self._desk.drafts.file(place.document):
            self._desk.go_to(place)
        else:
            self._opening.open([path], place=place)

    def _choose_files(self) -> None:
        known = f"{self.tr('Images, PDFs and arrangements')} ({_PATTERNS} {_PATTERNS.upper()} *{SUFFIX})"
        kinds = f"{known};;{self.tr('All files')} (*)"
        names = QFileDialog.getOpenFileNames(self._window, self.tr("Open"), self._last_folder(), kinds)[0]
        self.open_files([Path(name) for name in names])

    def _choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self._window, self.tr("Open a folder"), self._last_folder()):
            self.open_files([Path(name)])

    def _last_folder(self) -> str:
        library = self._desk.library
        recent = () if library.under_repair else library.recent()
        return next((str(path.parent) for path in recent if path.parent not in (library.pasted, SAMPLES)), "")

    def _save_arrangement(self) -> None:
        start = self._arranging.path or Path(self._last_folder(), self._desk.pages[0].file.path.stem + SUFFIX)
        kinds = f"{self.tr('Arrangement of pages')} (*{SUFFIX})"
        if name := QFileDialog.getSaveFileName(self._window, self.tr("Save the arrangement"), str(start), kinds)[0]:
            path = Path(name if name.lower().endswith(SUFFIX) else name + SUFFIX)
            question = self.tr("{} is there already.").format(path.name)
            if path == Path(name) or not path.exists() or agreed(self._window, question, self.tr("Replace")):
                self._arranging.save(path)

    def _fill_recent(self) -> None:
        menu, paths = self._actions.recent, self._desk.library.recent()
        menu.clear()
        for path in paths:
            menu.addAction(str(path).replace("&", "&&"), partial(self.open_files, [path]))
        menu.addSeparator()
        menu.addAction(self.tr("Clear the list"), self._clear_recent).setEnabled(bool(paths))

    def _clear_recent(self) -> None:
        self._desk.library.clear_recent()
        self._desk.pages_changed.emit()

    def _paste(self) -> None:
        if not self.take(QGuiApplication.clipboard().mimeData()):
            self.said.emit(self.tr("The clipboard holds no picture and no file."))

    def take(self, data: QMimeData | None) -> bool:
        if data and (paths := local_files(data)):
            self.open_files(paths)
        elif data and data.hasImage():
            self._opening.open_picture(QImage(data.imageData()))
        else:
            return False
        return True

    def _capture(self) -> None:
        QGuiApplication.setQuitOnLastWindowClosed(False)
        self._window.hide()
        QTimer.singleShot(_VANISH_MS, self, self.capture.start)

    def _captured(self, picture: QImage | None) -> None:
        self._window.show()
        self._window.activateWindow()
        QGuiApplication.setQuitOnLastWindowClosed(True)
        if picture is not None:
            self._opening.open_picture(picture, lambda: self.captured.emit(self._desk.page))

    def _ask_for_password(self, error: PasswordError, again: Callable[[str], None]) -> None:
        dialog, cause = QInputDialog(self._window), translated(error.cause)
        dialog.setWindowTitle(Path(error.path).name)
        dialog.setLabelText(f"{cause[0].upper()}{cause[1:]}:")
        dialog.setTextEchoMode(QLineEdit.EchoMode.Password)
        dialog.textValueSelected.connect(again)
        open_once(dialog)

    def _refused(self, errors: list[InkreadError]) -> None:
        shown = [sentence(error) for error in errors[:4]]
        shown += [self.tr("Further files that could not be opened: {}.").format(len(errors) - 4)] * (len(errors) > 4)
        if any(isinstance(error, PasswordError) for error in errors):
            shown.append(self.tr("Open a locked PDF by itself to give its password."))
        self.failed.emit("\n".join(shown))


def local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
