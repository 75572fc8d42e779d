from dataclasses import replace

import numpy as np
from inkread.engine.ctc.greedy import Reading
from inkread.engine.detect.rivals import novel, settle
from inkread.engine.detect.tracks import Track
from inkread.engine.recognise.candidates import score
from inkread.engine.tuning import Thresholds


def track(left, right, y=50, height=20):
    return Track(np.array([left, right]) + 1j * y, height)


def test_a_whole_line_replaces_its_pieces_only_if_it_is_worth_more_than_both():
    first, second, below, whole = track(0, 80), track(120, 200), track(0, 200, 80), track(0, 200)
    for own, expected in ((9, {whole, below}), (7, {first, second, below})):
        worths = {first: 4, second: 4, below: 1, whole: own}
        assert set(settle([[first, second, below], [whole]], worths.get)) == expected


def test_pieces_replace_a_whole_line_together_and_new_text_is_always_taken():
    whole, first, second, elsewhere = track(0, 200), track(0, 80), track(120, 200), track(0, 40, 300)
    worths = {whole: 5, first: 3, second: 3, elsewhere: -1}
    assert set(settle([[whole], [first, elsewhere, second]], worths.get)) == {first, second, elsewhere}


def test_a_near_tie_goes_to_the_surer_track():
    sure, clipped = track(0, 200), replace(track(10, 170), probability=0.7)
    worths = {sure: 3, clipped: 3.1}
    assert settle([[sure], [clipped]], worths.get) == settle([[clipped], [sure]], worths.get) == [sure]


def test_a_repeated_track_is_not_read_again():
    longer = track(0, 215)
    assert novel([track(201, 1, 51), longer], [track(0, 200)]) == [longer]


def test_a_sure_letter_adds_to_the_score_and_a_doubtful_one_takes_away():
    def read(text, *confidences):
        return score(Reading(text, np.linspace(0, 1, len(text)), np.array(confidences)), Thresholds())

    assert read("Oon", 0.4, 1, 1) < read("on.", 1, 1, 0.9) < read("on", 1, 1) < read("one", 1, 1, 0.95)
