"""Trains a recogniser with the CTC loss, and its attention decoder if it has one."""

from collections.abc import Iterator

import numpy as np
from torch import Tensor

from ...engine.ctc.greedy import decode_greedy
from ...engine.recognise.attention import AttentionRunner
from ...engine.recognise.prepare import natural_width, prepare_line
from ..data.lines import LineBatch, LineData
from ..loop.hardware import call, tensor
from ..networks.recogniser import RecogniserNetwork
from ..synth.rng import Rng
from .losses import decoder_loss, line_loss
from .teacher import Teacher


class RecogniserTask:
    def __init__(self, network: RecogniserNetwork, data: LineData, teacher: Teacher | None = None) -> None:
        self.network, self.data, self._teacher = network, data, teacher

    def batches(self, rng: Rng) -> Iterator[LineBatch]:
        return self.data.batches(rng)

    def loss(self, batch: LineBatch) -> Tensor:
        frames = self.network.encode_lines(tensor(batch.lines))
        logits = self.network.head(frames)
        loss = line_loss(logits, batch, self.data.labels)
        if self.network.decoder:
            loss = loss + decoder_loss(self.network.decoder, frames, batch, self.data.labels)
        return loss + self._teacher.loss(batch, self._teacher.encode(batch), frames, logits) if self._teacher else loss

    def validate(self) -> dict[str, float]:
        return self.data.error_rates(self._read)

    def examples(self) -> list[str]:
        return [self._read(image) for _, image in self.data.examples()]

    def _read(self, image: np.ndarray) -> str:
        height = self.network.architecture.geometry.height
        line = prepare_line(image, height, natural_width(image, height))
        decoder = self.network.decoder
        logits = (
            AttentionRunner(call(decoder), decoder.state).logits(line, self._frames) if decoder else self._frames(line)
        )
        return decode_greedy(logits, self.data.labels.alphabet).text

    def _frames(self, line: np.ndarray) -> np.ndarray:
        """What the exported graph would give."""
        run = self.network.encode_lines if self.network.decoder else self.network.read_lines
        return run(tensor(line)[None, None])[0].cpu().numpy()
