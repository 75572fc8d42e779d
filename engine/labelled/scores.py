"""Scores readings against their labels. Case, accents, punctuation and word gaps all count."""

import unicodedata
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from ..document import Page, Word
from ..errors import InputError
from ..geometry import centre_of
from ..load.pages import PageImage
from ..reader import Reader
from .sets import Labelled, LabelledSet


def transcribed(item: Labelled) -> Callable[[Word], bool]:
    """Whether a word lies outside the regions that the set ignores."""
    ignored = [(*region.quad.min(axis=0), *region.quad.max(axis=0)) for region in item.regions if region.ignore]

    def outside(word: Word) -> bool:
        centre = centre_of(word.quad)
        return not any(box[0] <= centre.real <= box[2] and box[1] <= centre.imag <= box[3] for box in ignored)

    return outside


@dataclass(frozen=True)
class Scored:
    image: str
    truth: str
    found: str
    lines: tuple[str, str] = ("", "")  # the same two, with their line breaks

    @classmethod
    def of(cls, item: Labelled, page: Page) -> "Scored":
        """Leaves out words in regions that the set does not transcribe."""
        counts = transcribed(item)
        found = "\n".join(" ".join(word.text for word in line.words if counts(word)) for line in page.lines)
        truth = unicodedata.normalize("NFC", item.text)
        return cls(item.name, " ".join(truth.split()), " ".join(found.split()), (truth, found))

    @property
    def character_errors(self) -> int:
        return Levenshtein.distance(self.truth, self.found)

    @property
    def cer(self) -> float:
        return 100 * self.character_errors / max(len(self.truth), 1)


def score(reader: Reader, labelled: LabelledSet, items: Sequence[Labelled]) -> list[Scored]:
    """Reads them as `inkread read` would. An image that cannot be read joins the set's problems."""
    samples, reading = [], deque()
    for item in items:
        try:
            reading.append((item, reader.start(PageImage(labelled.pixels(item)), line=labelled.cropped)))
        except InputError as error:
            labelled.problems.append(error)
        while reading and (len(reading) > 8 or item is items[-1]):
            done, page = reading.popleft()
            samples.append(Scored.of(done, page.result()))
    return samples


def summarise(samples: list[Scored]) -> dict[str, float]:
    """In per cent. Word accuracy is the share of true words that were read exactly, in their order."""
    pairs = [(sample.truth.split(), sample.found.split()) for sample in samples]
    words = max(sum(len(truth) for truth, _ in pairs), 1)
    edits = [Levenshtein.editops(truth, found) for truth, found in pairs]
    right = sum(block.size for operations in edits for block in operations.as_matching_blocks())
    return {
        "cer": 100 * sum(s.character_errors for s in samples) / max(sum(len(s.truth) for s in samples), 1),
        "wer": 100 * sum(map(len, edits)) / words,
        "word_accuracy": 100 * right / words,
        "exact": 100 * sum(sample.truth == sample.found for sample in samples) / max(len(samples), 1),
    }
