"""Reads a page's graph (`engine/layout/graph.py`). Each layer is a convolution over a node's named neighbours."""

from typing import ClassVar

import torch
from torch import Tensor, nn
from torch.nn import functional

from ...engine.layout.answers import NODE_ANSWERS, PAIR_ANSWERS
from ...engine.layout.graph import EDGE_WIDTH, NODE_WIDTH, SLOTS, STYLES, WORD_WIDTH
from ...engine.layout.neighbours import DIRECTIONS
from .architecture import LayoutArchitecture

_STRAIGHT = 4  # the first slots: left, up, right and down


class _Layer(nn.Module):
    def __init__(self, architecture: LayoutArchitecture) -> None:
        super().__init__()
        width, self.message = architecture.width, architecture.message
        messages = (SLOTS + _STRAIGHT) * self.message
        self.norm, self.send = nn.LayerNorm(width), nn.Linear(width, messages)
        self.gate = nn.Linear(architecture.edge_width, 2 * self.message)
        self.mix, self.out = nn.Linear(width + messages, 2 * width), nn.Linear(2 * width, width)

    def forward(self, nodes: Tensor, edges: Tensor, sources: Tensor) -> Tensor:
        """`sources` numbers the messages that each node receives, of all that are sent: (nodes * slots,)."""
        own = self.norm(nodes)
        messages = self.send(own).reshape(-1, self.message).index_select(0, sources)
        near, far = messages.reshape(-1, SLOTS + _STRAIGHT, self.message).split([SLOTS, _STRAIGHT], 1)
        scale, shift = self.gate(edges).split(self.message, -1)
        received = torch.cat([own, torch.addcmul(shift, near, scale).flatten(1), far.flatten(1)], 1)
        return nodes + self.out(functional.relu(self.mix(received)))


class LayoutNetwork(nn.Module):
    OUTPUTS = ("node_logits", "pair_logits", "style_logits")
    FREE_AXES: ClassVar = {
        **{name: {0: "nodes"} for name in ("nodes", "edges", "neighbours")},
        **{name: {0: "words"} for name in ("words", "owners")},
    }

    def __init__(self, architecture: LayoutArchitecture) -> None:
        super().__init__()
        self.architecture = architecture
        width, edge, pair = architecture.width, architecture.edge_width, architecture.pair_width
        self.edge_in, self.slots = nn.Linear(EDGE_WIDTH, edge), nn.Parameter(0.3 * torch.randn(SLOTS, edge))
        self.node_in = nn.Linear(NODE_WIDTH + SLOTS * EDGE_WIDTH, 2 * width)
        self.node_out = nn.Linear(2 * width, width)
        self.layers = nn.ModuleList(_Layer(architecture) for _ in range(architecture.layers))
        self.norm, self.node_head = nn.LayerNorm(width), nn.Linear(width, NODE_ANSWERS)
        self.first, self.second = nn.Linear(width, DIRECTIONS * pair), nn.Linear(width, DIRECTIONS * pair)
        self.between, self.pair_head = nn.Linear(edge, pair), nn.Linear(pair, PAIR_ANSWERS)
        self.word_in, self.context = nn.Linear(WORD_WIDTH, pair), nn.Linear(width, pair)
        self.style_head = nn.Linear(pair, len(STYLES))

    def forward(
        self, nodes: Tensor, edges: Tensor, neighbours: Tensor, words: Tensor, owners: Tensor
    ) -> tuple[Tensor, Tensor, Tensor]:
        """A batch of pages is one graph."""
        nodes = self.node_out(functional.relu(self.node_in(torch.cat([nodes, edges.flatten(1)], 1))))
        edges = functional.relu(self.edge_in(edges) + self.slots)
        # Besides its neighbours, a node hears from those 2, 4, 8 and 16 steps away in each straight direction.
        slots, far = torch.arange(SLOTS + _STRAIGHT, device=nodes.device), [neighbours[:, :_STRAIGHT]]
        for _ in range(4):
            far.append(far[-1].gather(0, far[-1]))
        for depth, layer in enumerate(self.layers):
            sources = torch.cat([neighbours, far[1 + depth % 4]], 1) * (SLOTS + _STRAIGHT) + slots
            nodes = layer(nodes, edges, sources.flatten())
        nodes, width = self.norm(nodes), self.architecture.pair_width
        sources = neighbours[:, :DIRECTIONS] * DIRECTIONS + slots[:DIRECTIONS]
        pairs = self.first(nodes).reshape(-1, width) + self.second(nodes).reshape(-1, width).index_select(
            0, sources.flatten()
        )
        pairs = functional.relu(pairs.reshape(-1, DIRECTIONS, width) + self.between(edges[:, :DIRECTIONS]))
        words = functional.relu(self.word_in(words) + self.context(nodes).index_select(0, owners))
        return self.node_head(nodes), self.pair_head(pairs), self.style_head(words)
