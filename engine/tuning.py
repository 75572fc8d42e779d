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
class Weights:
    """A reading's score is its optical log-probability plus these times their terms, all in natural logs."""

    language: float = 0.5  # the language model's log-probability
    prior: float = 0.0  # the sum of its characters' own log-probabilities, without context
    new: float = 1.0  # for each character
    blank: float = 0.0  # for each blank frame
    repeat: float = 0.0  # for each frame that prolongs a character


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
