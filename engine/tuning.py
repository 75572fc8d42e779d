"""The decoders' names, and the numbers that are fitted to each model. It loads nothing heavy."""

from dataclasses import dataclass

DECODERS = ("auto", "greedy", "lm", "refine")


@dataclass(frozen=True)
class Thresholds:
    """Of a recogniser's confidence. The defaults serve the models of format 1, which have none."""

    sure: float = 0.97  # a line above this is read once
    poor: float = 0.9  # below this it may have been cut or coloured in the wrong way
    even: float = 0.65  # a letter below this counts against its reading
    least: float = 0.55  # below this a few letters are taken for specks
    faint: float = 0.4  # and below this even a whole line


@dataclass(frozen=True)
class Calibration:
    """The logit of a word's confidence is the sum of these times their terms. The defaults change nothing."""

    word: float = 1.0  # the logit of the product of its characters' confidences
    line: float = 0.0  # the logit of their mean over its line, which tells print from a hard hand
    length: float = 0.0  # the logarithm of its length
    offset: float = 0.0
    # Where a language model was heard. A doubtful word that is well spelt has most likely been mended.
    doubt: float = 0.0  # one less that product
    fluency: float = 0.0  # the doubt times the mean of its characters' log-probabilities
    stumble: float = 0.0  # and times the least of them


@dataclass(frozen=True)
class Weights:
    """A reading's score is its optical log-probability plus these times their terms, all in natural logs."""

    language: float = 0.5  # the language model's log-probability
    prior: float = 0.0  # the sum of its characters' own log-probabilities, without context
    new: float = 1.0  # for each character
    blank: float = 0.0  # for each blank frame
    repeat: float = 0.0  # for each frame that prolongs a character

    @property
    def breadth(self) -> float:
        """Of the search. A language model that counts for more than usual can make up a larger optical deficit."""
        return max(self.language / Weights.language, 1.0)


@dataclass(frozen=True)
class AutoRule:
    """Which lines `auto` gives to the language model."""

    doubt: float = 0.9  # some character is less sure than this
    shortest: int = 0  # characters


@dataclass(frozen=True)
class RefineRule:
    """Which lines `auto` gives to the refiner, before the language model has its turn."""

    doubt: float = 0.0  # some character is less sure than this
    longest: int = 0  # characters
