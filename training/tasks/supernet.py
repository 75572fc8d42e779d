"""Trains a supernet, one sampled candidate to a step, and scores candidates with its weights."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import torch
from rapidfuzz.distance import Levenshtein
from torch import Tensor

from ...engine.ctc.greedy import decode_greedy
from ..data.labels import fold
from ..data.lines import LineBatch, LineData
from ..loop.hardware import fastest_dtype, mixed_precision, tensor
from ..networks.architecture import ConvLayer
from ..search.spaces import Genes, Plan, Space
from ..search.supernet import Supernet
from ..synth.rng import Rng
from .losses import line_loss
from .teacher import Teacher


@dataclass(frozen=True)
class CandidateBatch:
    batch: LineBatch
    plan: Plan

    @property
    def columns(self) -> int:
        return self.batch.columns


class SupernetTask:
    """With no `block`, whole candidates train: the single-path supernet.

    Algorithm 1 of the paper gives it one block after another, as the range of layers to train. Earlier layers are
    frozen, and later ones are skipped for the neck. The block after the last convolution is the encoder.
    """

    def __init__(
        self,
        network: Supernet,
        space: Space,
        data: LineData,
        teacher: Teacher | None,
        block: range | None = None,
        sample: Callable[[Rng], Genes] | None = None,
    ) -> None:
        self.network, self._space, self._data, self._teacher = network, space, data, teacher
        self._block, self._sample = block, sample or space.sample
        for slot in space.slots():
            frozen = block is not None and isinstance(slot.layer, ConvLayer) and slot.place not in block
            network.slots[slot.key].requires_grad_(not frozen)

    def batches(self, rng: Rng) -> Iterator[CandidateBatch]:
        return (CandidateBatch(batch, self._space.plan(self._sample(rng))) for batch in self._data.batches(rng))

    def loss(self, batch: CandidateBatch) -> Tensor:
        if self._block:
            depth = sum(slot.place < self._block.stop for slot in batch.plan.convolutions)
            logits = self.network.through_neck(batch.plan, depth, tensor(batch.batch.lines))
            return line_loss(logits, batch.batch, self._data.labels)
        return self._loss(batch.plan, batch.batch, self._teacher and self._teacher.encode(batch.batch))[0]

    def validate(self) -> dict[str, float]:
        return {}

    def examples(self) -> list[str]:
        return []

    @torch.no_grad()
    def scorer(self, batches: int) -> Callable[[Genes], tuple[float, float]]:
        """Gives a score, of which higher is better, and the character errors in per cent. Those are for people: on a
        few held-out batches, the loss ranks with far less noise."""
        autocast = mixed_precision(fastest_dtype())
        with autocast:
            held_out = islice(self._data.batches(Rng("held out"), held_out=True), batches)
            cases = [(batch, self._teacher and self._teacher.encode(batch)) for batch in held_out]

        def score(genes: Genes) -> tuple[float, float]:
            loss = errors = length = 0.0
            for batch, taught in cases:
                with torch.no_grad(), autocast:
                    own, logits = self._loss(self._space.plan(genes), batch, taught)
                loss += float(own)
                for sample, line in zip(batch.samples, logits.float().cpu().numpy(), strict=True):
                    read = decode_greedy(line, self._data.labels.alphabet).text
                    errors += Levenshtein.distance(truth := fold(sample.text, sample.loose), fold(read, sample.loose))
                    length += len(truth)
            return -loss / batches, 100 * errors / max(length, 1)

        return score

    def _loss(self, plan: Plan, batch: LineBatch, taught: Tensor | None) -> tuple[Tensor, Tensor]:
        """With the logits."""
        frames, logits = self.network.encode_lines(plan, tensor(batch.lines))
        loss = line_loss(logits, batch, self._data.labels)
        return loss + self._teacher.loss(batch, taught, frames, logits) if self._teacher else loss, logits
