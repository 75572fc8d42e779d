import csv
from dataclasses import replace

import docx
import openpyxl
import pytest
from xlsxwriter.worksheet import Worksheet

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "{=A1}", "<r><t>x</t></r>", "http://example.invalid"]


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_xlsx_has_tables_first_each_from_a1(trees, save):
    pages = [*trees.report(), trees.page(trees.table(["", "b"], ["c", ""]), number=4)]
    book = openpyxl.load_workbook(save(pages, "xlsx"))
    assert book.sheetnames == ["Table 1 (page 1)", "Table 2 (page 4)", "Text"]
    first, second, text = (list(sheet.values) for sheet in book)
    assert first == [("Code", "Item", "Price"), ("007", None, 12.5)]
    assert second == [(None, "b"), ("c", None)]
    assert text[0] == ("Café <b>&",)


def test_xlsx_makes_numbers_only_of_what_is_plainly_one(trees, save):
    texts = ["007", "00.5", "1.234", "1,234", "4111111111111111", "1e5", "1/2", "+44", "١٢"]
    numbers = {
        "0": (0, "0"),
        "-3": (-3, "0"),
        "12.50": (12.5, "0.00"),
        "12,50": (12.5, "0.00"),
        "1,234.50": (1234.5, "#,##0.00"),
    }
    sheet = openpyxl.load_workbook(save([trees.page(trees.table([*texts, *numbers]))], "xlsx")).active
    assert [(cell.value, cell.number_format) for cell in sheet[1]] == [(t, "@") for t in texts] + [*numbers.values()]


def test_xlsx_holds_no_formula_or_link(trees, save):
    sheet = openpyxl.load_workbook(save([trees.page(trees.table(FORMULAS))], "xlsx")).active
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet[1]] == [(t, "s", None) for t in FORMULAS]


def test_xlsx_does_not_hold_a_file_open_for_each_table(trees, save, monkeypatch):
    sheets, open_at_once, write = set(), [], Worksheet.write_string

    def counting(sheet, *arguments):
        sheets.add(sheet)
        open_at_once.append(sum(not other.row_data_fh.closed for other in sheets))
        return write(sheet, *arguments)

    monkeypatch.setattr(Worksheet, "write_string", counting)
    path = save([trees.page(trees.table([f"t{n}"], ["x"]), number=n) for n in range(1, 6)], "xlsx")
    assert max(open_at_once) == 1
    assert [list(sheet.values) for sheet in openpyxl.load_workbook(path)][4] == [("t5",), ("x",)]


def test_a_blank_page_gives_office_files_that_open(trees, save):
    assert list(openpyxl.load_workbook(save([trees.page()], "xlsx")).active.values) == []
    assert [paragraph.text for paragraph in docx.Document(save([trees.page()], "docx")).paragraphs] == [""]
    assert rows_of(save([trees.page()], "csv")) == []


def test_csv_has_the_tables_with_their_zeros(trees, save):
    path = save([*trees.report(), trees.page(trees.table(["é,", 'a"b']), number=4)], "csv")
    assert rows_of(path) == [["Code", "Item", "Price"], ["007", "", "12.50"], [], ["é,", 'a"b']]
    assert path.read_bytes().count(b"\xef\xbb\xbf") == 1


def test_csv_defuses_formulas_but_not_amounts(trees, save):
    (row,) = rows_of(save([trees.page(trees.table([*FORMULAS[:4], "-12.50", "-", "+5%"]))], "csv"))
    assert row == ["'=1+1", "'+SUM(A1)", "'-2+3", "'@cmd", "-12.50", "-", "+5%"]


def test_csv_without_a_table_has_the_lines(trees, save):
    assert rows_of(save([trees.page(trees.block("one line", "=two"))], "csv")) == [["one line"], ["'=two"]]


def test_xlsx_keeps_merged_cells_and_marks_the_header(trees, save):
    sheet = openpyxl.load_workbook(save([trees.article()], "xlsx")).active
    assert sorted(map(str, sheet.merged_cells.ranges)) == ["A1:A2", "B1:C1"]
    assert list(sheet.values) == [("Port", "Ships", None), (None, "In", "Out"), ("Leith", 39, 1204)]
    assert (sheet["B2"].font.b, sheet["B3"].font.b, sheet.freeze_panes) == (True, False, "A3")


