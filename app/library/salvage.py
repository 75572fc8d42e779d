"""Finds the rows in a damaged SQLite file by looking at each of its pages, and trusting no header or tree.

SQLite itself reaches a row only through the pages above it, and its own salvage, `.recover`, is not in Python's
module. The layout is that of https://sqlite.org/fileformat2.html. Deleted rows are not found, since the library
overwrites them.
"""

import struct
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO

from .tables import PAGE_SIZE

_TABLE_LEAF = b"\x0d"
_MOST_LOCAL, _LEAST_LOCAL = PAGE_SIZE - 35, (PAGE_SIZE - 12) * 32 // 255 - 23  # bytes of a row on its own page
_LOG_HEADER, _FRAME_HEADER = 32, 24
_WIDTHS = (0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0)  # in bytes, of the values of the first twelve serial types

Places = dict[int, tuple[BinaryIO, int]]  # each page's file and offset, by its number


def salvaged_rows(path: Path) -> Iterator[tuple[int, tuple]]:
    """The rowid and the values of each row of any table. Bytes of a row that are lost come out as zeros."""
    with ExitStack() as files:
        file = files.enter_context(path.open("rb"))
        places: Places = {n + 1: (file, at) for n, at in enumerate(range(0, path.stat().st_size, PAGE_SIZE))}
        with suppress(FileNotFoundError):
            places |= _logged(files.enter_context(Path(f"{path}-wal").open("rb")))
        for number in places:
            if (page := _page(places, number)).startswith(_TABLE_LEAF):
                count = min(int.from_bytes(page[3:5]), PAGE_SIZE // 2 - 4)
                for start in struct.unpack_from(f">{count}H", page, 8):
                    with suppress(IndexError, ValueError, struct.error):
                        yield _row(places, page, start)


def _logged(log: BinaryIO) -> Places:
    """The pages that the write-ahead log has newer, up to its last commit."""
    salt, committed, waiting = log.read(_LOG_HEADER)[16:24], Places(), Places()
    while len(frame := log.read(_FRAME_HEADER + PAGE_SIZE)) == _FRAME_HEADER + PAGE_SIZE and frame[8:16] == salt:
        number, size_after_commit = struct.unpack_from(">II", frame)
        waiting[number] = log, log.tell() - PAGE_SIZE
        if size_after_commit:
            committed |= waiting
            waiting.clear()
    return committed


def _page(places: Places, number: int) -> bytes:
    if number not in places:
        return bytes(PAGE_SIZE)
    file, offset = places[number]
    file.seek(offset)
    return file.read(PAGE_SIZE).ljust(PAGE_SIZE, b"\0")


def _row(places: Places, page: bytes, start: int) -> tuple[int, tuple]:
    size, at = _varint(page, start)
    rowid, at = _varint(page, at)
    if not start or size > PAGE_SIZE * len(places):
        raise ValueError("no row starts here")
    local = size if size <= _MOST_LOCAL else _LEAST_LOCAL + (size - _LEAST_LOCAL) % (PAGE_SIZE - 4)
    local = local if local <= _MOST_LOCAL else _LEAST_LOCAL
    record, following = bytearray(page[at : at + local]), page[at + local : at + local + 4]
    while len(record) < size:  # the rest lies on a chain of overflow pages
        overflow = _page(places, int.from_bytes(following))
        following = overflow[:4]
        record += overflow[4:]
    return rowid, tuple(_values(bytes(record[:size])))


def _values(record: bytes) -> Iterator[object]:
    header_size, at = _varint(record, 0)
    start = header_size
    while at < header_size:
        kind, at = _varint(record, at)
        width = _WIDTHS[kind] if kind < 12 else (kind - 12) // 2
        data, start = record[start : start + width], start + width
        if kind >= 12:
            yield data.decode(errors="replace") if kind % 2 else data
        elif kind == 7:
            yield struct.unpack(">d", data)[0]
        else:
            yield int.from_bytes(data, signed=True) if width else {8: 0, 9: 1}.get(kind)


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """Its value, and where it ends. Nothing in a library is large enough for the form of nine bytes."""
    value = 0
    for end in range(at, at + 8):
        value = value << 7 | data[end] & 0x7F
        if data[end] < 0x80:
            return value, end + 1
    raise ValueError("no number starts here")
