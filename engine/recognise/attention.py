"""Runs an attention decoder, for the models that have one in place of CTC."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..chunks import WIDTH_STEP
from ..ctc.spread import spread

_WIDEST = 2048  # columns decoded at once; attention to a whole line costs the square of its width


@dataclass(frozen=True)
class AttentionRunner:
    call: Callable[..., list[np.ndarray]]  # runs the decoder's graph on named inputs
    state: int  # as in `AttentionDecoderPart`

    def logits(self, line: np.ndarray, encode: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """A prepared line (height, width) to CTC's (frames, classes). `encode` gives a line's frames."""
        pieces = []
        while line.shape[1] > _WIDEST:
            cuts = np.arange(_WIDEST // 2, min(_WIDEST, line.shape[1] - 4 * WIDTH_STEP) + 1, WIDTH_STEP)
            ink = line[:, : _WIDEST + 2].max(axis=0)
            cut = min(cuts, key=lambda cut: ink[cut - 2 : cut + 2].max())
            pieces.append(line[:, :cut])
            line = line[:, cut:]
        return np.concatenate([self._decode(encode(piece)) for piece in (*pieces, line)])

    def _decode(self, frames: np.ndarray) -> np.ndarray:
        logits, attention = (
            self._autoregressive(frames) if self.state else (x[0] for x in self.call(frames=frames[None])[:2])
        )
        count = int(np.append(logits.argmax(axis=1) == 0, True).argmax())
        logits = logits[:count].copy()
        logits[:, 0] = logits.min(axis=1, initial=0)  # the end of the text is no blank
        return spread(logits, (attention[:count].argmax(axis=1) + 0.5) / len(frames), len(frames))

    def _autoregressive(self, frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        last, past, steps = np.zeros((1, 1), np.int64), np.zeros((1, 0, self.state), np.float32), []
        while not steps or (last.item() and len(steps) < len(frames)):
            logits, attention, past = self.call(frames=frames[None], last=last, past=past)
            last = logits.argmax(axis=2).astype(np.int64)
            steps.append((logits[0, 0], attention[0, 0]))
        logits, attention = zip(*steps, strict=True)
        return np.stack(logits), np.stack(attention)
