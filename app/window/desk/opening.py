"""Brings files, folders and pasted pictures to the desk."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from ....engine.errors import InkreadError, InputError, PasswordError
from ....engine.files import replacing
from ...library import Summary
from .desk import Desk, Place
from .files import OpenFile

_TOGETHER = 0.2  # seconds of opening that reach the desk at once, since each arrival costs a pass over all pages


class Opening(QObject):
    locked = Signal(object, object)  # the PasswordError of a single file, and what opens it when given a password
    refused = Signal(object)  # a list of InkreadError
    changed = Signal()  # whether it is busy

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._desk, self._lane = desk, desk.lanes.new()

    @property
    def busy(self) -> bool:
        return self._lane.busy

    def open(
        self,
        paths: Sequence[Path],
        password: str | None = None,
        place: Place | None = None,
        then: Callable[[], object] = lambda: None,
        show: bool = True,
    ) -> None:
        """With `show`, the first file is shown as soon as it is open, at the place or else at its bookmark."""
        if paths:
            again = partial(self.open, place=place, then=then)
            ended = partial(self._ended, then, again)
            self._lane.run(partial(self._open, paths, password, place, show), ended, self._failed)
            self.changed.emit()

    def open_picture(self, picture: QImage, then: Callable[[], object] = lambda: None) -> None:
        """It gets a file, so that it is among the recent ones and its corrections can be found again."""

        def save() -> list[InkreadError]:
            (folder := self._desk.library.pasted).mkdir(0o700, parents=True, exist_ok=True)
            stem = folder / time.strftime("%Y-%m-%d %H.%M.%S")
            names = (Path(f"{stem}{f'-{number}' * (number > 1)}.png") for number in count(1))
            with replacing(path := next(name for name in names if not name.exists())) as partial_file:
                if not picture.save(str(partial_file), "PNG", 80):  # pyright: ignore
                    raise InputError(path, "cannot be written")
            return self._open([path], None, None, True)

        self._lane.run(save, partial(self._ended, then, self.open), self._failed)
        self.changed.emit()

    def stop(self) -> None:
        self._lane.cancel()
        self.changed.emit()

    def _open(
        self, paths: Sequence[Path], password: str | None, place: Place | None, first: bool
    ) -> list[InkreadError]:
        from ...batch.inputs import find_inputs

        library, errors = self._desk.library, list[InkreadError]()
        if not (inputs := find_inputs([str(path) for path in paths])):
            return [InputError(paths[0], "there are no images or PDFs here")]
        shown = page.file.document if (page := self._desk.page) else None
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
            if place and place.document != file.document:
                errors.append(InputError(item.path, "has changed since it was read, and is read again"))
                place = None
            if first and not place and file.document != shown:
                place = Place(file.document, *library.bookmark(file.document))
            waiting.append((file, library.summaries(file.document)))
            if time.monotonic() - posted > _TOGETHER:
                self._lane.post(partial(self._opened, waiting, place))
                waiting, posted, first, place = [], time.monotonic(), False, None
        self._lane.post(partial(self._opened, waiting, None))
        return errors

    def _opened(self, opened: list[tuple[OpenFile, dict[int, Summary]]], place: Place | None) -> None:
        if opened:
            self._desk.add(opened)
        if place:
            self._desk.go_to(place)

    def _ended(self, then: Callable[[], object], again: Callable[..., None], errors: list[InkreadError]) -> None:
        then()
        self.changed.emit()
        if len(errors) == 1 and isinstance(error := errors[0], PasswordError):
            self.locked.emit(error, partial(again, [Path(error.path)]))
        elif errors:
            self.refused.emit(errors)

    def _failed(self, error: InkreadError) -> None:
        self.changed.emit()
        self.refused.emit([error])
