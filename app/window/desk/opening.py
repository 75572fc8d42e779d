"""Brings files, folders and pasted pictures to the desk."""

import math
import time
from collections.abc import Sequence
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from ....engine.errors import InkreadError, InputError, PasswordError
from ....engine.files import replacing
from ...library import Summary
from .desk import Desk
from .files import OpenFile, PageRef

_TOGETHER = 0.2  # seconds of opening that reach the desk at once, since each arrival costs a pass over all pages


class Opening(QObject):
    locked = Signal(object)  # the PasswordError of a file that was opened by itself
    refused = Signal(object)  # a list of InkreadError
    changed = Signal()  # whether it is busy

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk, self._lane = desk, desk.lanes.new()

    @property
    def busy(self) -> bool:
        return self._lane.busy

    def open(self, paths: Sequence[Path], password: str | None = None) -> None:
        """The first page is shown as soon as its file is open."""
        if paths:
            self._lane.run(partial(self._open, paths, password), self._ended, lambda e: self._ended([e]))
            self.changed.emit()

    def open_picture(self, picture: QImage) -> None:
        """It gets a file, so that it is among the recent ones and its corrections can be found again."""

        def save() -> list[InkreadError]:
            (folder := self._desk.library.pasted).mkdir(0o700, parents=True, exist_ok=True)
            stem = folder / time.strftime("%Y-%m-%d %H.%M.%S")
            names = (Path(f"{stem}{f'-{number}' * (number > 1)}.png") for number in count(1))
            with replacing(path := next(name for name in names if not name.exists())) as partial_file:
                if not picture.save(str(partial_file), "PNG", 80):  # pyright: ignore
                    raise InputError(path, "cannot be written")
            return self._open([path], None)

        self._lane.run(save, self._ended, lambda error: self._ended([error]))
        self.changed.emit()

    def stop(self) -> None:
        self._lane.cancel()
        self.changed.emit()

    def _open(self, paths: Sequence[Path], password: str | None) -> list[InkreadError]:
        from ...batch.inputs import find_inputs

        library, errors, first = self._desk.library, list[InkreadError](), True
        if not (inputs := find_inputs([str(path) for path in paths])):
            return [InputError(paths[0], "there are no images or PDFs here")]
        waiting, posted = list[tuple[OpenFile, dict[int, Summary]]](), -math.inf
        for item in inputs:
            self._lane.check()
            try:
                if item.problem:
                    raise InputError(item.name, item.problem)
                file = OpenFile.open(item.path, password)
            except InputError as error:
                errors.append(error)
                continue
            library.note_place(file.document, file.path)
            waiting.append((file, library.summaries(file.document)))
            if time.monotonic() - posted > _TOGETHER:
                self._lane.post(partial(self._opened, waiting, first))
                waiting, posted, first = [], time.monotonic(), False
        self._lane.post(partial(self._opened, waiting, False))
        return errors

    def _opened(self, opened: list[tuple[OpenFile, dict[int, Summary]]], first: bool) -> None:
        if not opened:
            return
        self._desk.add(opened)
        if first and (file := self._desk.drafts.file(opened[0][0].document)):
            page = self._desk.page
            self._desk.show(page if page and page.file is file else PageRef(file, 1))

    def _ended(self, errors: list[InkreadError]) -> None:
        self.changed.emit()
        if len(errors) == 1 and isinstance(errors[0], PasswordError):
            self.locked.emit(errors[0])
        elif errors:
            self.refused.emit(errors)
