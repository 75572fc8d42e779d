"""Runs one job's command in a process of its own, and follows its log."""

import shutil
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from ..jobs.course import Course
from ..jobs.needs import own_command
from ..jobs.record import LOG, RUN, load_record, save_record

State = Literal["running", "pausing", "paused", "choosing", "failed", "finished", "elsewhere"]
_RESTARTS = 2  # after crashes, before the user is asked
_DYING_SECONDS = 5


class Runner(QObject):
    """The process stops when its standard input closes, so it cannot outlive this one however that ends."""

    changed = Signal()
    deleted = Signal()
    ended = Signal()  # finished, failed, or waiting for a choice

    def __init__(self, folder: Path, parent: QObject) -> None:
        self.folder, self.record, self.course = folder, load_record(folder), Course(folder / RUN)
        super().__init__(parent)
        self.process: subprocess.Popen[bytes] | None = None
        self._lock, self._timer = QLockFile(str(folder / "window.lock")), QTimer(self, interval=300)
        self._lock.setStaleLockTime(0)  # it is stale only once its process is gone
        self._restarts, self._elsewhere = 0, False
        self._timer.timeout.connect(self._poll)
        self.course.update()

    @property
    def state(self) -> State:
        if self.process:
            return "running" if self.record.state == "running" else "pausing"
        if self.course.finished:
            return "finished"
        if self.course.choices and not self._elsewhere and self.record.state != "failed":
            return "choosing"
        return "elsewhere" if self._elsewhere else "failed" if self.record.state == "failed" else "paused"

    @property
    def failure(self) -> str:
        unexpected = self.tr("The job ended unexpectedly, perhaps for want of memory. Details are in {}")
        return self._complaint() or unexpected.format(self.folder / LOG)

    def _complaint(self) -> str:
        """The error with which the command ended, if it gave one."""
        try:
            rows = (self.folder / LOG).read_text("utf-8", "replace").splitlines()
        except OSError:
            rows = []
        return rows[-1].removeprefix("inkread: ") if rows and rows[-1].startswith("inkread: ") else ""

    def note(self, **changes: Any) -> None:
        self.record = replace(self.record, **changes)
        save_record(self.folder, self.record)
        self.changed.emit()

    def start(self) -> None:
        if self.process or self.course.finished:
            return
        self._elsewhere = not self._lock.tryLock(0)
        if not self._elsewhere:
            self.note(state="running")
            with (self.folder / LOG).open("ab") as log:
                self.process = subprocess.Popen(
                    own_command(*self.record.arguments(self.folder)),
                    cwd=self.folder,
                    stdin=subprocess.PIPE,
                    stdout=log,
                    stderr=log,
                    creationflags=subprocess.CREATE_NO_WINDOW if sys.platform == "win32" else 0,
                )
        self._timer.start()
        self.changed.emit()

    def train(self, number: int | None) -> None:
        """Goes on with that candidate of a search."""
        self.note(pick=None if number == self.course.winner else number, stop_after="")
        self.start()

    def pause(self) -> None:
        self.note(state="paused")
        self.let_go()

    def let_go(self) -> None:
        """The process saves and ends. Unless the job was paused, the next window resumes it."""
        if self.process and self.process.stdin:
            self.process.stdin.close()

    def close(self) -> None:
        self._timer.stop()
        self.let_go()
        self._lock.unlock()

    def delete(self) -> bool:
        """False if another window is running it."""
        if not (self._lock.isLocked() or self._lock.tryLock(0)):
            return False
        if self.process:
            _kill(self.process)
            self.let_go()
            self.process = None
            self.note(state="paused")  # as it stays if its folder cannot be deleted
        self.close()
        shutil.rmtree(self.folder)
        self.deleted.emit()
        return True

    def _poll(self) -> None:
        status = self.process and self.process.poll()
        news = self.course.update()
        if status is not None:
            self._after(status)
        elif self._elsewhere and self._lock.tryLock(0):  # the other window has paused it, or is gone
            self._elsewhere = False
            self.close()
            self.changed.emit()
        elif news:
            self.changed.emit()

    def _after(self, status: int) -> None:
        self.close()
        self.process, refused = None, status in (1, 2) and self._complaint()  # on Windows, a kill gives 1 too
        if self.course.finished:
            self.ended.emit()
        elif status == 0:
            self.note(state="paused", stop_after="", spent=self.course.seconds / 60)
            if self.course.choices:
                self.ended.emit()
        elif self.record.state == "running" and not refused and self._restarts < _RESTARTS:
            self._restarts += 1
            self.start()
        elif self.record.state == "running":
            self.note(state="failed")
            self.ended.emit()
        self.changed.emit()


def _kill(process: subprocess.Popen[bytes]) -> None:
    """With its descendants, since Windows deletes no folder that one of them is in. There, a virtual environment's
    Python is only a launcher, which the real one outlives for a moment."""
    import psutil  # not as the window starts

    descendants = []
    with suppress(psutil.Error):
        descendants = psutil.Process(process.pid).children(recursive=True)
    for each in (process, *descendants):
        with suppress(psutil.Error):
            each.kill()
    process.wait()
    if sys.platform == "win32":
        psutil.wait_procs(descendants, timeout=_DYING_SECONDS)
