"""Decodes with a user's word-level KenLM model and hot words, through pyctcdecode."""

import logging
import threading
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..ctc.align import align
from ..errors import ModelError, UsageError
from ..files import decode_text
from ..language.arpa import open_kenlm
from ..language.tokens import SPACE
from .beam import Lattice

_NEVER = -60.0


class WordSearch:
    def __init__(self, path: Path, alphabet: str, words: Sequence[str]) -> None:
        try:
            import pyctcdecode  # pyright: ignore[reportMissingImports]
        except ImportError as error:
            raise UsageError(
                'a word-level language model needs pyctcdecode; in a clone of Inkread, run: pip install ".[wordlm]"'
            ) from error
        logging.getLogger("pyctcdecode").setLevel(logging.ERROR)  # its advice is for programmers
        model = open_kenlm(path)
        if SPACE in model:
            raise ModelError(path, "a model of characters and not of words; give it to --lm")
        self._alphabet, self._words, self._lock = alphabet, list(words), threading.Lock()
        # Its helper would take some of our characters for marks of its own, so the alphabet is given as it is.
        self._search = pyctcdecode.BeamSearchDecoderCTC(
            pyctcdecode.Alphabet(["", *alphabet], is_bpe=False), pyctcdecode.LanguageModel(model, _vocabulary(path))
        )

    def path(self, lattice: Lattice) -> np.ndarray | None:
        """A class for each frame. pyctcdecode gives only text, which is aligned to find its characters again."""
        scores = np.full((len(lattice), len(self._alphabet) + 1), _NEVER, np.float32)
        for row, frame in zip(scores, lattice, strict=True):
            for label, optical in frame:
                row[label] = optical
        with self._lock:
            text = self._search.decode(scores, beam_width=32, hotwords=self._words, token_min_logp=-7.0)
        return align(scores, [self._alphabet.index(character) + 1 for character in text]) if text else None


def _vocabulary(path: Path) -> list[str] | None:
    """The words of an ARPA file, which let the search judge a word before it ends. A binary file does not list them."""
    with path.open("rb") as file:
        if not any(row.strip() == rb"\1-grams:" for row, _ in zip(file, range(1000), strict=False)):
            return None
        words = []
        for row in file:
            if row.startswith(b"\\"):
                break
            words += row.split()[1:2]
    return decode_text(b"\n".join(words), path).split("\n")
