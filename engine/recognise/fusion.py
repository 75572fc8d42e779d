"""Merges the network's answers to several passes over one line into one answer.

A character is a spike in one or two frames, and passes disagree on just where. Averaged as they come, the spikes would
cancel, so each pass is first lined up with one of them.
"""

import numpy as np

from ..ctc.greedy import probabilities

_REACH = 2  # frames by which two passes may disagree
_DRIFT_COST = 0.05  # for each frame of that, so that blanks stay where they are
_SKIP_COST = 3  # for passing over a frame that surely holds a character


def fuse(passes: list[np.ndarray]) -> np.ndarray:
    """Logits, each (frames, classes) over the same strip, to their mean, with the frames of the longest."""
    guide, *others = sorted(passes, key=len, reverse=True)
    roots = np.sqrt(probabilities(guide))
    return (guide + sum(other[_matching_frames(roots, other)] for other in others)) / len(passes)


def _matching_frames(roots: np.ndarray, other: np.ndarray) -> np.ndarray:
    """For each frame of the guide, one of `other`, by dynamic time warping in a band, which takes linear time.

    `roots` are the square roots of the guide's probabilities. A frame may be used twice, or passed over at a cost.
    """
    own, offsets = np.sqrt(probabilities(other)), np.arange(-_REACH, _REACH + 1)
    level = ((np.arange(len(roots)) + 0.5) * len(other) / len(roots)).astype(int)
    frames = np.clip(level[:, None] + offsets, 0, len(other) - 1)  # (guide's frames, offsets)
    costs = 1 - np.einsum("fc,foc->fo", roots, own[frames]) + _DRIFT_COST * np.abs(offsets)
    passed = np.append(0, np.cumsum(_SKIP_COST * (1 - own[:, 0] ** 2) + _DRIFT_COST))
    after, before = frames[1:, :, None], frames[:-1, None, :]
    steps = np.where(after < before, np.inf, np.maximum(passed[after] - passed[before + 1], 0)) + costs[1:, :, None]
    totals = [costs[0] + passed[frames[0]]]
    for step in steps:
        step += totals[-1]
        totals.append(step.min(axis=1))
    chosen = [int((totals[-1] + passed[-1] - passed[frames[-1] + 1]).argmin())]
    for origins in steps.argmin(axis=2)[::-1].tolist():
        chosen.append(origins[chosen[-1]])
    return frames[np.arange(len(frames)), chosen[::-1]]
