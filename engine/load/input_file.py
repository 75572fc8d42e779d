"""A file to read, as it was at one moment."""

import io
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, Self

from ..errors import InputError
from ..files import digest
from .signatures import HEAD, is_pdf


@dataclass(eq=False)
class InputFile:
    """A file is opened several times between its first page and its exports, and may be replaced meanwhile."""

    path: Path  # as the user gave it, for messages
    data: Path | bytes = field(repr=False)  # where it is, or its content
    is_pdf: bool
    digest: str = ""  # of a file on disk
    _state: tuple[int, ...] = ()

    @classmethod
    def at(cls, path: Path) -> Self:
        """Raises InputError."""
        try:
            if path.exists() and not path.is_file():
                raise InputError(path, "is a folder" if path.is_dir() else "is not a regular file")
            state = _state(path)
            with path.open("rb") as file:
                head = file.read(HEAD)
            return cls(path, path.absolute(), _is_pdf(head, path), digest(path), state)
        except FileNotFoundError as error:  # which Windows words in several ways
            raise InputError(path, "no such file or directory") from error
        except (OSError, ValueError) as error:
            raise InputError(path, str(getattr(error, "strerror", error)).lower()) from error

    @classmethod
    def holding(cls, content: bytes, name: str) -> Self:
        return cls(Path(name), content, _is_pdf(content[:HEAD], Path(name)))

    @property
    def bytes_held(self) -> int:
        return len(self.data) if isinstance(self.data, bytes) else 0

    def is_at(self, path: Path) -> bool:
        place = self.data if isinstance(self.data, Path) else self.path  # an open file has a name too
        try:
            return path.samefile(place)
        except (OSError, ValueError):
            return False

    def check(self) -> None:
        """Raises InputError if it has changed. Called after its content was used, this vouches for the result."""
        if isinstance(self.data, bytes):
            return
        try:
            if (state := _state(self.data)) != self._state and digest(self.data) != self.digest:
                raise InputError(self.path, "has changed since it was opened; open it again")
        except OSError as error:
            raise InputError(self.path, "is no longer there; open it in its new place to go on") from error
        self._state = state


def open_data(data: Path | bytes, path: Path) -> BinaryIO:
    try:
        return io.BytesIO(data) if isinstance(data, bytes) else data.open("rb")
    except OSError as error:
        raise InputError(path, str(error.strerror).lower()) from error


def _is_pdf(head: bytes, path: Path) -> bool:
    if not head:
        raise InputError(path, "the file is empty")
    return is_pdf(head)


def _state(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino
