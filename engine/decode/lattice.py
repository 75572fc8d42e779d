"""Says which readings of a line the beam search may choose among."""

import re

import numpy as np

from ..ctc.greedy import Reading, probabilities
from .beam import Lattice

LEAST = 0.003  # a class less likely than this in a frame is not tried, so what is plainly printed stays
_MOST_CLASSES = 7
# An option, a name with an underscore, a call or an index, a path, a prompt, or an operator.
_CODE = re.compile(r"^--?[a-z]|\w_|_\w|\w[(\[]\w*[)\],'\"]|[~.]/|^/\w+/|[$#]$|[=<>|&!+]=|^[=|{}]$|[<>]{2}|=>|->")
_CODE_LINE = 0.25  # of a line's words
_RECOGNISABLE = 0.8  # a word less sure than this may look like code only because it was misread
_HASH = re.compile(r"(?=(?:[a-f]*\d){2})[0-9a-f]{7}")
_SIGN = re.compile("[\u2190-\u27bf]|\\d*[\u2150-\u215e¼½¾]")  # arrows, boxes, bullets and the like, and fractions


def build_lattice(logits: np.ndarray, greedy: Reading, keep_literals: bool = True, breadth: float = 1.0) -> Lattice:
    """`logits` is (frames, classes), and `greedy` their greedy reading. See `Weights.breadth`."""
    best = logits.argmax(axis=1)
    probs = probabilities(logits)
    tried, most = probs >= LEAST**breadth, round(_MOST_CLASSES * breadth)
    if keep_literals:
        for start, end in literals(greedy):
            tried[round(start * len(logits)) : round(end * len(logits))] = False
    tried[np.arange(len(best)), best] = True
    frames, classes = np.nonzero(tried)
    lattice: Lattice = [[] for _ in best]
    for frame, label, optical in zip(frames.tolist(), classes.tolist(), np.log(probs[tried]).tolist(), strict=True):
        lattice[frame].append((label, optical))
    return [f if len(f) <= most else sorted(f, key=lambda c: -c[1])[:most] for f in lattice]


def literals(reading: Reading) -> list[tuple[float, float]]:
    """Where amounts, dates, codes and signs lie, as fractions of the line's width. Prose is no guide to them, nor to
    any of a line of code or a command."""
    words = list(re.finditer(r"\S+", reading.text))
    code = sum(reading.confidences[slice(*w.span())].mean() > _RECOGNISABLE for w in words if _CODE.search(w[0]))
    if code >= max(2, _CODE_LINE * len(words)):
        return [(0.0, 1.0)]
    runs: list[tuple[int, int]] = []
    for word in words:
        digits, letters = sum(map(str.isdigit, word[0])), sum(map(str.islower, word[0]))
        if (digits >= 2 and digits > letters) or _HASH.search(word[0]) or _SIGN.fullmatch(word[0]):
            # The space between two groups of an IBAN is part of it, and must not become a decimal point.
            joined = runs and runs[-1][1] == word.start() - 1
            runs.append((runs.pop()[0] if joined else word.start(), word.end()))
    positions = [0.0, *reading.positions.tolist(), 1.0]
    return [((positions[a] + positions[a + 1]) / 2, (positions[b] + positions[b + 1]) / 2) for a, b in runs]
