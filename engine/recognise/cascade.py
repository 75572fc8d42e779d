"""Reads clean print with a small network, and with the full one only where that is in doubt."""

from collections.abc import Sequence

import numpy as np

from ..chunks import FRAME, WIDTH_STEP
from ..ctc.greedy import Reading, decode_greedy
from .recogniser import Recogniser

Answer = tuple[np.ndarray, Reading]  # logits (frames, classes), and their greedy reading
_SAMPLE = 3  # lines, which tell whether the page is clean enough
_MOST = 0.55  # of their frames, or of a line's, that are read again; beyond that the full network reads it all
# In frames: round a doubtful character, and of that the part at a window's cut end that is seen but not trusted.
_CONTEXT, _MARGIN = 20, 8
_STEP = 2 * WIDTH_STEP // FRAME


def read_in_full(lines: Sequence[np.ndarray], recogniser: Recogniser) -> list[Answer]:
    return recogniser.map(lambda logits: (logits, decode_greedy(logits, recogniser.alphabet)), recogniser.run(lines))


def read_in_cascade(lines: Sequence[np.ndarray], recogniser: Recogniser, quick: Recogniser) -> list[Answer]:
    """Prepared lines, float32 (height, width). The two networks have one alphabet and one height."""

    def skim(places: Sequence[int]) -> dict[int, tuple[Answer, list[slice]]]:
        answers = read_in_full([lines[at] for at in places], quick)
        return {at: (one, _windows(*one, quick.thresholds.sure)) for at, one in zip(places, answers, strict=True)}

    first = skim(sorted({len(lines) * (2 * i + 1) // (2 * _SAMPLE) for i in range(_SAMPLE * bool(lines))}))
    if _frames([w for _, own in first.values() for w in own]) <= _MOST * sum(len(a[0]) for a, _ in first.values()):
        first |= skim([at for at in range(len(lines)) if at not in first])
    windows = [first[at][1] if at in first else [slice(0, line.shape[1] // FRAME)] for at, line in enumerate(lines)]
    pieces = [line[:, w.start * FRAME : w.stop * FRAME] for line, own in zip(lines, windows, strict=True) for w in own]
    again = iter(recogniser.run(pieces))

    def mended(case: tuple[int, list[np.ndarray]]) -> Answer:
        at, answers = case
        if not answers:
            return first[at][0]
        logits = first[at][0][0] if at in first else answers[0]
        for window, answer in zip(windows[at], answers, strict=True):
            _splice(logits, window, answer)
        return logits, decode_greedy(logits, recogniser.alphabet)

    return recogniser.map(mended, [(at, [next(again) for _ in own]) for at, own in enumerate(windows)])


def _frames(windows: list[slice]) -> int:
    return sum(window.stop - window.start for window in windows)


def _windows(logits: np.ndarray, reading: Reading, sure: float) -> list[slice]:
    """The frames to read again, in order and apart."""
    count, windows = len(logits), list[slice]()
    for frame in (reading.positions[reading.confidences < sure] * count).tolist():
        start = max(int(frame - _CONTEXT) // _STEP * _STEP, 0)
        start = windows.pop().start if windows and start <= windows[-1].stop else start
        windows.append(slice(start, min(-(-int(frame + _CONTEXT) // _STEP) * _STEP, count)))
    return [slice(0, count)] if not reading.text or _frames(windows) > _MOST * count else windows


def _splice(logits: np.ndarray, window: slice, answer: np.ndarray) -> None:
    """In place. The two may mark a character a frame apart, so a seam lies where both mark the same one."""
    own, best = logits[window], answer.argmax(axis=1)
    shared = np.flatnonzero((own.argmax(axis=1) == best) & (best > 0))
    inner = len(answer) - _MARGIN
    start = next(iter(shared[(shared >= _MARGIN) & (shared < _CONTEXT)]), _MARGIN) if window.start else 0
    stop = next(iter(shared[(shared <= inner) & (shared > len(answer) - _CONTEXT)][::-1]), inner)
    stop = len(answer) if window.stop == len(logits) else stop
    own[start:stop] = answer[start:stop]
