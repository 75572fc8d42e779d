"""Reading order and paragraphs, from lines whose places are given."""

import cmath
import textwrap

import numpy as np
import pytest
from drawing import OTHER_PROSE, PROSE
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine import Block, Line, Word
from inkread.engine.geometry import to_quad
from inkread.engine.layout.arrange import arrange

THIRD = (
    "Every autumn the council meets in the old hall and decides how the money from the fair should be spent on roads."
)


def line(text, x, y, height=20, turn=1):
    """Each character is half as wide as the line is high."""

    def quad(start, end):
        left, right = x + start * height / 2, x + end * height / 2
        return to_quad(
            turn * np.array([left + y * 1j, right + y * 1j, right + (y + height) * 1j, left + (y + height) * 1j])
        )

    starts = np.cumsum([0, *(len(word) + 1 for word in text.split())])
    return Line(
        tuple(Word(w, 1, quad(s, s + len(w))) for w, s in zip(text.split(), starts, strict=False)),
        1,
        quad(0, len(text)),
    )


def column(text, x, y, width=40, height=20, turn=1):
    return [line(row, x, y + 1.3 * height * i, height, turn) for i, row in enumerate(textwrap.wrap(text, width))]


def flowing(lines):
    return [block.flowing_text for block in arrange(lines[::-1])]


@pytest.mark.parametrize("turn", [1, 1j, -1, cmath.rect(1, 0.1)])
def test_a_heading_over_two_columns_and_a_footer(turn):
    lines = [line("News from the coast", 200, 0, 44, turn), *column(PROSE, 0, 70, turn=turn)]
    lines += [*column(OTHER_PROSE, 430, 70, turn=turn), line("Printed for the harbour council", 260, 330, turn=turn)]
    assert flowing(lines) == ["News from the coast", PROSE, OTHER_PROSE, "Printed for the harbour council"]
    assert [block.kind for block in arrange(lines)] == ["heading", "paragraph", "paragraph", "paragraph"]


def test_three_narrow_columns():
    assert flowing(column(PROSE, 0, 0, 26) + column(OTHER_PROSE, 285, 0, 26) + column(THIRD, 570, 0, 26)) == [
        PROSE,
        OTHER_PROSE,
        THIRD,
    ]


def test_a_wide_paragraph_parts_the_columns_above_from_those_below():
    lines = column(PROSE, 0, 0) + column(OTHER_PROSE, 430, 0) + column(THIRD, 0, 270, 82)
    lines += column(OTHER_PROSE, 0, 360) + column(PROSE, 430, 360)
    assert flowing(lines) == [PROSE, OTHER_PROSE, THIRD, OTHER_PROSE, PROSE]


def test_a_running_head_comes_before_both_columns():
    lines = [line("Harbour notes", 0, 0), line("17", 810, 0), *column(PROSE, 0, 80), *column(OTHER_PROSE, 430, 80)]
    assert flowing(lines) == ["Harbour notes 17", PROSE, OTHER_PROSE]


def test_a_caption_stays_in_its_column():
    lines = column(PROSE, 0, 0) + column(THIRD, 0, 260) + [line("Figure 1. The old bridge", 500, 130, 16)]
    assert flowing(lines + column(OTHER_PROSE, 430, 182)) == [PROSE, THIRD, "Figure 1. The old bridge", OTHER_PROSE]


def test_a_sidebar_is_not_mixed_into_the_text():
    names = ["Contacts", "Harbour office", "Open daily", "Telephone 2748", "Closed in May", "Tickets"]
    lines = column(f"{PROSE} {OTHER_PROSE}", 0, 0, 60) + [
        line(name, 660, 10 + 37 * i, 16) for i, name in enumerate(names)
    ]
    first, *rest = flowing(lines)
    assert first == f"{PROSE} {OTHER_PROSE}" and " ".join(rest) == " ".join(names)


def test_a_table_beside_a_column_of_text():
    rows = [[f"Item {i}", f"{i}.50", f"{i}.75"] for i in range(12)]
    cells = [
        line(cell, x, 19 * i, 16) for i, row in enumerate(rows) for cell, x in zip(row, (0, 150, 250), strict=True)
    ]
    table, text = arrange(cells + column(PROSE, 360, 5))
    assert (table.rows, text.flowing_text) == (rows, PROSE)


