"""Starts pages in order, and only as many as fit in a fixed number of pixels, however many threads there are."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from .document import Page
from .load.decoded import Reserve
from .workers import Workers

MOST_PIXELS = 128_000_000  # fourteen pages of A4 at 300 dpi. A page that is larger than all of it is read alone

PageTask = Callable[[Reserve], Page]


class PixelBudget:
    """A page's size is known only once it is being decoded. So the next starts when this one has reserved its room,
    and at most one thread waits, while the others help with the lines of the pages that are in."""

    def __init__(self, workers: Workers) -> None:
        self._workers, self._changed = workers, threading.Condition()
        self._waiting: deque[tuple[Future[Page], PageTask]] = deque()
        self._entering, self._held = False, 0

    def start(self, read: PageTask) -> Future[Page]:
        with self._changed:
            self._waiting.append((future := Future[Page](), read))
            if not self._entering:
                self._start_next()
        return future

    def _start_next(self) -> None:
        with self._changed:
            self._entering = False
            while self._waiting and not self._entering:
                future, read = self._waiting.popleft()
                try:
                    self._workers.start(partial(self._run, future, read))
                    self._entering = True
                except RuntimeError:  # the threads have been shut down
                    future.cancel()

    def _run(self, future: Future[Page], read: PageTask) -> None:
        reserved: int | None = None

        def reserve(pixels: int) -> None:
            nonlocal reserved
            with self._changed:
                self._changed.wait_for(lambda: not self._held or self._held + pixels <= MOST_PIXELS)
                self._held, reserved = self._held + pixels, pixels
                self._start_next()

        try:
            if future.set_running_or_notify_cancel():
                future.set_result(read(reserve))
        except BaseException as error:
            future.set_exception(error)
        finally:
            with self._changed:
                self._held -= reserved or 0
                self._changed.notify_all()
                if reserved is None:
                    self._start_next()
