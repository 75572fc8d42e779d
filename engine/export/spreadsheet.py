"""XLSX and CSV. Whatever was read stays data: it never becomes a formula or a link."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import chain, islice
from typing import IO

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name

from ..document import CellSpan, Page
from ..scratch import scratch_folder
from ..spool import collected
from .long_tables import whole_tables
from .markup import legal
from .numbers import Number, convert, evidence, strays, usual_mark
from .origin import Origin
from .shown import ShownPage

Cell = tuple[str, Number | None]

_MOST_ROWS = 1 << 20  # in a sheet
_LONGEST_NAME, _WIDEST = 31, 78  # characters, of a sheet and of a column
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_HARMLESS = re.compile(r"-+|[+-][$€£]?\d[\d.,]*%?")  # a dash for "none", or a signed amount


def write_xlsx(shown: Iterable[ShownPage], origin: Origin, out: IO[bytes]) -> None:
    """A sheet for each table, and then one for the rest of the text."""
    with scratch_folder() as scratch, collected(_numbered(shown)) as pages:
        # Zipped in memory: a zip file that meets a full disk complains again when it is collected.
        book = _Book(zipped := io.BytesIO(), str(scratch))
        whole = evidence(word.text.rstrip(".,;:") for page in pages for line in page.lines for word in line.words)
        languages = Counter(page.language for page in pages if page.language)
        usual = languages.most_common(1)[0][0] if languages else None
        for index, table in enumerate(whole_tables(pages), 1):
            first, last = table.pages
            place = f"page {first}" if first == last else f"pages {first}-{last}"
            language, name = table.language or usual, f"{place}: table {index}"
            cells = _with_numbers(table.rows, whole, origin, language, name, table.header_rows)
            book.add(f"Table {index} ({place})", cells, table.spans, table.header_rows)
        text = (row for rows in _other_text(pages) for row in _with_numbers([rows], whole, origin, usual))
        part = 1
        for first in text:
            book.add("Text" if part == 1 else f"Text {part}", chain([first], islice(text, _MOST_ROWS - 1)))
            part += 1
        book.close()
    out.write(zipped.getbuffer())


def write_csv(shown: Iterable[ShownPage], origin: Origin, out: IO[bytes]) -> None:
    """The tables with an empty row between them, or if there are none, the lines of text."""
    # Excel needs the mark to see UTF-8. With quotes, a semicolon cannot start a new cell where that is the separator.
    writer = csv.writer(codecs.getwriter("utf-8-sig")(out), quoting=csv.QUOTE_ALL)
    count = 0
    with collected(each.page for each in shown) as pages:
        for count, rows in enumerate((b.rows for page in pages for b in page.blocks if b.kind == "table"), 1):
            writer.writerows([[]] * (count > 1) + [[defused(cell) for cell in row] for row in rows])
        if not count:
            writer.writerows([defused(cell) for cell in row] for row in _other_text(pages))


def _numbered(shown: Iterable[ShownPage]) -> Iterator[Page]:
    """The pages of a further input are counted on from those before."""
    origin, before, last = None, 0, 0
    for each in shown:
        origin, before = each.origin, before if each.origin is origin else last
        yield replace(each.page, number=(last := before + each.page.number))


def _other_text(pages: Iterable[Page]) -> Iterator[list[str]]:
    return ([line.text] for page in pages for block in page.blocks if block.kind != "table" for line in block.lines)


def _with_numbers(
    rows: list[list[str]],
    whole: Counter[str],
    origin: Origin,
    language: str | None,
    place: str = "",
    header_rows: int = 0,
) -> list[list[Cell]]:
    """`whole` is the document's evidence. With a `place`, each column that stays in doubt gets a warning."""
    around, columns = (evidence(text for row in rows for text in row), whole), []
    usual = usual_mark(zip(*rows, strict=True), language)
    for x, texts in enumerate(zip(*rows, strict=True)):
        numbers, doubts = convert(list(texts), origin.options.numbers, around, usual)
        columns.append(list(zip(texts, numbers, strict=True)))
        if place and (left := doubts or strays(texts[header_rows:], numbers[header_rows:])):
            origin.warn(
                f"{place}, column {xl_col_to_name(x)}: {left[0]}{' and others' * (len(left) > 1)} stayed text, "
                f"which a sum leaves out{', as the decimal mark is in doubt' * bool(doubts)}"
            )
    return [list(row) for row in zip(*columns, strict=True)]


def defused(cell: str) -> str:
    return "'" * bool(_FORMULA.match(cell) and not _HARMLESS.fullmatch(cell)) + legal(cell)


class _Book:
    def __init__(self, out: IO[bytes], scratch: str) -> None:
        self._book = xlsxwriter.Workbook(out, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        self._style = cache(self._new_style)

    def add(self, name: str, rows: Iterable[list[Cell]], spans: Iterable[CellSpan] = (), header_rows: int = 0) -> None:
        sheet, merged = self._book.add_worksheet(name[:_LONGEST_NAME]), {span[:2]: span[2:] for span in spans}
        widths: dict[int, int] = {}
        for y, row in enumerate(rows):
            for x, (raw, number) in enumerate(row):
                text, (down, across) = legal(raw), merged.get((y, x), (1, 1))
                widths[x] = max(widths.get(x, 6), len(text) // across)
                look = y < header_rows, y < header_rows and across > 1, len(text) > _WIDEST * across
                as_text = self._style("@", *look)
                if down * across > 1:  # without a format, it writes no blanks, which would close the rows above
                    sheet.merge_range(y, x, y + down - 1, x + across - 1, "")
                if number:
                    sheet.write_number(y, x, number.value, self._style(number.pattern, *look))
                elif text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy it in as markup
                    sheet.write_rich_string(y, x, text[0], text[1], text[2:], as_text)
                elif text:
                    sheet.write_string(y, x, text, as_text)
        for x, width in widths.items():
            sheet.set_column(x, x, min(width, _WIDEST) + 2)
        if header_rows:
            sheet.freeze_panes(header_rows, 0)
            sheet.repeat_rows(0, header_rows - 1)
        sheet.fit_to_pages(1, 0)  # printed one page wide
        sheet._opt_close()  # or each sheet keeps a file open to the end, and a long report runs out of them

    def _new_style(self, pattern: str, bold: bool, central: bool, wrapped: bool) -> Format:
        looks = {"num_format": pattern, "bold": bold, "text_wrap": wrapped, "valign": "top"}
        return self._book.add_format(looks | {"align": "center"} if central else looks)

    def close(self) -> None:
        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError that it wraps
