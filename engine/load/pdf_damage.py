"""Finds what a PDF page has lost. PDFium draws whatever it can, a blank page too, and does not say."""

import io
import re
import struct
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import BinaryIO

import pikepdf
import pypdfium2 as pdfium
from pikepdf import Array, Dictionary, Name, Object, Stream
from PIL import Image

from .raster import DAMAGE

_DRAWN = re.compile(rb"(/[\w.+-]+)\s+Do(?=\s|$)")
_PICTURE = "a picture is damaged or cut off"
_BLOCK = 1 << 12  # bytes inflated at a time, which come to at most 4 MB
_FLUSHED = b"\0\0\xff\xff"  # some writers end a whole stream so, with no final block


@dataclass(frozen=True)
class Damage:
    cause: str
    certain: bool = True  # a wrong checksum may be all that is wrong


def picture_damage(picture: pdfium.PdfImage) -> Damage | None:
    filters = picture.get_filters()
    check = _CHECKS.get(filters[0]) if len(filters) == 1 else None
    # PDFium would decode all of a JPEG 2000 picture just to tell its depth.
    if "JPXDecode" not in filters and not picture.get_metadata().bits_per_pixel:
        return Damage(_PICTURE)
    return check(bytes(picture.get_data())) if check else None


def _jbig2_damage(data: bytes) -> Damage | None:
    """Whether its segments add up to its length. ITU-T T.88, 7.2."""
    at = 0
    while at + 11 <= len(data):
        number, flags, referred = struct.unpack_from(">IBB", data, at)
        if referred >> 5 == 7:  # the long form, for a segment that refers to many
            return None
        at += 6 + (referred >> 5) * (1 if number <= 256 else 2 if number <= 65536 else 4) + (4 if flags & 64 else 1)
        if (length := int.from_bytes(data[at : at + 4])) == 0xFFFFFFFF:  # not known to the writer
            return None
        at += 4 + length
    return Damage(_PICTURE) if at > len(data) else None


def _jpx_damage(data: bytes) -> Damage | None:
    return _unended(data) if b"\xff\x4f\xff\x51" in data else Damage(_PICTURE)


def _unended(data: bytes) -> Damage | None:
    """For JPEG and JPEG 2000, which end alike. Some lack nothing but that mark, and others have more behind it."""
    if b"\xff\xd9" in data[-64:]:
        return None
    try:
        with Image.open(io.BytesIO(data), formats=["JPEG", "JPEG2000"]) as image:
            image.draft("L", (1, 1))
            image.load()
    except DAMAGE:
        return Damage(_PICTURE)
    return None


def _flate_damage(data: bytes, cause: str = _PICTURE) -> Damage | None:
    inflater = zlib.decompressobj()
    try:
        for at in range(0, len(data), _BLOCK):
            inflater.decompress(data[at : at + _BLOCK])
            if inflater.eof:
                return None
    except zlib.error as error:
        return Damage(cause, certain="incorrect data check" not in str(error))
    return Damage(cause) if data and not data.rstrip(b"\r\n").endswith(_FLUSHED) and not _ends(data) else None


def _ends(data: bytes) -> bool:
    """Whether just the checksum is missing."""
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    for at in range(2, len(data), _BLOCK):
        inflater.decompress(data[at : at + _BLOCK])
    return inflater.eof


def _fax_damage(data: bytes) -> Damage | None:
    """No code has so many zeros, and neither has the padding of a row. Other damage to a fax cannot be seen."""
    return Damage(_PICTURE, certain=False) if bytes(64) in data.rstrip(b"\0") else None


_CHECKS = {
    "FlateDecode": _flate_damage,
    "DCTDecode": _unended,
    "JPXDecode": _jpx_damage,
    "JBIG2Decode": _jbig2_damage,
    "CCITTFaxDecode": _fax_damage,
}


class Contents:
    """The pages' drawing instructions, which PDFium does not give out. With a file that qpdf refuses, it is silent."""

    def __init__(self, file: BinaryIO, password: str | None, count: int) -> None:
        self._pdf, self._pages = None, []
        try:
            self._pdf = pikepdf.open(file, password=password or "")
            pages = list(self._pdf.pages)
        except (pikepdf.PdfError, pikepdf.PasswordError, RuntimeError, ValueError):
            return
        self._pages = pages if len(pages) == count else []

    def damage(self, index: int) -> Damage | None:
        if not self._pages:
            return None
        page = self._pages[index].obj
        contents = page.get(Name.Contents)
        streams = list(contents.as_list()) if isinstance(contents, Array) else [contents] * (contents is not None)
        try:
            return next(_damage_in(streams, page.get(Name.Resources), set()), None)
        except (pikepdf.PdfError, RecursionError):
            return None

    def close(self) -> None:
        if self._pdf:
            self._pdf.close()


def _damage_in(streams: Sequence[Object | None], resources: Object | None, seen: set[object]) -> Iterator[Damage]:
    objects = resources.get(Name.XObject) if isinstance(resources, Dictionary) else None
    for stream in streams:
        if not isinstance(stream, Stream):
            yield Damage("its content is missing")
            continue
        flate = stream.get(Name.Filter) in (Name.FlateDecode, Array([Name.FlateDecode]))
        if flate and (damage := _flate_damage(stream.read_raw_bytes(), "its content is damaged or cut off")):
            yield damage
        for name in set(_DRAWN.findall(stream.read_bytes())):
            drawn = objects.get(name.decode()) if isinstance(objects, Dictionary) else None
            if not isinstance(drawn, Stream):
                yield Damage("a picture is missing")
            elif drawn.get(Name.Subtype) == Name.Form and drawn.objgen not in seen:
                seen.add(drawn.objgen)
                yield from _damage_in([drawn], drawn.get(Name.Resources, resources), seen)
