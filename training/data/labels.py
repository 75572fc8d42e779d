"""Labels as class numbers, and what to forgive in sets that were labelled loosely."""

import itertools
import unicodedata
from functools import cache

import numpy as np

from ...engine.alphabet import PLAIN_DASHES, PLAIN_QUOTES, TWINS

POLYTONIC = "".join(c for c in map(chr, range(0x1F00, 0x2000)) if c.isalpha() and unicodedata.is_normalized("NFC", c))
# Today's Greek has one accent, and no breathings or iota subscripts.
_ONE_ACCENT = str.maketrans("\u0300\u0342", "\u0301\u0301", "\u0304\u0306\u0313\u0314\u0345")
_TABLES = {
    "quotes": PLAIN_QUOTES,
    "dashes": PLAIN_DASHES,
    "long s": str.maketrans("ſ", "s"),
    "breathings": {
        ord(c): unicodedata.normalize("NFC", unicodedata.normalize("NFD", c).translate(_ONE_ACCENT)) for c in POLYTONIC
    },
    "script": {ord(letter): twins[0] for twins in TWINS for letter in twins[1:]},
}


def strip_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


def fold(text: str, loose: frozenset[str]) -> str:
    """The text without the differences named in `loose`: "case", "accents", "punctuation", or a key of _TABLES."""
    for name, table in _TABLES.items():
        text = text.translate(table) if name in loose else text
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
