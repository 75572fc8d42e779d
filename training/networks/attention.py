"""A pre-norm self-attention layer with the design choices that the search decides."""

import torch
from torch import Tensor, nn

from .architecture import EncoderLayer

REACH = 32  # frames; greater distances share one bias


class AttentionLayer(nn.Module):
    def __init__(self, layer: EncoderLayer, width: int) -> None:
        super().__init__()
        self.layer = layer
        self.longest = 0  # frames, in an exported graph: its runtime then makes the bias once, and each call cuts it
        size, hidden = width // layer.heads, width * layer.expansion
        self.scale = size**-0.5 if layer.scaled else 1.0
        self.attention_norm = nn.LayerNorm(width)
        self.qkv = nn.Linear(width, 3 * width)
        self.mix = nn.Linear(width, width)
        self.feed_norm = nn.LayerNorm(width)
        self.expand = nn.Linear(width, hidden)
        self.reduce = nn.Linear(hidden // 2 if layer.glu else hidden, width)
        self.dropout = nn.Dropout(0)
        if layer.position == "bias":
            # Heads start out looking at different ranges.
            slopes = 2.0 ** -torch.linspace(1, 5, layer.heads)
            self.distance_bias = nn.Parameter(-slopes[:, None] * torch.arange(-REACH, REACH + 1).abs())
        if layer.position == "relative":
            self.key_bias = nn.Parameter(torch.zeros(layer.heads, 1, size))
            self.distance_query = nn.Parameter(torch.zeros(layer.heads, 1, size))

    def forward(self, x: Tensor, earlier: Tensor | None) -> tuple[Tensor, Tensor]:
        """x is (batch, frames, width). Returns it with the scores (batch, heads, frames, frames) for the next layer."""
        qkv = self.qkv(self.attention_norm(x)).reshape(x.shape[0], x.shape[1], 3, self.layer.heads, -1)
        queries, keys, values = qkv.permute(2, 0, 3, 1, 4).unbind(0)
        scores = self._scores(
            queries, keys
        )  # ONNX Runtime's fused operator would save 4 %, and no other runtime has it
        if self.layer.residual_attention and earlier is not None:
            scores = scores + (earlier if earlier.shape[1] == scores.shape[1] else earlier.mean(1, keepdim=True))
        x = x + self.dropout(self.mix((scores.softmax(-1) @ values).transpose(1, 2).flatten(2)))
        hidden = self.expand(self.feed_norm(x))
        return x + self.dropout(self.reduce(nn.functional.glu(hidden) if self.layer.glu else hidden.relu())), scores

    def _scores(self, queries: Tensor, keys: Tensor) -> Tensor:
        frames = queries.shape[2]
        if self.layer.position == "relative":
            steps = torch.arange(frames, device=queries.device)
            distance = steps[:, None] - steps[None, :]
            # q·r + u·k + v·r, with r the sinusoid of the distance. Each distance is scored once, then looked up.
            size = queries.shape[3]
            rates = 10000.0 ** (-torch.arange(0, size, 2, device=queries.device) / size)
            angles = torch.arange(1 - frames, frames, device=queries.device)[:, None] * rates
            sinusoids = torch.stack([angles.sin(), angles.cos()], -1).flatten(1)[:, :size]
            by_distance = (queries + self.distance_query) @ sinusoids.T
            relative = by_distance.gather(3, (distance + frames - 1).expand(*by_distance.shape[:2], -1, -1))
            return ((queries + self.key_bias) @ keys.transpose(2, 3) + relative) * self.scale
        scores = (queries * self.scale) @ keys.transpose(2, 3)
        if self.layer.position == "bias":
            bias = self._bias(self.longest)[:, :frames, :frames] if self.longest else self._bias(frames)
            scores = scores + bias.to(scores.dtype)
        return scores

    def _bias(self, frames: int) -> Tensor:
        """(heads, frames, frames). Rereading a repeated row at a shorter length shifts it, far faster than a gather."""
        distances = frames - 1 - torch.arange(2 * frames, device=self.distance_bias.device)
        row = self.distance_bias.index_select(1, distances.clamp(-REACH, REACH) + REACH)
        shifted = row.repeat(1, frames)[:, : frames * (2 * frames - 1)].reshape(-1, frames, 2 * frames - 1)
        return shifted[:, :, frames - 1 :]
