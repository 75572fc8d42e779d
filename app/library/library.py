"""Keeps each page as it was last read or corrected, by the content of its file, and the confirmed lines."""

import os
import shutil
import sqlite3
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from ...engine.edit.draft import Draft
from ...engine.files import write_whole
from ...engine.home import home
from .database import Database
from .stored import pack, unpack

_RECENT = 10


@dataclass(frozen=True, slots=True)
class Summary:
    """What can be known of every page without holding any of them."""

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


@dataclass(frozen=True, slots=True)
class ConfirmedLine:
    id: str
    document: str
    name: str  # of the file, when it was last opened
    number: int
    text: str


class Library:
    """May be used from several threads and processes. Every method raises LibraryError if the file cannot be used.

    A `document` is the SHA-256 of a file's content in hexadecimal, and a `number` is a page's, from 1.
    """

    def __init__(self, path: Path | None = None) -> None:
        self._database = Database(path or home() / "library.sqlite")
        self.path = self._database.path
        self.pasted = self.path.with_name("pasted")  # holds pictures that came without a file
        self.set_aside_as = self._database.set_aside_as  # where a damaged library was put, to start a new one

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def flush(self) -> None:
        """Waits until the edits so far would survive a power cut as well as a kill."""
        self._database.rows("PRAGMA wal_checkpoint(PASSIVE)")

    # Pages

    def draft(self, document: str, number: int) -> Draft | None:
        rows = self._database.rows("SELECT content FROM pages WHERE document = ? AND number = ?", document, number)
        try:
            return unpack(rows[0][0]) if rows else None
        except ValueError:  # `update` keeps it when the page is read again
            return None

    def summaries(self, document: str, number: int | None = None) -> dict[int, Summary]:
        query = "SELECT number, revision, edited, read_with, lines, confirmed, doubts, text FROM pages"
        first, last = (number, number) if number else (1, 1 << 62)
        rows = self._database.rows(f"{query} WHERE document = ? AND number BETWEEN ? AND ?", document, first, last)
        return {row[0]: Summary(*row[1:]) for row in rows}

    def revisions(self, since: int) -> list[tuple[str, int, int]]:
        """The document, number and revision of each page that was written after a revision."""
        return self._database.rows("SELECT document, number, revision FROM pages WHERE revision > ?", since)

    def update(
        self, document: str, number: int, change: Callable[[Draft | None, bool], Draft], *, by_user: bool
    ) -> tuple[Draft, Summary]:
        """Stores what `change` makes of the stored page and of whether the user has ever edited it, in one step."""
        with self._database.writing() as connection:
            return self._update(connection, (document, number), change, by_user)

    def _update(
        self,
        connection: sqlite3.Connection,
        page: tuple[str, int],
        change: Callable[[Draft | None, bool], Draft],
        by_user: bool,
    ) -> tuple[Draft, Summary]:
        where = "WHERE document = ? AND number = ?"
        stored, edited = None, False
        if row := connection.execute(f"SELECT content, edited FROM pages {where}", page).fetchone():
            try:
                stored, edited = unpack(row[0]), bool(row[1])
            except ValueError:
                connection.execute(
                    f"INSERT INTO damaged SELECT document, number, text, content FROM pages {where}", page
                )
        draft = change(stored, edited)
        new = Summary.of(draft, edited or by_user)
        connection.execute(
            "REPLACE INTO pages VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (
                *page,
                new.revision,
                new.edited,
                new.read_with,
                new.lines,
                new.confirmed,
                new.doubts,
                new.text,
                pack(draft),
            ),
        )
        was, now = _confirmed(stored), _confirmed(draft)
        connection.executemany("DELETE FROM lines WHERE id = ?", [(id,) for id, _ in was - now])
        connection.executemany("REPLACE INTO lines VALUES (?, ?, ?, ?, NULL)", [(i, *page, t) for i, t in now - was])
        return draft, new

    def edited_pages(self, document: str) -> dict[int, int]:
        """The revision of each page that the user has edited, by its number."""
        query = "SELECT number, revision FROM pages WHERE document = ? AND edited ORDER BY number"
        return dict(self._database.rows(query, document))

    # Files

    def note_opened(self, document: str, path: Path) -> None:
        with self._database.writing() as connection:
            values = document, os.fsencode(path.absolute()), time.time()
            connection.execute("REPLACE INTO documents VALUES (?, ?, ?)", values)

    def recent(self) -> list[Path]:
        query = "SELECT path FROM documents WHERE opened GROUP BY path ORDER BY max(opened) DESC LIMIT ?"
        return [Path(os.fsdecode(path)) for (path,) in self._database.rows(query, _RECENT)]

    def clear_recent(self) -> None:
        self._database.rows("UPDATE documents SET opened = NULL")

    def erase(self) -> None:
        """Every page, correction, confirmed line and pasted picture."""
        with self._database.writing() as connection:
            for table in ("pages", "lines", "documents", "damaged"):
                connection.execute(f"DELETE FROM {table}")
        shutil.rmtree(self.pasted, ignore_errors=True)
        self._database.rows("VACUUM")
        self._database.rows("PRAGMA wal_checkpoint(TRUNCATE)")

    # Confirmed lines. One counts once its picture is there, which for a page that is not on show may take a moment.

    def lacking_pictures(self, document: str, number: int) -> list[str]:
        query = "SELECT id FROM lines WHERE document = ? AND number = ? AND picture IS NULL"
        return [id for (id,) in self._database.rows(query, document, number)]

    def keep_picture(self, id: str, png: bytes) -> None:
        self._database.rows("UPDATE lines SET picture = ? WHERE id = ?", png, id)

    def picture(self, id: str) -> bytes | None:
        return next((png for (png,) in self._database.rows("SELECT picture FROM lines WHERE id = ?", id)), None)

    def confirmed_lines(self) -> list[ConfirmedLine]:
        """In the order in which they were confirmed."""
        rows = self._database.rows(
            "SELECT id, document, path, number, text FROM lines LEFT JOIN documents USING (document) "
            "WHERE picture IS NOT NULL ORDER BY lines.rowid"
        )
        return [ConfirmedLine(id, key, Path(os.fsdecode(path or "")).name, n, text) for id, key, path, n, text in rows]

    def delete_lines(self, lines: Iterable[ConfirmedLine]) -> None:
        """They are no longer confirmed, and their text stays on their pages."""
        pages: dict[tuple[str, int], set[str]] = defaultdict(set)
        for line in lines:
            pages[line.document, line.number].add(line.id)
        for page, ids in pages.items():
            with self._database.writing() as connection:
                connection.executemany("DELETE FROM lines WHERE id = ?", [(id,) for id in ids])
                if stored := self.draft(*page):
                    entries = (replace(e, confirmed=False, typed=True) if e.id in ids else e for e in stored.entries)
                    draft = replace(stored, entries=tuple(entries))
                    self._update(connection, page, lambda *_, draft=draft: draft, True)

    def export_lines(self, folder: Path) -> int:
        """Writes a line set, with each document as a group, and returns its size. Raises OSError for the folder."""
        (folder / "lines").mkdir(parents=True, exist_ok=True)
        rows = []
        for line in self.confirmed_lines():
            if png := self.picture(line.id):
                name = f"lines/{line.id}.png"
                (folder / name).write_bytes(png)
                rows.append(f"{name}\t{line.text}\t{line.document[:16]}\n")
        write_whole(folder / "labels.tsv", "".join(rows))
        return len(rows)


def _confirmed(draft: Draft | None) -> set[tuple[str, str]]:
    return {(e.id, e.line.text) for e in draft.entries if e.confirmed and e.line.words} if draft else set()
