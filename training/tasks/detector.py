"""Trains the line detector."""

from collections.abc import Iterator
from pathlib import Path

import torch
from torch import Tensor
from torch.nn import functional

from ...engine.detect.maps import SIZE_STEP, tone_table
from ..data.pages import PageBatch, PageData, draw_targets, real_page
from ..loop.hardware import tensor
from ..networks.detector import DetectorNetwork
from ..recipe import Recipe
from ..synth.rng import Rng


class DetectorTask:
    def __init__(self, network: DetectorNetwork, recipe: Recipe, data: Path) -> None:
        self.network, self.data = network, PageData(recipe, data)

    def batches(self, rng: Rng) -> Iterator[PageBatch]:
        return self.data.batches(rng)

    def loss(self, batch: PageBatch) -> Tensor:
        pages = tensor(batch.pages).contiguous(memory_format=torch.channels_last)
        logits, heights = self.network(pages).float().contiguous().unbind(1)
        core, true_heights, counts = tensor(batch.targets).unbind(1)
        # A large line has many times the pixels of a small one, and is worth no more.
        weights = counts * torch.exp(-true_heights.clamp(min=0))
        entropy = functional.binary_cross_entropy_with_logits(logits, core, weights)
        dice_loss = 1 - _overlap(logits.sigmoid(), core, weights)
        inside = weights * (core > 0.5)
        return 4 * entropy + dice_loss + ((heights - true_heights).abs() * inside).sum() / (inside.sum() + 1)

    def validate(self) -> dict[str, float]:
        """How well the cores overlap the true ones on each real set's held-out pages (Dice, in per cent)."""
        scores = {}
        for real in self.data.pages:
            overlaps = []
            for item in real.validation:
                if (image := real.image(item)) is not None:
                    image = image[: image.shape[0] // SIZE_STEP * SIZE_STEP, : image.shape[1] // SIZE_STEP * SIZE_STEP]
                    core, _, counts = tensor(draw_targets(real_page(item, image, real.labelled.by_word)))
                    logits = self.network(tensor(tone_table(image)[image])[None, None])[0, 0]
                    overlaps.append(float(_overlap((logits > 0).float(), (core > 0.5).float(), counts.sign())))
            scores[f"{real.name} overlap"] = 100 * sum(overlaps) / max(len(overlaps), 1)
        return scores

    def examples(self) -> list[str]:
        return []


def _overlap(found: Tensor, true: Tensor, weights: Tensor) -> Tensor:
    return (2 * (found * true * weights).sum() + 1) / (((found * found + true * true) * weights).sum() + 1)
