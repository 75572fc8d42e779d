"""Lets a trained recogniser guide another.

After "Building a Mobile Text Recognizer via Truncated SVD-based Knowledge Distillation-Guided NAS" (Lin et al.).
"""

import copy

import torch
from torch import Tensor
from torch.nn import functional

from ..data.lines import LineBatch
from ..loop.hardware import device, tensor
from ..networks.convolutions import fold
from ..networks.recogniser import RecogniserNetwork
from ..recipe import Distillation

_TEMPERATURE = 2.0
_WEAKEST = 1e-3  # of the strongest direction


class Teacher:
    def __init__(self, network: RecogniserNetwork, settings: Distillation, related: bool = False) -> None:
        """`related` says that the student started from this teacher's weights, and so has axes of its own."""
        self._network, self._settings, self._related = copy.deepcopy(network).eval(), settings, related
        fold(self._network)
        self._network.requires_grad_(False).to(device(), memory_format=torch.channels_last)  # pyright: ignore
        # The classifier's right singular vectors, strongest first: the directions of a frame that decide the reading.
        left, strengths, right = torch.linalg.svd(network.head.weight.detach().cpu(), full_matrices=False)
        self.directions = right.to(device())
        self._unmix = (left / strengths.clamp(min=_WEAKEST * strengths[0])).to(device())  # from logits to those

    @torch.no_grad()
    def encode(self, batch: LineBatch) -> Tensor | None:
        """Its frames for the lines that it teaches on, if there are any."""
        rows = self._rows(batch)
        return self._network.encode_lines(tensor(batch.lines[rows])) if rows else None

    def loss(self, batch: LineBatch, taught: Tensor | None, frames: Tensor, logits: Tensor) -> Tensor | float:
        """`taught` is from `encode`; `frames` and `logits` are the student's, for the whole batch."""
        if taught is None:
            return 0.0
        rows = self._rows(batch)
        weight = self._settings.weight * len(rows) / len(batch.samples)
        if self._settings.method == "logits":
            own, target = (
                functional.log_softmax(x.float() / _TEMPERATURE, -1) for x in (logits[rows], self._network.head(taught))
            )
            return weight * _TEMPERATURE**2 * (target.exp() * (target - own)).sum(-1).mean()
        directions = self.directions[: frames.shape[2]]  # as many as the student has room for
        target, own = (taught @ directions.T).float(), frames[rows][..., : len(directions)]
        if self._related:  # its classifier says what its axes mean
            own = (logits[rows].float() - self._network.head.bias) @ self._unmix[:, : len(directions)]
        return weight * functional.mse_loss(own.float(), target) / target.square().mean()

    def _rows(self, batch: LineBatch) -> list[int]:
        everywhere = self._settings.on == "all"
        return [i for i, sample in enumerate(batch.samples) if everywhere or sample.centres is not None]
