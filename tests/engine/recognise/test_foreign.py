"""Which lines count as being in another script."""

from inkread.engine.alphabet import UNKNOWN
from inkread.engine.document import Line, Word
from inkread.engine.recognise.credence import FOREIGN_WARNING, without_foreign

QUAD = ((0, 0), (9, 0), (9, 9), (0, 9))


def line(text, confidence):
    words = (Word(text=word, confidence=confidence, quad=QUAD) for word in text.replace("?", UNKNOWN).split())
    return Line(tuple(words), confidence, QUAD)


PLAIN = [line(f"The harbour was quiet at {hour}", 0.99) for hour in range(8)]
WORN = line("T?? BOATS ?A?E HO?E BEFORE DAWN", 0.8)


def test_a_line_of_worn_type_among_plain_ones_is_kept():
    assert without_foreign([*PLAIN, WORN]) == ([*PLAIN, WORN], ())


def test_a_stray_unknown_character_does_not_count_against_it():
    assert without_foreign([*PLAIN, WORN, line("?", 0.9)]) == ([*PLAIN, WORN], ())


def test_it_is_left_out_beside_another_script_or_where_such_lines_are_common():
    assert without_foreign([*PLAIN, WORN, line("???? ?????", 0.9)]) == (PLAIN, (FOREIGN_WARNING,))
    assert without_foreign([PLAIN[0], WORN]) == (PLAIN[:1], (FOREIGN_WARNING,))
