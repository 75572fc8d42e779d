"""Adds the words that were read to a PDF's pages, as a layer that a later run can find and replace."""

import shutil
import zlib
from collections.abc import Iterable
from functools import cache
from itertools import tee
from typing import IO, BinaryIO

import pikepdf
from pikepdf import Array, Dictionary, Name, Object, Pdf, Stream

from ...document import Page
from ..origin import Origin
from .font import add_font
from .forms import is_signed, outside_fields
from .layer import FONT, draw
from .old_layers import without_invisible_text
from .pictures import Leaf
from .placement import placements

SIGNATURE_WARNING = "the PDF is signed, and the signature will not be valid in the searchable copy"
_OURS = Name.InkreadLayer


def add_text(file: BinaryIO, leaves: Iterable[Leaf], origin: Origin, out: IO[bytes], *, changed: bool = False) -> None:
    """`origin.password` is this file's own, or None. `changed` says that it is no longer the input."""
    with pikepdf.open(file, password=origin.password or "") as pdf:
        sheets, font = list(pdf.pages), cache(lambda: add_font(pdf))
        these, those = tee(leaves)
        pages = (leaf.page for leaf in those)
        for leaf, found in zip(these, placements(file, origin.password, len(sheets), pages), strict=True):
            sheet = sheets[found.page.number - 1]
            changed |= _remove_our_layer(sheet)
            lines = outside_fields(found.lines, sheet, found.to_page)
            if lines and _make_way(pdf, sheet, found.page, origin):
                _add_layer(pdf, sheet, draw(lines, found.page, found.to_page), font())
                changed = True
            if leaf.turns:
                sheet.rotate(90 * leaf.turns, relative=True)
                changed = True
        if not changed:
            file.seek(0)
            shutil.copyfileobj(file, out)
            return
        if is_signed(pdf):
            origin.warn(SIGNATURE_WARNING)
        pdf.save(out, encryption=pdf.is_encrypted, fix_metadata_version=False)  # pyright: ignore[reportArgumentType]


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
