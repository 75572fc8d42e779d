"""Which lines count as being in another script."""

from dataclasses import dataclass

import numpy as np
import pytest
from drawing import PROSE, blank, in_any_script, paragraph, words
from inkread.engine.alphabet import UNKNOWN
from inkread.engine.ctc.greedy import Reading
from inkread.engine.recognise import filtering
from inkread.engine.recognise.filtering import FOREIGN_WARNING
from inkread.engine.tuning import Thresholds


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


def test_no_line_of_text_is_left_out_without_a_warning():
    smudged = [line("The boats ?ame ho?e be?ore dawn", 0.8)]
    assert without_foreign(smudged) == (smudged, ())


def test_it_is_left_out_beside_another_script_or_where_such_lines_are_common():
    assert without_foreign([*PLAIN, WORN, line("???? ?????", 0.9)]) == (PLAIN, (FOREIGN_WARNING,))
    assert without_foreign([PLAIN[0], WORN]) == (PLAIN[:1], (FOREIGN_WARNING,))


@pytest.mark.parametrize(
    "text",
    [
        "Նավահանգիստը լուռ էր, երբ նավակները վերադարձան,\nև մարդիկ հավաքվեցին քարե աստիճանների վրա",
        "ნავსადგური მშვიდი იყო, როცა ნავები დაბრუნდნენ,\nდა ხალხი ქვის კიბეებზე შეიკრიბა",
    ],
    ids=["Armenian", "Georgian"],
)
@pytest.mark.parametrize("ours", ["", PROSE], ids=["alone", "above ours"])
def test_a_page_in_another_script_gives_a_warning_and_only_our_text(qapp, read, text, ours):
    image, draw = blank(820, 520)
    paragraph(draw, 60, 180, ours)
    page = read(in_any_script(text, image))
    assert (words(page.text), page.warnings) == (ours, (FOREIGN_WARNING,))
