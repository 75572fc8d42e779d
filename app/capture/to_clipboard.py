"""`inkread capture`: from a region of the screen straight to the clipboard."""

import shutil
import subprocess
import sys
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QImage

from ...engine.edit.code import as_code
from ...engine.errors import InkreadError
from ..window.desk.pictures import to_pixels
from ..window.lane import Lanes
from ..window.preferences import Preferences
from ..window.problems import sentence
from ..window.widgets import label
from .region import RegionCapture, on_wayland


class CaptureToClipboard(QObject):
    """A desktop shortcut has no terminal, so the outcome is also shown for a moment."""

    ended = Signal(int)  # the exit status

    def __init__(self, model: Path | None, threads: int | None) -> None:
        super().__init__()
        self._preferences, self._lanes = Preferences(model, threads, self), Lanes(self)
        self._lane, self.region = self._lanes.new(), RegionCapture(self._lanes, self)
        self.toast = label()
        self.toast.setWindowFlags(Qt.WindowType.FramelessWindowHint | Qt.WindowType.WindowStaysOnTopHint)
        self.toast.setMargin(18)
        self.region.captured.connect(self._read)
        self.region.failed.connect(self._fail)

    def start(self) -> None:
        self.region.start()
        self._lane.run(self._preferences.engine.load)  # while the user drags; a failure comes again with the reading

    def close(self) -> None:
        self._lanes.close()
        self.toast.close()

    def _read(self, picture: QImage | None) -> None:
        if picture is None:
            return self.ended.emit(1)

        def read() -> str:
            page = as_code(self._preferences.engine.load().reader.read(to_pixels(picture)).pages[0])
            if not page.text:
                raise InkreadError(page.warnings[0] if page.warnings else self.tr("No text was found there"))
            return page.flowing_text if self._preferences.settings.flowing else page.text

        self._lane.run(read, self._copy, self._fail)

    def _copy(self, text: str) -> None:
        print(text, flush=True)
        self._show(self.tr("Copied: {}").format(text[:120] + "…" * (len(text) > 120)))
        if on_wayland() and shutil.which("wl-copy"):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            if subprocess.run(["wl-copy"], input=text.encode(), **quiet).returncode == 0:  # pyright: ignore
                return QTimer.singleShot(1500, self, lambda: self.ended.emit(0))
        # On Wayland only the window with the keyboard may set the clipboard, and the toast takes a moment to get it.
        QTimer.singleShot(300 * on_wayland(), self, lambda: QGuiApplication.clipboard().setText(text))
        return QTimer.singleShot(1500, self, self._leave_when_possible)

    def _leave_when_possible(self) -> None:
        """On X11 and Wayland the text is gone with its program, so it stays until something else is copied."""
        self.toast.hide()
        clipboard = QGuiApplication.clipboard()
        if QGuiApplication.platformName().startswith(("xcb", "wayland")) and clipboard.ownsClipboard():
            QTimer.singleShot(1000, self, self._leave_when_possible)
        else:
            self.ended.emit(0)

    def _fail(self, error: InkreadError) -> None:
        print(f"inkread: {error}", file=sys.stderr)
        self._show(sentence(error))
        QTimer.singleShot(3000, self, lambda: self.ended.emit(1))

    def _show(self, text: str) -> None:
        self.toast.setText(text)
        self.toast.show()
