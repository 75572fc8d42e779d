"""The program's few decoding processes, which are started as they are needed and used again."""

import atexit
import os
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from .limits import Limits
from .process import Process

R = TypeVar("R")

_MOST = 4
_PATIENCE = 0.3  # seconds to wait for a busy process, which is about what it takes to start another


class Pool:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._all: list[Process] = []
        self._idle: list[Process] = []
        self._inherited: list[Process] = []

    def run(
        self,
        function: Callable[..., R],
        *arguments: object,
        callbacks: Sequence[Callable[..., Any]] = (),
        limits: Limits | None = None,
        keeps: object = None,
        cancelled: Callable[[], bool] = lambda: False,
    ) -> R:
        """`function(*arguments, *callbacks)` in another process. Raises what it raises, or DecodingFailed.

        The callbacks run in this thread, and the time limit starts anew after each. `keeps` stands for what the
        function leaves open there, until `release`.
        """
        process = self._take(keeps)
        try:
            process.keeps = keeps or process.keeps
            return process.call(function, arguments, callbacks, limits or Limits(), cancelled)
        finally:
            self._give_back(process)

    def release(self, keeps: object, function: Callable[[], None]) -> None:
        """Calls the function in each idle process that last kept that."""
        with self._changed:
            keepers = [process for process in self._idle if process.keeps == keeps]
            self._idle = [process for process in self._idle if process not in keepers]
        for process in keepers:
            try:
                process.keeps = None
                process.call(function, (), (), Limits(), lambda: False)
            except Exception:  # a process that has died keeps nothing either
                process.stop()
            finally:
                self._give_back(process)

    def warm_up(self, preload: Callable[[], None]) -> None:
        """Lets the first process start, and call that, while the caller does other things."""

        def start() -> None:
            with suppress(Exception):  # the next call meets the same, and reports it
                self.run(preload)

        if not self._all:
            threading.Thread(target=start, name="inkread-warm-up", daemon=True).start()

    def stop_idle(self) -> None:
        with self._changed:
            while self._idle:
                (process := self._idle.pop()).stop()
                self._give_back(process)

    def stop_all(self) -> None:
        with self._changed:
            for process in self._all:
                process.stop()

    def _take(self, keeps: object) -> Process:
        with self._changed:
            self._changed.wait_for(lambda: self._idle or not self._all, _PATIENCE)
            while True:
                self._changed.wait_for(lambda: self._idle or len(self._all) < _MOST)
                if not self._idle:
                    return self._start()
                self._idle.remove(process := max(reversed(self._idle), key=lambda idle: idle.keeps == keeps))
                if process.alive:
                    return process
                self._give_back(process)

    def _start(self) -> Process:
        self._all.append(process := Process())
        return process

    def _give_back(self, process: Process) -> None:
        with self._changed:
            if process.alive:
                self._idle.append(process)
            else:
                process.stop()
                self._all.remove(process)
            self._changed.notify_all()

    def _after_fork(self) -> None:
        for process in self._all:
            process.disown()
        # They are held on to, since closing a pipe takes a lock that a thread of the parent may have had.
        self._inherited += self._all
        self._changed, self._all, self._idle = threading.Condition(), [], []


POOL = Pool()
atexit.register(POOL.stop_all)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=POOL._after_fork)
