"""Makes a searchable PDF of one input. Only for a decoding process, since it takes the input apart again."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from tempfile import TemporaryFile
from typing import IO, BinaryIO, cast

import pikepdf
from pypdfium2 import PdfiumError

from ...config import Paper
from ...document import Page
from ...errors import InputError
from ...load.images import open_image
from ...load.input_file import open_data
from ...scratch import scratch_folder
from ..origin import Origin
from .assemble import rearrange
from .encode import Picture, faithful
from .pictures import Leaf, on_paper, write_pictures
from .searchable import add_text

Leaves = Callable[[], Iterator[Leaf]]  # each call starts at the first


def make_searchable(
    leaves: Leaves, order: list[tuple[int, bool]], read: set[int] | None, origin: Origin, out: IO[bytes]
) -> None:
    """`order` has each leaf's number, and whether it has a picture. Given the numbers that were `read`, a PDF's other
    pages are kept too; without, the result is part of a merged file, and has no password."""
    try:
        with open_data(origin.file.data, origin.file.path) as file:
            if origin.file.is_pdf:
                return _from_pdf(file, leaves, order, read, origin, out)
            with TemporaryFile() as plain:  # without a name, so that not even a kill leaves the pictures behind
                write_pictures(_pictures(file, origin, leaves()), paper := origin.options.paper, plain)
                pages = (_placed(leaf, paper, n) for n, leaf in enumerate(leaves(), 1))
                return add_text(cast(BinaryIO, plain), pages, replace(origin, password=None), out)
    except (pikepdf.PdfError, pikepdf.PasswordError, PdfiumError) as error:
        raise InputError(origin.file.path, "the PDF is too damaged to add text to") from error


def _placed(leaf: Leaf, paper: Paper, number: int) -> Leaf:
    return replace(leaf, page=replace(on_paper(leaf.page, paper), number=number), picture=None)


def _pictures(file: BinaryIO, origin: Origin, leaves: Iterator[Leaf]) -> Iterator[tuple[Page, Picture]]:
    with open_image(file, origin.file.path) as image:
        for leaf in leaves:
            if not leaf.picture and image.format == "TIFF":
                image.seek(leaf.page.number - 1)
            yield leaf.page, leaf.picture or faithful(image, file, cmyk=not origin.options.pdfa)


def _from_pdf(
    file: BinaryIO, leaves: Leaves, order: list[tuple[int, bool]], read: set[int] | None, origin: Origin, out: IO[bytes]
) -> None:
    origin = replace(origin, password=origin.password if origin.password and _is_locked(file) else None)
    with pikepdf.open(file, password=origin.password or "") as pdf:
        as_it_is, locked = [(number, False) for number in range(1, len(pdf.pages) + 1)], pdf.is_encrypted
    if any(number > len(as_it_is) for number, _ in order):  # the two libraries have mended it differently
        raise PdfiumError("the pages cannot be matched")
    unread = [] if read is None else [entry for entry in as_it_is if entry[0] not in read]
    whole = sorted(order + unread, key=lambda entry: entry[0]) if unread else order
    if not whole:
        raise InputError(origin.file.path, "every page is blank")
    unlock = locked and read is None
    if whole == as_it_is and not unlock:
        return add_text(file, leaves(), origin, out, changed=read is None)
    paper, without_text = origin.options.paper, set(unread)
    numbers = (number for number, entry in enumerate(whole, 1) if entry not in without_text)
    pages = (
        _placed(leaf, paper if leaf.picture else "auto", number) for leaf, number in zip(leaves(), numbers, strict=True)
    )
    with ExitStack() as stack:
        scratch = stack.enter_context(scratch_folder())
        with (scratch / "source.pdf").open("wb") as copy, (scratch / "pictures.pdf").open("wb") as pictures:
            file.seek(0)
            shutil.copyfileobj(file, copy)
            write_pictures(((leaf.page, leaf.picture) for leaf in leaves() if leaf.picture), paper, pictures)
        if unlock:
            origin.warn("the merged PDF does not have this file's password or permissions")
            with pikepdf.open(file, password=origin.password or "") as pdf:
                pdf.save(scratch / "source.pdf")
            origin = replace(origin, password=None)
        rearrange(scratch / "source.pdf", origin.password, whole, scratch / "pictures.pdf", scratch / "arranged.pdf")
        return add_text(stack.enter_context((scratch / "arranged.pdf").open("rb")), pages, origin, out, changed=True)


def _is_locked(file: BinaryIO) -> bool:
    """A batch gives its one password to every file, and it is the wrong one for a file that opens without."""
    try:
        with pikepdf.open(file):
            return False
    except pikepdf.PasswordError:
        return True
