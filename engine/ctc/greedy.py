"""Greedy CTC decoding: the likeliest class of each frame, without repeats and blanks."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ..alphabet import UNKNOWN


@dataclass(frozen=True)
class Reading:
    """A line's characters, spaces included, with one entry for each in the arrays."""

    text: str
    positions: np.ndarray  # float, the middle of each character as a fraction of the line's width
    confidences: np.ndarray  # float, 0 to 1

    @cached_property
    def confidence(self) -> float:
        return float(self.confidences.mean()) if self.text else 0.0

    @property
    def unknown(self) -> int:
        """How many of its characters are outside the alphabet."""
        return self.text.count(UNKNOWN)


def decode_greedy(logits: np.ndarray, alphabet: str) -> Reading:
    """`logits` is (frames, classes). Class 0 is the blank, and class i is `alphabet[i - 1]`."""
    best = logits.argmax(axis=1)
    return _reading(logits, best, best, alphabet)


def read_path(logits: np.ndarray, path: np.ndarray, alphabet: str) -> Reading:
    """The reading of a class for each frame. Its confidences are the network's, whichever decoder chose the path."""
    return _reading(logits, logits.argmax(axis=1), path, alphabet)


def probabilities(logits: np.ndarray) -> np.ndarray:
    probs, totals = _odds(logits, logits.argmax(axis=1))
    probs *= 1 / totals[:, None]
    return probs


def _odds(logits: np.ndarray, best: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Against each frame's likeliest class, and their sums. NumPy's own max, exp and sum take four times as long."""
    odds = logits - logits[np.arange(len(best)), best, None]
    cv2.exp(odds, odds)
    return odds, odds @ np.ones(odds.shape[1], odds.dtype)


def _reading(logits: np.ndarray, best: np.ndarray, path: np.ndarray, alphabet: str) -> Reading:
    edges = np.concatenate([[0], (path[1:] != path[:-1]).nonzero()[0] + 1, [len(path)]])
    starts, ends = edges[:-1], edges[1:]
    space = alphabet.find(" ") + 1
    runs = np.flatnonzero(path[starts])
    # No space at either end, and none after another.
    classes = path[starts[runs]]
    runs = runs[(classes != space) | (np.append(space, classes[:-1])[: len(runs)] != space)]
    if len(runs) and path[starts[runs[-1]]] == space:
        runs = runs[:-1]
    starts, ends = starts[runs], ends[runs]
    confidences = _confidences(*_odds(logits, best), path, starts, space) if len(starts) else np.zeros(0, np.float32)
    return Reading(
        "".join(alphabet[i - 1] for i in path[starts].tolist()), (starts + ends) / 2 / len(path), confidences
    )


def _confidences(odds: np.ndarray, totals: np.ndarray, path: np.ndarray, starts: np.ndarray, space: int) -> np.ndarray:
    """For the characters that start at those frames. `odds` (frames, classes) is used up."""
    # A character may straddle two frames, with the blank close behind it in each. So it is judged against the
    # other characters, and against the blank by its probability in the frames round it.
    classes, frames = path[starts], np.arange(len(path))
    around = np.maximum(starts - 1, 0), starts, np.minimum(starts + 1, len(path) - 1)
    before, own, after = (odds[at, classes] / totals[at] for at in around)
    confidences = np.minimum(before + own + after, own / np.maximum(1 - odds[starts, 0] / totals[starts], 1e-6))
    # A character that was nearly read between two others, such as the i of a ligature, puts the nearer in doubt.
    odds[frames[1:], path[:-1]] = odds[frames[:-1], path[1:]] = odds[:, 0] = 0
    following, bounded = np.searchsorted(starts, frames), np.concatenate([[space], classes, [space]])
    odds[(bounded[following] == space) | (bounded[following + 1] == space), space] = 0
    letters, blanks = np.flatnonzero(classes != space), np.flatnonzero(path == 0)
    nearest = letters[np.searchsorted((starts[letters[1:]] + starts[letters[:-1]]) / 2, blanks)]
    np.minimum.at(confidences, nearest, 1 - (odds @ np.ones(odds.shape[1], odds.dtype) / totals)[blanks])
    return confidences.clip(0, 1)
