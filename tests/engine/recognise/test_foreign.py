"""Which lines count as being in another script."""

from dataclasses import dataclass

import numpy as np
import pytest
from drawing import PROSE, blank, paragraph, words
from inkread.engine.alphabet import UNKNOWN
from inkread.engine.ctc.greedy import Reading
from inkread.engine.recognise import filtering
from inkread.engine.recognise.filtering import FOREIGN_WARNING
from inkread.engine.tuning import Thresholds
from PIL import ImageQt
from PySide6.QtGui import QPainter


def line(text, confidence):
    return Read(Reading(text.replace("?", UNKNOWN), np.zeros(len(text)), np.full(len(text), confidence)))


@dataclass(eq=False)
class Read:
    reading: Reading


def without_foreign(lines):
    return filtering.without_foreign(lines, Thresholds())


PLAIN = [line(f"The harbour was quiet at {hour}", 0.99) for hour in range(8)]
WORN = line("T?? BOATS ?A?E HO?E BEFORE DAWN", 0.8)


def test_a_line_of_worn_type_among_plain_ones_is_kept():
    assert without_foreign([*PLAIN, WORN]) == ([*PLAIN, WORN], ())


def test_a_stray_unknown_character_does_not_count_against_it():
    assert without_foreign([*PLAIN, WORN, line("?", 0.9)]) == ([*PLAIN, WORN], ())


def test_it_is_left_out_beside_another_script_or_where_such_lines_are_common():
    assert without_foreign([*PLAIN, WORN, line("???? ?????", 0.9)]) == (PLAIN, (FOREIGN_WARNING,))
    assert without_foreign([PLAIN[0], WORN]) == (PLAIN[:1], (FOREIGN_WARNING,))


@pytest.mark.parametrize(
    "text",
    [
        "Το λιμάνι ήταν ήσυχο όταν γύρισαν οι βάρκες\nκαι οι άνθρωποι μαζεύτηκαν στα πέτρινα σκαλιά",
        "В гавани было тихо, когда лодки вернулись домой,\nи люди собрались на каменных ступенях",
    ],
    ids=["Greek", "Cyrillic"],
)
@pytest.mark.parametrize("ours", ["", PROSE], ids=["alone", "above ours"])
def test_a_page_in_another_script_gives_a_warning_and_only_our_text(qapp, read, text, ours):
    image, draw = blank(820, 520)
    paragraph(draw, 60, 180, ours)
    canvas = ImageQt.ImageQt(image.convert("RGB"))
    with QPainter(canvas) as painter:  # Pillow's font has no other script, so Qt finds one of the system's
        face = painter.font()
        face.setPixelSize(26)
        painter.setFont(face)
        painter.drawText(60, 40, 740, 120, 0, text)
    page = read(ImageQt.fromqimage(canvas))
    assert (words(page.text), page.warnings) == (ours, (FOREIGN_WARNING,))
