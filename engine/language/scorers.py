"""Opens language models, and combines them with one another and with words to favour."""

import math
import re
import unicodedata
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

from .tokens import Scorer

_LEAST = -9.0
_SECOND_CAPITAL, _SMALL_AFTER_CAPITALS = -2.0, -4.0
_FAVOUR = 3.0  # for each character of a favoured word: about what an unknown word's characters cost


def open_scorer(path: Path) -> Scorer:
    if path.suffix.lower() == ".npz":
        from .compact import CompactModel

        return CompactModel(path)
    from .arpa import ArpaModel

    return ArpaModel(path)


class Floored:
    """Caps what one character can cost, or a name in an unknown language would lose to any known word."""

    def __init__(self, scorer: Scorer) -> None:
        self._scorer, self.start = scorer, scorer.start

    def step(self, state: Any, character: str) -> tuple[float, Hashable]:
        score, state = self._scorer.step(state, character)
        return max(score, _LEAST), state


class Uncapitalised:
    """Scores a word in capitals as the same word in small letters, of which a model has seen far more."""

    def __init__(self, scorer: Scorer) -> None:
        self._scorer = scorer

    def start(self) -> Hashable:
        return self._scorer.start(), 0

    def step(self, state: Any, character: str) -> tuple[float, Hashable]:
        inner, capitals = state  # how many came just before: 0, 1, or 2 for more
        if capitals and character.isupper():
            score, inner = self._scorer.step(inner, character.lower()[0])
            return score + _SECOND_CAPITAL * (capitals == 1), (inner, 2)
        score, inner = self._scorer.step(inner, character)
        return score + _SMALL_AFTER_CAPITALS * (capitals == 2 and character.islower()), (
            inner,
            int(character.isupper()),
        )


class Mixture:
    """A user's model knows their names and spelling, and too little else to be used alone."""

    def __init__(self, own: Scorer, weight: float, other: Scorer) -> None:
        self._own, self._weight, self._other = own, weight, other

    def start(self) -> Hashable:
        return self._own.start(), self._other.start()

    def step(self, state: Any, character: str) -> tuple[float, Hashable]:
        (own, first), (other, second) = self._own.step(state[0], character), self._other.step(state[1], character)
        return math.log(self._weight * math.exp(own) + (1 - self._weight) * math.exp(other) + 1e-30), (first, second)


class Favouring:
    """Pays for each character as a listed word is spelt out, in any case, and takes it back if the word is left."""

    def __init__(self, scorer: Scorer, words: Iterable[str]) -> None:
        self._scorer = scorer
        self._words = set(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", " ".join(words)).lower()))
        self._beginnings = {word[:n] for word in self._words for n in range(1, len(word) + 1)}

    def start(self) -> Hashable:
        return self._scorer.start(), ""

    def step(self, state: Any, character: str) -> tuple[float, Hashable]:
        inner, word = state  # the word so far, or None once it is known not to be listed
        score, inner = self._scorer.step(inner, character)
        paid = _FAVOUR * len(word or "")
        if not character.isalnum():
            return score - paid * (word not in self._words), (inner, "")
        if word is not None and (longer := word + character.lower()) in self._beginnings:
            return score + _FAVOUR, (inner, longer)
        return score - paid, (inner, None)
