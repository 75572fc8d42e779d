"""Which pages of which files make a document, and in what order. It is saved as JSON, and holds no text."""

import json
import os
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self, TypeVar

from ....engine.errors import InputError
from ....engine.files import write_whole
from ....engine.values import from_plain
from .files import PageRef

T = TypeVar("T")
SUFFIX = ".inkread"
VERSION = 1
_MOST_BYTES = 64 << 20


@dataclass(frozen=True)
class Source:
    path: str
    relative: str  # to the arrangement's folder, so that the two can be moved together
    document: str  # its name in the library

    def found(self, folder: Path) -> Path:
        beside = Path(os.path.normpath(folder / self.relative))
        return beside if self.relative and os.path.isfile(beside) else Path(self.path)  # noqa: PTH113 (it never raises)


@dataclass(frozen=True)
class Leaf:
    file: int  # its place among the files, from 0
    number: int
    left_out: bool = False
    turns: int = 0  # for a library that does not know the page


@dataclass(frozen=True)
class Arrangement:
    version: int
    files: tuple[Source, ...]
    pages: tuple[Leaf, ...]

    def __post_init__(self) -> None:
        if not all(0 <= leaf.file < len(self.files) for leaf in self.pages):
            raise ValueError("a page is of no file")

    @classmethod
    def of(
        cls, pages: Sequence[PageRef], left_out: Collection[PageRef], folder: Path, turns: Mapping[PageRef, int] = {}
    ) -> Self:
        places = {file: at for at, file in enumerate(dict.fromkeys(page.file for page in pages))}
        files = tuple(Source(str(file.path), _relative(file.path, folder), file.document) for file in places)
        leaves = (Leaf(places[page.file], page.number, page in left_out, turns.get(page, 0)) for page in pages)
        return cls(VERSION, files, tuple(leaves))


def save(value: Any, path: Path) -> None:
    try:
        write_whole(path, json.dumps(asdict(value)) + "\n")
    except OSError as error:
        raise InputError(path, f"cannot be saved ({error.strerror}); choose another place") from error


def load(kind: type[T], path: Path) -> T:
    """Raises InputError."""
    try:
        if not path.is_file() or path.stat().st_size > _MOST_BYTES:
            raise InputError(path, "is not an arrangement of pages" if path.exists() else "no such file")
        plain = json.loads(path.read_bytes())
        if isinstance(plain, dict) and isinstance(plain.get("version"), int) and plain["version"] > VERSION:
            raise InputError(path, "was written by a newer Inkread and is left as it is; update Inkread")
        return from_plain(kind, plain)
    except OSError as error:
        raise InputError(path, str(error.strerror).lower()) from error
    except (ValueError, RecursionError) as error:
        raise InputError(path, f"is not an arrangement of pages, or is damaged ({error})") from error


def _relative(path: Path, folder: Path) -> str:
    with suppress(ValueError):  # on another drive
        return Path(os.path.relpath(path, folder)).as_posix()
    return ""