def test_a_receipts_item_and_price_stay_on_one_row():
    items = [
        ("Fresh bread with seeds on top", "2.40"),
        ("Orange juice one litre bottle", "1.95"),
        ("Butter", "3.10"),
        ("TOTAL", "7.45"),
    ]
    lines = [line("CORNER SHOP", 150, 0), line("Thank you for coming", 100, 190)]
    for i, (item, price) in enumerate(items):
        lines += [line(item, 0, 50 + 28 * i), line(price, 400, 53 + 28 * i)]
    assert [row.text for block in arrange(lines) for row in block.lines] == [
        "CORNER SHOP",
        *map(" ".join, items),
        "Thank you for coming",
    ]


def test_an_indent_starts_a_paragraph():
    first = column(PROSE, 0, 0)
    rows = textwrap.wrap(OTHER_PROSE, 40, initial_indent="   ")
    second = [line(row.strip(), 30 * (i == 0), 26 * (len(first) + i)) for i, row in enumerate(rows)]
    assert flowing(first + second) == [PROSE, OTHER_PROSE]


@pytest.mark.parametrize(
    ("rows", "text"),
    [
        (["the har-", "bour wall"], "the harbour wall"),
        (["an Anglo-", "Saxon king"], "an Anglo-Saxon king"),
        (["a well-", "known dog"], "a well-known dog"),
        (["peut-", "être demain"], "peut-être demain"),
        (["every eve-", "ning"], "every evening"),
        (["pages 12-", "15 only"], "pages 12-15 only"),
        (["and then -", "nothing"], "and then - nothing"),
        (["THE HAR-", "BOUR"], "THE HARBOUR"),
        (["dé¬", "jà vu"], "déjà vu"),
    ],
)
def test_flowing_text_rejoins_hyphenated_words(rows, text):
    lines = tuple(line(row, 0, 26 * i) for i, row in enumerate(rows))
    block = Block(lines, lines[0].quad)
    assert (block.flowing_text, block.text) == (text, "\n".join(rows))


@given(
    st.lists(
        st.tuples(
            st.integers(1, 9),
            st.integers(0, 600),
            st.integers(0, 400),
            st.integers(8, 40),
            st.sampled_from([1, 1, 1, 1j]),
        ),
        max_size=40,
    )
)
def test_no_arrangement_loses_or_repeats_a_word(places):
    lines = [line(" ".join(f"w{i}x{j}" for j in range(count)), *place) for i, (count, *place) in enumerate(places)]
    found = " ".join(block.text for block in arrange(lines)).split()
    assert sorted(found) == sorted(word.text for each in lines for word in each.words)


def test_a_table_goes_on_over_a_subheading_and_a_wrapped_cell():
    rows = [["Tea", "Kept in the dry and"], ["", "away from heat"], ["Salt", "Coarse"], ["Things from the garden", ""]]
    rows += [["Beans", "Dried"], ["Peas", "Fresh"]]
    cells = [line(c, x, 26 * i) for i, row in enumerate(rows) for c, x in zip(row, (0, 150), strict=True) if c]
    (table,) = arrange(cells)
    assert table.rows == [["Tea", "Kept in the dry and away from heat"], *rows[2:]]


def test_a_currency_sign_belongs_to_the_amount_on_its_right():
    cells = [("Cash", 0, 0), ("$", 200, 0), ("48,677", 260, 0), ("$", 340, 0), ("4,065", 410, 0)]
    cells += [
        ("Loans", 0, 26),
        ("14,020", 260, 26),
        ("3,723", 410, 26),
        ("Other", 0, 52),
        ("630", 290, 52),
        ("175", 430, 52),
    ]
    (table,) = arrange([line(*cell) for cell in cells])
    assert table.rows == [["Cash", "$ 48,677", "$ 4,065"], ["Loans", "14,020", "3,723"], ["Other", "630", "175"]]
