"""Lays characters out as CTC frames, so that one kind of reading serves every decoder and head."""

import numpy as np

_NEVER = -30.0


def spread(logits: np.ndarray, places: np.ndarray, frames: int) -> np.ndarray:
    """`logits` is (characters, classes) in reading order, and `places` their fractions of a line of so many frames.

    Returns (more frames, classes), with each character as near its place as a blank between neighbours allows.
    """
    count = max(2 * frames, 2 * len(logits))
    steps = 2 * np.arange(len(logits))
    wanted = np.clip((places * count).astype(int) - steps, 0, count - 2 * len(logits))
    laid = np.full((count, logits.shape[1]), _NEVER, np.float32)
    laid[:, 0] = 0
    laid[np.maximum.accumulate(wanted) + steps] = logits
    return laid
