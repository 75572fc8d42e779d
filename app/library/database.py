"""The library's SQLite file: a connection for each thread, and its repair as soon as any of them meets damage."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import BinaryIO, Self, TypeVar

from ...engine.errors import InputError
from ...engine.home import make_private_file
from .damage import DamagedRow, is_damage
from .repair import Repair, repair
from .tables import PATIENCE, VERSION, connect, create_tables

T = TypeVar("T")
_RETRY_SECONDS = 300  # after a repair has failed, since each attempt copies the whole file


class LibraryError(InputError):
    """The library cannot be opened or written."""

    @classmethod
    def of(cls, path: Path, error: Exception) -> Self:
        return cls(path, str(getattr(error, "strerror", None) or error).lower())


class UnderRepair(LibraryError):
    """Raised on the thread that must not wait. The repair goes on, and its end is told."""

    @classmethod
    def at(cls, path: Path) -> Self:
        return cls(path, "is being repaired; try again in a moment")


class Database:
    """`repaired` is called on whichever thread did the repair. Unless it `waits`, the calling thread never does one."""

    def __init__(self, path: Path, repaired: Callable[[Repair], object], waits: bool = True) -> None:
        self.path, self.backup, self._repaired = path, path.with_stem(f"{path.stem}-backup"), repaired
        self._local, self._connections = threading.local(), list[sqlite3.Connection]()
        self._repairing, self._repairs, self._no_repair_before = threading.Lock(), 0, 0.0
        self._file: BinaryIO | None = None
        self._hurried, self._menders = None if waits else threading.current_thread(), list[threading.Thread]()
        self.whole = threading.Event()  # cleared during a repair
        self.whole.set()
        try:
            with suppress(UnderRepair):  # which makes the tables anew
                self._attempt(self._prepare)
        except LibraryError:
            self.close()
            raise

    def _prepare(self) -> None:
        version = 0
        if self.path.exists():
            # Read-only, since closing any other connection may fold the log into a file that is not ours to change.
            address = f"{self.path.absolute().as_uri()}?mode=ro"
            with closing(sqlite3.connect(address, PATIENCE, uri=True)) as probe:
                (version,) = probe.execute("PRAGMA user_version").fetchone()
                if version > VERSION:
                    raise LibraryError(self.path, "was written by a newer Inkread and is left as it is; update Inkread")
                (tables,) = probe.execute("SELECT count(*) FROM sqlite_schema").fetchone()
            if not tables and (version or (self.backup.exists() and not self.path.stat().st_size)):
                raise DamagedRow("it has lost its tables")
        if version < VERSION:
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
            make_private_file(self.path)  # SQLite gives its log the same permissions
            self._start_log()
            self._transact(create_tables)

    def _start_log(self) -> None:
        """SQLite does not wait for a lock here, and two windows may be making the file at once."""
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                self._connection().execute("PRAGMA journal_mode = WAL").fetchone()
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.01)

    def _connection(self) -> sqlite3.Connection:
        if not hasattr(self._local, "connection"):
            connection = connect(self.path)
            self._connections.append(connection)
            # A commit then survives a kill without waiting for the disk. That wait comes with a checkpoint,
            # which is left to other threads than the one that draws the window.
            connection.execute("PRAGMA synchronous = NORMAL")
            if threading.current_thread() is threading.main_thread():
                connection.execute("PRAGMA wal_autocheckpoint = 0")
            self._local.connection = connection
        return self._local.connection

    def rows(self, query: str, *values: object) -> list[tuple]:
        return self.read(lambda connection: connection.execute(query, values).fetchall())

    def read(self, work: Callable[[sqlite3.Connection], T]) -> T:
        """If `work` meets damage, the file is repaired and it is done again."""
        return self._attempt(lambda: work(self._connection()))

    def write(self, work: Callable[[sqlite3.Connection], T]) -> T:
        """As `read`, in one transaction, during which no other window writes."""
        return self._attempt(lambda: self._transact(work))

    def _transact(self, work: Callable[[sqlite3.Connection], T]) -> T:
        with self._connection() as connection:
            connection.execute("BEGIN IMMEDIATE")
            return work(connection)

    def _attempt(self, work: Callable[[], T]) -> T:
        hurried = threading.current_thread() is self._hurried
        if not self.whole.wait(0 if hurried else None):
            raise UnderRepair.at(self.path)
        repairs = self._repairs
        try:
            try:
                return work()
            except sqlite3.Error as error:
                if not is_damage(error):
                    raise
            if time.monotonic() < self._no_repair_before:
                raise LibraryError(self.path, "is damaged, and could not be repaired")
            if hurried:
                self.whole.clear()
                self._menders.append(threading.Thread(target=self._mend_aside, args=(repairs,)))
                self._menders[-1].start()
                raise UnderRepair.at(self.path)
            self._mend(repairs)
            return work()
        except (sqlite3.Error, OSError) as error:
            raise LibraryError.of(self.path, error) from error

    def _mend_aside(self, repairs: int) -> None:
        try:
            self._mend(repairs)
        except LibraryError as error:  # the next use of the file tells the user
            logging.getLogger(__name__).warning("%s", error)

    def _mend(self, repairs: int) -> None:
        """`repairs` is their number when the damage was met, since another thread may have done one since."""
        with self._repairing:
            self.whole.clear()
            try:
                done = self._repair() if repairs == self._repairs else None
            finally:
                self.whole.set()
        if done:
            self._repaired(done)

    def _repair(self) -> Repair:
        try:
            # It stays open, since closing a file takes away all of this process's locks on it, SQLite's too.
            self._file = self._file or self.path.open("r+b", buffering=0)
            done = repair(self.path, self._file, self.backup)
        except (sqlite3.Error, OSError) as error:
            self._no_repair_before = time.monotonic() + _RETRY_SECONDS
            cause = LibraryError.of(self.path, error).cause
            raise LibraryError(self.path, f"is damaged, and could not be repaired ({cause})") from error
        self._repairs += 1
        return done

    def be_patient(self) -> None:
        """From now on every thread waits for a repair."""
        self._hurried = None
        while self._menders:
            self._menders.pop().join()

    def close(self) -> None:
        """Only once no other thread is using it."""
        self.be_patient()
        self._local = threading.local()
        while self._connections:
            self._connections.pop().close()
        if self._file:
            self._file.close()
        self._file = None
