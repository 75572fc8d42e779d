"""Tells damage from other failures, and names the place where a damaged file of the user's is kept."""

import sqlite3
from itertools import count
from pathlib import Path


class DamagedRow(sqlite3.DatabaseError):
    """SQLite keeps no checksums, so it hands out such a row as if it were sound."""

    sqlite_errorcode = sqlite3.SQLITE_CORRUPT


def is_damage(error: sqlite3.Error) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def place_aside(path: Path) -> Path:
    """A free name beside it."""
    names = (path.with_name(f"{path.stem}-damaged-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not name.exists())


def kept_aside(path: Path) -> list[Path]:
    """With their logs."""
    return list(path.parent.glob(f"{path.stem}-damaged-*{path.suffix}*"))
