import math
from collections import defaultdict
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine.ctc.greedy import read_path
from inkread.engine.decode.beam import BeamSearch
from inkread.engine.tuning import Weights

ALPHABET = " ab"
TERM = st.floats(-1, 1)
WEIGHTS = st.builds(Weights, st.floats(0, 1), TERM, TERM, TERM, TERM)


class Bigrams:
    table = np.log(np.random.default_rng(0).dirichlet(np.ones(3), 4))

    def start(self):
        return 3

    def step(self, state, character):
        return self.table[state, ALPHABET.index(character)], ALPHABET.index(character)


def exhaustive(lattice, weights):
    """Every path's score, added up by its text."""
    totals = defaultdict(float)
    for choices in product(*lattice):
        score, text, before = sum(optical for _, optical in choices), " ", 0
        for label, _ in choices:
            character = ALPHABET[label - 1]
            if label == 0:
                score += weights.blank
            elif label == before or character == text[-1] == " ":
                score += weights.repeat
            else:
                text += character
            before = label
        text = text.rstrip(" ") + " "
        for previous, character in zip(text, text[1:], strict=False):  # noqa: RUF007
            score += weights.language * Bigrams().step(ALPHABET.index(previous), character)[0]
            score += weights.prior * Bigrams().step(3, character)[0] + weights.new
        totals[text.strip()] += math.exp(score)
    return {text: math.log(total) for text, total in totals.items()}


def random_lattice(seed, frames):
    random = np.random.default_rng(seed)
    rows = np.log(random.dirichlet(np.ones(4), frames)).tolist()
    return [list(enumerate(row)) for row in rows]


@given(st.integers(0, 999), st.integers(1, 5), WEIGHTS)
def test_a_wide_beam_gives_every_text_the_score_of_all_its_paths(seed, frames, weights):
    lattice = random_lattice(seed, frames)
    found = BeamSearch(Bigrams(), ALPHABET, weights, 10**6, math.inf).search(lattice, keep_rivals=True)
    assert {h.text: h.score for h in found} == pytest.approx(exhaustive(lattice, weights), abs=1e-6)
    assert all(read_path(np.zeros((frames, 4)), h.path, ALPHABET).text == h.text for h in found)


@given(st.integers(0, 999), WEIGHTS)
def test_dropping_prefixes_at_a_sure_frame_keeps_the_winner(seed, weights):
    lattice = random_lattice(seed, 3)
    lattice += [[(0, 0.0)], [(2, 0.0)], [(0, 0.0)], [(3, 0.0)], *random_lattice(seed + 1, 1)]
    scores = exhaustive(lattice, weights)
    best = BeamSearch(Bigrams(), ALPHABET, weights, 10**6, math.inf).search(lattice)[0]
    assert best.text == max(scores, key=scores.get)
