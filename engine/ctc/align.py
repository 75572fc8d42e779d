"""Forced alignment: the likeliest CTC path that spells a given text."""

import numpy as np


def align(log_probs: np.ndarray, classes: list[int]) -> np.ndarray | None:
    """A class for each row of `log_probs` (frames, classes), or None if no path spells them."""
    states = np.zeros(2 * len(classes) + 1, np.int64)  # a blank before, between and after the characters
    states[1::2] = classes
    no_skip = np.where((states > 0) & (states != np.pad(states, (2, 0))[:-2]), 0, -np.inf)
    scores, moves = np.full(len(states) + 2, -np.inf), np.zeros((len(log_probs), len(states)), np.int8)
    scores[2] = 0
    for frame, move in zip(log_probs, moves, strict=True):
        ways = np.stack([scores[2:], scores[1:-1], scores[:-2] + no_skip])
        move[:], scores[2:] = ways.argmax(axis=0), ways.max(axis=0) + frame[states]
    state = len(states) - 1 - int(scores[-2] > scores[-1])
    if scores[state + 2] == -np.inf:
        return None
    path = np.zeros(len(log_probs), np.int64)
    for i in reversed(range(len(path))):
        path[i] = states[state]
        state -= int(moves[i, state])
    return path
