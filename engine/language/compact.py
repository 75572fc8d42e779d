"""An n-gram model of any order as a trie of plain arrays, which loads many times faster than ARPA is parsed.

Node 0 is the empty context. The others are the n-grams, by length and then in order, so that a node's children lie
together. The file is an .npz with `version`, `order` and, for each node, its last `token` as a UTF-16 unit, its
number of `children`, and its `cost` and `backoff` as negative natural logs in steps of STEP.
"""

import unicodedata
import zipfile
import zlib
from pathlib import Path

import numpy as np

from ..errors import ModelError
from .tokens import FOLDED

VERSION = 1
STEP = 1 / 8
_UNKNOWN = -16.0
_MARKED = -1.0  # what an accent costs that the model has not seen on a letter
_MOST_BYTES = 1 << 30


class CompactModel:
    def __init__(self, path: Path) -> None:
        try:
            with path.open("rb") as stream, np.load(stream) as file:  # NumPy would leave a damaged file open
                if sum(member.file_size for member in file.zip.infolist()) > _MOST_BYTES:
                    raise ModelError(path, "inflates beyond the limit of 1 GiB")
                if int(file["version"]) > VERSION:
                    raise ModelError(path, "this language model needs a newer Inkread")
                self._context = int(file["order"]) - 1
                # A string, since `str.find` searches a node's children faster than anything else in Python.
                self._tokens = file["token"].astype("<u2", copy=False).tobytes().decode("utf-16-le")
                children, cost, backoff = file["children"], file["cost"], file["backoff"]
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise ModelError(path, f"the language model cannot be read ({error})") from error
        first = np.ones(len(children) + 1, np.int32)
        first[1:] = children
        first.cumsum(out=first)
        if not len(self._tokens) == len(children) == len(cost) == len(backoff) == first[-1]:
            raise ModelError(path, "the language model is damaged")
        self._first, self._cost, self._backoff = first.data, cost.data, backoff.data

    def start(self) -> tuple[int, ...]:
        return (0,)

    def step(self, state: tuple[int, ...], character: str) -> tuple[float, tuple[int, ...]]:
        """A state is the nodes of the context's last 0, 1, 2… characters, for as long as the model has them."""
        token, find, first = character.translate(FOLDED), self._tokens.find, self._first
        after = [0]
        for node in state:
            if (child := find(token, first[node], first[node + 1])) < 0:
                break  # every n-gram's ending is an n-gram too, so no longer context has it either
            after.append(child)
        if len(after) == 1:
            return self._unseen(state, character)
        cost = self._cost[after[-1]]
        for node in state[len(after) - 1 :]:
            cost += self._backoff[node]
        return -STEP * cost, tuple(after[: self._context + 1])

    def _unseen(self, state: tuple[int, ...], character: str) -> tuple[float, tuple[int, ...]]:
        """It is scored as its plain form, if it has one: ệ as e, and ⁴ as 4. Or the search would always prefer that."""
        if (plain := unicodedata.normalize("NFKD", character)[0]) == character:
            return _UNKNOWN, (0,)
        score, after = self.step(state, plain)
        return score + _MARKED, after
