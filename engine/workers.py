"""A fixed number of threads, shared between whole pages and the pieces of one page."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")
Map = Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]  # `Workers.map`, or `in_turn`


def in_turn(function: Callable[[T], R], items: Sequence[T]) -> list[R]:
    return list(map(function, items))


class Workers:
    def __init__(self, count: int) -> None:
        self.count = count
        self._pool = ThreadPoolExecutor(count, "inkread")

    def start(self, function: Callable[[], R]) -> Future[R]:
        return self._pool.submit(function)

    def close(self) -> None:
        """Waits for what was started."""
        self._pool.shutdown()

    def map(self, function: Callable[[T], R], items: Sequence[T]) -> list[R]:
        """Maps in the calling thread, helped by any that are idle. So one page uses every core, and so do many."""
        results: dict[int, R] = {}
        queue = iter(range(len(items)))

        def work() -> None:
            for index in queue:
                results[index] = function(items[index])

        helpers: list[Future[None]] = []
        with suppress(RuntimeError):  # none can help once the threads are being shut down
            helpers.extend(self._pool.submit(work) for _ in range(min(self.count, len(items)) - 1))
        try:
            work()
        finally:
            started = [helper for helper in helpers if not helper.cancel()]
        for helper in started:
            helper.result()
        return [results[index] for index in range(len(items))]
