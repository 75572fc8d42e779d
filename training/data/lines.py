"""Mixes real and generated lines into batches of equal width."""

import logging
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from rapidfuzz.distance import Levenshtein

from ...engine.alphabet import SCRIPTS
from ...engine.chunks import FRAME, WIDTH_STEP
from ...engine.errors import InputError
from ...engine.labelled.sets import Labelled
from ...engine.labelled.survey import new_characters
from ...engine.model import Model
from ...engine.recognise.prepare import natural_width, prepare_line
from ...engine.recognise.recogniser import Recogniser
from ...engine.recognise.twins import Twins
from ..recipe import Recipe
from ..synth.lines import STYLES, LineGenerator
from ..synth.rng import Rng
from .augment import augment
from .labels import Labels, fold, frames_needed
from .materials import load_materials
from .real import RealSet
from .samples import LineSample
from .shuffle import Words
from .splice import Hand, legible

log = logging.getLogger(__name__)
_EXAMPLES = 4
_HANDS, _HAND_LINES, _SPLICE_TRIES = 200, 16, 20
_SHUFFLED_LINES = 600
_PITCH = 11  # columns for a character
_LADDER = 1.17  # the ratio between neighbouring batch widths


@dataclass(frozen=True)
class LineBatch:
    lines: np.ndarray  # float32 (batch, 1, height, width)
    samples: list[LineSample]

    @property
    def columns(self) -> int:
        return self.lines.shape[0] * self.lines.shape[3]


