"""Has a searchable PDF made in a decoding process, since that takes the input apart again."""

import io
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, nullcontext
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
from ..shown import ShownPage, shown_pages
from .pictures import Leaf

_BLOCK = 1 << 20  # bytes sent at a time


def write_pdf(pages: Iterable[Page], origin: Origin, out: IO[bytes]) -> None:
    """A PDF keeps all its pages, whichever of them were read."""
    with ExitStack() as stack:
        plain = stack.enter_context(scratch_folder()) / "plain.pdf" if origin.options.pdfa else None
        with plain.open("wb") if plain else nullcontext(out) as file:
            if not _write_part(pages, origin, file, keep_unread=origin.file.is_pdf):
                raise InputError(origin.file.path, "every page is blank")
        if plain:
            _finish([plain], origin, out)


def write_merged(parts: Iterable[Part], whole: Origin, out: IO[bytes]) -> None:
    with scratch_folder() as scratch:
        paths = []
        for pages, origin in parts:
            with (path := scratch / f"{len(paths)}.pdf").open("wb") as part:
                paths += [path] * _write_part(pages, origin, part, keep_unread=False)
        if not paths:
            raise InputError(whole.name, "every page is blank")
        _finish(paths, whole, out)


def _write_part(pages: Iterable[Page], origin: Origin, out: IO[bytes], keep_unread: bool) -> bool:
    """Whether there was any page to write."""
    file, limits, remaining = origin.file, Limits(held=origin.file.bytes_held), iter(())
    read, order = set[int](), list[tuple[int, bool]]()

    def made() -> Iterator[Leaf]:
        for shown in shown_pages([((read.add(page.number) or page for page in pages), origin)]):
            leaf = _leaf(shown)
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


def _leaf(shown: ShownPage) -> Leaf:
    """A page is drawn anew only if it has changed, or if it is to be small and that makes it smaller."""
    quality, kept = shown.origin.options.quality, Leaf(shown.page)
    if shown.turned:
        kept = Leaf(shown.turned[0], turns=shown.turned[1])
    redrawn = shown.changed and not shown.turned
    if not redrawn and (quality == "original" or shown.born_digital):
        return kept
    from PIL import Image

    from ...clean.ground import is_bilevel
    from ..compress import compressed
    from .encode import from_bilevel, from_jpeg

    if is_bilevel(pixels := shown.pixels()):
        picture = from_bilevel(Image.fromarray(pixels))
    else:
        picture = from_jpeg(compressed(pixels, shown.page, quality))
    return Leaf(shown.page, picture) if redrawn or len(picture.data) < shown.stored else kept


def _finish(paths: list[Path], whole: Origin, out: IO[bytes]) -> None:
    """Joins files in a scratch folder, and makes the result PDF/A if that was asked for."""
    limits = Limits(pixels=sum(path.stat().st_size for path in paths))  # as much for a byte as a page has for a pixel
    try:
        path = POOL.run(_join, paths, whole.options.pdfa, callbacks=(whole.warn,), limits=limits)
    except DecodingFailed as error:
        raise InputError(whole.name, f"writing the PDF {error}") from error
    with path.open("rb") as result:
        shutil.copyfileobj(result, out)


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


def _join(paths: list[Path], pdfa: bool, warn: Callable[[str], None]) -> Path:
    from .archive import to_archive
    from .assemble import concatenate

    if len(paths) > 1:
        concatenate(paths, path := paths[0].with_name("joined.pdf"))
    else:
        (path,) = paths
    archive = path.with_name("archive.pdf")
    if pdfa and (obstacle := to_archive(path, archive)):
        warn(f"saved as an ordinary PDF and not as PDF/A, since {obstacle}")
        return path
    return archive if pdfa else path


class _Sender(io.RawIOBase):
    def __init__(self, send: Callable[[bytes], int]) -> None:
        self._send = send

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._send(bytes(data))
        return len(data)
