"""Keeps each page as it was last read or corrected, by the content of its file, and the confirmed lines."""

import logging
import os
import shutil
import sqlite3
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Self

from ...engine.edit.draft import Draft
from ...engine.files import write_whole
from ...engine.home import home, make_home
from .backup import back_up, verify_backup
from .damage import DamagedRow, kept_aside
from .database import Database, LibraryError
from .repair import Repair
from .search import Hit, folded, index_path, places, revisions_with, update_index
from .side_file import remove_side_file
from .stored import pack, unpack
from .tables import Summary, confirmed_of, is_sound, put_page, verify

_RECENT = 10
_TABLES = "pages", "lines", "documents", "damaged", "bookmarks"
_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class ConfirmedLine:
    id: str
    document: str
    name: str  # of the file, when it was last opened
    number: int
    text: str


@dataclass(frozen=True, slots=True)
class Work:
    """A document, and how far the user has got with it."""

    document: str
    path: Path
    opened: float | None  # when, if it is among the recent ones
    pages: int
    read: int  # pages
    lines: int
    confirmed: int  # lines


def library_path() -> Path:
    return home() / "library.sqlite"


class Library:
    """May be used from several threads and processes. Every method raises LibraryError if the file cannot be used.

    A `document` is the SHA-256 of a file's content in hexadecimal, and a `number` is a page's, from 1.
    """

    def __init__(
        self, path: Path | None = None, repaired: Callable[[Repair], object] = _log.warning, waits: bool = True
    ) -> None:
        """`repaired` is told whenever damage has been found and mended, on the thread that mended it.

        Unless it `waits`, the calling thread gets UnderRepair from any method meanwhile.
        """
        try:
            self.path = path or make_home() / library_path().name
        except OSError as error:
            raise LibraryError.of(home(), error) from error
        self._database, self._backup_due = Database(self.path, repaired, waits), False
        self.pasted = self.path.with_name("pasted")  # holds pictures that came without a file

    @property
    def under_repair(self) -> bool:
        return not self._database.whole.is_set()

    def be_patient(self) -> None:
        """From now on every thread waits for a repair."""
        self._database.be_patient()

    def close(self) -> None:
        self.be_patient()
        try:
            self.back_up()
        except LibraryError as error:
            _log.warning("%s", error)
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def flush(self) -> None:
        """Waits until the edits so far would survive a power cut as well as a kill."""
        self._database.rows("PRAGMA wal_checkpoint(PASSIVE)")

    def verify(self, check: Callable[[], None] = lambda: None) -> None:
        """Reads all of it, and of its backup, so that damage is mended while the other is still sound.

        It takes a while, so `check` is called often, and may end it by raising.
        """
        self._database.read(partial(verify, check=check))
        verify_backup(self._database, check)

    def back_up(self) -> None:
        """If a correction was made here since the last time."""
        if self._backup_due:
            self._backup_due = False  # first, since another thread may make one meanwhile
            try:
                back_up(self._database)
            except LibraryError:
                self._backup_due = True
                raise

    # Pages

    def draft(self, document: str, number: int) -> Draft | None:
        return self._database.read(lambda connection: _stored(connection, (document, number))[0])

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
        updated = self._database.write(lambda connection: _update(connection, (document, number), change, by_user))
        if by_user:
            self._backup_due = True
        return updated

    def edited_pages(self, document: str) -> dict[int, int]:
        """The revision of each page that the user has edited, by its number."""
        query = "SELECT number, revision FROM pages WHERE document = ? AND edited ORDER BY number"
        return dict(self._database.rows(query, document))

    # Searching

    def find(self, text: str, limit: int | None = None, check: Callable[[], None] = lambda: None) -> list[Hit]:
        """The lines that have the text, by file and page. With a `limit`, those on the pages that were written last.

        Pages that are new to the index are added first. `check` is called often, and may end it by raising.
        """
        wanted, hits = folded(text).strip(), list[Hit]()
        query = "SELECT document, path, number, text FROM pages JOIN documents USING (document) WHERE revision = ?"
        for revision in sorted(revisions_with(self._database, wanted, limit, check) if wanted else (), reverse=True):
            check()
            for document, path, number, page in self._database.rows(query, revision):
                hits += (Hit(document, _path(path), number, *place) for place in places(page, wanted))
            if limit and len(hits) >= limit:
                break
        return sorted(hits[:limit], key=lambda hit: (hit.path, hit.document, hit.number, hit.line))

    def update_index(self, check: Callable[[], None] = lambda: None) -> None:
        """So that the next search need not."""
        update_index(self._database, check)

    # Files

    def note_place(self, document: str, path: Path) -> None:
        """Where it is now. That does not make it recent."""
        query = "INSERT INTO documents VALUES (?, ?, NULL) ON CONFLICT (document) DO UPDATE SET path = excluded.path"
        self._database.rows(query, document, os.fsencode(path.absolute()))

    def note_opened(self, document: str, path: Path) -> None:
        """The user has it in sight."""
        self._database.rows(
            "REPLACE INTO documents VALUES (?, ?, ?)", document, os.fsencode(path.absolute()), time.time()
        )

    def recent(self) -> list[Path]:
        query = "SELECT path FROM documents WHERE opened GROUP BY path ORDER BY max(opened) DESC LIMIT ?"
        return [_path(path) for (path,) in self._database.rows(query, _RECENT)]

    def works(self, recent: int | None = None) -> list[Work]:
        """So many of the recent documents, or else all that have a page. The last that was opened comes first."""
        which = "opened" if recent else "document IN (SELECT document FROM pages)"
        rows = self._database.rows(
            f"""SELECT document, path, opened, max(ifnull(count, 0), ifnull(max(pages.number), 0)),
                total(read_with != ''), total(lines), total(confirmed)
            FROM (SELECT * FROM documents WHERE {which} ORDER BY opened DESC LIMIT ?)
                LEFT JOIN bookmarks USING (document) LEFT JOIN pages USING (document)
            GROUP BY document ORDER BY opened DESC, path""",
            recent or -1,
        )
        return [Work(document, _path(path), opened, *map(int, counts)) for document, path, opened, *counts in rows]

    def bookmark(self, document: str) -> tuple[int, str]:
        """The page that the user was last on, and the id of the line or nothing."""
        return next(
            iter(self._database.rows("SELECT number, line FROM bookmarks WHERE document = ?", document)), (1, "")
        )

    def set_bookmark(self, document: str, count: int, number: int, line: str) -> None:
        """`count` is the document's number of pages."""
        query = """INSERT INTO bookmarks SELECT document, ?2, ?3, ?4, NULL FROM documents WHERE document = ?1
            ON CONFLICT (document) DO UPDATE SET number = ?3, line = ?4"""  # none for one that was forgotten meanwhile
        self._database.rows(query, document, count, number, line)

    def cover(self, document: str) -> bytes | None:
        """A small picture of one of its pages."""
        rows = self._database.rows("SELECT cover FROM bookmarks WHERE document = ?", document)
        return rows[0][0] if rows else None

    def keep_cover(self, document: str, jpeg: bytes) -> None:
        self._database.rows("UPDATE bookmarks SET cover = ? WHERE document = ?", jpeg, document)

    def clear_recent(self) -> None:
        self._database.rows("UPDATE documents SET opened = NULL")

    def forget(self, documents: Iterable[str]) -> None:
        """Their pages, corrections and confirmed lines. A file stays, unless it is a picture that was pasted."""
        keys = [(document,) for document in documents]
        paths = [
            _path(p)
            for key in keys
            for (p,) in self._database.rows("SELECT path FROM documents WHERE document = ?", *key)
        ]
        self._database.write(
            lambda connection: [connection.executemany(f"DELETE FROM {t} WHERE document = ?", keys) for t in _TABLES]
        )
        try:
            for path in (path for path in paths if path.parent == self.pasted):
                path.unlink(missing_ok=True)
        except OSError as error:
            raise LibraryError.of(error.filename, error) from error
        back_up(self._database)
        update_index(self._database, lambda: None, scrub=True)
        self._database.rows("PRAGMA wal_checkpoint(TRUNCATE)")

    def erase(self) -> None:
        """Every page, correction, confirmed line and pasted picture, with the backup and any damaged copies."""
        self._database.write(lambda connection: [connection.execute(f"DELETE FROM {table}") for table in _TABLES])
        shutil.rmtree(self.pasted, ignore_errors=True)
        try:
            remove_side_file(self._database.backup)
            remove_side_file(index_path(self._database))
            for copy in kept_aside(self.path):
                copy.unlink()
        except OSError as error:
            raise LibraryError.of(error.filename, error) from error
        self._database.rows("VACUUM")
        self._database.rows("PRAGMA wal_checkpoint(TRUNCATE)")

    # Confirmed lines. One counts once its picture is there, which for a page that is not on show may take a moment.

    def lacking_pictures(self, document: str, number: int) -> list[str]:
        query = "SELECT id FROM lines WHERE document = ? AND number = ? AND picture IS NULL"
        return [id for (id,) in self._database.rows(query, document, number)]

    def keep_picture(self, id: str, png: bytes) -> None:
        self._database.rows("UPDATE lines SET picture = ? WHERE id = ?", png, id)
        self._backup_due = True

    def picture(self, id: str) -> bytes | None:
        return next((png for (png,) in self._database.rows("SELECT picture FROM lines WHERE id = ?", id)), None)

    def confirmed_lines(self) -> list[ConfirmedLine]:
        """In the order in which they were confirmed."""
        rows = self._database.rows(
            "SELECT id, document, path, number, text FROM lines LEFT JOIN documents USING (document) "
            "WHERE picture IS NOT NULL ORDER BY lines.rowid"
        )
        return [ConfirmedLine(id, key, _path(path or b"").name, n, text) for id, key, path, n, text in rows]

    def delete_lines(self, lines: Iterable[ConfirmedLine]) -> None:
        """They are no longer confirmed, and their text stays on their pages."""
        pages: dict[tuple[str, int], set[str]] = defaultdict(set)
        for line in lines:
            pages[line.document, line.number].add(line.id)
        for page, ids in pages.items():
            self._database.write(partial(_unconfirm, page=page, ids=ids))
        back_up(self._database)  # so that they are gone from there too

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


