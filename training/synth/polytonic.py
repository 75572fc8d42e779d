"""Gives today's Greek the breathings and accents of the old spelling, at random."""

import re
import unicodedata

from ..data.labels import POLYTONIC
from .rng import Rng

_VOWEL = re.compile(r"(?i)(?<![^\W\d_])((?:[αεο](?=[ιίυύ]))?)([αεηιουωάέήίόύώρ])|()([άέήίόύώαηω])")
_ACUTE, _GRAVE, _CIRCUMFLEX, _SMOOTH, _ROUGH, _IOTA = "\u0301\u0300\u0342\u0313\u0314\u0345"


def polytonic(rng: Rng, text: str) -> str:
    def marked(found: re.Match[str]) -> str:
        vowel, initial = found[2] or found[4], bool(found[2])
        letter, *accent = unicodedata.normalize("NFD", vowel)
        marks = rng.choice(_SMOOTH * 2 + _ROUGH) if initial else ""
        if accent or rng.chance(0.08):  # a word of one syllable has none today
            marks += rng.weighted({_ACUTE: 5, _GRAVE: 3, _CIRCUMFLEX: 2.5})
        old = unicodedata.normalize("NFC", letter + marks + _IOTA * rng.chance(0.06))
        return (found[1] or "") + (old if len(old) == 1 and old in POLYTONIC else vowel)

    return _VOWEL.sub(marked, text)
