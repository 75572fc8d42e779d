"""Has a searchable PDF made in a decoding process, since that takes the input apart again."""

import io
import shutil
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import count, takewhile
from pathlib import Path
from typing import IO, Any

from ...document import Page
from ...errors import InputError
from ...isolation.limits import DecodingFailed, Limits
from ...isolation.pool import POOL
from ...scratch import scratch_folder
from ...spool import collected
from ..origin import Origin, Part
from ..shown import shown_pages
from .pictures import Leaf

_BLOCK = 1 << 20  # bytes sent at a time


def write_pdf(pages: Iterable[Page], origin: Origin, out: IO[bytes]) -> None:
    """A PDF keeps all its pages, whichever of them were read."""
    if not _write_part(pages, origin, out, keep_unread=origin.file.is_pdf):
        raise InputError(origin.file.path, "every page is blank")


def write_merged(parts: Iterable[Part], whole: Origin, out: IO[bytes]) -> None:
    with scratch_folder() as scratch:
        paths = []
        for pages, origin in parts:
            with (path := scratch / f"{len(paths)}.pdf").open("wb") as part:
                paths += [path] * _write_part(pages, origin, part, keep_unread=False)
        if not paths:
            raise InputError(whole.name, "every page is blank")
        _on_files(_concatenate, paths, whole, scratch / "merged.pdf")
        with (scratch / "merged.pdf").open("rb") as merged:
            shutil.copyfileobj(merged, out)


def _write_part(pages: Iterable[Page], origin: Origin, out: IO[bytes], keep_unread: bool) -> bool:
    """Whether there was any page to write."""
    file, limits, remaining = origin.file, Limits(held=origin.file.bytes_held), iter(())
    read, order = set[int](), list[tuple[int, bool]]()

    def made() -> Iterator[Leaf]:
        for shown in shown_pages([((read.add(page.number) or page for page in pages), origin)]):
            leaf = Leaf(shown.page)
            order.append((leaf.page.number, leaf.picture is not None))
            limits.pixels = max(limits.pixels, leaf.page.width * leaf.page.height)
            yield leaf

    def leaf_at(place: int) -> Leaf | None:
        nonlocal remaining
        remaining = remaining if place else iter(leaves)
        return next(remaining, None)

    file.check()
    # All made first, since making one may need a decoding process, and they could all be waiting for leaves.
    with collected(made()) as leaves:
        if not (leaves or keep_unread):
            return False
        plain, kept = Origin(file, file.path.name, origin.password, origin.options), read if keep_unread else None
        try:
            POOL.run(_make, order, kept, plain, callbacks=(leaf_at, out.write, origin.warn), limits=limits)
        except DecodingFailed as error:
            raise InputError(file.path, f"adding text to it {error}") from error
        finally:
            file.check()
    return True


def _on_files(function: Callable[..., None], paths: list[Path], whole: Origin, target: Path) -> None:
    limits = Limits(pixels=sum(path.stat().st_size for path in paths))  # as much for a byte as a page has for a pixel
    try:
        POOL.run(function, paths, target, callbacks=(whole.warn,), limits=limits)
    except DecodingFailed as error:
        raise InputError(whole.name, f"writing the PDF {error}") from error


# The rest runs in the decoding process.


def _make(
    order: list[tuple[int, bool]],
    read: set[int] | None,
    origin: Origin,
    leaf_at: Callable[[int], Leaf | None],
    write: Callable[[bytes], int],
    warn: Callable[[str], None],
) -> None:
    from .make import make_searchable

    def leaves() -> Iterator[Leaf]:
        return filter(None, takewhile(bool, map(leaf_at, count())))

    with io.BufferedWriter(_Sender(write), _BLOCK) as out:
        make_searchable(leaves, order, read, replace(origin, warn=warn), out)


def _concatenate(paths: list[Path], target: Path, warn: Callable[[str], None]) -> None:
    from .assemble import concatenate

    concatenate(paths, target)


class _Sender(io.RawIOBase):
    def __init__(self, send: Callable[[bytes], int]) -> None:
        self._send = send

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._send(bytes(data))
        return len(data)
