"""Renders PDF pages through PDFium."""

import ctypes
import math
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from ..document import Quad
from ..errors import InputError, PasswordError
from .decoded import DecodedPage, Reserve, Wanted
from .limits import MAX_PIXELS, check_size
from .pdf_damage import Contents, picture_damage
from .pdf_text import own_text
from .raster import looks_grey, to_raster

_VECTOR_DPI, _LEAST_DPI = 250, 150
_VECTOR_PIXELS = 40_000_000  # the most for a page that has no resolution of its own
_REOPEN = 20  # pages; PDFium keeps what it has parsed until the document is closed
_SCAN = 0.1  # a picture that covers over this fraction of the page is taken for a scan
_RULE_SEGMENTS, _RULE_LENGTH, _HAIRLINE = 5, 24, 1.5  # the lengths are in points
_PATTERN = [0xBF] * 3  # the colour that PDFium gives for one
_PREVIEW = 1 / 3  # of a page's scale, at which its colours and its rules still show

Pictures = list[tuple[pdfium.PdfImage, float]]  # each with the fraction of the page that it covers


class PdfPages:
    """Only for a decoding process: PDFium is not thread-safe, and would take Ctrl-C for an error in reading."""

    def __init__(self, file: BinaryIO, path: Path, password: str | None) -> None:
        self._file, self._path, self._password, self._rendered = file, path, password, 0
        self._pdf, self._contents = self._open(), None
        self._count = len(self._pdf)

    def _open(self) -> pdfium.PdfDocument:
        try:
            pdf = pdfium.PdfDocument(self._file, self._password)
        except pdfium.PdfiumError as error:
            if error.err_code == raw.FPDF_ERR_PASSWORD and self._password and self._opens_without_password():
                self._password = None
                return self._open()
            if error.err_code == raw.FPDF_ERR_PASSWORD:
                cause = "the password is wrong" if self._password else "the PDF needs a password"
                raise PasswordError(self._path, cause) from error
            cause = "has no pages" if error.err_code == raw.FPDF_ERR_SUCCESS else "is damaged or cut off"
            raise InputError(self._path, f"the PDF {cause}") from error
        if pdf.get_formtype() == raw.FORMTYPE_ACRO_FORM:
            pdf.init_forms()  # so that filled-in fields are drawn
            raw.FPDF_SetFormFieldHighlightAlpha(pdf.formenv, 0)
        return pdf

    def _opens_without_password(self) -> bool:
        """A batch gives its one password to every file, and PDFium refuses it for one that only limits editing."""
        try:
            pdfium.PdfDocument(self._file).close()
        except pdfium.PdfiumError:
            return False
        return True

    def __len__(self) -> int:
        return self._count

    def page(self, index: int, wanted: Wanted, reserve: Reserve) -> DecodedPage:
        self._rendered += 1
        if self._rendered % _REOPEN == 0:
            self.close()
            self._pdf, self._contents = self._open(), None
        try:
            page = self._pdf[index]
            try:
                return self._decode(page, index, wanted, reserve)
            finally:
                page.close()
        except (pdfium.PdfiumError, ValueError) as error:
            raise InputError(self._path, "the PDF is damaged or cut off here") from error

    def _decode(self, page: pdfium.PdfPage, index: int, wanted: Wanted, reserve: Reserve) -> DecodedPage:
        pictures = _pictures(page)
        for picture, _ in pictures:
            check_size(self._path, *picture.get_px_size())
        scale = _scale(page, pictures)
        width, height = (math.ceil(side * scale) for side in page.get_size())
        reserve(max([width * height, *(math.prod(picture.get_px_size()) for picture, _ in pictures)]))
        warnings = self._check(page, index, pictures)
        lines, illegible = own_text(page, width, height) if wanted.text else ((), [])
        complete = bool(lines) and not illegible and _only_text_and_rules(page)
        grey = looks_grey(_render(page, _PREVIEW * scale)) if complete else _is_grey_scan(page)
        whole = _render(page, scale, grey)
        if not lines:
            return DecodedPage(to_raster(whole), 72 * scale, warnings=warnings)
        for text in _objects(page, raw.FPDF_PAGEOBJ_TEXT):
            raw.FPDFPageObj_SetIsActive(text, False)
        textless = _render(page, _PREVIEW * scale, grey=True) if complete else _render(page, scale)
        _put_back(illegible, whole, textless)
        return DecodedPage(to_raster(whole), 72 * scale, lines, to_raster(textless), warnings, complete)

    def _check(self, page: pdfium.PdfPage, index: int, pictures: Pictures) -> tuple[str, ...]:
        """Raises InputError if the page or a scan on it is lost. Lesser damage gives warnings."""
        self._contents = self._contents or Contents(self._file, self._password, self._count)
        empty = not raw.FPDFPage_CountObjects(page)
        found = [(self._contents.damage(index), empty)]
        found += [(picture_damage(picture), covered > _SCAN) for picture, covered in pictures]
        for damage, grave in found:
            if damage and damage.certain and grave:
                raise InputError(self._path, damage.cause)
        return tuple(dict.fromkeys(f"{damage.cause}, so text may be missing" for damage, _ in found if damage))

    def close(self) -> None:
        self._pdf.close()
        if self._contents:
            self._contents.close()


