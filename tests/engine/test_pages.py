"""Kinds of page, read by the bundled model."""

import cmath
import math

import cv2
import numpy as np
import pytest
from drawing import OTHER_PROSE, PROSE, blank, error_rate, font, line_image, paragraph, prose_page, words
from inkread.engine.geometry import bounds, direction_of
from inkread.resources import SAMPLES
from inkread.training.synth.pen import Pen
from inkread.training.synth.rng import Rng
from inkread.training.synth.sheet import Sheet, straight
from PIL import Image


def test_the_sample_with_columns_a_table_and_handwriting(reader):
    (page,) = reader.read(SAMPLES / "letter.png").pages
    assert [block.kind for block in page.blocks] == ["heading", "paragraph", "paragraph", "table", "paragraph"]
    assert page.blocks[1].flowing_text.startswith("The first frost came late this year, so the beans stayed")
    assert "café" in page.blocks[2].text
    assert page.blocks[3].rows[3] == ["Lemon thyme", "May", "12", "€26.40"]
    assert (
        error_rate("Remember to water the young plants and to close the gate in the evening.", page.blocks[4].text)
        < 0.06
    )


def test_word_boxes_hold_their_ink(read):
    image, draw = blank(900, 200)
    placed, x = [], 50
    for word in ["Several", "of", "the", "boats,", "120", "in", "total"]:
        draw.text((x, 80), word, 0, font(34))
        placed.append(draw.textbbox((x, 80), word, font(34)))
        x = placed[-1][2] + 13
    (line,) = read(image).lines
    for word, (left, top, right, bottom) in zip(line.words, placed, strict=True):
        box = bounds(word.quad)
        assert box[0] == pytest.approx(left, abs=5) and box[2] == pytest.approx(right, abs=5)
        assert box[1] - 4 <= top and bottom <= box[3] + 4 and box[3] - box[1] < 45
        assert 0.5 < word.confidence <= 1


def test_a_smudged_word_is_the_least_confident(read):
    image = np.array(line_image("The harbour was quiet when", 40, margin=30))
    image[:, 115:240] = cv2.GaussianBlur(image, (0, 0), 5)[:, 115:240]
    first, smudged, *rest = read(Image.fromarray(image), line=True).lines[0].words
    assert smudged.confidence < min(word.confidence for word in (first, *rest[-3:])) - 0.1


@pytest.mark.parametrize("degrees", [0, 90, 180, 270, 3, -12, 33, 187])
def test_turned_and_skewed_pages(read, degrees):
    page = read(prose_page().rotate(degrees, Image.Resampling.BICUBIC, expand=True, fillcolor=255))
    assert error_rate(PROSE, page.text) < 0.005
    for line in page.lines[:-1]:  # a quad starts at the text's top left, however the page lies
        assert abs(cmath.phase(direction_of(line.quad) * cmath.rect(1, math.radians(degrees)))) < 0.02


def test_a_level_page_stays_level(read):
    assert {line.quad[0][1] - line.quad[1][1] for line in read(prose_page()).lines} == {0}


def test_a_page_photographed_at_an_angle(read):
    corners = np.float32([[0, 0], [820, 0], [820, 400], [0, 400]])
    matrix = cv2.getPerspectiveTransform(corners, np.float32([[190, 90], [900, 150], [990, 610], [70, 520]]))
    photo = cv2.warpPerspective(np.asarray(prose_page()), matrix, (1050, 700), borderValue=70)
    assert error_rate(PROSE, read(Image.fromarray(np.uint8(photo * np.linspace(0.55, 0.95, 1050)))).text) < 0.01


@pytest.mark.parametrize("degrees", [90, 270])
def test_a_vertical_label_beside_level_text(read, degrees):
    image = prose_page()
    image.paste(line_image("Rainfall per month", 26).rotate(degrees, expand=True), (760, 70))
    assert "Rainfall per month" in [line.text for line in read(image).lines]


def test_a_curved_sign(read):
    strip = np.asarray(line_image("HARBOUR MARKET", 60, margin=20))
    y, x = np.mgrid[:420, :700].astype(np.float32)
    x, y = x - 350, y - 440
    source = np.arctan2(x, -y) * 330 + strip.shape[1] / 2, 330 - np.hypot(x, y) + strip.shape[0] / 2
    assert (
        words(read(Image.fromarray(cv2.remap(strip, *source, cv2.INTER_LINEAR, borderValue=255))).text)
        == "HARBOUR MARKET"
    )


