"""An SQLite file beside the library that can be made again from it: the backup, and the search index."""

import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TypeVar

from ...engine.home import make_private_file
from .damage import is_damage
from .database import LibraryError
from .tables import connect

T = TypeVar("T")


def use_side_file(path: Path, work: Callable[[sqlite3.Connection], T]) -> T:
    """If it proves damaged, `work` is done again on an empty one."""

    def attempt() -> T:
        make_private_file(path)
        with closing(connect(path)) as connection:
            return work(connection)

    try:
        try:
            return attempt()
        except sqlite3.Error as error:  # this file's, since the library's own come as LibraryError
            if not is_damage(error):
                raise
            remove_side_file(path)
            return attempt()
    except (sqlite3.Error, OSError) as error:
        raise LibraryError.of(path, error) from error


def remove_side_file(path: Path) -> None:
    for ending in ("", "-journal"):
        Path(f"{path}{ending}").unlink(missing_ok=True)
