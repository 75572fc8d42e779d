"""Roles, styles, merged cells and figures, of typeset pages. Each is read from its own text and from its pixels."""

import io
import textwrap

import numpy as np
import pikepdf
import pytest
from drawing import OTHER_PROSE, PROSE
from inkread.engine.geometry import bounds
from inkread.engine.layout.arrange import in_doubtful_blocks, in_sure_runs
from inkread.resources import SAMPLES
from pdfs import add_page

FONTS = {"R": "Times-Roman", "B": "Times-Bold", "I": "Times-Italic", "S": "Helvetica", "C": "Courier"}
both_ways = pytest.mark.parametrize("own", [True, False], ids=["own text", "pixels"])


def text(words, x, y, font="R", size=11):
    """`y` is from the top of an A5 page."""
    return f"BT /{font} {size} Tf {x} {595 - y} Td ({words}) Tj ET "


def prose(words, y, x=45, columns=72):
    return "".join(text(row, x, y + 14 * at) for at, row in enumerate(textwrap.wrap(words, columns)))


def rule(left, top, right, bottom):
    return f"0.6 w {left} {595 - top} m {right} {595 - bottom} l S "


@pytest.fixture
def typeset(reader):
    def typeset(content, own):
        pdf, saved = pikepdf.new(), io.BytesIO()
        fonts = add_page(pdf, content, (420, 595)).Resources.Font
        for name, face in FONTS.items():
            fonts[f"/{name}"] = pikepdf.Dictionary({**fonts.F, "/BaseFont": pikepdf.Name(f"/{face}")})
        pdf.save(saved)
        return reader.read(saved.getvalue(), pdf_text=own).pages[0]

    return typeset


@both_ways
def test_each_part_of_a_report_has_its_role(typeset, own):
    items = ["Bring a warm coat for the crossing", "Pack two lamps and spare oil", "Lock the shed before you leave"]
    content = text("Harbour Board Annual Report", 45, 32, "I", 9) + text("2.1 Landing the catch", 45, 75, "B")
    content += prose(PROSE, 94) + "".join(
        text("•", 55, 176 + 16 * at) + text(item, 70, 176 + 16 * at) for at, item in enumerate(items)
    )
    content += text("2.2 The road north", 45, 242, "B") + prose(OTHER_PROSE, 261) + prose(PROSE, 340)
    content += prose(OTHER_PROSE, 419) + rule(45, 505, 150, 505) + text("4", 45, 514, size=6)
    content += text("See the minutes of the spring meeting, page 12.", 51, 517, size=8.5) + text("17", 205, 565)
    page = typeset(content, own)
    roles = ["header", "heading", "text", *["list_item"] * 3, "heading", "text", "text", "text", "footnote", "footer"]
    assert [block.role for block in page.blocks] == roles
    assert [block.text for block in page.blocks[3:6]] == [f"• {item}" for item in items]
    assert [block.level for block in page.blocks if block.role == "heading"] == [2, 2]
    assert {word.style for word in page.blocks[1].lines[0].words[1:]} == {("bold",)}
    assert {word.style for line in page.blocks[2].lines for word in line.words} == {()}


@both_ways
def test_a_charts_labels_are_no_table_and_no_paragraphs(typeset, own):
    content = prose(PROSE, 60) + rule(90, 150, 90, 290) + rule(90, 290, 360, 290)
    for at, tall in enumerate((60, 95, 40, 120, 80)):
        content += f"q 0.2 0.4 0.7 rg {105 + 51 * at} 305 30 {tall} re f Q "
        content += text(2019 + at, 110 + 51 * at, 303, "S", 9) + text(f"{20 * at}%", 66, 292 - 33 * at, "S", 9)
    page = typeset(content + text("Figure 3. Boats in the harbour by year", 120, 328, size=10) + prose(PROSE, 365), own)
    assert [block.role for block in page.blocks if block.role != "figure_text"] == ["text", "caption", "text"]
    (figure,) = page.figures
    assert [side * 72 / page.dpi for side in bounds(figure.quad)] == pytest.approx([66, 150, 360, 305], abs=10)
    assert all(str(year) in page.text for year in range(2019, 2024))


