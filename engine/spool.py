"""Holds pages on disk, so that one reading can be written several times without filling the memory."""

import pickle
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO, Any, TypeVar

from .lazily import Lazily

T = TypeVar("T")
_IN_MEMORY = 1 << 20  # bytes


class Spool:
    """Pickle is safe here: the file is this process's own, and has no name by which another could reach it."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def add(self, items: Iterable[T]) -> Collection[T]:
        """Takes them all, and gives them again as often as they are asked for."""
        offsets = []
        for item in items:
            offsets.append(self._file.seek(0, 2))
            pickle.dump(item, self._file)
        return Lazily(offsets, self._load)

    def _load(self, offset: int, _: int) -> Any:
        self._file.seek(offset)
        return pickle.load(self._file)


@contextmanager
def spool() -> Iterator[Spool]:
    with SpooledTemporaryFile(_IN_MEMORY) as file:
        yield Spool(file)


@contextmanager
def collected(items: Iterable[T]) -> Iterator[Collection[T]]:
    """Takes every one first, so that nothing is written for a file that fails on a later page."""
    with spool() as held:
        yield held.add(items)
