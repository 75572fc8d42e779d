"""The published benchmarks' metrics. Unlike the plain error rates, they forgive what public sets label inconsistently.

Each takes a true text and a reading, with their line breaks, and gives a numerator and a denominator. A set's figure
is the ratio of their sums.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable

from rapidfuzz.distance import Levenshtein

from ..alphabet import PLAIN_DASHES, PLAIN_QUOTES

Tally = tuple[int, int]

_SPLIT_WORD = re.compile(r"(?<=\w)[-¬‐]\s*\n\s*(?=[a-zà-ÿ])")
_WORD = re.compile(r"\d+(?:[.,:/]\d+)+|\w+")  # 12.50 is one word, and so is 3/4
# Today's Greek has one accent, and no breathings or iota subscripts.
_MONOTONIC = str.maketrans({"\u0300": "\u0301", "\u0342": "\u0301", "\u0313": "", "\u0314": "", "\u0345": ""})
_KORONIS = str.maketrans("᾽᾿", "''")


def folded_cer(truth: str, found: str) -> Tally:
    """Character errors, whatever the style of quotes and dashes, the spaces beside punctuation, and where words are
    split between lines."""
    truth, found = _folded(truth), _folded(found)
    return Levenshtein.distance(truth, found), len(truth)


def monotonic_cer(truth: str, found: str) -> Tally:
    return folded_cer(
        *(unicodedata.normalize("NFD", t.translate(_KORONIS)).translate(_MONOTONIC) for t in (truth, found))
    )


def word_f1(truth: str, found: str) -> Tally:
    """Of the two bags of words, in any order."""
    true, read = (Counter(_WORD.findall(unicodedata.normalize("NFKC", text))) for text in (truth, found))
    return 2 * (true & read).total(), true.total() + read.total()


def scene_accuracy(truth: str, found: str) -> Tally:
    """A word is right or wrong as a whole, by its letters and digits alone, without case or accents."""
    true, read = (re.findall("[a-z0-9]", unicodedata.normalize("NFKD", text).lower()) for text in (truth, found))
    return int(true == read), 1


METRICS: dict[str, Callable[[str, str], Tally]] = {
    "folded-cer": folded_cer,
    "monotonic-cer": monotonic_cer,
    "f1": word_f1,
    "caseless-f1": lambda truth, found: word_f1(truth.lower(), found.lower()),
    "scene-accuracy": scene_accuracy,
}


def measure(metric: str, pairs: Iterable[tuple[str, str]]) -> float:
    """In per cent, over true texts and their readings."""
    tallies = [METRICS[metric](truth, found) for truth, found in pairs]
    return 100 * sum(part for part, _ in tallies) / max(sum(whole for _, whole in tallies), 1)


def _folded(text: str) -> str:
    text = unicodedata.normalize("NFKC", _SPLIT_WORD.sub("", text).translate(PLAIN_QUOTES | PLAIN_DASHES))
    text = " ".join(re.sub("-{2,}", "-", text.replace("''", '"')).split())
    return re.sub(r" ?([^\w\s]) ?", r"\1", text)
