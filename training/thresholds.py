"""Fits a recogniser's thresholds, so that each means the same accuracy whatever the weights."""

from collections.abc import Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from ..engine.ctc.greedy import decode_greedy
from ..engine.recognise.prepare import natural_width, prepare_line
from ..engine.recognise.recogniser import Recogniser
from ..engine.tuning import Thresholds
from .data.labels import fold
from .data.samples import LineSample

# The fraction of a line's characters that are right, on average, at each threshold.
_ACCURACIES = {"sure": 0.968, "poor": 0.881, "even": 0.566, "least": 0.452, "faint": 0.297}
_USUAL = np.array([1.1, -0.415])  # the slope and offset, between logits, from confidence to accuracy
_PULL = 8.0  # towards those, which keeps a fit to few lines, or to lines that are all read rightly, in bounds
_LOST = 0.1  # the most of the lines that may lie below `least`; those of training are far harder than a page's
_CERTAIN = 1e-3  # how near 0 or 1 a confidence counts


def fit_thresholds(recogniser: Recogniser, samples: Sequence[LineSample]) -> Thresholds:
    """From lines that it was not trained on."""
    height = recogniser.geometry.height
    lines = [prepare_line(sample.image, height, natural_width(sample.image, height)) for sample in samples]
    readings = (decode_greedy(logits, recogniser.alphabet) for logits in recogniser.run(lines))
    pairs = [
        (reading.confidence, Levenshtein.normalized_similarity(fold(reading.text, s.loose), fold(s.text, s.loose)))
        for reading, s in zip(readings, samples, strict=True)
        if reading.text and s.text
    ]
    return thresholds_for(*np.array(pairs).T) if pairs else Thresholds()


def thresholds_for(confidences: np.ndarray, accuracies: np.ndarray) -> Thresholds:
    """One entry for each line, from 0 to 1."""
    slope, offset = logistic_fit(np.column_stack([_logit(confidences), np.ones(len(confidences))]), accuracies, _USUAL)
    slope = max(slope, _USUAL[0] / 4)
    at = {name: float(_sigmoid((_logit(np.array(wanted)) - offset) / slope)) for name, wanted in _ACCURACIES.items()}
    # A model that is too sure of itself would otherwise lose the lines of a hard hand, and not just misread them.
    lower = min(float(np.quantile(confidences, _LOST)) / at["least"], 1)
    return Thresholds(
        **{name: round(value * (lower if name in ("least", "faint") else 1), 3) for name, value in at.items()}
    )


def logistic_fit(inputs: np.ndarray, targets: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """The weights for `inputs` (n, terms), by Newton's method with a bound on the curvature, which cannot overshoot."""
    weights, bound = usual.copy(), inputs.T @ inputs / 4 + _PULL * np.eye(len(usual))
    for _ in range(300):
        weights -= np.linalg.solve(bound, inputs.T @ (_sigmoid(inputs @ weights) - targets) + _PULL * (weights - usual))
    return weights


def _logit(probs: np.ndarray) -> np.ndarray:
    probs = np.clip(probs, _CERTAIN, 1 - _CERTAIN)
    return np.log(probs / (1 - probs))


def _sigmoid(logits: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-logits))