class LineData:
    def __init__(self, recipe: Recipe, data: Path, labels: Labels, height: int) -> None:
        """If the recipe says so, `self.labels` is `labels` and then its scripts and the real lines' new characters."""
        self._recipe, self._height, self.batch_columns = recipe, height, recipe.schedule.batch_columns
        self.real = {source: RealSet(source, data) for source in recipe.sources if source.path}
        labels = Labels("".join(dict.fromkeys(labels.alphabet + "".join(SCRIPTS[name] for name in recipe.scripts))))
        if recipe.new_characters:
            texts = (item.text for real in self.real.values() for item in real.training)
            labels = Labels(labels.alphabet + "".join(new_characters(texts, labels.alphabet)))
        self._twins = frozenset({"script"} if Twins.of(labels.alphabet) else ())
        for real in self.real.values():
            real.loose |= self._twins
            if not real.labelled.cropped:
                raise InputError(real.labelled.path, "holds pages, and the recogniser trains on lines")
            known = [item for item in real.training if labels.knows(fold(item.text, real.loose))]
            if not known:
                raise InputError(real.labelled.path, "every line has characters that the model's alphabet lacks")
            if skipped := len(real.training) - len(known):
                log.warning("%s: %d lines skipped for characters outside the alphabet", real.labelled.path, skipped)
            real.training = known
        generated = any(source.spliced or not source.path for source in recipe.sources)
        self.materials = load_materials(recipe, data, self.text, labels.alphabet) if generated else None
        self.labels = labels

    @property
    def text(self) -> str:
        """Of the real lines that are trained on."""
        return " ".join(item.text for real in self.real.values() for item in real.training)

    @property
    def columns_of_a_pass(self) -> int:
        """Roughly, of all sources together, while each real line is seen once."""
        share = sum(source.share for source in self.real) / sum(source.share for source in self._recipe.sources)
        return round(_PITCH * len(self.text) / share)

    def familiarity(self, alphabet: str) -> float:
        """Near 1 if the real lines are in the alphabet's script, and near 0 if they are in another."""
        return (sum(map({*alphabet}.__contains__, text := self.text)) / max(len(text), 1)) ** 4

    def examples(self) -> list[tuple[Labelled, np.ndarray]]:
        """A few held-out lines, always the same, with their images."""
        held = [(real, item) for real in self.real.values() for item in real.validation]
        spread = held[:: max(len(held) // _EXAMPLES, 1)][:_EXAMPLES]
        return [(item, image) for real, item in spread if (image := real.image(item)) is not None]

    def error_rates(self, read: Callable[[np.ndarray], str]) -> dict[str, float]:
        """The character error rate on each real set's held-out groups, in per cent."""
        scores = {}
        for real in (real for source, real in self.real.items() if not source.spliced):
            errors = length = 0
            for item in real.validation:
                if (image := real.image(item)) is not None:
                    truth = fold(item.text, real.loose)
                    errors += Levenshtein.distance(truth, fold(read(image), real.loose))
                    length += len(truth)
            scores[f"{real.name} CER"] = 100 * errors / max(length, 1)
        return scores

    def batches(self, rng: Rng, held_out: bool = False) -> Iterator[LineBatch]:
        """Lines are stretched to the nearest of a few widths, which varies them and spares all padding."""
        for width, samples in self.grouped(rng, held_out):
            yield LineBatch(np.stack([prepare_line(s.image, self._height, width) for s in samples])[:, None], samples)

    def grouped(self, rng: Rng, held_out: bool = False) -> Iterator[tuple[int, list[LineSample]]]:
        """Each batch's width and samples, for those who prepare the images in their own way."""
        sources = self._recipe.sources
        streams = [
            self._real(self.real[s], s.style, rng, held_out) if s.path else self._generated(s.style, rng)
            for s in sources
        ]
        used = [0.0] * len(sources)
        waiting: dict[int, list[LineSample]] = defaultdict(list)
        while True:
            behind = used.index(min(used))
            sample = next(streams[behind])
            width = self._width(sample)
            used[behind] += width / sources[behind].share
            if not self.labels.knows(fold(sample.text, sample.loose)):
                continue
            waiting[width].append(sample)
            if (len(waiting[width]) + 0.5) * width >= self.batch_columns:
                yield width, waiting.pop(width)

    def _width(self, sample: LineSample) -> int:
        # A crowded line is widened, as it is in reading, until CTC has frames to spare.
        width = max(natural_width(sample.image, self._height), 1.6 * FRAME * frames_needed(sample.text))
        rung = _LADDER ** round(math.log(width, _LADDER))
        return WIDTH_STEP * round(rung / WIDTH_STEP)

    def _generated(self, style: str, rng: Rng) -> Iterator[LineSample]:
        assert self.materials is not None
        generator = LineGenerator(self.materials, rng)
        while True:
            sample = generator.sample(rng.choice(STYLES) if style == "any" else style)
            yield replace(sample, loose=sample.loose | self._twins)

    def _real(self, real: RealSet, style: str, rng: Rng, held_out: bool) -> Iterator[LineSample]:
        lines = ((image, item.text) for item, image in real.stream(rng, held_out))
        words = self._words(real) if real.source.shuffled and not held_out else None
        for line in self._spliced(real, rng) if real.source.spliced and not held_out else lines:
            image, text = words.line(rng) if words and words.pieces and rng.chance(real.source.shuffled) else line
            yield LineSample(augment(rng, image, style) if rng.chance(0.92) else image, text, real.loose)

    def _words(self, real: RealSet) -> Words | None:
        """Many lines are varied enough as they are."""
        if len(real.training) > _SHUFFLED_LINES:
            return None
        lines = ((image, item.text) for item in real.training if (image := real.image(item)) is not None)
        return Words(lines, Recogniser.load(Model.open()))

    def _spliced(self, real: RealSet, rng: Rng) -> Iterator[tuple[np.ndarray, str]]:
        """Hands are cut up as they are first needed, by the bundled recogniser."""
        assert self.materials is not None
        recogniser, texts, groups = Recogniser.load(Model.open()), self.materials.texts, defaultdict(list)
        for item in real.training:
            groups[item.group].append(item)
        # A large group may be a whole archive, in which only neighbouring lines are by one hand.
        runs = [items[at : at + _HAND_LINES] for items in groups.values() for at in range(0, len(items), _HAND_LINES)]
        runs = rng.sample(runs, min(len(runs), _HANDS))

        @cache
        def hand(index: int) -> Hand:
            lines = [(image, item.text) for item in runs[index] if (image := real.image(item)) is not None]
            return Hand(lines, recogniser)

        for item, image in real.stream(rng):
            for _ in range(_SPLICE_TRIES):
                language = "en" if "en" in texts.languages and rng.chance(0.6) else texts.language(rng)
                wanted = texts.prose(rng, rng.randint(12, 50), language)
                spliced, text = hand(rng.randrange(len(runs))).write(rng, wanted)
                if len(text) > 0.6 * len(wanted) and legible(spliced, text, recogniser):
                    yield spliced, text
                    break
            else:  # these hands have too few letters
                yield image, item.text
