"""Between characters and frames: spreading, forced alignment, and the refiner's slots and windows."""

from itertools import groupby, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine.ctc.align import align
from inkread.engine.ctc.greedy import decode_greedy
from inkread.engine.ctc.spread import spread
from inkread.engine.decode.refiner import Refiner, seed_slots
from spelling import spelt

ALPHABET = "abc 12"


@given(st.lists(st.tuples(st.integers(1, 3), st.floats(-0.2, 1.2)), max_size=30), st.integers(1, 20))
def test_spread_characters_read_back_in_order_wherever_they_were_placed(characters, frames):
    classes, places = np.array([c for c, _ in characters], int), np.array([place for _, place in characters])
    reading = decode_greedy(spread(20 * np.eye(4)[classes], places, frames), "abc")
    assert reading.text == "".join("abc"[c - 1] for c in classes) and (reading.confidences > 0.99).all()


@given(st.integers(0, 1000), st.lists(st.integers(1, 2), min_size=1, max_size=4))
def test_alignment_finds_the_best_of_all_paths(seed, classes):
    scores = np.random.default_rng(seed).standard_normal((5, 3))
    paths = [p for p in product(range(3), repeat=5) if [c for c, _ in groupby(p) if c] == classes]
    found = align(scores, classes)
    assert (found if found is None else tuple(found)) == max(
        paths, key=lambda p: scores[range(5), p].sum(), default=None
    )


def test_a_gaps_slot_looks_where_a_character_was_nearly_read():
    logits = np.log(np.eye(7, dtype=np.float32)[[1, 0, 0, 0, 0, 0, 2, 0]] + 1e-9)
    logits[1, 1] = logits[4, 3] = -1
    slots = seed_slots(logits, decode_greedy(logits, ALPHABET), ALPHABET)
    assert (slots.classes.tolist(), slots.frames[1:4].tolist()) == ([0, 1, 0, 2, 0], [0, 4, 6])


def rewriting(evidence, classes, frames, places):
    """A network that turns every character into a c."""
    assert evidence.shape[1] <= 320 and (evidence[0, frames[0]].argmax(1) == classes[0])[classes[0] > 0].all()
    return [20 * np.eye(7, dtype=np.float32)[3 * (classes > 0)], places]


@pytest.mark.parametrize("length", [1, 160, 161, 1000])
def test_each_character_of_a_line_of_any_length_is_refined_once_and_keeps_its_place(length):
    logits = spelt("a" * length, ALPHABET, "b" * length)
    greedy = decode_greedy(logits, ALPHABET)
    reading = decode_greedy(Refiner(rewriting, ALPHABET).refine(logits, greedy), ALPHABET)
    assert reading.text == "c" * length
    assert reading.positions == pytest.approx(greedy.positions, abs=0.6 / len(logits))


def test_the_refiner_leaves_figures_and_sure_characters():
    logits = spelt("aa 121 ab", ALPHABET, "ab 2b2 bb")
    refined = Refiner(rewriting, ALPHABET).refine(logits, decode_greedy(logits, ALPHABET))
    assert decode_greedy(refined, ALPHABET).text == "ac 121 cb"
