"""Tells the hyphen of a compound from one that only splits a word between two lines."""

from functools import cache

from ..model import Model
from .scorers import open_scorer
from .tokens import Scorer

# In natural logs. Far more line ends split a word than fall on a compound's hyphen. In English text that the model has
# not seen, this keeps two compounds in five, and leaves a hyphen in one split word of 200.
_LEAD = 1.0


def is_compound(first: str, second: str, between: str = "-") -> bool:
    """Of the letters on each side of a hyphen at a line's end, or of another break, by the bundled language model."""
    return _log_probability(first + between + second) > _log_probability(first + second) + _LEAD


def _log_probability(word: str) -> float:
    scorer, total = _scorer(), 0.0
    state = scorer.start()
    for character in f" {word.lower()} ":
        score, state = scorer.step(state, character)
        total += score
    return total


@cache
def _scorer() -> Scorer:
    folder, part = Model.open().language()
    return open_scorer(folder / part.file)
