"""Greedy CTC decoding: the likeliest class of each frame, without repeats and blanks."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np


@dataclass(frozen=True)
class Reading:
    """A line's characters, spaces included, with one entry for each in the arrays."""

    text: str
    positions: np.ndarray  # float, the middle of each character as a fraction of the line's width
    confidences: np.ndarray  # float, 0 to 1

    @cached_property
    def confidence(self) -> float:
        return float(self.confidences.mean()) if self.text else 0.0


def decode_greedy(logits: np.ndarray, alphabet: str) -> Reading:
    """`logits` is (frames, classes). Class 0 is the blank, and class i is `alphabet[i - 1]`."""
    return read_path(logits, logits.argmax(axis=1), alphabet)


def read_path(logits: np.ndarray, path: np.ndarray, alphabet: str) -> Reading:
    """The reading of a class for each frame. Its confidences are the network's, whichever decoder chose the path."""
    starts = np.flatnonzero(np.diff(path, prepend=-1))
    ends = np.append(starts[1:], len(path))
    space = alphabet.find(" ") + 1
    runs = np.flatnonzero(path[starts])
    # No space at either end, and none after another.
    classes = path[starts[runs]]
    runs = runs[(classes != space) | (np.append(space, classes[:-1])[: len(runs)] != space)]
    if len(runs) and path[starts[runs[-1]]] == space:
        runs = runs[:-1]
    starts, ends = starts[runs], ends[runs]
    confidences = _confidences(probabilities(logits), path, starts, space) if len(starts) else np.zeros(0, np.float32)
    return Reading(
        "".join(alphabet[i - 1] for i in path[starts].tolist()), (starts + ends) / 2 / len(path), confidences
    )


def probabilities(logits: np.ndarray) -> np.ndarray:
    probs = cv2.exp(logits - logits.max(axis=1, keepdims=True))  # four times as fast as NumPy's
    probs /= probs.sum(axis=1, keepdims=True)
    return probs


def _confidences(probs: np.ndarray, path: np.ndarray, starts: np.ndarray, space: int) -> np.ndarray:
    """For the characters that start at those frames. `probs` (frames, classes) is used up."""
    # A character may straddle two frames, with the blank close behind it in each. So it is judged against the
    # other characters, and against the blank by its probability in the frames round it.
    classes, frames = path[starts], np.arange(len(path))
    own = probs[np.clip(starts[:, None] + np.arange(-1, 2), 0, len(path) - 1), classes[:, None]]
    confidences = np.minimum(own.sum(axis=1), own[:, 1] / np.maximum(1 - probs[starts, 0], 1e-6))
    # A character that was nearly read between two others, such as the i of a ligature, puts the nearer in doubt.
    probs[frames[1:], path[:-1]] = probs[frames[:-1], path[1:]] = probs[:, 0] = 0
    following, bounded = np.searchsorted(starts, frames), np.concatenate([[space], classes, [space]])
    probs[(bounded[following] == space) | (bounded[following + 1] == space), space] = 0
    letters, blanks = np.flatnonzero(classes != space), np.flatnonzero(path == 0)
    nearest = letters[np.searchsorted((starts[letters[1:]] + starts[letters[:-1]]) / 2, blanks)]
    np.minimum.at(confidences, nearest, 1 - probs.sum(axis=1)[blanks])
    return confidences.clip(0, 1)
