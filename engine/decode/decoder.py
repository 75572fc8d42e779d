"""Chooses how each line is decoded, and loads a language model or a refiner only once a line needs it."""

import logging
import threading
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..alphabet import NOT_LATIN
from ..ctc.greedy import Reading, decode_greedy, read_path
from ..language.scorers import Favouring, Floored, Mixture, Uncapitalised, open_scorer
from ..language.tokens import Scorer
from ..model import OTHER_SCRIPTS, LanguagePart, Model
from ..runtime import Session
from ..tuning import DECODERS, AutoRule, RefineRule
from .beam import BeamSearch
from .lattice import build_lattice
from .refiner import Refiner

log = logging.getLogger(__name__)
_EXTRA_WEIGHT = 0.5


class Decoder:
    """Safe to use from several threads. `extra` is a further language model, mixed with the model's own, and
    `word_model` one of words that takes their place."""

    def __init__(
        self,
        model: Model,
        name: str = "auto",
        words: Sequence[str] = (),
        extra: Path | None = None,
        word_model: Path | None = None,
    ) -> None:
        if name not in DECODERS:
            raise ValueError(f"decoder must be one of {', '.join(DECODERS)}, not {name!r}")
        self._model, self._name, self._words, self._alphabet = model, name, words, model.recogniser()[1].alphabet
        self._part, self.calibration = model.language()[1], model.recogniser()[1].calibration
        self._languages = {code for _, part in _parts(model) for code in part.by_language}
        self._extra = extra and open_scorer(extra)  # at once, so that a bad file is refused at the start
        self._lock, self._beams, self._refiner = threading.Lock(), dict[str | None, BeamSearch](), None
        self._refining = model.refiner() if name in ("auto", "refine") else None
        if name == "refine" and not self._refining:
            log.warning("%s has no refiner for its recogniser, so the decoder is auto", model.folder)
            self._name = "auto"
        self._word_search = None
        if word_model:
            from .word_search import WordSearch

            self._word_search = WordSearch(word_model, self._alphabet, words)

    def improve(self, logits: np.ndarray, greedy: Reading, language: str | None = None) -> Reading:
        """`logits` is (frames, classes), and `greedy` their greedy reading. `language` is the page's, if known."""
        if self._name == "greedy" or not greedy.text:
            return greedy
        if self._refining and (self._name == "refine" or worth_refining(greedy, self._refining[1].auto)):
            logits, greedy = self.refined(logits, greedy)
        if self._name == "refine" or (
            self._name == "auto" and not self._words and not doubtful(greedy, self._part.auto)
        ):
            return greedy
        return self.searched(logits, greedy, language)

    def refined(self, logits: np.ndarray, greedy: Reading) -> tuple[np.ndarray, Reading]:
        """New logits and their greedy reading. Whether a crop holds any text is not for the refiner to say."""
        assert self._refining
        with self._lock:
            folder, part = self._refining
            self._refiner = self._refiner or Refiner(Session(folder / part.fastest_graph).call, self._alphabet)
        reading = decode_greedy(refined := self._refiner.refine(logits, greedy), self._alphabet)
        return (refined, reading) if reading.text else (logits, greedy)

    def searched(self, logits: np.ndarray, greedy: Reading, language: str | None = None) -> Reading:
        lattice = build_lattice(logits, greedy, breadth=self._part.weights.breadth)
        if all(len(frame) == 1 for frame in lattice):
            return greedy
        path = self._word_search.path(lattice) if self._word_search else self._search(language).search(lattice)[0].path
        best = greedy if path is None else read_path(logits, path, self._alphabet)
        return greedy if best.text in ("", greedy.text) else best

    def fluency(self, reading: Reading, language: str | None = None) -> list[float]:
        """`BeamSearch.fluency` of a final reading that is in doubt, if this decoder uses that search. Or else empty."""
        heard = self._name in ("auto", "lm") and not self._word_search and doubtful(reading, self._part.auto)
        return self._search(language).fluency(reading.text) if heard else []

    def alternatives(self, logits: np.ndarray, greedy: Reading, language: str | None = None) -> list[str]:
        """Likeliest first."""
        lattice = build_lattice(logits, greedy, keep_literals=False, breadth=self._part.weights.breadth)
        found = self._search(language).search(lattice, keep_rivals=True)
        texts = [self.improve(logits, greedy, language).text, *(hypothesis.text for hypothesis in found), greedy.text]
        return list(dict.fromkeys(filter(None, texts)))

    def _search(self, language: str | None) -> BeamSearch:
        language = language if language in self._languages else OTHER_SCRIPTS if language in NOT_LATIN else None
        with self._lock:
            if language not in self._beams:
                self._beams[language] = BeamSearch(self.scorer(language), self._alphabet, self._part.weights)
            return self._beams[language]

    def scorer(self, language: str | None = None) -> Scorer:
        scorer = _scorer_of(self._model, language)
        scorer = Floored(Mixture(self._extra, _EXTRA_WEIGHT, scorer) if self._extra else scorer)
        return Favouring(scorer, self._words) if self._words else scorer


def doubtful(greedy: Reading, rule: AutoRule) -> bool:
    return len(greedy.text) >= max(rule.shortest, 1) and bool(greedy.confidences.min() < rule.doubt)


def worth_refining(greedy: Reading, rule: RefineRule) -> bool:
    return 0 < len(greedy.text) <= rule.longest and bool(greedy.confidences.min() < rule.doubt)


def _parts(model: Model) -> list[tuple[Path, LanguagePart]]:
    """Its language model, and the bundled one if the two are mixed."""
    own = model.language()
    return [own] if own[1].share == 1 else [own, Model.open().language()]


def _scorer_of(model: Model, language: str | None) -> Scorer:
    def opened(folder: Path, part: LanguagePart) -> Scorer:
        scorer = open_scorer(folder / part.by_language.get(language or "", part.file))
        return Uncapitalised(scorer) if part.small_letters else scorer

    own, *bundled = _parts(model)
    return Mixture(opened(*own), own[1].share, opened(*bundled[0])) if bundled else opened(*own)
