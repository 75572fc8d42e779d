"""What is printed beside, within and over a page's words."""

import textwrap

import numpy as np
import pytest
from drawing import OTHER_PROSE, PROSE, blank, font, in_any_script, paragraph, table
from inkread.engine.ctc.greedy import Reading
from inkread.engine.decode.passport import as_laid_down
from PIL import Image, ImageDraw


@pytest.mark.parametrize(("text", "depth"), [(PROSE, 3), (OTHER_PROSE, 2), ("Once t" + PROSE[1:], 3)])
def test_a_drop_capital_begins_its_word(read, text, depth):
    image, draw = blank(900, 420)
    capital, rows = font(28 + 54 * (depth - 1)), textwrap.wrap(text[1:], 46)
    draw.text((60, 80 + 38 * (depth - 1)), text[0], 0, capital, anchor="ls")
    for at, row in enumerate(rows):
        draw.text((60 + (capital.getlength(text[0]) + 6) * (at < depth), 80 + 38 * at), row, 0, font(28), anchor="ls")
    assert read(image).text.split() == text.split()


def test_a_large_number_beside_a_step_is_no_drop_capital(read):
    image, draw = blank(900, 300)
    draw.text((60, 118), "1", 0, font(82), anchor="ls")
    paragraph(draw, 115, 55, OTHER_PROSE[:130], size=28)
    assert read(image).text.split()[:2] == ["1", "Further"]


@pytest.mark.parametrize("dot", [".", ". "])
def test_a_leader_is_no_part_of_the_page_number(read, dot):
    rows, (image, draw) = {"Foreword": "5", "Early years": "18", "The voyage": "63", "Sources": "204"}, blank(900, 320)
    for at, (title, number) in enumerate(rows.items()):
        dots = dot * int((740 - font(28).getlength(title + number)) / font(28).getlength(dot))
        draw.text((60, 50 + 56 * at), title, 0, font(28))
        draw.text((840, 50 + 56 * at), dots + number, 0, font(28), anchor="ra")
    assert read(image).text.split() == " ".join(f"{title} {number}" for title, number in rows.items()).split()


def test_a_decimal_point_that_begins_a_number_stays(read):
    image, draw = blank(700, 260)
    rows = [["Batter", "Average"], ["Wilson", ".312"], ["Garcia", ".287"], ["Brown", ".45"]]
    table(draw, 60, 40, rows, [320, 200], 28)
    assert read(image).text.split() == [cell for row in rows for cell in row]


def test_a_column_of_short_words_does_not_turn_its_page(read):
    image, draw = blank(800, 400)
    rows = [["Sample", "Before", "After"], ["Iron", "0", "1"], ["Copper", "+", "-"], ["Nickel", "0", "-"]]
    table(draw, 60, 40, rows := [*rows, ["Silver", "-", "X"], ["Lead", "-", "+"]], [220] * 3, 28, True, None, True)
    assert [line.split("\t") for line in read(image).text.splitlines()] == rows


def overprinted(words, size, colour, angle, strength):
    image, draw = blank(820, 400)
    paragraph(draw, 60, 50, PROSE)
    layer = Image.new("L", (1200, 1200))
    for y in range(0, 1200, 150):
        for x in range(y % 300 - 200, 1200, 12 * size):
            ImageDraw.Draw(layer).text((x, y), words, 255, font(size))
    cover = np.asarray(layer.rotate(angle, Image.BICUBIC).crop((190, 400, 1010, 800)))[..., None] * (strength / 255)
    return Image.fromarray(
        (np.asarray(image)[..., None] * (1 - cover + cover * np.divide(colour, 255))).astype("uint8")
    )


def test_a_pale_watermark_stays_out_of_the_lines(read):
    page = read(overprinted("Do not copy", 30, (128, 128, 128), 30, 0.45))
    assert page.blocks[0].text.splitlines() == textwrap.wrap(PROSE, 50)


def test_black_text_is_read_through_a_coloured_stamp(read):
    text = read(overprinted("APPROVED", 60, (235, 30, 30), 12, 0.9)).text
    assert sum(row in text for row in textwrap.wrap(PROSE, 50)) >= 6


def test_underscores_at_the_ends_of_names_are_kept(qapp, read):
    code = "import os\nsize_ = _limit + max_size\nif _name == other_:\nreturn self._items"
    assert read(in_any_script(code, size=18, family="monospace")).text.split() == code.split()


@pytest.mark.parametrize(
    ("misread", "printed"),
    [
        ("L8989O2C36UT074O8I22F12O4159<<<<<<<<<<<<<<1O", "L8989O2C36UTO7408122F1204159<<<<<<<<<<<<<<1O"),
        ("P<UT0R0SS<<MAR1A<<<<<<<<<<<<<<<<<<<<<<<<<<<<", "P<UTOROSS<<MARIA<<<<<<<<<<<<<<<<<<<<<<<<<<<<"),
        ("74O8122F12O4159UT0<<<<<<<<<<<6", "7408122F1204159UTO<<<<<<<<<<<6"),
        ("0123456789ABCDEFO123456789ABCD", "0123456789ABCDEFO123456789ABCD"),
    ],
)
def test_a_passport_has_digits_and_letters_in_their_places(misread, printed):
    assert as_laid_down(Reading(misread, np.zeros(len(misread)), np.ones(len(misread)))).text == printed
