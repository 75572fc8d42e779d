"""Characters as a language model knows them, in building and in reading alike."""

import math
from collections.abc import Hashable
from typing import Any, Protocol

from ..alphabet import PLAIN_DASHES, PLAIN_QUOTES

SPACE = "▁"  # in ARPA, a real space parts tokens
LN_10 = math.log(10)
# A model that knew one digit from another would have opinions on amounts. Nor should it choose a quotation mark.
FOLDED = PLAIN_QUOTES | PLAIN_DASHES | str.maketrans(dict.fromkeys("123456789", "0") | {" ": SPACE, "ſ": "s"})


class Scorer(Protocol):
    def start(self) -> Hashable:
        """The state with no context. Equal states give equal scores from there on."""
        ...

    def step(self, state: Any, character: str) -> tuple[float, Hashable]:
        """The character's natural log-probability, and the state after it."""
        ...
