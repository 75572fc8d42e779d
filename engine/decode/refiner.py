"""Refines a CTC reading with a second network, after "NAText: Faster Scene Text Recognition with Non Autoregressive
Transformer".

There is a slot for each character of the reading and for each gap, the ends included. A slot answers with a character
or with the blank, so characters can be replaced, deleted and inserted.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..chunks import FRAME, Geometry, plan_chunks
from ..ctc.greedy import Reading, probabilities
from ..ctc.spread import spread
from .lattice import LEAST, literals

_WINDOWS = Geometry(chunk=1280, margin=96)  # a long line is refined in parts, for time linear in its width


@dataclass(frozen=True)
class Slots:
    """Arrays of one length, with gaps at the even indices and characters at the odd ones."""

    classes: np.ndarray  # int64; 0 for a gap
    frames: np.ndarray  # int64: the one that says most about the slot
    places: np.ndarray  # float32, in frames


def seed_slots(logits: np.ndarray, greedy: Reading, alphabet: str) -> Slots:
    """`logits` is (frames, classes), and `greedy` their greedy reading."""
    middles = greedy.positions * len(logits)
    edges = np.concatenate([[0], middles, [len(logits)]])
    places = np.insert((edges[:-1] + edges[1:]) / 2, np.arange(1, len(middles) + 1), middles).astype(np.float32)
    classes, frames = np.zeros(len(places), np.int64), np.minimum(places, len(logits) - 1).astype(np.int64)
    classes[1::2] = [alphabet.index(character) + 1 for character in greedy.text]
    # In a gap, that is where some character other than its neighbours came closest to being read.
    probs, beside = probabilities(logits), np.pad(classes, 1)
    for gap, (start, end) in zip(
        range(0, len(places), 2), np.stack([edges[:-1], edges[1:]], 1).astype(int), strict=True
    ):
        start += gap > 0
        if start < end:
            known = probs[start:end, sorted({0, beside[gap], beside[gap + 2]})].sum(axis=1)
            frames[gap] = start + known.argmin()
    return Slots(classes, frames, places)


class Refiner:
    def __init__(self, call: Callable[..., list[np.ndarray]], alphabet: str) -> None:
        """`call` runs the network on named inputs."""
        self._call, self._alphabet = call, alphabet

    def refine(self, logits: np.ndarray, greedy: Reading) -> np.ndarray:
        """New logits, (more frames, classes), whose greedy reading is the refined one."""
        slots = seed_slots(logits, greedy, self._alphabet)
        answers, places = np.zeros((len(slots.places), logits.shape[1]), np.float32), slots.places.copy()
        for window in plan_chunks(FRAME * len(logits), _WINDOWS):
            start, end = window.columns.start // FRAME, window.columns.stop // FRAME
            within = np.flatnonzero((start <= slots.frames) & (slots.frames < end))
            frames = slots.frames[within] - start
            if (kept := (window.keep.start <= frames) & (frames < window.keep.stop)).any():
                said, moved = self._call(
                    evidence=logits[None, start:end],
                    classes=slots.classes[None, within],
                    frames=frames[None],
                    places=slots.places[None, within] - start,
                )
                answers[within[kept]], places[within[kept]] = said[0, kept], moved[0, kept] + start
        fixed = _plain(slots, greedy, len(logits))
        answers[fixed], places[fixed] = logits[slots.frames[fixed]], slots.places[fixed]
        worth = (probabilities(answers)[:, 0] < 1 - LEAST) & ~(fixed & (slots.classes == 0))
        return spread(answers[worth], places[worth] / len(logits), len(logits))


def _plain(slots: Slots, greedy: Reading, frames: int) -> np.ndarray:
    """The slots that stay as CTC read them: the characters that it is sure of, and literals with their gaps."""
    fixed = np.zeros(len(slots.places), bool)
    fixed[1::2] = greedy.confidences > 1 - LEAST
    for start, end in literals(greedy):
        fixed |= (start * frames - 0.01 < slots.places) & (slots.places < end * frames + 0.01)
    return fixed
