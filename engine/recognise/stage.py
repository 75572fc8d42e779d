"""Recognises all of a page's lines at once: each one's first candidate, and then the rivals of the doubtful."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from ..ctc.greedy import decode_greedy
from ..detect.tracks import Track
from .candidates import Candidate, OtherTracks, Recognition, augmentations, rivals, score
from .cascade import Answer, read_in_cascade, read_in_full
from .fusion import fuse
from .prepare import baseline, polarity
from .recogniser import Recogniser

_ABOVE_INK, _BELOW_INK = 5, 8  # so many parts of a line's height are left out, as its neighbours reach into them


def recognise(
    pixels: np.ndarray,
    tracks: Sequence[Track],
    recogniser: Recogniser,
    others: OtherTracks = lambda _: (),
    quick: Recogniser | None = None,
) -> list[Recognition]:
    """`pixels` is a uint8 page, grey or RGB, and `tracks` include their margins. One recognition for each, in order.

    A `quick` network has the first look at each.
    """
    found = _augmented(pixels, [Candidate(track) for track in tracks], recogniser, quick)
    more = recogniser.map(lambda first: list(rivals(first, pixels, others, recogniser.thresholds)), found)
    answers = _augmented(pixels, list(chain(*more)), recogniser)
    return [_best(own, recogniser) for own in _grouped(found, more, answers)]


def recognise_crop(crop: np.ndarray, recogniser: Recogniser) -> Recognition:
    """For an image that one level line fills."""
    return recognise(crop, [Track.across(crop.shape[1], crop.shape[0])], recogniser)[0]


def run(
    pixels: np.ndarray, candidates: Sequence[Candidate], recogniser: Recogniser, quick: Recogniser | None = None
) -> list[Recognition]:
    """Each candidate once."""
    height = recogniser.geometry.height
    lines = recogniser.map(lambda candidate: candidate.prepare(pixels, height), candidates)

    def describe(answer: tuple[Candidate, np.ndarray, Answer]) -> Recognition:
        candidate, line, (logits, reading) = answer
        ink = line[height // _ABOVE_INK : height - height // _BELOW_INK].max(axis=0)
        return Recognition(
            candidate,
            recogniser.alphabet,
            logits,
            reading,
            ink,
            baseline(line, len(candidate.track.points) > 2),
            polarity(line),
        )

    answers = read_in_cascade(lines, recogniser, quick) if quick else read_in_full(lines, recogniser)
    return recogniser.map(describe, list(zip(candidates, lines, answers, strict=True)))


def _augmented(
    pixels: np.ndarray, candidates: Sequence[Candidate], recogniser: Recogniser, quick: Recogniser | None = None
) -> list[Recognition]:
    """Like `run`, with further passes over the doubtful ones, which are fused."""

    def fused(passes: list[Recognition]) -> Recognition:
        if len(passes) == 1:
            return passes[0]
        logits = fuse([each.logits for each in passes])
        widest = max(passes, key=lambda each: len(each.ink))
        reading = decode_greedy(logits, recogniser.alphabet)
        return replace(widest, candidate=passes[0].candidate, logits=logits, reading=reading)

    found = run(pixels, candidates, recogniser, quick)
    if not recogniser.aligned:  # there would be no frames to line up
        return found
    more = [augmentations(each, recogniser.thresholds) for each in found]
    return recogniser.map(fused, _grouped(found, more, run(pixels, list(chain(*more)), recogniser)))


def _grouped(
    found: list[Recognition], more: list[list[Candidate]], answers: list[Recognition]
) -> list[list[Recognition]]:
    """Each of those found, with the answers to its further candidates."""
    rest = iter(answers)
    return [[first, *islice(rest, len(own))] for first, own in zip(found, more, strict=True)]


def _best(found: list[Recognition], recogniser: Recogniser) -> Recognition:
    """Any reading beats none, however doubtful, or a hard word would be lost and not just marked."""
    if len(found) == 1:
        return found[0]
    return max(found, key=lambda each: (bool(each.reading.text), score(each.reading, recogniser.thresholds)))
