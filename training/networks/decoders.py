"""Attention decoders, which read a line's characters off its frames in place of CTC. Their class 0 ends the text.

The Transformer decoder is that of "Rethinking Text Line Recognition Models" (Diaz et al.) and of "NRTR: A
No-Recurrence Sequence-to-Sequence Model For Scene Text Recognition" (Sheng, Chen, Xu). Parallel attention is the head
of "Searching a High-Performance Feature Extractor for Text Recognition Network" (Zhang, Yao, Kwok, Bai).

`teach` is for training, and `forward` is the graph that `engine/recognise/attention.py` runs.
"""

from typing import ClassVar

import torch
from torch import Tensor, nn

from .architecture import Head
from .positions import placed, sinusoids


class _Attention(nn.Module):
    """Multi-head attention. The keys' and values' matrices are applied on the queries' side, which comes to the same
    and leaves nothing to recompute, or to keep, for the memory from one character to the next."""

    def __init__(self, width: int, heads: int) -> None:
        super().__init__()
        self._heads = heads
        self.query, self.mix = nn.Linear(width, width), nn.Linear(width, width)
        self.key, self.value = nn.Linear(width, width, bias=False), nn.Linear(width, width, bias=False)

    def forward(self, x: Tensor, memory: Tensor, mask: Tensor | None = None) -> tuple[Tensor, Tensor]:
        """(batch, queries, width) and (batch, entries, width). Also returns each query's weights on the entries."""
        batch, count, width = x.shape
        keys, values = (m.weight.view(self._heads, -1, m.in_features) for m in (self.key, self.value))
        queries = self.query(x).reshape(batch, count, self._heads, -1).transpose(1, 2) * keys.shape[1] ** -0.5
        scores = ((queries @ keys).flatten(1, 2) @ memory.transpose(1, 2)).reshape(batch, self._heads, count, -1)
        weights = (scores if mask is None else scores + mask).softmax(-1)
        found = (weights.flatten(1, 2) @ memory).reshape(batch, self._heads, count, width) @ values.transpose(1, 2)
        return self.mix(found.transpose(1, 2).flatten(2)), weights.mean(1)


class _CrossAttentionLayer(nn.Module):
    """Attention to the frames, and a feed-forward part."""

    def __init__(self, head: Head, width: int) -> None:
        super().__init__()
        hidden = head.expansion * width
        self.norm, self.cross_attn = nn.LayerNorm(width), _Attention(width, head.cross_heads)
        self.feed = nn.Sequential(nn.LayerNorm(width), nn.Linear(width, hidden), nn.ReLU(), nn.Linear(hidden, width))

    def forward(self, x: Tensor, frames: Tensor) -> tuple[Tensor, Tensor]:
        seen, weights = self.cross_attn(self.norm(x), frames)
        x = x + seen
        return x + self.feed(x), weights


class AttentionDecoder(nn.Module):
    OUTPUTS: ClassVar[tuple[str, ...]] = ("logits", "attention")
    FREE_AXES: ClassVar[dict[str, dict[int, str]]] = {"frames": {1: "frames"}}
    state = 0  # numbers kept for each character so far

    def __init__(self, head: Head, width: int, classes: int) -> None:
        super().__init__()
        self.layers = nn.ModuleList(_CrossAttentionLayer(head, width) for _ in range(head.layers))
        self.norm, self.head = nn.LayerNorm(width), nn.Linear(width, classes)
        nn.init.constant_(self.head.bias[:1], 4.0)  # untrained, it says nothing, where it could babble for long

    def teach(self, frames: Tensor, before: Tensor) -> Tensor:
        """Logits (batch, characters, classes). `before` holds the true class before each character, 0 at first."""
        raise NotImplementedError


class ParallelDecoder(AttentionDecoder):
    """Each place in the text has a query of its own, so all characters come at once."""

    def __init__(self, head: Head, width: int, classes: int) -> None:
        super().__init__(head, width, classes)
        self.order = nn.Linear(width, width)

    def teach(self, frames: Tensor, before: Tensor) -> Tensor:
        return self._decode(frames, torch.arange(before.shape[1], device=frames.device))[0]

    def forward(self, frames: Tensor) -> tuple[Tensor, Tensor]:
        """(1, frames, width) to (1, characters, classes) and (1, characters, frames)."""
        return self._decode(frames, torch.arange(frames.shape[1] * 2 // 3 + 1, device=frames.device))

    def _decode(self, frames: Tensor, places: Tensor) -> tuple[Tensor, Tensor]:
        x = self.order(sinusoids(places, self.order.in_features)).expand(frames.shape[0], -1, -1)
        frames = weights = placed(frames)
        for layer in self.layers:
            x, weights = layer(x, frames)
        return self.head(self.norm(x)), weights


class TransformerDecoder(AttentionDecoder):
    """One character at a time, each knowing those before it."""

    OUTPUTS = ("logits", "attention", "present")
    FREE_AXES: ClassVar[dict[str, dict[int, str]]] = {"frames": {1: "frames"}, "past": {1: "characters"}}

    def __init__(self, head: Head, width: int, classes: int) -> None:
        super().__init__(head, width, classes)
        self.state, self._width = head.layers * width, width
        self.characters = nn.Parameter(torch.randn(classes, width))
        self.norms = nn.ModuleList(nn.LayerNorm(width) for _ in range(head.layers))
        self.self_attn = nn.ModuleList(_Attention(width, head.heads) for _ in range(head.layers))

    def teach(self, frames: Tensor, before: Tensor) -> Tensor:
        later = torch.full((before.shape[1],) * 2, -torch.inf, device=frames.device).triu(1)
        return self._decode(
            frames, placed(self.characters[before]), frames.new_zeros(len(frames), 0, self.state), later
        )[0]

    def forward(self, frames: Tensor, last: Tensor, past: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """One step. `last` is (1, 1), and `past` (1, characters, state) is the step before's `present`."""
        place = torch.arange(past.shape[1] + 1, device=frames.device)[-1:]
        return self._decode(frames, self.characters[last] + sinusoids(place, self._width), past, None)

    def _decode(self, frames: Tensor, x: Tensor, past: Tensor, mask: Tensor | None) -> tuple[Tensor, Tensor, Tensor]:
        frames = weights = placed(frames)
        present = []
        for i, (norm, self_attn, layer) in enumerate(zip(self.norms, self.self_attn, self.layers, strict=True)):
            own = norm(x)
            present.append(torch.cat([past[..., i * self._width : (i + 1) * self._width], own], 1))
            x, weights = layer(x + self_attn(own, present[-1], mask)[0], frames)
        return self.head(self.norm(x)), weights, torch.cat(present, 2)


def build_decoder(head: Head, width: int, classes: int) -> AttentionDecoder | None:
    kind = {"ctc": None, "parallel": ParallelDecoder, "transformer": TransformerDecoder}[head.kind]
    return kind(head, width, classes) if kind else None
