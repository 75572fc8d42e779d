"""Renders PDF pages through PDFium."""

import math
import threading
from pathlib import Path
from typing import BinaryIO

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from ..errors import InputError, PasswordError
from .images import to_pixels
from .limits import MAX_PIXELS, check_size
from .pages import PageImage
from .pdf_text import own_text

PDFIUM = threading.RLock()  # it is not thread-safe, even across documents
_VECTOR_DPI, _LEAST_DPI = 250, 150
_VECTOR_PIXELS = 40_000_000  # the most for a page that has no resolution of its own
_REOPEN = 20  # pages; PDFium keeps what it has parsed until the document is closed


class PdfPages:
    def __init__(self, file: BinaryIO, path: Path, password: str | None) -> None:
        self._file, self._path, self._password, self._rendered = file, path, password, 0
        with PDFIUM:
            self._pdf = self._open()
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

    def page(self, index: int) -> PageImage:
        with PDFIUM:
            self._rendered += 1
            if self._rendered % _REOPEN == 0:
                self._pdf.close()
                self._pdf = self._open()
            try:
                page = self._pdf[index]
                try:
                    scale = self._scale(page)
                    form = raw.FPDFBitmap_Gray if _is_grey_scan(page) else None  # in half the time
                    bitmap = page.render(scale, rev_byteorder=True, force_bitmap_format=form)  # pyright: ignore[reportArgumentType]
                    pixels = to_pixels(bitmap.to_pil())
                    bitmap.close()
                    return PageImage(pixels, 72 * scale, own_text(page, pixels.shape[1], pixels.shape[0]))
                finally:
                    page.close()
            except (pdfium.PdfiumError, ValueError) as error:
                raise InputError(self._path, f"page {index + 1} is damaged ({error})") from error

    def _scale(self, page: pdfium.PdfPage) -> float:
        """Pixels per point: the scan's own, where the page is one."""
        width, height = page.get_size()
        area, scans = max(width * height, 1), []
        for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]):
            assert isinstance(image, pdfium.PdfImage)
            columns, rows = image.get_px_size()
            check_size(self._path, columns, rows)
            matrix, holder = image.get_matrix(), image.container
            while holder is not None:
                matrix, holder = matrix.multiply(holder.get_matrix()), holder.container
            covered = abs(matrix.a * matrix.d - matrix.b * matrix.c)
            if covered > 0.1 * area:
                scans.append((math.sqrt(columns * rows / covered), covered))
        scale = min(_VECTOR_DPI / 72, math.sqrt(_VECTOR_PIXELS / area))
        if scans:
            own, covered = max(scans)
            # Print beside or over a coarse picture needs more pixels than the picture does.
            alone = covered > 0.9 * area and raw.FPDFPage_CountObjects(page) == 1
            scale = own if alone else max(own, scale * _LEAST_DPI / _VECTOR_DPI)
        # Rendering rounds up, which would turn an exact fit into one pixel more and blur the scan.
        return min(scale, 0.999 * math.sqrt(MAX_PIXELS / area)) * (1 - 1e-6)

    def close(self) -> None:
        with PDFIUM:
            self._pdf.close()


def _is_grey_scan(page: pdfium.PdfPage) -> bool:
    if raw.FPDFPage_CountObjects(page) != 1 or raw.FPDFPage_GetAnnotCount(page):
        return False
    image = next(page.get_objects())
    # PDFium would decode all of a JPEG 2000 picture just to tell its colours.
    if not isinstance(image, pdfium.PdfImage) or "JPXDecode" in image.get_filters():
        return False
    return image.get_metadata().colorspace in (raw.FPDF_COLORSPACE_DEVICEGRAY, raw.FPDF_COLORSPACE_CALGRAY)
