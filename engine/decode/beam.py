"""CTC prefix beam search with a character language model.

After "Rethinking Text Line Recognition Models" (Diaz, Qin, Ingle, Fujii, Bissacco): a reading's score is a weighted
sum of its optical score, the language model's, a character prior, and costs for blanks, repeats and new characters.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..language.tokens import Scorer
from ..tuning import Weights

Lattice = list[list[tuple[int, float]]]  # for each frame, the classes worth trying with their log-probabilities
Trail = tuple[Any, int] | None  # a path's earlier frames, and the class of its last

_NEVER = -math.inf
_LEAD = 0.1  # of the margin
_RIVALS = 2.0  # times the margin, when more than the best reading is wanted


@dataclass(frozen=True)
class Hypothesis:
    text: str
    score: float  # summed over the paths that spell it
    language: float  # the unweighted terms
    prior: float
    path: np.ndarray  # int (frames,): a likely one of those paths


class _Prefix:
    """The paths that spell one text so far, apart by whether they end in a blank or in its last character."""

    __slots__ = ("blank", "blank_trail", "held", "held_trail", "language", "last", "prior", "state")

    def __init__(self, last: int, state: Hashable, language: float, prior: float) -> None:
        self.last, self.state, self.language, self.prior = last, state, language, prior
        self.blank = self.held = _NEVER
        self.blank_trail: Trail = None
        self.held_trail: Trail = None

    def hold(self, score: float, trail: Trail) -> None:
        if score > self.held:
            self.held_trail = trail
        self.held = _add(self.held, score)

    def total(self) -> tuple[float, Trail]:
        return _add(self.blank, self.held), self.blank_trail if self.blank > self.held else self.held_trail


class BeamSearch:
    def __init__(self, scorer: Scorer, alphabet: str, weights: Weights, width: int = 16, margin: float = 4.0) -> None:
        """It keeps at most `width` prefixes, and none that is more than `margin` behind the best, each times the
        weights' breadth."""
        self._scorer, self._weights = scorer, weights
        self._width, self._margin = round(width * weights.breadth), margin * weights.breadth
        self._characters = ["", *alphabet] + ([] if " " in alphabet else [" "])
        self._space = self._characters.index(" ")
        self._priors = [0.0, *(scorer.step(scorer.start(), c)[0] for c in self._characters[1:])]
        self._step = lru_cache(1 << 14)(scorer.step)

    def search(self, lattice: Lattice, keep_rivals: bool = False) -> list[Hypothesis]:
        """Best first. Without `keep_rivals`, a prefix that will not overtake another is dropped, which is faster.

        A line starts and ends anywhere in a sentence, so it is scored as if it stood between two spaces.
        """
        start = _Prefix(self._space, self._step(self._scorer.start(), " ")[1], 0.0, 0.0)
        start.blank = 0.0
        beam, margin = {" ": start}, self._margin * (_RIVALS if keep_rivals else 1)
        for frame in lattice:
            beam = self._advance(beam, frame, margin)
            if len(beam) > 1:
                # After a frame with one class all paths end alike, and no prefix can gain another's.
                lead = math.inf if keep_rivals else _LEAD * margin if len(frame) > 1 else 0
                beam = self._pruned(beam, margin, lead)
        found = []
        for text, prefix in self._advance(beam, [(self._space, 0.0)], math.inf, closing=True).items():
            score, trail = prefix.total()
            found.append(Hypothesis(text.strip(), score, prefix.language, prefix.prior, _unwind(trail)[:-1]))
        return sorted(found, key=lambda hypothesis: -hypothesis.score)

    def fluency(self, text: str) -> list[float]:
        """The language model's log-probability of each character, and of a space after the last."""
        state, scores = self._step(self._scorer.start(), " ")[1], []
        for character in f"{text} ":
            score, state = self._step(state, character)
            scores.append(score)
        return scores

    def _advance(
        self, beam: dict[str, _Prefix], frame: list[tuple[int, float]], margin: float, closing: bool = False
    ) -> dict[str, _Prefix]:
        """`beam` has its best first, so that the language model is spared what could not come within the margin."""
        weights, after, least = self._weights, dict[str, _Prefix](), _NEVER
        for text, prefix in beam.items():
            total, trail = prefix.total()
            for label, optical in frame:
                if label == 0 or label == prefix.last:
                    same = after.get(text)
                    if same is None:
                        same = after[text] = _Prefix(prefix.last, prefix.state, prefix.language, prefix.prior)
                    if label == 0:
                        same.blank, same.blank_trail = total + optical + weights.blank, (trail, 0)
                        least = max(least, same.blank - margin)
                        continue
                    if label == self._space:  # two spaces are one, even with a blank between
                        same.hold(total + optical + (0 if closing else weights.repeat), (trail, label))
                        continue
                    same.hold(prefix.held + optical + weights.repeat, (prefix.held_trail, label))
                before, origin = (prefix.blank, prefix.blank_trail) if label == prefix.last else (total, trail)
                prior = self._priors[label]
                if (score := before + optical + weights.prior * prior + weights.new) > least:
                    character = self._characters[label]
                    language, state = self._step(prefix.state, character)
                    longer = after.get(text + character)
                    if longer is None:
                        longer = _Prefix(label, state, prefix.language + language, prefix.prior + prior)
                        after[text + character] = longer
                    longer.hold(score + weights.language * language, (origin, label))
                    least = max(least, longer.held - margin)
        return after

    def _pruned(self, beam: dict[str, _Prefix], margin: float, lead: float) -> dict[str, _Prefix]:
        """Prefixes in one state have the same future, so one goes if it is `lead` behind on both its endings."""
        ranked = sorted([(p.blank if p.blank > p.held else p.held, text) for text, p in beam.items()], reverse=True)
        least, kept, leaders = ranked[0][0] - margin, {}, dict[Hashable, _Prefix]()
        for score, text in ranked:
            prefix = beam[text]
            if score < least or score == _NEVER or len(kept) == self._width:
                break
            leader = leaders.setdefault((prefix.state, prefix.last), prefix)
            if leader is prefix or prefix.blank > leader.blank - lead or prefix.held > leader.held - lead:
                kept[text] = prefix
        return kept


def _add(a: float, b: float) -> float:
    """In logs."""
    if a < b:
        a, b = b, a
    return a if b == _NEVER else a + math.log1p(math.exp(b - a))


def _unwind(trail: Trail) -> np.ndarray:
    classes = []
    while trail:
        trail, label = trail
        classes.append(label)
    return np.array(classes[::-1], np.int64)
