"""Work away from the window's thread."""

from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from ...engine.errors import InkreadError
from .collector import collect_on_this_thread
from .problems import explained

T = TypeVar("T")


class Handle:
    """Of one job on a lane."""

    def __init__(self) -> None:
        self.cancelled = False

    def cancel(self) -> None:
        """If it has not begun it never does, and nothing more is heard of it. One in hand ends at its next `check`."""
        self.cancelled = True


class _Calls(NamedTuple):
    work: Callable[[], Any]
    then: Callable[[Any], object]
    otherwise: Callable[[InkreadError], object]


class Lane(QObject):
    """One thread that does its jobs in order. Answers come on the window's thread. `Lanes.new` makes it."""

    failed = Signal(object)  # the InkreadError of a job without an `otherwise`
    _arrived = Signal()

    def __init__(self, owner: "Lanes", finishing: bool) -> None:
        super().__init__(owner)
        self._thread, self._finishing = ThreadPoolExecutor(1, "lane"), finishing
        # A job's functions hold Qt's objects, so they are kept here, for the window's thread to let go of.
        self._jobs: dict[Handle, _Calls] = {}
        self._mail = SimpleQueue[Callable[[], object]]()
        self._in_hand, self._open, self._answering = Handle(), True, True
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        """Whether an answer is still to come."""
        return any(not handle.cancelled for handle in self._jobs)

    def run(
        self,
        work: Callable[[], T],
        then: Callable[[T], object] = lambda _: None,
        otherwise: Callable[[InkreadError], object] | None = None,
    ) -> Handle:
        handle = Handle()
        if self._open:
            self._jobs[handle] = _Calls(work, then, otherwise or self.failed.emit)
            self._thread.submit(self._attempt, handle)
        else:
            handle.cancel()
        return handle

    def cancel(self) -> None:
        """Every job so far."""
        for handle in self._jobs:
            handle.cancel()

    def retire(self) -> None:
        """For a dialog that closes, and need not wait: nothing more is answered, and the owner joins the thread."""
        self._answering = False
        self._stop()

    # Within a job

    def check(self) -> None:
        """Ends the job if it was cancelled."""
        if self._in_hand.cancelled:
            raise CancelledError

    def post(self, call: Callable[[], object]) -> None:
        """To the window's thread, unless the job is cancelled by then."""
        self._send(partial(self._answer, self._in_hand, call))

    def _attempt(self, handle: Handle) -> None:
        self._in_hand, result, failure = handle, None, None
        try:
            self.check()
            result = self._jobs[handle].work()
        except Exception as error:
            failure = None if handle.cancelled else explained(error)
        self._send(partial(self._settle, handle, result, failure))

    def _send(self, call: Callable[[], object]) -> None:
        self._mail.put(call)
        self._arrived.emit()

    # Back on the window's thread

    def _deliver(self) -> None:
        if not self._mail.empty():
            self._mail.get()()

    def _settle(self, handle: Handle, result: object, failure: InkreadError | None) -> None:
        calls = self._jobs.pop(handle)
        self._answer(handle, partial(calls.otherwise, failure) if failure else partial(calls.then, result))

    def _answer(self, handle: Handle, call: Callable[[], object]) -> None:
        if self._answering and not handle.cancelled:
            call()

    def _stop(self) -> None:
        self._open = False
        self._thread.shutdown(wait=False)
        if not self._finishing:
            self.cancel()

    def _join(self) -> None:
        self._thread.shutdown()
        while not self._mail.empty():
            self._deliver()


class Lanes(QObject):
    """Owns all the lanes of a window, its dialogs' too. What they work on may be closed once `close` returns."""

    closing = Signal()  # for whatever must end with the window, or holds up a job

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._lanes, self._closed = list[Lane](), False
        collect_on_this_thread()

    def new(self, finishing: bool = False) -> Lane:
        """A lane that is `finishing` does its waiting jobs before it ends. Any other cancels them."""
        self._lanes.append(lane := Lane(self, finishing))
        if self._closed:
            lane.retire()
        return lane

    def close(self) -> None:
        """Waits for the jobs in hand."""
        self._closed = True
        for lane in self._lanes:
            lane._stop()
        self.closing.emit()
        for lane in self._lanes:
            lane._join()
