import numpy as np
from drawing import PROSE, blank, font, paragraph
from inkread.engine.detect.marks import find_marks


def test_a_bullet_a_dash_and_a_digit_are_marks_and_specks_rules_and_corners_are_not(read):
    image, draw = blank(1100, 500)
    paragraph(draw, 100, 50, PROSE)
    lines = read(image).lines
    draw.ellipse((62, 64, 71, 73), 0)
    draw.text((900, 86), "-", 0, font(26))
    draw.text((970, 86), "0", 0, font(26))
    draw.point([(850, 140), (851, 140)], 0)
    draw.line((800, 176, 1050, 176), 0, 2)
    draw.rectangle((820, 208, 1000, 330), 60)
    draw.ellipse((300, 440, 306, 446), 0)  # on no row of text
    for x in range(300, 700, 12):
        draw.line((x, 400, x + 6, 400), 0, 2)
    marks = sorted(find_marks(np.asarray(image), lines), key=lambda mark: mark.track.centre.real)
    assert [(round(mark.track.centre.real, -1), mark.sign) for mark in marks] == [(70, "•"), (900, "-"), (980, "")]


def test_specks_beside_a_paragraph_stay_out_of_its_text(read):
    image, draw = blank(900, 400)
    paragraph(draw, 100, 50, PROSE)
    for x, y in np.random.default_rng(0).uniform((760, 40), (880, 300), (8, 2)).tolist():
        draw.ellipse((x, y, x + 6, y + 5), 0)
    assert read(image).flowing_text == PROSE
