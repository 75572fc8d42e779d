"""A second copy of what cannot be read again from the user's files: the corrected pages and the confirmed lines."""

import sqlite3
from collections.abc import Callable
from functools import partial

from .database import Database
from .side_file import use_side_file
from .tables import create_tables, put_row, sound_rows, verify

# For each table: which rows are kept, the columns of a row's key, and one that differs whenever the row does.
_KEPT = {
    "pages": ("edited", ("document", "number"), "revision"),
    "lines": ("picture IS NOT NULL", ("id",), "text || length(picture)"),
    "documents": ("document IN (SELECT document FROM pages WHERE edited)", ("document",), "path"),
}


def back_up(database: Database) -> None:
    """Copies only what has changed. A backup that proves damaged is made anew."""
    use_side_file(database.backup, lambda backup: _update(database, backup))


def verify_backup(database: Database, check: Callable[[], None]) -> None:
    """Brings it up to date, and reads all of it for damage."""
    use_side_file(database.backup, lambda backup: (_update(database, backup), verify(backup, check)))


def _update(database: Database, backup: sqlite3.Connection) -> None:
    backup.execute("PRAGMA cache_spill = OFF")  # a repair that this sets off must find the file as it was
    with backup:
        backup.execute("BEGIN IMMEDIATE")
        create_tables(backup)
        for table, (kept, key, version) in _KEPT.items():
            marks, where = f"SELECT {', '.join(key)}, {version} FROM {table}", " AND ".join(f"{k} = ?" for k in key)
            wanted = {row[:-1]: row[-1] for row in database.rows(f"{marks} WHERE {kept}")}
            held = {row[:-1]: row[-1] for row in backup.execute(marks)}
            backup.executemany(f"DELETE FROM {table} WHERE {where}", held.keys() - wanted.keys())
            for name in (name for name in wanted if wanted[name] != held.get(name)):
                for row in database.read(partial(sound_rows, table=table, where=where, values=name)):
                    put_row(backup, table, row)