def _path(stored: bytes) -> Path:
    return Path(os.fsdecode(stored))


def _stored(connection: sqlite3.Connection, page: tuple[str, int]) -> tuple[Draft | None, bool]:
    """With whether the user has ever edited it."""
    rows = connection.execute("SELECT content, edited FROM pages WHERE document = ? AND number = ?", page).fetchall()
    try:
        return (unpack(rows[0][0]), bool(rows[0][1])) if rows else (None, False)
    except ValueError as error:
        if not rows[0][1] and is_sound("pages", rows[0][:1]):
            return None, False  # a repair would keep it as it is, and none of the user's work is in it
        raise DamagedRow("a page in it is damaged") from error


def _update(
    connection: sqlite3.Connection, page: tuple[str, int], change: Callable[[Draft | None, bool], Draft], by_user: bool
) -> tuple[Draft, Summary]:
    stored, edited = _stored(connection, page)
    draft = change(stored, edited)
    (latest,) = connection.execute("SELECT ifnull(max(revision), 0) FROM pages").fetchone()
    summary = Summary.of(draft, edited or by_user)
    # A coarse clock must not give two pages one revision, by which the search index knows them.
    put_page(connection, page, summary := replace(summary, revision=max(summary.revision, latest + 1)), pack(draft))
    was, now = confirmed_of(stored), confirmed_of(draft)
    connection.executemany("DELETE FROM lines WHERE id = ?", [(id,) for id, _ in was - now])
    connection.executemany("REPLACE INTO lines VALUES (?, ?, ?, ?, NULL)", [(i, *page, t) for i, t in now - was])
    return draft, summary


def _unconfirm(connection: sqlite3.Connection, page: tuple[str, int], ids: set[str]) -> None:
    connection.executemany("DELETE FROM lines WHERE id = ?", [(id,) for id in ids])
    if stored := _stored(connection, page)[0]:
        entries = tuple(replace(e, confirmed=False, typed=True) if e.id in ids else e for e in stored.entries)
        _update(connection, page, lambda *_: replace(stored, entries=entries), True)
