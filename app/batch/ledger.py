"""An output folder's record of which files came from which input, and whether they were finished."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path, PurePosixPath

from ...engine.errors import InputError
from .inputs import folded

LEDGER, LOCK = ".inkread-batch.jsonl", ".inkread-batch.lock"
VERSION = 1


@dataclass(frozen=True)
class LedgerRow:
    input: str  # relative to the folder where it can be, so that the two may move together
    format: str
    output: str  # the name that it was given
    files: dict[str, int | None]  # what that came to, with the size of each; None until it is written
    stamp: str | None = None  # see Batch.stamp; None until all are written, or if pages were left out
    version: int = VERSION


class Ledger:
    """Rows are only appended and the last one counts, so a kill or a full disk can spoil no more than one row."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / LEDGER
        self._entries: dict[tuple[str, str], LedgerRow] = {}
        self._owners: dict[str, LedgerRow] = {}
        self._read = 0  # bytes
        self.refresh()

    def refresh(self) -> None:
        """Takes in the rows that were added since, by another batch too."""
        with suppress(FileNotFoundError), self._path.open("rb") as rows:
            if rows.seek(0, os.SEEK_END) < self._read:  # it was deleted and begun anew
                self._entries, self._owners, self._read = {}, {}, 0
            rows.seek(self._read)
            for row in rows:
                with suppress(ValueError, TypeError, AttributeError):
                    if (plain := json.loads(row)).get("version", VERSION) > VERSION:
                        raise InputError(self._path, "was written by a newer Inkread; choose another folder")
                    entry = LedgerRow(**plain)
                    self._read = rows.tell()  # and not past half a row, whose rest may be on its way
                    if all(map(_stays_inside, [entry.output, *entry.files.keys()])):
                        self._enter(entry)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Up to date, and no other batch saves in the folder meanwhile."""
        from filelock import FileLock

        with FileLock(self._path.with_name(LOCK)):
            self.refresh()
            yield

    def entry(self, input: str, format: str) -> LedgerRow | None:
        return self._entries.get((input, format))

    def owner(self, file: str) -> LedgerRow | None:
        return self._owners.get(folded(file))

    def record(self, entry: LedgerRow) -> None:
        with self._path.open("ab") as rows:
            rows.write(b"\n" + json.dumps(asdict(entry)).encode())  # the break first, as the last row may be cut off
        self.refresh()

    def _enter(self, entry: LedgerRow) -> None:
        if earlier := self.entry(entry.input, entry.format):
            for file in earlier.files:
                if self.owner(file) is earlier:  # if it was deleted, another input may have taken its name
                    del self._owners[folded(file)]
        self._entries[entry.input, entry.format] = entry
        self._owners.update(dict.fromkeys(map(folded, entry.files), entry))


def _stays_inside(name: str) -> bool:
    """The files that a ledger names are replaced and removed, and the folder may have come from someone else."""
    return bool(PurePosixPath(name).name) and not Path(name).anchor and ".." not in Path(name).parts
