"""Fits the map from what the recogniser says of a word to the chance that the word is right."""

import re
from collections.abc import Iterable
from dataclasses import astuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from ...engine.ctc.greedy import Reading
from ...engine.decode.confidence import word_evidence
from ...engine.tuning import Calibration
from ..data.labels import fold
from ..thresholds import logistic_fit

_UNCHANGED = np.array(astuple(Calibration()))


def fit_calibration(lines: Iterable[tuple[Reading, list[float], str, frozenset[str]]]) -> Calibration:
    """From each held-out line's final reading, its fluency, its true text and what that leaves open."""
    evidence, right = [], []
    for reading, fluency, truth, loose in lines:
        evidence += word_evidence(reading, fluency).tolist()
        right += right_words(reading.text.split(), truth.split(), loose)
    return Calibration(*logistic_fit(np.array(evidence), np.array(right, float), _UNCHANGED).round(3).tolist())


def right_words(read: list[str], truth: list[str], loose: frozenset[str] = frozenset()) -> list[bool]:
    """For each word that was read. People space punctuation as they please, so that round a word does not count."""

    def bare(word: str) -> str:
        return re.sub(r"^\W+|\W+$", "", fold(word, loose | {"quotes", "dashes"})) or "."

    right = [False] * len(read)
    for block in Levenshtein.opcodes([*map(bare, read)], [*map(bare, truth)]).as_matching_blocks():
        right[block.a : block.a + block.size] = [True] * block.size
    return right