@both_ways
def test_a_table_keeps_its_header_its_merged_cells_and_its_lone_marks(typeset, own):
    rows = [["Port", "Cod", "Eel", "Cod", "Eel"], ["North quay", "120", "0", "145", "7"]]
    rows += [["Old basin", "0", "-", "38", "0"], ["River mouth", "64", "12", "-", "19"], ["Island", "5", "0", "9", "-"]]
    content = prose(PROSE, 60) + text("Table 2. Landings in tonnes", 45, 150, size=10)
    content += rule(45, 158, 375, 158) + text("Summer", 180, 172, "B") + text("Winter", 304, 172, "B")
    content += rule(150, 177, 250, 177) + rule(270, 177, 370, 177) + rule(45, 196, 375, 196) + rule(45, 268, 375, 268)
    for r, row in enumerate(rows):
        for cell, x in zip(row, (48, 170, 230, 290, 350), strict=True):
            content += text(cell, x - 2.7 * len(cell) * (x > 48), 191 + 18 * r, "R" if r else "B")
    page = typeset(content + prose(OTHER_PROSE, 300), own)
    assert [block.role for block in page.blocks] == ["text", "caption", "table", "text"]
    table = page.blocks[2]
    assert table.rows == [["", "Summer", "", "Winter", ""], *rows]
    assert (table.header_rows, table.spans) == (2, ((0, 1, 1, 2), (0, 3, 1, 2)))


@both_ways
def test_code_is_one_block_with_its_indentation(typeset, own):
    code = [
        "def count(boats):",
        "    total = 0",
        "    for boat in boats:",
        "        total += boat.size",
        "    return total",
    ]
    listing = "".join(text(line, 60, 150 + 13 * at, "C", 10) for at, line in enumerate(code))
    page = typeset(prose(PROSE, 60) + listing + prose(OTHER_PROSE, 235), own)
    assert [block.role for block in page.blocks] == ["text", "code", "text"]
    assert page.blocks[1].text == "\n".join(code)


@both_ways
def test_a_paragraph_carries_on_in_the_next_column(typeset, own):
    rows = textwrap.wrap(f"{PROSE} {OTHER_PROSE} {PROSE}", 34)
    content = "".join(text(row, 40 + 180 * (at // 16), 60 + 14 * (at % 16)) for at, row in enumerate(rows))
    assert [(block.role, block.continues) for block in typeset(content, own).blocks] == [
        ("text", False),
        ("text", True),
    ]


def test_a_fonts_name_gives_the_style_and_a_raised_digit_stays_raised(typeset):
    content = (
        "BT /R 11 Tf 45 500 Td (About 10) Tj /R 7 Tf 4 Ts (3) Tj 0 Ts /I 11 Tf ( small) Tj /C 11 Tf ( boats) Tj ET"
    )
    found = [(word.text, word.style) for word in typeset(content, True).lines[0].words]
    assert found == [("About", ()), ("10³", ()), ("small", ("italic",)), ("boats", ("monospace",))]


@pytest.mark.parametrize(
    ("logits", "lines", "styled"),
    [
        ([3, 0.2, 1, 3], [0, 0, 0, 0], [1, 1, 1, 1]),
        ([1, 3, -2, 1], [0, 0, 0, 0], [1, 1, 0, 0]),
        ([-3, 3, 1, 1], [0, 0, 1, 1], [0, 1, 0, 0]),
        ([1, 1], [0, 0], [0, 0]),
    ],
)
def test_a_style_does_not_flicker_along_a_line(logits, lines, styled):
    assert in_sure_runs(np.array(logits), np.array(lines)).tolist() == styled


def test_a_note_written_on_a_printed_page_is_not_italic_in_patches(reader):
    blocks = reader.read(SAMPLES / "letter.png").pages[0].blocks
    heading, note = ({word.style for line in blocks[at].lines for word in line.words} for at in (0, -1))
    assert blocks[-1].text.startswith("Remember")
    assert (heading, note) == ({("bold",)}, {()})


def test_only_a_long_block_that_is_mostly_in_doubt_loses_its_italics():
    doubtful, plain_with_a_title, short = [3, 2, 0, -1] * 2, [-8, -7, 2, 2, 2, -6, -9, -9], [2, 2]
    found = in_doubtful_blocks(np.array(doubtful + plain_with_a_title + short), np.repeat([4, 0, 2], [8, 8, 2]))
    assert found.tolist() == [True] * 8 + [False] * 10
