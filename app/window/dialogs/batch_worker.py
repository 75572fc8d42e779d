"""Runs the command line's batch for the window, where it can be paused."""

import threading
import time
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from ....engine.config import ExportOptions
from ....engine.document import Page
from ....engine.errors import InputError
from ....engine.load.input_file import InputFile
from ...library import Library
from ...library.keeping import Keeper
from ..lane import Lanes
from ..preferences import Engine, Loaded

if TYPE_CHECKING:
    from ...batch.folder import OutputFolder
    from ...batch.inputs import Input


@dataclass(frozen=True)
class Order:
    source: Path
    destination: Path
    formats: tuple[str, ...]
    export: ExportOptions
    merge: str | None = None  # the name of the one document that all go into
    keep: bool = False  # the pages are added to the library
    watch: bool = False  # it goes on with the files that come, until it is cancelled


class BatchWorker(QObject):
    listed = Signal(object)  # the list of Input
    arrived = Signal(object)  # more of them, in a watched folder
    page_read = Signal(object, int)  # Input, and the page's number
    file_done = Signal(object, object, object)  # Outcome, its words' mean confidence or None, and its warnings
    progressed = Signal(float, object)  # the fraction done, and the seconds left or None
    ended = Signal(object)  # the InkreadError that ended it, or None

    def __init__(self, library: Library, lanes: Lanes, parent: QObject) -> None:
        super().__init__(parent)
        self._library, self._lane = library, lanes.new()
        self._going, self._cancelled = threading.Event(), threading.Event()
        lanes.closing.connect(self.cancel)

    @property
    def running(self) -> bool:
        return self._lane.busy

    @property
    def paused(self) -> bool:
        return self.running and not self._going.is_set()

    def start(self, order: Order, engine: Engine, only: "list[Input] | None" = None) -> None:
        self._cancelled.clear()
        self._going.set()
        self._lane.run(partial(self._work, order, engine, only), self.ended.emit, self.ended.emit)

    def toggle_pause(self) -> None:
        (self._going.set if self.paused else self._going.clear)()

    def cancel(self) -> None:
        self._cancelled.set()
        self._going.set()

    def _work(self, order: Order, engine: Engine, only: "list[Input] | None") -> None:
        from ...batch.folder import OutputFolder
        from ...batch.inputs import find_inputs
        from ...batch.watch import watch

        if not order.source.exists():
            raise InputError(order.source, "no such file or folder")
        loaded, folder, post = engine.for_path(order.source).load(), OutputFolder(order.destination), self._lane.post
        find = partial(find_inputs, [str(order.source)], is_output=folder.is_output)
        if order.watch and not only:
            post(partial(self.listed.emit, []))
            for inputs in watch(find, self._cancelled):
                post(partial(self.arrived.emit, inputs))
                self._read(order, loaded, inputs, folder)
            return
        if not (inputs := only or find()):
            raise InputError(order.source, "there are no images or PDFs here")
        if not only:
            post(partial(self.listed.emit, inputs))
        self._read(order, loaded, inputs, folder)

    def _read(self, order: Order, loaded: Loaded, inputs: "list[Input]", folder: "OutputFolder") -> None:
        from ...batch.batch import Batch
        from ...batch.run import Cancelled, Listener, read_all

        pace, confidences, warnings, worker, post = _Pace(inputs), list[float](), list[str](), self, self._lane.post

        def hold() -> None:
            began = time.monotonic()
            self._going.wait()
            pace.began += time.monotonic() - began
            if self._cancelled.is_set():
                raise Cancelled

        class Watcher(Listener):
            def page_read(self, item: "Input", page: Page) -> None:
                confidences.extend(word.confidence for line in page.lines for word in line.words)
                post(partial(worker.page_read.emit, item, page.number))
                post(partial(worker.progressed.emit, *pace.after_page(item, page.number)))
                hold()

            def warned(self, item: "Input", message: str) -> None:
                warnings.append(message)

        batch = Batch(order.formats, export=order.export, skip_bad_pages=True, library=self._library, merge=order.merge)
        batch = replace(batch, keeper=Keeper(self._library, loaded.stamp) if order.keep else None)
        with suppress(Cancelled), closing(read_all(loaded.reader, inputs, batch, folder, Watcher())) as outcomes:
            for outcome in outcomes:
                sure = sum(confidences) / len(confidences) if confidences else None
                post(partial(self.file_done.emit, outcome, sure, warnings.copy()))
                post(partial(self.progressed.emit, *pace.after_file(outcome.input)))
                confidences.clear()
                warnings.clear()
                hold()


class _Pace:
    """Takes the work that is left to be in proportion to the files' sizes."""

    def __init__(self, inputs: "list[Input]") -> None:
        self._sizes = {item: _size(item.path) for item in inputs}
        self._total, self._settled, self._read = sum(self._sizes.values()), 0, 0.0
        self._pages: int | None = None  # of the file in hand
        self.began = time.monotonic()

    def after_page(self, item: "Input", number: int) -> tuple[float, float | None]:
        from ....engine.load.pages import PageFile

        if self._pages is None:
            self._pages = 1
            with suppress(InputError), PageFile(InputFile.at(item.path)) as file:
                self._pages = len(file)
        self._read += self._sizes[item] / self._pages
        return self._estimate(self._settled + self._sizes[item] * min(number / self._pages, 1))

    def after_file(self, item: "Input") -> tuple[float, float | None]:
        self._settled, self._pages = self._settled + self._sizes[item], None
        return self._estimate(self._settled)

    def _estimate(self, done: float) -> tuple[float, float | None]:
        seconds = time.monotonic() - self.began
        return done / self._total, seconds * (self._total - done) / self._read if self._read and seconds > 2 else None


def _size(path: Path) -> int:
    try:
        return max(path.stat().st_size, 1)
    except (OSError, ValueError):
        return 1
