"""The decoder of "NAText: Faster Scene Text Recognition with Non Autoregressive Transformer".

`engine/decode/refiner.py` describes its slots. Places are in frames, and only their differences count.
"""

from typing import ClassVar

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from .architecture import RefinerArchitecture
from .cloze import Cloze
from .positions import sinusoids

_CODE, _LONGEST = 32, 100.0
_LEAST_EVIDENCE, _LEAST_EXPECTED, _NEIGHBOUR_COST = -12.0, -9.0, 5.0


class _Decoupled(nn.Module):
    """Attention whose queries and keys are content and position side by side, so that a score is the sum of a term
    for what matches and a term for what is near."""

    def __init__(self, width: int, heads: int, codes: int) -> None:
        super().__init__()
        self._heads = heads
        self.query, self.key_value = nn.Linear(width, width), nn.Linear(width, 2 * width)
        self.mix = nn.Linear(width, width)
        # Each head turns and scales each sinusoid, and so learns how far to look, and to which side.
        self.focus = nn.Parameter(torch.linspace(0.2, 1, heads)[:, None, None].repeat(1, codes, _CODE // 2) / codes)
        self.turn = nn.Parameter(torch.linspace(-0.2, 0.2, heads).roll(1)[:, None, None].repeat(1, codes, _CODE // 2))

    def forward(self, x: Tensor, code: Tensor, memory: Tensor, memory_code: Tensor, mask: Tensor | None) -> Tensor:
        """x and memory are (batch, entries, width), and their codes (batch, entries, codes, _CODE)."""
        queries, keys, values = (
            part.reshape(part.shape[0], part.shape[1], self._heads, -1).transpose(1, 2)
            for part in (self.query(x), *self.key_value(memory).chunk(2, 2))
        )
        (sines, cosines), focus, turn = code[:, None].chunk(2, 4), self.focus[:, None], self.turn[:, None]
        aimed = torch.cat([focus * sines + turn * cosines, focus * cosines - turn * sines], 4).flatten(3)
        scores = (queries * queries.shape[3] ** -0.5) @ keys.transpose(2, 3)
        scores = scores + aimed @ memory_code.flatten(2).transpose(1, 2)[:, None]
        weights = (scores if mask is None else scores + mask).softmax(-1)
        return self.mix((weights @ values).transpose(1, 2).flatten(2))


class _Layer(nn.Module):
    def __init__(self, architecture: RefinerArchitecture) -> None:
        super().__init__()
        width, hidden = architecture.width, architecture.width * architecture.expansion
        self.own_norm, self.own = nn.LayerNorm(width), _Decoupled(width, architecture.heads, 2)
        self.cross_norm, self.cross = nn.LayerNorm(width), _Decoupled(width, architecture.heads, 1)
        self.feed = nn.Sequential(nn.LayerNorm(width), nn.Linear(width, hidden), nn.ReLU(), nn.Linear(hidden, width))

    def forward(self, x: Tensor, places: Tensor, image: Tensor, mask: Tensor | None) -> Tensor:
        order, columns = (torch.arange(y.shape[1], device=x.device).expand(y.shape[0], -1) for y in (x, image))
        code = sinusoids(torch.stack([places, order.to(places.dtype)], 2), _CODE, _LONGEST)
        own = self.own_norm(x)
        x = x + self.own(own, code, own, code, mask)
        x = x + self.cross(
            self.cross_norm(x), code[:, :, :1], image, sinusoids(columns[..., None] + 0.5, _CODE, _LONGEST), None
        )
        return x + self.feed(x)


class RefinerNetwork(nn.Module):
    OUTPUTS: ClassVar[tuple[str, ...]] = ("logits", "moved")
    FREE_AXES: ClassVar[dict[str, dict[int, str]]] = {
        "evidence": {1: "frames"},
        **{name: {1: "slots"} for name in ("classes", "frames", "places")},
    }
    unmix: Tensor

    def __init__(self, architecture: RefinerArchitecture, classifier: nn.Linear, small: np.ndarray) -> None:
        """`classifier` is the recogniser's. It has more classes than inputs, so its logits give back the encoder's
        frames, and the recogniser's graph needs no second output. `small` has each class's small letter."""
        super().__init__()
        self.architecture, width = architecture, architecture.width
        weight, classes = classifier.weight.detach().double(), classifier.out_features
        gram = weight.T @ weight
        ridge = 1e-3 * gram.diagonal().mean() * torch.eye(len(gram))  # or weak directions would magnify int8's noise
        self.register_buffer("unmix", torch.linalg.solve(gram + ridge, weight.T).T.float().contiguous())
        self.enter = nn.Sequential(nn.LayerNorm(len(gram)), nn.Linear(len(gram), width), nn.LayerNorm(width))
        self.characters = nn.Parameter(torch.randn(classes, width))
        self.belief = nn.Linear(classes, width, bias=False)
        self.layers = nn.ModuleList(_Layer(architecture) for _ in range(architecture.layers))
        self.norm, self.head = nn.LayerNorm(width), nn.Linear(width, classes)
        self.gate_head, self.offset_head = nn.Linear(width, 1), nn.Linear(width, 1)
        self.cloze = Cloze(architecture.cloze, small) if architecture.cloze else None
        self.heed_head = nn.Linear(width, 1) if self.cloze else None
        for layer in (self.head, self.gate_head, self.offset_head, self.heed_head):
            if layer:  # untrained, it repeats the CTC reading
                nn.init.zeros_(layer.weight)
                nn.init.zeros_(layer.bias)

    def forward(self, evidence: Tensor, classes: Tensor, frames: Tensor, places: Tensor) -> tuple[Tensor, Tensor]:
        """CTC's logits (1, frames, classes) and the slots (1, slots), to the slots' logits and places."""
        return self.each_layer(evidence, classes, frames, places, classes, None)[-1]

    def each_layer(
        self, evidence: Tensor, classes: Tensor, frames: Tensor, places: Tensor, told: Tensor, mask: Tensor | None
    ) -> list[tuple[Tensor, Tensor]]:
        """`told` is `classes` with some replaced by the truth, and `mask` (batch, 1, 1, slots) hides padding."""
        with torch.autocast(evidence.device.type, enabled=False):
            image = self.enter(evidence @ self.unmix)
        own = evidence.gather(1, frames[..., None].expand(-1, -1, evidence.shape[2])).log_softmax(-1)
        # A gap's frame may still show one of its neighbours, which is no reason to write that twice.
        beside, every = functional.pad(classes, (1, 1))[..., None], torch.arange(own.shape[2], device=own.device)
        echoes = ((beside[:, :-2] == every) | (beside[:, 2:] == every)) & (every > 0)
        own = torch.where((classes == 0)[..., None] & (every == 0), 0, own - _NEIGHBOUR_COST * echoes)
        own = own.clamp(min=_LEAST_EVIDENCE)
        x = self.characters[told] + self.belief(1 - own / _LEAST_EVIDENCE)
        x = x + image.gather(1, frames[..., None].expand(-1, -1, image.shape[2]))
        with torch.no_grad():
            expected = self.cloze.expect(told).clamp(min=_LEAST_EXPECTED) if self.cloze else 0
        answers = []
        for layer in self.layers:
            x = layer(x, places.detach(), image, mask)
            final = self.norm(x)
            places = places.detach() + self.offset_head(final)[..., 0].float()
            logits = 2 * self.gate_head(final).sigmoid() * own + self.head(final)
            answers.append((logits + self.heed_head(final).sigmoid() * expected if self.heed_head else logits, places))
        return answers
