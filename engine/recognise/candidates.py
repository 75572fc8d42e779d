"""The ways in which a line can be put before the network, and which of them a doubtful line gets."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..ctc.greedy import Reading
from ..detect.tracks import Track
from ..tuning import Thresholds
from .crops import cut, whole_rows
from .prepare import by_hue, natural_width, prepare_line, rounded_width, softened

_CLEAR_POLARITY = 1.5
_FOREIGN_LETTERS = 3
_LINE = 12  # characters
_HUE_ROWS = 16  # enough to tell whether a line has colours
_CROWDED = 9.0  # columns per character below which letters get lost
_ROOMY = 12.0  # the pitch to which a doubtful line is widened
_LEAST_STRETCH, _MOST_STRETCH = 1.35, 2.0
_SOFT_STRETCH = 0.89  # of the wide pass, so that the two meet the frames' grid differently


@dataclass(frozen=True)
class Candidate:
    track: Track  # margins included
    hue: bool = False  # along the second axis of the colours, and not the first
    black: bool = False  # only what is dark in every colour, as under a stamp
    inverted: bool = False  # what looks like the ground is taken for the ink
    stretch: float = 1.0
    soft: bool = False

    def prepare(self, pixels: np.ndarray, height: int) -> np.ndarray:
        """From the uint8 page to the network's input, float32 (height, width)."""
        if (crop := whole_rows(pixels, self.track)) is None:
            crop = cut(pixels, self.track, height)
        if self.black:
            crop = crop.max(axis=2)
        if self.hue and (hues := by_hue(crop)) is not None:
            crop = hues
        line = prepare_line(crop, height, rounded_width(self.stretch * natural_width(crop, height)))
        line = softened(line) if self.soft else line
        return -line if self.inverted else line


@dataclass(frozen=True)
class Recognition:
    """What the network made of a candidate."""

    candidate: Candidate
    alphabet: str
    logits: np.ndarray  # float32 (frames, classes)
    reading: Reading  # their greedy one, until a decoder has improved on it
    ink: np.ndarray  # float32 (columns,): the strongest ink in each column of the prepared line's middle
    baseline: np.ndarray  # see `prepare.baseline`
    polarity: float  # see `prepare.polarity`

    @property
    def foreign(self) -> bool:
        """Whether it is plainly in a script that the alphabet lacks, so that reading it again would not help."""
        return self.reading.unknown > max(len(self.reading.text) / 2, _FOREIGN_LETTERS)

    @property
    def pitch(self) -> float:
        """Columns per character."""
        return len(self.ink) / max(len(self.reading.text), 1)


# The other tracks, margins included, that a line may follow, given how it first read.
OtherTracks = Callable[[Recognition], Iterable[Track]]


def rivals(first: Recognition, pixels: np.ndarray, others: OtherTracks, thresholds: Thresholds) -> Iterator[Candidate]:
    """The candidates that may read better than the first did."""
    own, confidence = first.candidate.track, first.reading.confidence
    yield from map(Candidate, others(first))  # upside down, Latin looks foreign
    if first.foreign:
        return
    # Taking the ground for the ink doubles the errors.
    if confidence < thresholds.sure and first.polarity < _CLEAR_POLARITY:
        yield Candidate(own, inverted=True)
    marred = len(first.reading.text) > _LINE and first.reading.confidences.min() < thresholds.poor
    if (
        (confidence < thresholds.poor or marred)
        and pixels.ndim == 3
        and by_hue(cut(pixels, own, _HUE_ROWS)) is not None
    ):
        if marred:
            yield Candidate(own, black=True)
        if confidence < thresholds.poor:
            yield from (Candidate(own, hue=True, inverted=inverted) for inverted in (False, True))


def augmentations(found: Recognition, thresholds: Thresholds) -> list[Candidate]:
    """Test-time augmentation for a doubtful or crowded line: wider, and wider and softened."""
    if found.foreign or (found.reading.confidence > thresholds.sure and found.pitch > _CROWDED):
        return []
    stretch = min(max(_ROOMY / found.pitch, _LEAST_STRETCH), _MOST_STRETCH)
    return [
        replace(found.candidate, stretch=stretch),
        replace(found.candidate, stretch=stretch * _SOFT_STRETCH, soft=True),
    ]


def score(reading: Reading, thresholds: Thresholds) -> float:
    """The one measure of rival readings, whatever their extent: each sure letter adds to it, and all that is doubtful
    takes away."""
    letters = np.array([character.isalnum() for character in reading.text], bool)
    return float((reading.confidences - np.where(letters, thresholds.even, 1)).sum())
