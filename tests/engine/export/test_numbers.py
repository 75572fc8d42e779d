import openpyxl
import pytest
from drawing import blank, table
from hypothesis import given
from hypothesis import strategies as st
from inkread.app.cli import main
from inkread.engine.export.numbers import convert, evidence, parse


@pytest.mark.parametrize(
    ("text", "mark", "value", "pattern"),
    [
        ("3,423", "point", 3423, "#,##0"),
        ("3,423", "comma", 3.423, "0.000"),
        ("1 234,50 €", "comma", 1234.5, '#,##0.00" €"'),
        ("1'234.50", "point", 1234.5, "#,##0.00"),
        ("₹12,34,567", "point", 1234567, '"₹"#,##0'),
        ("$ 178", "point", 178, '"$ "0'),
        ("-$5", "point", -5, '"$"0'),
        ("(1,200)", "point", -1200, '#,##0;"("#,##0")"'),
        ("$(12.5)", "point", -12.5, '"$"0.0;"$""("0.0")"'),
        ("12.50-", "point", -12.5, '0.00;0.00"-"'),
        ("16.7%", "point", 0.167, "0.0%"),
        ("+2,5 %", "comma", 0.025, '"+"0.0 %;-0.0 %'),
        (".05", "point", 0.05, "#.00"),
        ("5.3**", "point", 5.3, '0.0"**"'),
        ("*–0.5", "point", -0.5, '"*"0.0;"*""–"0.0'),
        ("—1,826", "point", -1826, '#,##0;"—"#,##0'),
        ("RM 3.30", "point", 3.3, '"RM "0.00'),
        ("-1.250,00 EUR", "comma", -1250, '#,##0.00" EUR"'),
        ("R$ 9,90", "comma", 9.9, '"R$ "0.00'),
        ("45 kr.", "comma", 45, '0" kr."'),
        ("$0.44M", "point", 440_000, '"$"0.00,,"M"'),
        ("10,000 (1)", "point", 10_000, '#,##0" (1)"'),
        ("110²", "point", 110, '0"²"'),
        ("1.793E-06", "point", 1.793e-6, "0.000E+00"),
    ],
)
def test_a_number_keeps_its_look(text, mark, value, pattern):
    assert parse(text, mark) == (value, pattern)


@pytest.mark.parametrize(
    "text",
    [
        "007",
        "1.2.3",
        "12.03.2024",
        "+44 207 946",
        "1990-",
        "5-7",
        "(5",
        "5)",
        "--5",
        "$5%",
        ".",
        "1,23,4",
        "5.",
        "12 34",
        "5 m",
        "300K",
        "10²",
        "38 (24.7%)",
        "ABC 123",
    ],
)
def test_what_only_looks_like_one_is_none(text):
    assert parse(text, "point") is parse(text, "comma") is None


@given(st.integers(-(10**11), 10**11))
def test_amounts_come_back_in_both_conventions(cents):
    text = f"{cents / 100:,.2f}"
    assert parse(text, "point").value == parse(text.translate(str.maketrans(".,", ",.")), "comma").value == cents / 100


def values(column, choice="auto", *around):
    numbers, doubts = convert(column, choice, map(evidence, around))
    return [number and number.value for number in numbers], doubts


def test_the_nearest_evidence_decides():
    assert values(["1,234", "12.5"], "auto", ["7,5"]) == ([1234, 12.5], [])
    assert values(["1,234", "Total"], "auto", ["7,5"], ["7.5"]) == ([1.234, None], [])
    assert values(["1,234"], "auto", [], ["7.5"]) == ([1234], [])
    assert values(["3,423", "$ 178", "876"]) == ([3423, 178, 876], [])
    assert values(["3.423", "876"]) == ([3423, 876], [])


def test_what_stays_in_doubt_is_text_and_is_reported():
    assert values(["1.234", "12"]) == ([None, 12], ["1.234"])
    assert values(["1,234", "7"], "auto", ["7,5", "7.5"]) == ([None, 7], ["1,234"])
    assert values(["1.5"] * 9 + ["12,50"]) == ([1.5] * 9 + [None], ["12,50"])


def test_the_user_can_say():
    assert [values(["1.234"], choice)[0] for choice in ("point", "comma", "text")] == [[1.234], [1234], [None]]


def test_codes_years_and_footnote_numbers_stay_text():
    assert values(["02134", "10115", "7"]) == ([None, None, 7], [])
    assert values(["(1)", "(2019)", "40"]) == ([None, None, 40], [])
    assert values(["+44", "+1"]) == ([None, None], []) and values(["+44", "-2"]) == ([44, -2], [])
    assert values(["(1)", "(35)", "40"]) == ([-1, -35, 40], [])


def test_a_deviation_in_brackets_is_no_note():
    assert values(["38 (2)", "41 (2.5)"]) == ([None, None], []) and values(["38 (2)", "41"]) == ([38, 41], [])


def test_from_a_page_to_a_workbook(reader, tmp_path, capsys):
    image, draw = blank(620, 300)
    table(draw, 30, 30, [["Item", "Weight"], ["Rope", "2.375"], ["Chain", "4.825"]], [280, 280], 30, ruled=True)
    image.save(tmp_path / "a.png")

    def weights(*options):
        assert main(["read", str(tmp_path / "a.png"), "--format", "xlsx", "-o", str(tmp_path / "out"), *options]) == 0
        return [cell.value for cell in openpyxl.load_workbook(tmp_path / "out/a.xlsx").active["B"][1:]]

    assert weights() == ["2.375", "4.825"] and "page 1: table 1, column B: 2.375" in capsys.readouterr().err
    assert weights("--numbers", "comma") == [2375, 4825] and capsys.readouterr().err == ""
    reader.read(image).save(tmp_path / "b.xlsx", numbers="point")
    assert openpyxl.load_workbook(tmp_path / "b.xlsx").active["B2"].value == 2.375
