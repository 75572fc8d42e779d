"""Cuts real lines into words by forced alignment, and joins them in new orders, so that a few lines are not learnt by
heart. Unlike letters, words can be cut even from a hand that the recogniser reads badly."""

from collections.abc import Iterable

import cv2
import numpy as np

from ...engine.recognise.recogniser import Recogniser
from ..synth.rng import Rng
from .splice import aligned, line_logits, thinnest

_ROWS, _WORDS = 48, (2, 8)


class Words:
    def __init__(self, lines: Iterable[tuple[np.ndarray, str]], recogniser: Recogniser) -> None:
        """Each line is uint8 grey, dark on light, with its text. Those with unknown characters give no words."""
        self.pieces = [piece for image, text in lines for piece in _cut(image, text, recogniser)]

    def line(self, rng: Rng) -> tuple[np.ndarray, str]:
        images, words = zip(*rng.choices(self.pieces, k=rng.randint(*_WORDS)), strict=True)
        return np.hstack(images), " ".join(words)


def _cut(image: np.ndarray, text: str, recogniser: Recogniser) -> list[tuple[np.ndarray, str]]:
    """Each word with half of the gaps beside it, on white paper."""
    size = max(round(image.shape[1] * _ROWS / image.shape[0]), 1), _ROWS
    ink = np.maximum(np.percentile(image, 60) - cv2.resize(image, size, interpolation=cv2.INTER_AREA), 0)
    ink = cv2.convertScaleAbs(ink, alpha=230 / max(np.percentile(ink, 99.5), 20))
    if not text or not (found := aligned(line_logits(image, recogniser), text, recogniser.alphabet, size[0])):
        return []
    columns, profile = found[0], np.convolve(ink.sum(axis=0), np.ones(5), "same")
    gaps = (thinnest(profile, columns[at - 1], columns[at + 1]) for at in range(1, len(text) - 1) if text[at] == " ")
    cuts = [0, *gaps, size[0]]
    return [(255 - ink[:, a:b], word) for word, a, b in zip(text.split(), cuts, cuts[1:], strict=False) if a < b]
