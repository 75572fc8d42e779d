"""Recognises and decodes lines, each with the model of its script and the language model of its page."""

import re
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..resources import CYRILLIC_GREEK, FAST, MODEL
from .alphabet import NOT_LATIN
from .config import ReaderConfig
from .decode.decoder import Decoder
from .decode.words import decode
from .detect.tracks import Track
from .devices import CPU
from .document import Line
from .language.identify import HINTS, identify
from .model import OTHER_SCRIPTS, Model
from .recognise.candidates import Candidate, OtherTracks, Recognition
from .recognise.recogniser import Recogniser
from .recognise.scripts import settled, with_other_scripts
from .recognise.stage import recognise, run
from .recognise.twins import LATIN, mostly_latin, script_of
from .workers import Map

_NOT_LATIN = re.compile("[\u0386-\u04ff]{2}")
_STRAYS = 20  # such letters, up to which a taught alphabet has only borrowed a few


class _Loaded(NamedTuple):
    recogniser: Recogniser
    decoder: Decoder


class LineReader:
    """The model of Cyrillic and Greek is loaded once a line needs it. It may be used from several threads."""

    def __init__(self, model: Model, config: ReaderConfig, map: Map) -> None:
        self._config, self._map, self._lock = config, map, threading.Lock()
        latin, others = {code for code in config.language if code not in NOT_LATIN}, {*config.language} & NOT_LATIN
        reads_all = sum(script_of(c) != LATIN for c in model.recogniser()[1].alphabet) > _STRAYS
        instead = bool(others) and not latin and not reads_all
        self._first = self._load(Model.open(CYRILLIC_GREEK) if instead else model, config.device)
        self._alone, self._second = reads_all or instead or (bool(latin) and not others), None
        self.thresholds, self.device = self._first.recogniser.thresholds, self._first.recogniser.device
        # Only the bundled recogniser has a small network that learnt from it. A GPU wants few calls, and full ones.
        self._skims = not instead and self.device == CPU and model.recogniser()[0].resolve() == MODEL.resolve()
        self._small: Recogniser | None = None

    def run(self, pixels: np.ndarray, candidates: Sequence[Candidate], skim: bool = False) -> list[Recognition]:
        """Each candidate once, without retries. `skim` is for the lines of a document, which may be clean print."""
        return self._routed(
            len(candidates), lambda own, by: run(pixels, [candidates[at] for at in own], by, self._quick(by, skim))
        )

    def recognise(
        self, pixels: np.ndarray, tracks: Sequence[Track], others: OtherTracks = lambda _: (), skim: bool = False
    ) -> list[Recognition]:
        return self._routed(
            len(tracks),
            lambda own, by: recognise(pixels, [tracks[at] for at in own], by, others, self._quick(by, skim)),
        )

    def recogniser_for(self, text: str) -> Recogniser:
        """Of the two, the one that reads most of it."""
        return (self._first if self._alone or mostly_latin([text]) else self._other()).recogniser

    def decode(self, found: Sequence[Recognition], sides: float = 0.0) -> list[Line]:
        """Those of a page's lines that hold text."""
        found = settled(found)
        languages = self._languages(found)
        lines = self._map(lambda line: decode(line, self._decoder(line), sides, languages[_latin(line)]), found)
        return [line for line in lines if line]

    def alternatives(self, found: Recognition) -> list[str]:
        (line,) = settled([found])
        return self._decoder(line).alternatives(line.logits, line.reading, self._languages([line])[_latin(line)])

    def _languages(self, found: Sequence[Recognition]) -> tuple[str | None, str | None]:
        """Of the lines in other scripts, and of the Latin ones."""

        def language(latin: bool) -> str | None:
            asked = [code for code in self._config.language if (code not in NOT_LATIN) == latin]
            code = identify(" ".join(line.reading.text for line in found if _latin(line) == latin), asked, HINTS)
            return code if code and (code not in NOT_LATIN) == latin else next(iter(asked), None)

        return language(False) or OTHER_SCRIPTS, language(True)

    def _routed(self, count: int, read: Callable[[Sequence[int], Recogniser], list[Recognition]]) -> list[Recognition]:
        found = read(range(count), self._first.recogniser)
        if self._alone:
            return found
        return with_other_scripts(found, lambda own: read(own, self._other().recogniser), self.thresholds)

    def _decoder(self, found: Recognition) -> Decoder:
        return (self._first if found.alphabet == self._first.recogniser.alphabet else self._other()).decoder

    def _quick(self, before: Recogniser, skim: bool) -> Recogniser | None:
        if not (skim and self._skims and before is self._first.recogniser):
            return None
        with self._lock:
            self._small = self._small or Recogniser.load(Model.open(FAST), CPU, self._map)
            return self._small

    def _other(self) -> _Loaded:
        with self._lock:
            self._second = self._second or self._load(Model.open(CYRILLIC_GREEK), self.device)
            return self._second

    def _load(self, model: Model, device: str) -> _Loaded:
        config = self._config
        # A model without a refiner warns of that, which only the user's own choice should.
        name = "auto" if config.decoder == "refine" and model.folder == CYRILLIC_GREEK else config.decoder
        decoder = Decoder(model, name, config.words, config.lm, config.word_lm)
        return _Loaded(Recogniser.load(model, device, self._map), decoder)


def _latin(line: Recognition) -> bool:
    return _NOT_LATIN.search(line.reading.text) is None
