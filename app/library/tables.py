"""The tables of the library and of its backup, and what a sound row of each is."""

import io
import sqlite3
import time
import zlib
from collections.abc import Callable
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Self

from ...engine.edit.draft import ILLEGIBLE, Draft
from .damage import DamagedRow

VERSION = 2  # it added `bookmarks`, and version 2 of a page's content; older pages are converted as they are used
PAGE_SIZE = 4096  # of the file, in bytes
PATIENCE = 5.0  # seconds to wait for another window's write, which takes milliseconds
_TABLES = (
    """pages (document TEXT NOT NULL, number INTEGER NOT NULL, revision INTEGER NOT NULL, edited INTEGER NOT NULL,
        read_with TEXT NOT NULL, lines INTEGER NOT NULL, confirmed INTEGER NOT NULL, doubts INTEGER NOT NULL,
        text TEXT NOT NULL, content BLOB NOT NULL, PRIMARY KEY (document, number))""",
    """lines (id TEXT PRIMARY KEY, document TEXT NOT NULL, number INTEGER NOT NULL, text TEXT NOT NULL,
        picture BLOB)""",
    "documents (document TEXT PRIMARY KEY, path BLOB NOT NULL, opened REAL)",
    "damaged (document TEXT NOT NULL, number INTEGER NOT NULL, text TEXT, content BLOB)",
)


@dataclass(frozen=True, slots=True)
class Summary:
    """What can be known of every page without holding any of them. The fields are columns of `pages`."""

    revision: int  # another at every write
    edited: bool
    read_with: str
    lines: int
    confirmed: int
    doubts: int
    text: str  # the lines, with a line break between them

    @classmethod
    def of(cls, draft: Draft, edited: bool) -> Self:
        entries = draft.entries
        counts = len(entries), sum(e.confirmed for e in entries), sum(len(e.doubts) for e in entries)
        return cls(time.time_ns(), edited, draft.read_with, *counts, "\n".join(e.text for e in entries))


def connect(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, PATIENCE, isolation_level=None, check_same_thread=False)
    connection.execute(f"PRAGMA page_size = {PAGE_SIZE}")
    connection.execute("PRAGMA secure_delete = ON")
    return connection


def create_tables(connection: sqlite3.Connection) -> None:
    for table in _TABLES:
        connection.execute(f"CREATE TABLE IF NOT EXISTS {table}")
    connection.execute("CREATE INDEX IF NOT EXISTS lines_by_page ON lines (document, number)")
    connection.execute("CREATE INDEX IF NOT EXISTS pages_by_revision ON pages (revision)")
    connection.execute(
        """CREATE TABLE IF NOT EXISTS bookmarks (document TEXT PRIMARY KEY, count INTEGER NOT NULL,
            number INTEGER NOT NULL, line TEXT NOT NULL, cover BLOB)"""
    )
    connection.execute(f"PRAGMA user_version = {VERSION}")


def put_row(connection: sqlite3.Connection, table: str, row: tuple) -> None:
    connection.execute(f"REPLACE INTO {table} VALUES ({', '.join('?' * len(row))})", row)


def put_page(connection: sqlite3.Connection, page: tuple[str, int], summary: Summary, content: bytes) -> None:
    put_row(connection, "pages", (*page, *astuple(summary), content))


def confirmed_of(draft: Draft | None) -> set[tuple[str, str]]:
    """The id and the text of each row that it should have in `lines`."""
    lines = ((entry.id, entry.line.text) for entry in (draft.entries if draft else ()) if entry.confirmed)
    return {(id, text) for id, text in lines if text and ILLEGIBLE not in text}


def is_sound(table: str, row: tuple) -> bool:
    """By the checksums that a page's content and a line's picture carry, and as no text of ours holds a NUL."""
    from PIL import Image

    try:
        if table == "pages":
            zlib.decompress(row[-1])
        elif table == "lines" and row[-1] is not None:
            Image.open(io.BytesIO(row[-1]), formats=["PNG"]).verify()
    except (zlib.error, OSError, SyntaxError, TypeError, ValueError, IndexError):
        return False
    names = row[:2] if table == "pages" else row[:4]
    return not any("\0" in name for name in names if isinstance(name, str))


def verify(connection: sqlite3.Connection, check: Callable[[], None]) -> None:
    """Reads the whole file, and raises an error for damage. `check` is called between rows, and may end it."""
    if connection.execute("PRAGMA integrity_check(1)").fetchall() != [("ok",)]:
        raise DamagedRow("its tables do not agree")
    for table in ("pages", "lines", "documents"):
        for (rowid,) in connection.execute(f"SELECT rowid FROM {table}").fetchall():
            check()
            sound_rows(connection, table, "rowid = ?", (rowid,))


def sound_rows(connection: sqlite3.Connection, table: str, where: str, values: tuple) -> list[tuple]:
    rows = connection.execute(f"SELECT * FROM {table} WHERE {where}", values).fetchall()
    if not all(is_sound(table, row) for row in rows):
        raise DamagedRow(f"a row of its {table} is damaged")
    return rows