def _objects(page: pdfium.PdfPage, kind: int) -> Iterator[pdfium.PdfObject]:
    return page.get_objects([kind], max_depth=64)  # as deep as PDFium draws


def _pictures(page: pdfium.PdfPage) -> Pictures:
    area, found = max(math.prod(page.get_size()), 1), []
    for picture in _objects(page, raw.FPDF_PAGEOBJ_IMAGE):
        matrix, holder = picture.get_matrix(), picture.container
        while holder is not None:
            matrix, holder = matrix.multiply(holder.get_matrix()), holder.container
        found.append((picture, abs(matrix.a * matrix.d - matrix.b * matrix.c) / area))
    return found


def _scale(page: pdfium.PdfPage, pictures: Pictures) -> float:
    """Pixels per point: the scan's own, where the page is one."""
    area = max(math.prod(page.get_size()), 1)
    scale = min(_VECTOR_DPI / 72, math.sqrt(_VECTOR_PIXELS / area))
    if scans := [(math.sqrt(math.prod(p.get_px_size()) / (part * area)), part) for p, part in pictures if part > _SCAN]:
        own, covered = max(scans)
        # Print beside or over a coarse picture needs more pixels than the picture does.
        alone = covered > 0.9 and raw.FPDFPage_CountObjects(page) == 1
        scale = own if alone else max(own, scale * _LEAST_DPI / _VECTOR_DPI)
    # Rendering rounds up, which would turn an exact fit into one pixel more and blur the scan.
    return min(scale, 0.999 * math.sqrt(MAX_PIXELS / area)) * (1 - 1e-6)


def _render(page: pdfium.PdfPage, scale: float, grey: bool = False) -> Image.Image:
    form = raw.FPDFBitmap_Gray if grey else raw.FPDFBitmap_BGRx  # which Pillow takes without a copy
    return page.render(scale, rev_byteorder=True, force_bitmap_format=form).to_pil()  # pyright: ignore[reportArgumentType]


def _put_back(words: list[Quad], whole: Image.Image, textless: Image.Image) -> None:
    """PDFium can leave out only whole runs of text, and a run may hold words that have to be read from pixels."""
    for quad in words:
        corners = np.array(quad)
        margin = 0.1 * np.ptp(corners, axis=0).min()
        left, top = np.maximum(corners.min(axis=0) - margin, 0).astype(int).tolist()
        right, bottom = np.minimum(corners.max(axis=0) + margin + 1, whole.size).astype(int).tolist()
        textless.paste(whole.crop((left, top, right, bottom)), (left, top))


def _only_text_and_rules(page: pdfium.PdfPage) -> bool:
    """Any other path may be a letter's outline, a bullet or a check box. So may what an annotation draws."""
    annotations = (raw.FPDFPage_GetAnnot(page, at) for at in range(raw.FPDFPage_GetAnnotCount(page)))
    if any(_kind_of(annotation) != raw.FPDF_ANNOT_LINK for annotation in annotations):
        return False
    for at in range(raw.FPDFPage_CountObjects(page)):
        kind = raw.FPDFPageObj_GetType(item := raw.FPDFPage_GetObject(page, at))
        if kind != raw.FPDF_PAGEOBJ_TEXT and not (kind == raw.FPDF_PAGEOBJ_PATH and _is_rule(item)):
            return False
    return True


def _kind_of(annotation: object) -> int:
    try:
        return raw.FPDFAnnot_GetSubtype(annotation)
    finally:
        raw.FPDFPage_CloseAnnot(annotation)


def _is_rule(path: object) -> bool:
    """Or a cell's shading, unless that is a pattern, which may hold a picture."""
    left, bottom, right, top = box = [ctypes.c_float() for _ in range(4)]
    if raw.FPDFPath_CountSegments(path) > _RULE_SEGMENTS or not raw.FPDFPageObj_GetBounds(path, *box):
        return False
    raw.FPDFPageObj_GetFillColor(path, *(colour := [ctypes.c_uint() for _ in range(4)]))
    shorter, longer = sorted((right.value - left.value, top.value - bottom.value))
    return shorter < _HAIRLINE or (longer > _RULE_LENGTH and [each.value for each in colour[:3]] != _PATTERN)


def _is_grey_scan(page: pdfium.PdfPage) -> bool:
    if raw.FPDFPage_CountObjects(page) != 1 or raw.FPDFPage_GetAnnotCount(page):
        return False
    image = next(page.get_objects())
    # PDFium would decode all of a JPEG 2000 picture just to tell its colours.
    if not isinstance(image, pdfium.PdfImage) or "JPXDecode" in image.get_filters():
        return False
    return image.get_metadata().colorspace in (raw.FPDF_COLORSPACE_DEVICEGRAY, raw.FPDF_COLORSPACE_CALGRAY)
