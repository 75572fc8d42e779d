"""Checks the library for damage once the window is up, and from then on keeps its backup and its index recent."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from ....engine.errors import InkreadError
from ..problems import log
from .desk import Desk

_BACKUP_MS = 10_000


class Upkeep(QObject):
    failed = Signal(object)  # the first InkreadError

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._library, self._lane, self._told = desk.library, desk.lanes.new(), False
        self._lane.failed.connect(self._tell)
        self._lane.run(partial(desk.library.verify, self._lane.check))
        timer = QTimer(self, interval=_BACKUP_MS)
        timer.timeout.connect(self._back_up)
        timer.start()

    def _back_up(self) -> None:
        if not self._lane.busy:
            self._lane.run(self._library.back_up)
            self._lane.run(partial(self._library.update_index, self._lane.check), otherwise=log.warning)

    def _tell(self, error: InkreadError) -> None:
        if not self._told:
            self._told = True
            self.failed.emit(error)
