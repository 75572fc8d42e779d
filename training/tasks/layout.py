"""Trains the layout network."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import torch
from torch import Tensor
from torch.nn import functional

from ...engine.layout.answers import ROLES
from ...engine.layout.graph import STYLES
from ...engine.layout.neighbours import DIRECTIONS
from ..data.layouts import BLOCK, COLUMN, COLUMNS, CONTINUED, GRAPHIC, HEADER, ROLE, ROW, ROWS, GraphBatch, LayoutData
from ..loop.hardware import tensor
from ..networks.layout import LayoutNetwork
from ..recipe import Recipe
from ..synth.rng import Rng

# The rare answers that a user misses most weigh more. The order is that of `engine/layout/answers.py`.
_ROLE_WEIGHTS = {"title": 3, "heading": 4, "caption": 2, "header": 2, "footer": 2, "table": 0.7, "figure_text": 0.7}
_NODE_WEIGHTS = {"figure": 3, "header cell": 0.7, "spans rows": 1.5, "spans columns": 1.5, "continues": 0.3}
_PAIR_WEIGHTS = {"same block": 0.6, "same row": 0.4, "same column": 0.3, "precedes": 0.2}
_STYLE_WEIGHT = 0.15
_DROPPED = 0.03  # of the nodes' features
_NOISE, _LOOKS = 0.06, 14  # added to the first features of each node, which measure its type


class LayoutTask:
    def __init__(self, network: LayoutNetwork, recipe: Recipe, data: Path) -> None:
        self.network, self.data = network, LayoutData(recipe, data)

    def batches(self, rng: Rng) -> Iterator[GraphBatch]:
        return self.data.batches(rng)

    def loss(self, batch: GraphBatch) -> Tensor:
        roles, true_roles, questions = self._answer(batch)
        weights = torch.tensor([_ROLE_WEIGHTS.get(role, 1.0) for role in ROLES], device=roles.device)
        total = functional.cross_entropy(roles, true_roles, weights, ignore_index=-1, reduction="sum")
        for (logits, truth, asked), weights in zip(
            questions, (_NODE_WEIGHTS, _PAIR_WEIGHTS, dict.fromkeys(STYLES, _STYLE_WEIGHT)), strict=True
        ):
            weight = asked * torch.tensor([*weights.values()], device=roles.device)
            total = total + functional.binary_cross_entropy_with_logits(logits, truth.float(), weight, reduction="sum")
        return total / batch.columns

    def validate(self) -> dict[str, float]:
        """One less the F1 of each answer on held-out pages, in per cent. For pairs, it is the F1 of "no"."""
        wrong, marked = Counter[str](), Counter[str]()
        for at in range(0, len(self.data.validation), 16):
            roles, true_roles, questions = self._answer(GraphBatch.of(self.data.validation[at : at + 16]))
            classes = torch.arange(len(ROLES), device=roles.device)
            answers = [(roles.argmax(1)[:, None] == classes, true_roles[:, None] == classes, true_roles[:, None] >= 0)]
            answers += [(logits > 0, truth, asked) for logits, truth, asked in questions]
            for (said, truth, asked), names in zip(answers, (ROLES, _NODE_WEIGHTS, _PAIR_WEIGHTS, STYLES), strict=True):
                said, truth = (~said, ~truth) if names is _PAIR_WEIGHTS else (said, truth)
                for column, name in enumerate(names):
                    wrong[name] += int(((said != truth) & asked)[..., column].sum())
                    marked[name] += int((said & asked)[..., column].sum() + (truth & asked)[..., column].sum())
        return {f"{name} error": 100 * wrong[name] / count for name, count in marked.items() if count}

    def examples(self) -> list[str]:
        return []

    def _answer(self, batch: GraphBatch) -> tuple[Tensor, Tensor, list[tuple[Tensor, Tensor, Tensor]]]:
        """The roles' logits and the true roles; then for nodes, pairs and words: logits, truths, and which count."""
        inputs, labels = {name: tensor(array) for name, array in batch.inputs.items()}, tensor(batch.labels)
        if self.network.training:
            inputs["nodes"][:, :_LOOKS] += _NOISE * torch.randn_like(inputs["nodes"][:, :_LOOKS])
            inputs["nodes"] *= torch.rand_like(inputs["nodes"]) > _DROPPED
        nodes, pairs, styles = (logits.float() for logits in self.network(**inputs))
        graphic, cell, known = labels[:, GRAPHIC] > 0, labels[:, ROW] >= 0, labels[:, BLOCK] >= 0
        node_truths = [labels[:, ROLE] > 0, labels[:, HEADER] > 0, labels[:, ROWS] > 1, labels[:, COLUMNS] > 1]
        node_truths.append(labels[:, CONTINUED] > 0)
        neighbours = inputs["neighbours"][:, :DIRECTIONS]
        own, other = labels[:, None], labels[neighbours]
        near, same = inputs["edges"][:, :DIRECTIONS, 0] > 0, own[..., BLOCK] == other[..., BLOCK]
        linked = known[:, None] & known[neighbours] & near
        # A speck is in no block.
        parted = (known[:, None] | known[neighbours]) & (torch.minimum(own[..., ROLE], other[..., ROLE]) >= 0) & near
        parted &= ~graphic[:, None] & (linked | (own[..., ROLE] != other[..., ROLE]))

        def meet(start: int, count: int) -> Tensor:
            ends = (each[..., start] + each[..., count] for each in (own, other))
            return torch.minimum(*ends) > torch.maximum(own[..., start], other[..., start])

        pair_truths = [same, meet(ROW, ROWS), meet(COLUMN, COLUMNS), own[..., BLOCK] < other[..., BLOCK]]
        celled = linked & same & cell[:, None]
        return (
            nodes[:, : len(ROLES)],
            torch.where(graphic, -1, labels[:, ROLE]),
            [
                (
                    nodes[:, len(ROLES) :],
                    torch.stack(node_truths, 1),
                    torch.stack([graphic, cell, cell, cell, known & ~cell], 1),
                ),
                (pairs, torch.stack(pair_truths, -1), torch.stack([parted, celled, celled, linked & ~same], -1)),
                (styles, tensor(batch.styles) > 0, tensor(batch.styles) >= 0),
            ],
        )