@pytest.mark.parametrize(
    ("language", "cells", "value"),
    [("en", ["1,234"], 1234), ("de", ["1,234"], 1.234), ("es", ["1,234"], "1,234"), ("de", ["1,234", "5.5"], 1234)],
)
def test_the_language_tells_the_decimal_mark_where_the_cells_do_not(trees, save, language, cells, value):
    page = trees.page(trees.table(*([text] for text in cells)), language=language)
    assert openpyxl.load_workbook(save([page], "xlsx")).active["A1"].value == value


HEADER, ROPE, TAR, OARS = ["Item", "Cost"], ["Rope", "3,423"], ["Tar", "876"], ["Oars", "12"]


def test_a_table_that_runs_over_pages_is_one_sheet_with_one_header(trees, save):
    foot, note = trees.block("1", y=760, role="footer"), trees.block("Table 2 (continued)", y=20, role="caption")
    pages = [
        trees.page(trees.block("Some words before it"), trees.table(HEADER, ROPE, y=650), foot),
        trees.page(note, trees.table(HEADER, *[TAR] * 15, y=80), number=2),
        trees.page(replace(trees.table(OARS, ["Sum", ""], y=80), spans=((1, 0, 1, 2),), header_rows=1), number=3),
    ]
    book = openpyxl.load_workbook(save(pages, "xlsx"))
    assert book.sheetnames == ["Table 1 (pages 1-3)", "Text"]
    assert [cell.value for cell in book.active["B"]] == ["Cost", 3423, *[876] * 15, 12, None]
    assert list(map(str, book.active.merged_cells.ranges)) == ["A19:B19"]


def test_a_table_that_says_it_is_continued_is_joined_under_a_running_head_and_keeps_another_header(trees, save):
    head = trees.block("APPENDIX A", y=0, role="heading")
    caption = trees.block("Table 2. What the", "ships took on board", "in 1850—Continued", y=40, role="caption")
    first, second = (["Item", "Cost in pounds at Leith"], ["Spare item", "Cost in pounds at Leith"])
    pages = [
        trees.page(head, trees.table(first, ROPE, y=650)),
        trees.page(head, caption, replace(trees.table(second, TAR, y=180), header_rows=1), number=2),
    ]
    book = openpyxl.load_workbook(save(pages, "xlsx"))
    assert [cell.value for cell in book.active["A"]] == ["Item", "Rope", "Spare item", "Tar"]


@pytest.mark.parametrize("change", ["caption", "header", "columns", "ends early", "page between"])
def test_two_tables_stay_two(trees, save, change):
    rows = {"header": [["Wood", "Price"], TAR], "columns": [[*HEADER, "Tax"], [*TAR, "1"]]}.get(change, [HEADER, TAR])
    caption = [trees.block("Table 3. Stores by continent", y=20, role="caption")] * (change == "caption")
    first = trees.page(trees.table(HEADER, ROPE, y=200 if change == "ends early" else 650))
    second = trees.page(*caption, trees.table(*rows, y=80), number=2 + (change == "page between"))
    assert (
        sum(name.startswith("Table") for name in openpyxl.load_workbook(save([first, second], "xlsx")).sheetnames) == 2
    )


def test_a_misread_number_or_a_foreign_table_gets_a_warning(trees, save):
    warnings = []
    table = trees.table(["Item 1", "2019-20", "Stock"], ["a", "12", "1.204"], ["b", "1O4", "876"], ["c", "7", "5"])
    save([trees.page(trees.block("It rose by 1.5 times"), table)], "xlsx", warn=warnings.append)
    assert [text.partition(" stayed")[0] for text in warnings] == [
        "page 1: table 1, column B: 1O4",
        "page 1: table 1, column C: 1.204",
    ]


def test_a_column_that_is_only_partly_numbers_gets_a_warning(trees, save):
    warnings = []
    save([trees.page(trees.table(["1.00"], ["22.90"], *[["3.30 SR"]] * 3))], "xlsx", warn=warnings.append)
    assert len(warnings) == 1 and "column A: 3.30 SR and others stayed text" in warnings[0]
