"""Tells from its neighbours which character belongs in a place, if any.

It learns from plain text. A refiner's attention has only misread images to learn spelling from, and far too few.
"""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

_CODE, _HIDDEN, _LAST = 32, 512, 128


class Cloze(nn.Module):
    small: Tensor

    def __init__(self, reach: int, small: np.ndarray) -> None:
        """It sees `reach` characters on each side, and no case: `small` has each class's small letter."""
        super().__init__()
        self.reach = reach
        self.register_buffer("small", torch.from_numpy(small.copy()), persistent=False)
        self.codes = nn.Parameter(torch.randn(len(small), _CODE))
        self.layers = nn.Sequential(
            nn.Linear(2 * reach * _CODE, _HIDDEN), nn.ReLU(), nn.Linear(_HIDDEN, _LAST), nn.LayerNorm(_LAST)
        )
        self.head = nn.Linear(_LAST, len(small))
        nn.init.zeros_(self.head.weight)
        nn.init.zeros_(self.head.bias)

    def forward(self, neighbours: Tensor) -> Tensor:
        """Classes (…, 2 * reach), with 0 beyond the line's ends, to logits (…, classes) for small letters."""
        return self.head(self.layers(functional.embedding(self.small[neighbours], self.codes).flatten(-2)))

    def expect(self, classes: Tensor) -> Tensor:
        """A refiner's slots (batch, slots) to log-probabilities (batch, slots, classes), alike for both cases."""
        wide, span = functional.pad(classes, (2 * self.reach,) * 2), 4 * self.reach + 1
        shifted = [wide[:, i : i + 1 - span or None] for i in range(span)]
        across = torch.stack(shifted[: 2 * self.reach : 2] + shifted[2 * self.reach + 2 :: 2], 2)
        neighbours = torch.where(classes[..., None] == 0, torch.stack(shifted[1::2], 2), across)
        return self(neighbours).log_softmax(-1).index_select(2, self.small)
