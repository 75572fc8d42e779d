"""Adds the words that were read to a PDF's pages, as a layer that a later run can find and replace."""

import shutil
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from tempfile import TemporaryFile
from typing import IO, BinaryIO, cast

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, Pdf, Stream
from pypdfium2 import PdfiumError

from ...document import Page
from ...errors import InputError
from ...load.input_file import open_data
from ..origin import Origin
from .font import add_font
from .forms import is_signed, outside_fields
from .layer import FONT, draw
from .old_layers import without_invisible_text
from .pictures import write_pictures
from .placement import placements

SIGNATURE_WARNING = "the PDF is signed, and the signature will not be valid in the searchable copy"
_OURS = Name.InkreadLayer


def make_searchable(pages: Callable[[], Iterator[Page]], origin: Origin, out: IO[bytes]) -> None:
    """Only for a decoding process. Each call of `pages` starts at the first."""
    try:
        with open_data(origin.file.data, origin.file.path) as file:
            if origin.file.is_pdf:
                return _write(file, pages(), origin, out)
            with TemporaryFile() as plain:  # without a name, so that not even a kill leaves the pictures behind
                write_pictures(file, origin.file.path, pages(), plain)
                renumbered = (replace(page, number=number) for number, page in enumerate(pages(), 1))
                return _write(cast(BinaryIO, plain), renumbered, origin, out)
    except (pikepdf.PdfError, pikepdf.PasswordError, PdfiumError) as error:
        raise InputError(origin.file.path, "the PDF is too damaged to add text to") from error


def _write(file: BinaryIO, pages: Iterable[Page], origin: Origin, out: IO[bytes]) -> None:
    password = origin.password if origin.password and _is_locked(file) else None
    with pikepdf.open(file, password=password or "") as pdf:
        sheets = list(pdf.pages)
        font, changed = cache(lambda: add_font(pdf)), False
        for found in placements(file, password, len(sheets), pages):
            sheet = sheets[found.page.number - 1]
            changed |= _remove_our_layer(sheet)
            lines = outside_fields(found.lines, sheet, found.to_page)
            if lines and _make_way(pdf, sheet, found.page, origin):
                _add_layer(pdf, sheet, draw(lines, found.page, found.to_page), font())
                changed = True
        if not changed:
            file.seek(0)
            shutil.copyfileobj(file, out)
            return
        if is_signed(pdf):
            origin.warn(SIGNATURE_WARNING)
        pdf.save(out, encryption=pdf.is_encrypted, fix_metadata_version=False)  # pyright: ignore[reportArgumentType]


def _is_locked(file: BinaryIO) -> bool:
    """A batch gives its one password to every file, and it is the wrong one for a file that opens without."""
    try:
        with pikepdf.open(file):
            return False
    except pikepdf.PasswordError:
        return True


def _contents(sheet: pikepdf.Page) -> list[Object]:
    contents = sheet.obj.get(Name.Contents)
    streams = list(contents.as_list()) if isinstance(contents, Array) else [contents]
    return [stream for stream in streams if isinstance(stream, Stream)]


def _remove_our_layer(sheet: pikepdf.Page) -> bool:
    streams = _contents(sheet)
    others = [stream for stream in streams if _OURS not in stream]
    if len(others) < len(streams):
        sheet.obj.Contents = Array(others)
    return len(others) < len(streams)


def _make_way(pdf: Pdf, sheet: pikepdf.Page, page: Page, origin: Origin) -> bool:
    """Removes another program's layer, unless that may hold what we could not read."""
    pdf.get_warnings()  # clears them
    try:
        old = without_invisible_text(sheet)
    except (pikepdf.PdfError, TypeError, ValueError):
        old = []
    if pdf.get_warnings():  # content that was not parsed cleanly must not be rewritten
        old = []
    if old and page.warnings:
        origin.warn(f"page {page.number}: its earlier text layer is kept")
        return False
    for holder, content in old:
        if isinstance(holder, Stream):
            holder.write(zlib.compress(content), filter=Name.FlateDecode)
        else:
            holder.Contents = _stream(pdf, content)
    return True


def _add_layer(pdf: Pdf, sheet: pikepdf.Page, content: bytes, font: Object) -> None:
    holder = sheet.obj
    for key in (Name.Resources, Name.Font):
        if not isinstance(holder.get(key), Dictionary):
            holder[key] = Dictionary()
        holder = holder[key]
    holder[FONT] = font
    layer = _stream(pdf, content)
    layer[_OURS] = True
    # It comes first, where no transformation or clip that the page leaves open can move it.
    sheet.obj.Contents = Array([layer, *_contents(sheet)])


def _stream(pdf: Pdf, content: bytes) -> Stream:
    """Compressed at once, since it is held until the file is saved."""
    return pdf.make_stream(zlib.compress(content, 9), Filter=Name.FlateDecode)
