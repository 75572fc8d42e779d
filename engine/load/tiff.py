"""What Pillow does not tell of a damaged TIFF."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO


def count_frames(file: BinaryIO) -> tuple[int, bool]:
    """How many directories are there, and whether their chain breaks off, which Pillow takes for its end."""
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    head = file.read(4)
    order = "little" if head.startswith(b"II") else "big"
    count_bytes, entry_bytes, link_bytes = (8, 20, 8) if b"+" in head else (2, 12, 4)  # BigTIFF, or the classic

    def number(at: int, length: int) -> int | None:
        file.seek(min(at, size))
        return int.from_bytes(file.read(length), order) if at + length <= size else None

    seen: set[int] = set()
    at = number(link_bytes, link_bytes)
    while at and at not in seen:
        entries = number(at, count_bytes)
        if not entries or (end := at + count_bytes + entries * entry_bytes) > size:
            return len(seen), True
        seen.add(at)
        at = number(end, link_bytes)
    return len(seen), at is None


@contextmanager
def complaints() -> Iterator[list[str]]:
    """Of a fax with bad rows, libtiff only prints a line. This takes over standard error, so it is not for threads."""
    from tempfile import TemporaryFile

    found: list[str] = []
    try:
        log = TemporaryFile()  # noqa: SIM115
    except OSError:  # reading needs no folder to write in
        yield found
        return
    with log:
        earlier = os.dup(2)
        os.dup2(log.fileno(), 2)
        try:
            yield found
        finally:
            os.dup2(earlier, 2)
            os.close(earlier)
        log.seek(0)
        found += [row for row in log.read(4096).decode("ascii", "replace").splitlines() if "Decode" in row]
