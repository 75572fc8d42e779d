"""XLSX and CSV. Whatever was read stays data: it never becomes a formula or a link."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import chain, islice
from typing import IO

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ..document import Page
from ..scratch import scratch_folder
from .markup import legal
from .origin import Origin

Rows = Iterable[list[str]]

_MOST_ROWS = 1 << 20  # in a sheet
# Only what is the same number in every country, and has too few digits to be an account or a bar code.
_NUMBER = re.compile(r"-?(?:(?:0|[1-9]\d{0,9})(?:\.\d{1,2})?|0\.\d{3,9}|[1-9]\d{0,2}(?:,\d{3}){1,3}\.\d\d?)", re.ASCII)
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_HARMLESS = re.compile(r"-+|[+-][$€£]?\d[\d.,]*%?")  # a dash for "none", or a signed amount


def write_xlsx(pages: Collection[Page], origin: Origin, out: IO[bytes]) -> None:
    """A sheet for each table, and then one for the rest of the text."""
    with scratch_folder() as scratch:
        # Zipped in memory: a zip file that meets a full disk complains again when it is collected.
        book = _Book(zipped := io.BytesIO(), str(scratch))
        for index, (number, rows) in enumerate(_tables(pages), 1):
            book.add(f"Table {index} (page {number})", rows)
        text, part = _other_text(pages), 1
        for first in text:
            book.add("Text" if part == 1 else f"Text {part}", chain([first], islice(text, _MOST_ROWS - 1)))
            part += 1
        book.close()
    out.write(zipped.getbuffer())


def write_csv(pages: Collection[Page], origin: Origin, out: IO[bytes]) -> None:
    """The tables with an empty row between them, or if there are none, the lines of text."""
    # Excel needs the mark to see UTF-8. With quotes, a semicolon cannot start a new cell where that is the separator.
    writer = csv.writer(codecs.getwriter("utf-8-sig")(out), quoting=csv.QUOTE_ALL)
    count = 0
    for count, (_, rows) in enumerate(_tables(pages), 1):
        writer.writerows([[]] * (count > 1) + [[_defused(cell) for cell in row] for row in rows])
    if not count:
        writer.writerows([_defused(cell) for cell in row] for row in _other_text(pages))


def _tables(pages: Iterable[Page]) -> Iterator[tuple[int, list[list[str]]]]:
    return ((page.number, block.rows) for page in pages for block in page.blocks if block.kind == "table")


def _other_text(pages: Iterable[Page]) -> Iterator[list[str]]:
    return ([line.text] for page in pages for block in page.blocks if block.kind != "table" for line in block.lines)


def _defused(cell: str) -> str:
    return "'" * bool(_FORMULA.match(cell) and not _HARMLESS.fullmatch(cell)) + legal(cell)


class _Book:
    def __init__(self, out: IO[bytes], scratch: str) -> None:
        self._book = xlsxwriter.Workbook(out, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        self._style = cache(lambda pattern: self._book.add_format({"num_format": pattern}))

    def add(self, name: str, rows: Rows) -> None:
        sheet, as_text = self._book.add_worksheet(name), self._style("@")
        widths: dict[int, int] = {}
        for y, row in enumerate(rows):
            for x, text in enumerate(map(legal, row)):
                widths[x] = max(widths.get(x, 6), len(text))
                if _NUMBER.fullmatch(text):
                    sheet.write_number(y, x, float(text.replace(",", "")), self._style(_pattern(text)))
                elif text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy it in as markup
                    sheet.write_rich_string(y, x, text[0], text[1], text[2:], as_text)
                elif text:
                    sheet.write_string(y, x, text, as_text)
        for x, width in widths.items():
            sheet.set_column(x, x, min(width + 2, 80))
        sheet.fit_to_pages(1, 0)  # printed one page wide
        sheet._opt_close()  # or each sheet keeps a file open to the end, and a long report runs out of them

    def close(self) -> None:
        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError that it wraps


def _pattern(number: str) -> str:
    """The format that shows a number as it was printed."""
    decimals = len(number.partition(".")[2])
    return ("#,##0" if "," in number else "0") + ("." + "0" * decimals if decimals else "")
