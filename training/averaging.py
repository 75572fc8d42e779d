"""Averages a taught recogniser with the one that it started from. Few lines pull the weights too far."""

import copy
from dataclasses import dataclass
from pathlib import Path

from torch import nn

from ..engine.model import Model
from .models import ModelTask
from .recipe import Recipe
from .tasks.recogniser import RecogniserTask

_HALVING = 11_000  # characters, at which the start's share is half of the recipe's


@dataclass(frozen=True)
class Anchor:
    network: nn.Module  # as it began
    share: float

    @classmethod
    def of(cls, task: ModelTask, recipe: Recipe, model: Path | None) -> "Anchor | None":
        """The start knows nothing of a new script, so its share also falls with the characters that it lacks."""
        if not (recipe.keep and isinstance(task, RecogniserTask)):
            return None
        share = recipe.keep * task.data.familiarity(Model.open(model).recogniser()[1].alphabet)
        return cls(copy.deepcopy(task.network), round(share / (1 + len(task.data.text) / _HALVING), 3))

    def average_into(self, network: nn.Module) -> None:
        for own, theirs in zip(network.state_dict().values(), self.network.state_dict().values(), strict=True):
            if own.is_floating_point():
                own.lerp_(theirs.to(own), self.share)
