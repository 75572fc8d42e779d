"""Collects cyclic garbage on the window's thread alone.

Python collects on whichever thread happens to allocate. A Qt object that is freed on another thread than its own
crashes the program, then or later.
"""

import gc
from itertools import takewhile

from PySide6.QtCore import QCoreApplication, QTimer

_INTERVAL_MS, _NAME = 200, "collector"


def collect_on_this_thread() -> None:
    """For as long as the application lasts, since a window that has been closed is garbage too."""
    application = QCoreApplication.instance()
    assert application
    gc.disable()
    if not application.findChild(QTimer, _NAME):
        timer = QTimer(application, interval=_INTERVAL_MS)
        timer.setObjectName(_NAME)
        timer.timeout.connect(_collect)
        timer.start()


def _collect() -> None:
    """The generations that are due by Python's own thresholds."""
    due = takewhile(lambda pair: pair[0] > pair[1], zip(gc.get_count(), gc.get_threshold(), strict=True))
    if count := len(list(due)):
        gc.collect(count - 1)
