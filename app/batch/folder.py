"""Saves a batch in a folder: names the outputs, and knows which are there already."""

import hashlib
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path, PurePosixPath

from ...engine.document import Page
from ...engine.export.formats import SUFFIXES, export, export_merged, paths_for
from ...engine.export.origin import Origin, Part
from ...engine.files import check_writable, remove_partials
from ...engine.load.input_file import InputFile
from ...engine.reader import Reader
from ...engine.spool import collected
from .batch import Batch
from .inputs import STANDARD_INPUT, Input, folded
from .ledger import Ledger, LedgerRow
from .run import LONGEST_PATH, Save, SaveMerged

_LONGEST_STEM = 220  # bytes, which leaves room for a number and a suffix in the usual 255
_ENDING = len("-999.0001.page.xml")  # the most that follows a stem
_SHORTEST_STEM = 8  # characters, below which a name would tell nothing


class OutputFolder:
    """Replaces only files that it wrote itself for the same input. Raises OSError if the folder cannot be used."""

    def __init__(self, path: Path) -> None:
        path.mkdir(parents=True, exist_ok=True)
        check_writable(path)  # better now than after the first file has been read
        self._path, self._real, self._ledger = path, path.resolve(), Ledger(path)
        self._inputs: set[str] = set()

    def is_output(self, path: Path) -> bool:
        """Whether a search for inputs should pass over this file or folder."""
        name = self._key(path)
        self._ledger.refresh()
        return name == "." or self._is_as_written(name)

    def expect(self, inputs: Iterable[Input]) -> None:
        self._inputs = {folded(self._key(item.path)) for item in inputs}

    def prepare(self, item: Input, file: InputFile, batch: Batch, reader: Reader) -> Save | None:
        key = STANDARD_INPUT if item.name == STANDARD_INPUT else self._key(item.path)
        stamps = {format: batch.stamp(reader.fingerprint, file.digest, format) for format in batch.formats}
        due = self._due(key, stamps, batch)

        def save(pages: Iterable[Page], origin: Origin, is_whole: Callable[[], bool]) -> list[Path]:
            with collected(batch.corrected(file.digest, pages)) as whole:
                # What lacks pages is never done, so that every run reports them.
                stamped = {format: stamp if is_whole() else None for format, stamp in due.items()}
                write = partial(export, whole, origin)
                return [path for pair in stamped.items() for path in self._save(item.place, key, *pair, whole, write)]

        return save if due else None

    def prepare_merged(self, files: Sequence[InputFile], batch: Batch, reader: Reader) -> SaveMerged | None:
        def stamp(format: str) -> str:
            each = "".join(batch.stamp(reader.fingerprint, file.digest, format) for file in files)
            return hashlib.sha256(each.encode()).hexdigest()[:24]

        key, place = f"merged//{batch.merge}", PurePosixPath(str(batch.merge))  # no input's key has two slashes
        due = self._due(key, {format: stamp(format) for format in batch.formats}, batch)

        def save(parts: Sequence[Part], whole: bool) -> list[Path]:
            stamped = {format: stamp if whole else None for format, stamp in due.items()}
            write = partial(export_merged, parts)
            return [path for pair in stamped.items() for path in self._save(place, key, *pair, (), write)]

        return save if due else None

    def _due(self, key: str, stamps: dict[str, str], batch: Batch) -> dict[str, str]:
        self._ledger.refresh()
        return {format: stamp for format, stamp in stamps.items() if batch.redo or not self._has(key, format, stamp)}

    def _has(self, key: str, format: str, stamp: str) -> bool:
        entry = self._ledger.entry(key, format)
        if entry is None or entry.stamp != stamp:
            return False
        return all(self._ledger.owner(file) is entry and (self._path / file).exists() for file in entry.files)

    def _save(
        self,
        place: PurePosixPath,
        key: str,
        format: str,
        stamp: str | None,
        pages: Collection[Page],
        write: Callable[[str, Path], list[Path]],
    ) -> list[Path]:
        with self._ledger.locked():  # from choosing a name until it is taken
            earlier = self._ledger.entry(key, format)
            choices = ((name, self._files(pages, format, name)) for name in _names(self._path, place, format, earlier))
            output, files = next(c for c in choices if all(self._is_free(file, earlier) for file in c[1]))
            if earlier:
                self._tidy(earlier, files)
            with self._entered(LedgerRow(key, format, output, dict.fromkeys(files)), stamp):
                return write(format, self._path / output)

    @contextmanager
    def _entered(self, entry: LedgerRow, stamp: str | None) -> Iterator[None]:
        """Claims the names before they are written, or after a kill they would be taken for someone else's files."""

        def sizes() -> dict[str, int | None]:
            return {file: path.stat().st_size for file in entry.files if (path := self._path / file).exists()}

        self._ledger.record(entry)
        try:
            yield
        except BaseException:
            with suppress(OSError):
                self._ledger.record(replace(entry, files=sizes()))  # gives up the names that were not used
            raise
        self._ledger.record(replace(entry, files=sizes(), stamp=stamp))

    def _files(self, pages: Collection[Page], format: str, output: str) -> list[str]:
        return [path.as_posix() for path in paths_for(pages, format, Path(output))]

    def _is_free(self, file: str, earlier: LedgerRow | None) -> bool:
        path = self._path / file
        if folded(self._key(path)) in self._inputs:
            return False
        return not os.path.lexists(path) or (earlier is not None and self._ledger.owner(file) is earlier)

    def _is_as_written(self, file: str) -> bool:
        """If not, the user has since put something else there, or changed it."""
        owner = self._ledger.owner(file)
        with suppress(OSError):
            return owner is not None and owner.files.get(file) in (None, (self._path / file).stat().st_size)
        return False

    def _tidy(self, earlier: LedgerRow, files: list[str]) -> None:
        """Removes what a killed run left, and the PAGE files of pages that are no longer read."""
        for file in earlier.files:
            if earlier.stamp is None:
                remove_partials(self._path / file)
            if earlier.format == "page" and file not in files and self._is_free(file, earlier):
                (self._path / file).unlink(missing_ok=True)

    def _key(self, path: Path) -> str:
        real = os.path.realpath(path)
        with suppress(ValueError):  # on Windows, no relative path leads to another drive
            real = os.path.relpath(real, self._real)
        return Path(real).as_posix()


def _names(folder: Path, place: PurePosixPath, format: str, earlier: LedgerRow | None) -> Iterator[str]:
    """The name that it had before, then `a.txt`, `a-2.txt` and so on."""
    if earlier:
        yield earlier.output
    room = LONGEST_PATH - len(str(folder.absolute() / place.parent)) - len("/") - _ENDING
    stem = place.name[: max(room, _SHORTEST_STEM)]
    while len(os.fsencode(stem)) > _LONGEST_STEM:
        stem = stem[:-1]
    for number in count(1):
        yield str(place.with_name(stem + (f"-{number}" if number > 1 else "") + SUFFIXES[format]))
