"""Recognises all of a page's lines at once: plainly, then the rivals of the doubtful, then their augmentations."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from ..ctc.greedy import decode_greedy
from ..detect.tracks import Track
from .candidates import Candidate, OtherTracks, Recognition, augmentations, rivals, score
from .fusion import fuse
from .prepare import baseline
from .recogniser import Recogniser

_ABOVE_INK, _BELOW_INK = 5, 8  # so many parts of a line's height are left out, as its neighbours reach into them


def recognise(
    pixels: np.ndarray, tracks: Sequence[Track], recogniser: Recogniser, others: OtherTracks = lambda _: ()
) -> list[Recognition]:
    """`pixels` is a uint8 page, grey or RGB, and `tracks` include their margins. One recognition for each, in order."""
    thresholds = recogniser.thresholds

    def best(*recognitions: Recognition) -> Recognition:
        return max(recognitions, key=lambda recognition: score(recognition.reading, thresholds))

    def fused(passes: list[Recognition]) -> Recognition:
        if len(passes) == 1 or not recogniser.aligned:
            return best(*passes)
        logits = fuse([each.logits for each in passes])
        widest = max(passes, key=lambda each: len(each.ink))
        return replace(widest, logits=logits, reading=decode_greedy(logits, recogniser.alphabet))

    def with_more(found: list[Recognition], more: list[list[Candidate]]) -> list[list[Recognition]]:
        answers = iter(run(pixels, [candidate for own in more for candidate in own], recogniser))
        return [[first, *islice(answers, len(own))] for first, own in zip(found, more, strict=True)]

    found = run(pixels, [Candidate(track) for track in tracks], recogniser)
    more = recogniser.map(lambda first: list(rivals(first, pixels, others, thresholds)), found)
    found = [best(*own) if len(own) > 1 else own[0] for own in with_more(found, more)]
    return recogniser.map(fused, with_more(found, [augmentations(each, thresholds) for each in found]))


def recognise_crop(crop: np.ndarray, recogniser: Recogniser) -> Recognition:
    """For an image that one level line fills."""
    return recognise(crop, [Track.across(crop.shape[1], crop.shape[0])], recogniser)[0]


def run(pixels: np.ndarray, candidates: Sequence[Candidate], recogniser: Recogniser) -> list[Recognition]:
    """Each candidate once."""
    height = recogniser.geometry.height
    lines = recogniser.map(lambda candidate: candidate.prepare(pixels, height), candidates)

    def describe(answer: tuple[Candidate, np.ndarray, np.ndarray]) -> Recognition:
        candidate, line, logits = answer
        ink = line[height // _ABOVE_INK : height - height // _BELOW_INK].max(axis=0)
        return Recognition(
            candidate,
            logits,
            decode_greedy(logits, recogniser.alphabet),
            ink,
            baseline(line, len(candidate.track.points) > 2),
        )

    return recogniser.map(describe, list(zip(candidates, lines, recogniser.run(lines), strict=True)))
