import numpy as np
import pytest
from drawing import line_image
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine.ctc.greedy import decode_greedy
from inkread.engine.recognise.prepare import prepare_line

ALPHABET = " ab"


def frames(path, sureness=12.0):
    return sureness * np.eye(4, dtype=np.float32)[[("-" + ALPHABET).index(c) for c in path]]


@pytest.mark.parametrize(
    ("path", "text"), [("aa-ab", "aab"), ("---", ""), (" a - -b  ", "a b"), (" - ", ""), ("a", "a"), ("-b-", "b")]
)
def test_repeats_blanks_and_spare_spaces_go(path, text):
    assert decode_greedy(frames(path), ALPHABET).text == text


@given(st.text("- ab", min_size=1, max_size=30))
def test_each_character_has_a_position_and_a_confidence(path):
    reading = decode_greedy(frames(path), ALPHABET)
    assert len(reading.text) == len(reading.positions) == len(reading.confidences)
    assert np.all(np.diff(reading.positions) > 0) and np.all(reading.confidences > 0.99)
    assert all(
        path[int(position * len(path))] == c for c, position in zip(reading.text, reading.positions, strict=True)
    )


def test_a_close_rival_lowers_the_confidence():
    logits = frames("-a-b-")
    logits[1, 3] = 11.9
    assert decode_greedy(logits, ALPHABET).confidences == pytest.approx([0.52, 1], abs=0.01)


def test_light_on_dark_is_prepared_like_dark_on_light():
    crop = np.asarray(line_image("Harbour"))
    line = prepare_line(crop, 32, 128)
    assert line.shape == (32, 128) and line.dtype == np.float32 and line.max() > -line.min()
    assert np.allclose(line, prepare_line(255 - crop, 32, 128), atol=0.03)


def test_colours_of_equal_brightness_keep_their_contrast(read):
    image = line_image("Harbour 27", ink=(255, 0, 0), ground=(0, 130, 0), mode="RGB")
    assert np.ptp(np.asarray(image.convert("L"))) < 3
    assert read(image, line=True).text == "Harbour 27"


@pytest.mark.parametrize(
    ("path", "frame", "rival", "doubted"),
    [
        ("-a----b-", 3, "b", [0]),
        ("-a----b-", 5, " ", [1]),
        ("-a----b-", 3, "a", [0]),  # a double letter
        ("-a----b-", 2, "a", []),  # the same letter, in two frames
        ("-a- --b-", 5, " ", []),  # a wide space
        ("---a-b--", 0, " ", []),
        ("-a- --b-", 4, "a", [2]),
    ],
)
def test_a_character_that_was_nearly_read_puts_the_nearest_letter_in_doubt(path, frame, rival, doubted):
    logits = frames(path)
    logits[frame, ALPHABET.index(rival) + 1] = 11.5
    assert np.flatnonzero(decode_greedy(logits, ALPHABET).confidences < 0.7).tolist() == doubted
