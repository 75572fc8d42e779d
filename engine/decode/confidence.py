"""The chance that a word is right."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ..ctc.greedy import Reading
from ..tuning import Calibration

_CERTAIN = 1e-4  # how near 0 or 1 a probability counts
_TERMS = len(vars(Calibration()))


def word_confidences(reading: Reading, fluency: Sequence[float], calibration: Calibration) -> list[float]:
    """For each of its words."""
    return (1 / (1 + np.exp(-word_evidence(reading, fluency) @ [*vars(calibration).values()]))).round(3).tolist()


def word_evidence(reading: Reading, fluency: Sequence[float]) -> np.ndarray:
    """(words, terms), in the order of `Calibration`. `fluency` is `Decoder.fluency`."""
    own, line, rows = reading.confidences.tolist(), _logit(reading.confidence), []
    for start, end in (word.span() for word in re.finditer(r"\S+", reading.text)):
        sure = math.prod(own[max(start - 1, 0) : end + 1])  # with the spaces that bound it
        doubt, scores = (1 - sure) * bool(fluency), fluency[start : end + 1] or [0.0]
        spelling = doubt, doubt * sum(scores) / len(scores), doubt * min(scores)
        rows.append((_logit(sure), line, math.log(end - start), 1, *spelling))
    return np.array(rows).reshape(-1, _TERMS)


def _logit(probability: float) -> float:
    probability = min(max(probability, _CERTAIN), 1 - _CERTAIN)
    return math.log(probability / (1 - probability))
