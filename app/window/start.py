"""Starts Qt, for the window or for a capture."""

import gc
import os
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ...engine.allocator import hand_back
from ...engine.errors import InkreadError
from ...resources import TRANSLATIONS
from ..system_libraries import missing_libraries_advice

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication


def open_window(files: list[Path], model: Path | None, threads: int | None) -> int:
    application = start_application()
    from .main_window import MainWindow
    from .open_with import OpenWith
    from .problems import explained

    window = MainWindow(model, threads)
    sys.excepthook = lambda kind, error, trace: window.complain(explained(error))
    if sys.platform == "darwin":  # elsewhere it would only slow every event down
        OpenWith(application, window.open_files)
    window.begin(files)
    gc.freeze()  # or each full collection would hold up the window while it visits all that was imported
    return application.exec()


def capture_region(model: Path | None, threads: int | None) -> int:
    application = start_application()
    from ..capture.to_clipboard import CaptureToClipboard

    application.setQuitOnLastWindowClosed(False)
    capture = CaptureToClipboard(model, threads)
    capture.ended.connect(application.exit)
    capture.start()
    try:
        return application.exec()
    finally:
        capture.close()


def start_application() -> "QApplication":
    # Without these checks Qt would abort the process with a message about plug-ins.
    platform = os.environ.get("QT_QPA_PLATFORM")
    if sys.platform == "linux" and not (platform or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise InkreadError("there is no display to open the window on; `inkread read FILE` needs none")
    if advice := missing_libraries_advice(on_screen=platform != "offscreen"):
        raise InkreadError(advice)
    from PySide6.QtCore import QLibraryInfo, QLocale, QTranslator
    from PySide6.QtWidgets import QApplication

    from .messages import load_messages
    from .problems import log_to_file

    log_to_file()
    hand_back(4 << 20, 32 << 20)  # or every thread would keep the room of the pages that it has had
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler never runs while Qt waits
    sys.setswitchinterval(0.0005)  # a repaint enters Python dozens of times, and waits this long for a reader each time
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Inkread")
    ours, qts = QTranslator(application), QTranslator(application)
    if ours.load(QLocale(), "inkread", "_", str(TRANSLATIONS)):
        qts.load(QLocale(), "qtbase", "_", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath))
        application.installTranslator(ours)
        application.installTranslator(qts)
        if (source := Path(ours.filePath()).with_suffix(".ts")).exists():
            load_messages(source)
    return application
