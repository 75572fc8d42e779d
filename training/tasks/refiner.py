"""Trains NAText's decoder on the mistakes of a frozen recogniser, run just as it is in reading."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor
from torch.nn import functional

from ...engine.ctc.greedy import Reading, decode_greedy
from ...engine.decode.refiner import Refiner, Slots, seed_slots
from ...engine.recognise.recogniser import Recogniser
from ...engine.recognise.stage import recognise_crop
from ..data.labels import Labels, fold
from ..data.lines import LineData
from ..data.samples import LineSample
from ..loop.hardware import call, tensor
from ..networks.refiner import RefinerNetwork
from ..synth.rng import Rng
from .cloze import ClozeBatch, make_holes
from .losses import IGNORED, class_loss

_EASY, _EASY_FRACTION = 0.98, 0.2  # most lines that are surely and rightly read are left out
_THRESHOLD, _RATIO = 0.5, 0.5  # τ and λ of progressive sampling
_POSITION_WEIGHT = 0.03
_CLOZES = 5  # batches of text for each of lines, which take about as long


@dataclass(frozen=True)
class Lesson:
    """One line. The arrays but `evidence` have an entry for each slot."""

    evidence: np.ndarray  # float32 (frames, classes)
    slots: Slots
    told: np.ndarray  # int64: the classes that the queries start from
    targets: np.ndarray  # int64, or IGNORED
    centres: np.ndarray  # float32, in frames; NaN where unknown
    loose: frozenset[str]


@dataclass(frozen=True)
class LessonBatch:
    lessons: list[Lesson]
    columns: int  # that the recogniser read to find them


def match_slots(read: str, truth: str, loose: frozenset[str]) -> np.ndarray:
    """For each slot, the index of its character in the folded truth, -1 for the blank, or IGNORED if unknown."""
    matches = np.full(2 * len(read) + 1, -1)
    folded = [fold(character, loose) for character in read]
    counted = [i for i, character in enumerate(folded) if character]
    matches[[2 * i + 1 for i, character in enumerate(folded) if not character]] = IGNORED
    for step in Levenshtein.opcodes([folded[i] for i in counted], list(fold(truth, loose))):
        if step.tag == "insert":  # a gap holds one character
            matches[2 * counted[step.src_start - 1] + 2 if step.src_start else 0] = step.dest_start
        elif step.tag != "delete":
            matches[[2 * i + 1 for i in counted[step.src_start : step.src_end]]] = range(step.dest_start, step.dest_end)
    return matches


def prepare_lesson(logits: np.ndarray, greedy: Reading, sample: LineSample, labels: Labels) -> Lesson:
    slots, matches = seed_slots(logits, greedy, labels.alphabet), match_slots(greedy.text, sample.text, sample.loose)
    truth = labels.encode(fold(sample.text, sample.loose))
    targets = np.where(matches == IGNORED, IGNORED, np.array([*truth, 0])[np.maximum(matches, -1)])
    centres = np.full(len(matches), np.nan, np.float32)
    if sample.centres is not None and len(sample.centres) == len(truth):
        centres[matches >= 0] = sample.centres[matches[matches >= 0], 0] * len(logits)
    # Progressive sampling: the more characters are in doubt, the more of the surest are given away, and not scored.
    count = int(_RATIO * (greedy.confidences < _THRESHOLD).sum())
    given = 2 * np.argsort(-greedy.confidences)[:count] + 1
    told, wrong = slots.classes.copy(), given[labels.merges(sample.loose)[slots.classes[given]] != targets[given]]
    told[wrong] = np.where(targets[wrong] > 0, targets[wrong], told[wrong])
    targets[given] = IGNORED
    return Lesson(logits, slots, told, targets, centres, sample.loose)


def _widened(logits: np.ndarray, frames: int) -> np.ndarray:
    """Filled up with its blankest frame."""
    blankest = (logits[:, 0] - logits[:, 1:].max(axis=1)).argmax()
    return logits[np.append(np.arange(len(logits)), np.full(frames - len(logits), blankest))]


class RefinerTask:
    def __init__(self, network: RefinerNetwork, data: LineData, recogniser: Recogniser) -> None:
        self.network, self.data, self._recogniser = network, data, recogniser

    def batches(self, rng: Rng) -> Iterator[LessonBatch | ClozeBatch]:
        cloze, materials = self.network.cloze, self.data.materials
        for batch in self.lessons(rng):
            yield batch
            if cloze and materials:
                yield from (make_holes(materials.texts, self.data.labels, cloze.reach, rng) for _ in range(_CLOZES))

    def lessons(self, rng: Rng) -> Iterator[LessonBatch]:
        for width, samples in self.data.grouped(rng):
            lessons = []
            for sample in samples:
                found = recognise_crop(sample.image, self._recogniser)
                logits, greedy = found.logits, found.reading
                right = fold(greedy.text, sample.loose) == fold(sample.text, sample.loose)
                if greedy.text and (not right or greedy.confidences.min() < _EASY or rng.chance(_EASY_FRACTION)):
                    lessons.append(prepare_lesson(logits, greedy, sample, self.data.labels))
            if lessons:
                yield LessonBatch(lessons, width * len(samples))

    def loss(self, batch: LessonBatch | ClozeBatch) -> Tensor:
        if isinstance(batch, ClozeBatch):
            cloze = self.network.cloze
            assert cloze
            return functional.cross_entropy(cloze(tensor(batch.neighbours)), cloze.small[tensor(batch.targets)])
        lessons = batch.lessons
        longest = max(len(lesson.told) for lesson in lessons)

        def padded(rows: Iterator[np.ndarray], value: float = 0) -> Tensor:
            return tensor(np.stack([np.pad(row, (0, longest - len(row)), constant_values=value) for row in rows]))

        classes, frames = padded(x.slots.classes for x in lessons), padded(x.slots.frames for x in lessons)
        places = padded(x.slots.places for x in lessons)
        targets, centres = padded((x.targets for x in lessons), IGNORED), padded((x.centres for x in lessons), np.nan)
        mask = padded((np.zeros(len(lesson.told), np.float32) for lesson in lessons), -np.inf)[:, None, None]
        widest, told = max(len(x.evidence) for x in lessons), padded(x.told for x in lessons)
        evidence = tensor(np.stack([_widened(x.evidence, widest) for x in lessons]))
        known, looseness = centres.isfinite(), [lesson.loose for lesson in lessons]
        losses = [
            class_loss(logits, targets, looseness, self.data.labels)
            + _POSITION_WEIGHT * (moved[known] - centres[known]).abs().sum()
            for logits, moved in self.network.each_layer(evidence, classes, frames, places, told, mask)
        ]
        return torch.stack(losses).mean() / sum(len(lesson.told) // 2 for lesson in lessons)

    def validate(self) -> dict[str, float]:
        return self.data.error_rates(self._read)

    def examples(self) -> list[str]:
        return [self._read(image) for _, image in self.data.examples()]

    def _read(self, image: np.ndarray) -> str:
        found, alphabet = recognise_crop(image, self._recogniser), self.data.labels.alphabet
        logits, greedy = found.logits, found.reading
        if not greedy.text:
            return ""
        return decode_greedy(Refiner(call(self.network), alphabet).refine(logits, greedy), alphabet).text
