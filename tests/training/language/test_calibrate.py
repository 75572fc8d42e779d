import numpy as np
from inkread.engine.ctc.greedy import Reading
from inkread.engine.decode.confidence import word_confidences
from inkread.engine.tuning import Calibration
from inkread.training.language.calibrate import fit_calibration, right_words


def reading(confidence):
    return Reading("boat", np.zeros(4), np.array([confidence, 1, 1, 1]))


def test_a_word_is_right_if_the_true_line_has_it_in_its_place():
    assert right_words(["the", "boots", "came,", "home"], ["the", "boats", "came", "home."]) == [
        True,
        False,
        True,
        True,
    ]
    assert right_words(["HOME"], ["home"], frozenset({"case"})) == [True]


def test_a_timid_recogniser_is_given_the_confidence_that_it_has_earned():
    earned = {0.2: 50, 0.5: 80, 0.9: 97}
    lines = [
        (reading(c), [], "boat" if i % 100 < n else "boot", frozenset()) for c, n in earned.items() for i in range(500)
    ]
    fitted = fit_calibration(lines)
    for confidence, right in earned.items():
        assert abs(word_confidences(reading(confidence), [], fitted)[0] - right / 100) < 0.03
        assert word_confidences(reading(confidence), [], Calibration()) == [confidence]


def test_of_two_doubtful_words_the_well_spelt_one_is_the_likelier():
    well, badly = [-1.0] * 5, [-1, -1, -8, -6, -1]
    lines = [(reading(0.3), well, "boat" if i % 10 else "boot", frozenset()) for i in range(300)]
    lines += [(reading(0.3), badly, "boot" if i % 10 else "boat", frozenset()) for i in range(300)]
    fitted = fit_calibration(lines)
    assert word_confidences(reading(0.3), well, fitted)[0] > 0.85
    assert word_confidences(reading(0.3), badly, fitted)[0] < 0.15
