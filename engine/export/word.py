"""DOCX, with headings, paragraphs and tables to edit rather than a picture of the layout."""

import io
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import PurePath
from typing import IO

import docx
from docx.document import Document
from docx.shared import Emu, Inches

from ..document import Block
from .flow import flowed
from .markup import legal
from .origin import Origin
from .shown import ShownPage

_MOST_COLUMNS = 63  # Word refuses a file with a wider table
_MARGIN, _TEXT_WIDTH = Inches(0.9), Inches(6.7)  # on the template's Letter page


def write_docx(pages: Iterable[ShownPage], origin: Origin, out: IO[bytes]) -> None:
    document = docx.Document()
    document.sections[0].left_margin = document.sections[0].right_margin = _MARGIN
    properties = document.core_properties
    properties.title, properties.author, properties.comments = legal(PurePath(origin.name).stem)[:255], "", ""
    properties.created = properties.modified = datetime.now(UTC)
    for index, page in enumerate(shown.page for shown in pages):
        new_page, after_table = index > 0, False
        for block in page.blocks:
            if block.kind == "table" and 0 < block.shape[1] <= _MOST_COLUMNS:
                if new_page or after_table:  # Word would join two tables that touch
                    document.add_paragraph().paragraph_format.page_break_before = new_page or None
                _add_table(document, block)
            else:
                paragraph = document.add_paragraph(
                    legal(block.text) if block.kind == "table" else "\n".join(flowed(block)),
                    "Heading 1" if block.kind == "heading" else None,
                )
                paragraph.paragraph_format.page_break_before = new_page or None
            new_page, after_table = False, block.kind == "table"
        if new_page:  # a blank page
            document.add_paragraph().paragraph_format.page_break_before = True
    document.save(whole := io.BytesIO())  # a zip file that meets a full disk complains again when it is collected
    out.write(whole.getbuffer())


def _add_table(document: Document, block: Block) -> None:
    table, rows = document.add_table(*block.shape, style="Table Grid"), block.rows
    needs = [min(max(map(len, column)), 30) + 5 for column in zip(*rows, strict=True)]  # in characters
    widths = [Emu(_TEXT_WIDTH * need // sum(needs)) for need in needs]
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width  # LibreOffice goes by the columns, and Word by the cells
    for row, texts in zip(table.rows, rows, strict=True):
        for cell, text, width in zip(row.cells, texts, widths, strict=True):
            cell.text, cell.width = legal(text), width
