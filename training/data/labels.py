"""Labels as class numbers, and what to forgive in sets that were labelled loosely."""

import itertools
import unicodedata
from functools import cache

import numpy as np

from ...engine.alphabet import PLAIN_DASHES, PLAIN_QUOTES

_TABLES = {"quotes": PLAIN_QUOTES, "dashes": PLAIN_DASHES, "long s": str.maketrans("ſ", "s")}


def strip_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


def fold(text: str, loose: frozenset[str]) -> str:
    """The text without the differences named in `loose`: "case", "accents", "punctuation", or a key of _TABLES."""
    for name in loose & _TABLES.keys():
        text = text.translate(_TABLES[name])
    if "case" in loose:
        text = "".join(c.lower() if len(c.lower()) == 1 else c for c in text)
    if "accents" in loose:
        text = strip_accents(text)
    if "punctuation" in loose:
        text = "".join(c for c in text if c.isalnum())
    return text


class Labels:
    """Class 0 is the CTC blank, and class i is `alphabet[i - 1]`."""

    def __init__(self, alphabet: str) -> None:
        self.alphabet = alphabet
        self._classes = {character: i + 1 for i, character in enumerate(alphabet)}
        self.merges = cache(self._merges)

    def knows(self, text: str) -> bool:
        return all(character in self._classes for character in text)

    def encode(self, text: str) -> list[int]:
        return [self._classes[character] for character in text]

    def _merges(self, loose: frozenset[str]) -> np.ndarray:
        """For each class, the class that it counts as. Dropped punctuation counts as the blank."""
        folded = [fold(character, loose) for character in self.alphabet]
        return np.array([0, *(self._classes.get(c, i + 1) if c else 0 for i, c in enumerate(folded))], np.int64)


def frames_needed(text: str) -> int:
    """CTC puts a blank between two equal characters."""
    return len(text) + sum(a == b for a, b in itertools.pairwise(text))
