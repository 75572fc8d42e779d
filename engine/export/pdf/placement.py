"""Asks PDFium, which drew the pixels that were read, where they lie on the page and what text is there already."""

import ctypes
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, islice
from typing import BinaryIO

import pypdfium2 as pdfium
import pypdfium2.raw as raw
from pikepdf import Matrix

from ...document import Page, Word
from ...load.known import known_words
from ...load.pdf_text import own_text

_AT_A_TIME = 20  # pages; PDFium keeps what it has parsed until the document is closed


@dataclass(frozen=True)
class Placement:
    page: Page
    to_page: Matrix  # from pixels, allowing for the crop box and the rotation
    lines: list[list[Word]]  # the words that are not real text in the PDF


def placements(file: BinaryIO, password: str | None, count: int, pages: Iterable[Page]) -> Iterator[Placement]:
    """`count` is the number of pages that qpdf sees."""
    remaining = iter(pages)
    while first := next(remaining, None):
        with closing(pdfium.PdfDocument(file, password)) as pdf:
            if len(pdf) != count:  # the two libraries have mended it differently
                raise pdfium.PdfiumError("the pages cannot be matched")
            for page in chain([first], islice(remaining, _AT_A_TIME - 1)):
                yield _place(pdf[page.number - 1], page)


def _place(sheet: pdfium.PdfPage, page: Page) -> Placement:
    def locate(column: int, row: int) -> complex:
        x, y = ctypes.c_double(), ctypes.c_double()
        raw.FPDF_DeviceToPage(sheet, 0, 0, page.width, page.height, 0, column, row, x, y)
        return complex(x.value, y.value)

    try:
        origin = locate(0, 0)
        across, down = (locate(page.width, 0) - origin) / page.width, (locate(0, page.height) - origin) / page.height
        own, _ = own_text(sheet, page.width, page.height)
    finally:
        sheet.close()
    known = known_words([word for line in page.lines for word in line.words], own)
    lines = [[word for word in line.words if word not in known] for line in page.lines]
    to_page = Matrix(across.real, across.imag, down.real, down.imag, origin.real, origin.imag)
    return Placement(page, to_page, [line for line in lines if line])
