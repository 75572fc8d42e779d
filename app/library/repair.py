"""Makes a damaged library anew, from the rows that can be salvaged and from the backup."""

import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from ...engine.files import replacing
from ...engine.home import make_private_file
from ...engine.scratch import scratch_folder
from .damage import is_damage, place_aside
from .salvage import salvaged_rows
from .stored import unpack
from .tables import VERSION, Summary, confirmed_of, connect, create_tables, is_sound, put_page, put_row

Confirmed = dict[str, tuple[tuple[str, int], str]]  # each line's page and text, by its id


@dataclass(frozen=True)
class Repair:
    kept_as: Path  # the damaged file
    salvaged: int  # pages
    restored: int  # pages, from the backup

    def __str__(self) -> str:
        restored = f" Pages restored from the backup, which may lack your very last corrections: {self.restored}."
        return (
            f"Your library was damaged, and has been repaired. Pages saved: {self.salvaged}."
            f"{restored * bool(self.restored)} Any that were lost will be read again. "
            f"The damaged file is kept as {self.kept_as}"
        )


def repair(path: Path, file: BinaryIO, backup: Path) -> Repair:
    """`file` is the library's, open for reading and writing.

    It is mended in place and not renamed, since other threads and windows have it open, and so they carry on.
    """
    kept_as, done = place_aside(path), list[Repair]()
    with scratch_folder() as scratch, closing(connect(scratch / "new.sqlite")) as new:
        create_tables(new)

        def fill() -> None:
            if not done:
                _copy_aside(path, file, kept_as)
                with closing(connect(scratch / "new.sqlite")) as filling, filling:
                    filling.execute("BEGIN")
                    done.append(Repair(kept_as, *_fill(filling, kept_as, backup)))

        try:
            _overwrite(path, new, fill)
        except (sqlite3.Error, OSError) as error:
            if isinstance(error, OSError) or not is_damage(error):
                for ending in ("", "-wal"):  # the library is as it was, and copies must not pile up on a full disk
                    Path(f"{kept_as}{ending}").unlink(missing_ok=True)
                raise
            fill()  # nobody can write meanwhile, since it is the header that SQLite refuses
            _renew_header(file, scratch / "empty.sqlite")
            _overwrite(path, new, fill)
    return done[0]


def _overwrite(path: Path, new: sqlite3.Connection, fill: Callable[[], None]) -> None:
    """In one transaction, within which `fill` runs, so that no other window's edit falls between the two.

    SQLite's copy locks its target at the first step, and starts again when its source changes.
    """

    def stepped(status: int, *_: int) -> None:
        if status == sqlite3.SQLITE_BUSY:
            raise sqlite3.OperationalError("database is locked")
        fill()

    with closing(connect(path)) as library:
        new.backup(library, pages=1, progress=stepped)


def _copy_aside(path: Path, file: BinaryIO, kept_as: Path) -> None:
    def copy(source: BinaryIO, target: Path) -> None:
        with replacing(target) as partial:
            make_private_file(partial)
            with partial.open("wb") as out:
                shutil.copyfileobj(source, out)

    file.seek(0)
    copy(file, kept_as)
    if (log := Path(f"{path}-wal")).exists() and log.stat().st_size:
        with log.open("rb") as source:
            copy(source, Path(f"{kept_as}-wal"))


def _renew_header(file: BinaryIO, empty: Path) -> None:
    """With that of a library of one page, which has no tables."""
    with closing(connect(empty)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute(f"PRAGMA user_version = {VERSION}")
    file.seek(0)
    file.write(empty.read_bytes())
    file.flush()


def _fill(new: sqlite3.Connection, damaged: Path, backup: Path) -> tuple[int, int]:
    """Returns the numbers of pages salvaged and restored."""
    confirmed: Confirmed = {}
    salvaged = sum(_take(new, confirmed, rowid, row) for rowid, row in salvaged_rows(damaged))
    # The backup is salvaged too, as whatever harmed the library may have reached it.
    restored = sum(_take(new, confirmed, None, row) for _, row in salvaged_rows(backup)) if backup.exists() else 0
    for id, (page, text) in confirmed.items():  # the window cuts a missing picture out again
        new.execute("INSERT OR IGNORE INTO lines VALUES (?, ?, ?, ?, NULL)", (id, *page, text))
    for _, row in salvaged_rows(backup) if backup.exists() else ():
        if len(row) == 5 and is_sound("lines", row):
            new.execute("UPDATE lines SET picture = ? WHERE id = ? AND picture IS NULL", (row[4], row[0]))
    return salvaged, restored


def _take(new: sqlite3.Connection, confirmed: Confirmed, rowid: int | None, row: tuple) -> bool:
    """Knows a row's table by its columns, and says if it was a page that `new` lacked. A backup's has no `rowid`."""
    match row:
        case str(document), int(number), int(revision), int(edited), _, _, _, _, str(text), bytes(content):
            page = document, number
            if new.execute("SELECT 1 FROM pages WHERE document = ? AND number = ?", page).fetchone():
                return False
            if not edited and "\0" not in text and is_sound("pages", row):
                put_row(new, "pages", row)  # most are such, and unpacking them would take most of the time
                return True
            with suppress(ValueError):
                draft = unpack(content)
                if is_sound("pages", row):
                    put_page(new, page, replace(Summary.of(draft, bool(edited)), revision=revision), content)
                    confirmed |= {id: (page, line) for id, line in confirmed_of(draft)}
                    return True
            put_row(new, "damaged", (*page, text, content))
        case str(), str(), int(), str(), bytes() | None if rowid and is_sound("lines", (*row[:4], None)):
            picture = row[4] if is_sound("lines", row) else None
            columns = "rowid, id, document, number, text, picture"  # the rowid keeps the order of confirming
            new.execute(
                f"INSERT OR IGNORE INTO lines ({columns}) VALUES (?, ?, ?, ?, ?, ?)", (rowid, *row[:4], picture)
            )
        case str(), bytes(), float() | int() | None if is_sound("documents", row):
            # The backup takes no notice when the list of recent files is cleared.
            new.execute("INSERT OR IGNORE INTO documents VALUES (?, ?, ?)", row if rowid else (*row[:2], None))
        case str(document), int(), int(), str(line), bytes() | None if "\0" not in document + line:
            new.execute("INSERT OR IGNORE INTO bookmarks VALUES (?, ?, ?, ?, NULL)", row[:4])  # a cover is made again
        case str(), int(), str() | None, bytes() | None:
            put_row(new, "damaged", row)
    return False
