"""What a user should know of their lines before training on them. It loads nothing heavy."""

from collections import Counter
from collections.abc import Iterable

from ..alphabet import PLAIN_DASHES, PLAIN_QUOTES

FEWEST_LINES = 8
_ENOUGH_LINES = 100
_FOLDED = "".join(map(chr, PLAIN_QUOTES | PLAIN_DASHES))  # training takes these for plain quotation marks and hyphens


def advice(count: int) -> str:
    """Empty if there are enough lines."""
    if count < FEWEST_LINES:
        return (
            f"{count} of at least {FEWEST_LINES} lines that training needs; "
            f"confirm or transcribe more, and about {_ENOUGH_LINES} for a clear gain"
        )
    if count < _ENOUGH_LINES:
        return f"{count} lines may help a little, and are too few to be sure of it; {_ENOUGH_LINES} or more do better"
    return ""


def new_characters(texts: Iterable[str], alphabet: str) -> dict[str, int]:
    """Those outside the alphabet in their order as code points, with how often each occurs."""
    counts = Counter(character for text in texts for character in text)
    return {character: counts[character] for character in sorted(counts.keys() - set(alphabet + _FOLDED))}
