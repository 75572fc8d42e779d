"""Says which readings of a line the beam search may choose among."""

import re

import numpy as np

from ..ctc.greedy import Reading, probabilities
from .beam import Lattice

LEAST = 0.002  # a class less likely than this in a frame is not tried, so what is plainly printed stays
_MOST_CLASSES = 7


def build_lattice(logits: np.ndarray, greedy: Reading, keep_figures: bool = True) -> Lattice:
    """`logits` is (frames, classes), and `greedy` their greedy reading."""
    best = logits.argmax(axis=1)
    probs = probabilities(logits)
    tried = probs >= LEAST
    if keep_figures:
        for start, end in figures(greedy):
            tried[round(start * len(logits)) : round(end * len(logits))] = False
    tried[np.arange(len(best)), best] = True
    frames, classes = np.nonzero(tried)
    lattice: Lattice = [[] for _ in best]
    for frame, label, optical in zip(frames.tolist(), classes.tolist(), np.log(probs[tried]).tolist(), strict=True):
        lattice[frame].append((label, optical))
    return [f if len(f) <= _MOST_CLASSES else sorted(f, key=lambda c: -c[1])[:_MOST_CLASSES] for f in lattice]


def figures(reading: Reading) -> list[tuple[float, float]]:
    """Where amounts, dates and codes lie, as fractions of the line's width. Prose is no guide to them."""
    runs: list[tuple[int, int]] = []
    for match in re.finditer(r"\S+", reading.text):
        digits, letters = sum(map(str.isdigit, match[0])), sum(map(str.islower, match[0]))
        if digits >= 2 and digits > letters:
            # The space between two groups of an IBAN is part of it, and must not become a decimal point.
            joined = runs and runs[-1][1] == match.start() - 1
            runs.append((runs.pop()[0] if joined else match.start(), match.end()))
    positions = [0.0, *reading.positions.tolist(), 1.0]
    return [((positions[a] + positions[a + 1]) / 2, (positions[b] + positions[b + 1]) / 2) for a, b in runs]
