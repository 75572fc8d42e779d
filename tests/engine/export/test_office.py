import csv

import docx
import openpyxl
from xlsxwriter.worksheet import Worksheet

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "{=A1}", "<r><t>x</t></r>", "http://example.invalid"]


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_docx_has_headings_flowing_paragraphs_tables_and_pages(trees, save):
    document = docx.Document(save(trees.report(), "docx"))
    heading, paragraph, blank, last = document.paragraphs
    assert (heading.text, heading.style.name) == ("Café <b>&", "Heading 1")
    assert paragraph.text == 'A long line of information "quoted" here'
    assert [[cell.text for cell in row.cells] for row in document.tables[0].rows][1] == ["007", "", "12.50"]
    assert blank.paragraph_format.page_break_before and last.paragraph_format.page_break_before


def test_docx_keeps_an_address_in_lines_and_two_tables_apart(trees, save):
    address = trees.block("Ann Lee", "12 Long Meadow Avenue North", y=40)
    page = trees.page(address, trees.table(["a", "b"]), trees.table(["c", "d"], y=600))
    document = docx.Document(save([page], "docx"))
    assert document.paragraphs[0].text == "Ann Lee\n12 Long Meadow Avenue North"
    assert [type(part).__name__ for part in document.iter_inner_content()] == ["Paragraph", "Table"] * 2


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
    assert docx.Document(save([trees.page()], "docx")).paragraphs == []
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