@pytest.mark.parametrize("degrees", [-38, 35])
def test_a_cropped_word_that_is_steeply_tilted(read, degrees):
    word = line_image("HARBOUR", 60, margin=6).rotate(degrees, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    (line,) = read(word, line=True).lines
    assert line.text == "HARBOUR"
    assert cmath.phase(direction_of(line.quad)) == pytest.approx(-math.radians(degrees), abs=0.15)


def test_light_text_on_dark_beside_ordinary_text(read):
    image, draw = blank(820, 700)
    y = paragraph(draw, 60, 30, PROSE)
    draw.rectangle((30, y + 20, 790, 690), 30)
    paragraph(draw, 60, y + 50, OTHER_PROSE, ink=240)
    assert error_rate(f"{PROSE} {OTHER_PROSE}", read(image).text) < 0.005


def test_ten_pixel_screen_text(read):
    image, draw = blank(1280, 720)
    paragraph(draw, 300, 200, PROSE, 70, size=10)
    assert error_rate(PROSE, read(image).text) < 0.03


@pytest.mark.parametrize(("text", "size"), [("SALE", 900), ("Harbour", 300), ("7", 40), ("3", 400), ("12", 14)])
def test_text_that_fills_the_image(read, text, size):
    assert read(line_image(text, size, margin=size // 8 + 2)).text == text


def test_large_and_small_lettering_side_by_side_are_both_read(read):
    image, draw = blank(580, 410)
    draw.text((90, 300), "HFP", 0, font(125), anchor="ls")
    draw.text((365, 300), "MARKET", 0, font(44), anchor="ls")
    assert words(read(image).text) == "HFP MARKET"


def test_the_grain_of_a_board_is_not_another_script(read):
    image, draw = blank(960, 1280, ground=170)
    draw.text((330, 560), "Floor", 20, font(120))
    pixels = np.array(image)
    for top in range(100, 1200, 220):
        pixels[top : top + 16, :250] = 170 + 45 * Rng(top).field(16, 250, 8, 3).clip(-2, 1.8)
    page = read(Image.fromarray(pixels))
    assert (page.text, page.warnings) == ("Floor", ())


def test_a_lone_digit_on_a_page(read):
    image, draw = blank(1240, 1750)
    draw.text((600, 1600), "4", 0, font(28))
    assert read(image).text == "4"


def test_a_very_tall_screenshot(read):
    image, draw = blank(500, 34_000)
    expected = [f"Message number {n} was sent" for n in range(200, 234)]
    for i, text in enumerate(expected):
        draw.text((30, 400 + i * 1000), text, 0, font(18))
    assert [line.text for line in read(image).lines] == expected


def test_a_very_wide_strip(read):
    text = " ".join([PROSE] * 10)
    assert error_rate(text, read(line_image(text, 26, margin=20)).text) < 0.005


def test_spaced_groups_of_digits(read):
    assert read(line_image("DE89 3704 0044 0532 0130 00", margin=40)).text == "DE89 3704 0044 0532 0130 00"


def test_dot_leaders_keep_a_title_with_its_page_number(read):
    image, draw = blank(900, 300)
    entries = [("The harbour", "12"), ("Boats and nets", "35"), ("The road north", "108")]
    for i, (title, number) in enumerate(entries):
        dots = "." * int((720 - font(26).getlength(title)) / font(26).getlength("."))
        draw.text((50, 60 + 50 * i), f"{title} {dots}", 0, font(26))
        draw.text((850, 60 + 50 * i), number, 0, font(26), anchor="ra")
    assert [words(line.text.replace(".", "")) for line in read(image).lines] == [" ".join(entry) for entry in entries]


def test_handwriting(read):
    rng, sheet = Rng(5), Sheet(330, 1100)
    pen, lines = Pen(rng), ["we went down to the water", "and waited for the boats", "until the evening came"]
    for i, text in enumerate(lines):
        sheet.put(*straight(pen.write(rng, text), 56)[:2], 40, 10 + 80 * i)
    page = read(Image.fromarray(255 - sheet.ink))
    assert len(page.lines) == 3 and error_rate(" ".join(lines), page.text) < 0.1


def _noise():
    return Image.fromarray(np.random.default_rng(1).normal(225, 6, (900, 700)).clip(0, 255).astype(np.uint8))


def _rules():
    image, draw = blank(700, 900)
    for y in range(60, 900, 40):
        draw.line((30, y, 670, y), 90, 2)
    draw.rectangle((20, 20, 680, 880), outline=0, width=3)
    return image


@pytest.mark.parametrize(
    "make", [lambda: blank()[0], lambda: blank(ground=0)[0], lambda: blank(1, 1)[0], _noise, _rules]
)
def test_a_page_without_text_gives_nothing(read, make):
    page = read(make())
    assert (page.text, page.warnings) == ("", ())


def test_another_script_gives_a_warning_and_no_nonsense(read):
    """Square letters like Hebrew's, drawn by strokes, since Pillow's font has none."""
    shapes = [
        "00 80 88",
        "00 60 68 98 08",
        "00 80 88 08 00",
        "00 80 88,03 08",
        "00 08 88 80,40 45 05",
        "30 50 58",
        "00 80 88 08",
    ]
    image, draw = blank(900, 330)
    rng = Rng(2)
    for y in range(40, 290, 50):
        x = 40
        while x < 820:
            for stroke in rng.choice(shapes).split(","):
                draw.line([(x + 1.7 * int(p[0]), y + 2.2 * int(p[1])) for p in stroke.split()], 0, 3, "curve")
            x += 20 + 12 * rng.chance(0.22)
    page = read(image)
    assert page.text == "" and "script" in page.warnings[0]
