"""Holds every slot of a space at its full size. A candidate runs as an ordinary network on parts of those weights.

Taking a weight's first channels is what a channel mask does, without computing the masked ones.
"""

from itertools import chain

import torch
from torch import Tensor, nn
from torch.func import functional_call
from torch.nn import functional

from ...engine.chunks import FRAME
from ..networks.architecture import ConvLayer
from ..networks.convolutions import build_layer
from ..networks.encoders import build_encoder_layer
from ..networks.recogniser import RecogniserNetwork
from .inherited import ElasticSpace
from .spaces import Plan, Slot, Space

_NECK_ROWS = 2


class Supernet(nn.Module):
    def __init__(self, space: Space, classes: int) -> None:
        super().__init__()
        # Then batch norms keep the parent's averages. A candidate reads as it was trained to, with no data to learn
        # its own from.
        self.elastic = isinstance(space, ElasticSpace)
        self.classes, slots, smallest = classes, list(space.slots()), space.plan(space.smallest())
        self.slots = nn.ModuleDict({slot.key: _build(slot) for slot in slots})
        self._width = max(
            [slot.inputs for slot in slots if not isinstance(slot.layer, ConvLayer)] or [smallest.architecture.width]
        )
        self._rows, last = smallest.architecture.rows, smallest.convolutions[-1].layer
        assert isinstance(last, ConvLayer)
        self.project = nn.Linear(last.channels * self._rows, self._width)
        self.norm, self.head = nn.LayerNorm(self._width), nn.Linear(self._width, classes)
        widths = sorted({slot.layer.channels for slot in slots if isinstance(slot.layer, ConvLayer)})
        self.necks = nn.ModuleDict({str(c): nn.Conv2d(c, self._width, (_NECK_ROWS, 5), padding=(0, 2)) for c in widths})

    def adopt(self, parent: RecogniserNetwork) -> None:
        """Takes the weights of the network whose `InheritedSpace` this is."""
        for own, trained in zip(self.slots.values(), [*parent.convolutions, *parent.encoder], strict=True):
            own.load_state_dict(trained.state_dict())
        for name in ("project", "norm", "head"):
            self.get_submodule(name).load_state_dict(parent.get_submodule(name).state_dict())

    def encode_lines(self, plan: Plan, lines: Tensor) -> tuple[Tensor, Tensor]:
        """The candidate's encoded frames and logits."""
        network = self._outline(plan)
        return functional_call(
            _Both(network), {f"network.{k}": v for k, v in self._weights(plan, network).items()}, lines
        )

    def through_neck(self, plan: Plan, depth: int, lines: Tensor) -> Tensor:
        """Logits from the candidate's first `depth` convolutions alone, by way of the auxiliary neck."""
        network = self._outline(plan)
        weights = self._weights(plan, network)
        x = lines.contiguous(memory_format=torch.channels_last)
        for i, layer in enumerate(list(network.convolutions)[:depth]):
            prefix = f"convolutions.{i}."
            x = functional_call(
                layer, {k.removeprefix(prefix): v for k, v in weights.items() if k.startswith(prefix)}, x
            )
        full = plan.convolutions[depth - 1].layer
        assert isinstance(full, ConvLayer)
        neck = self.necks[str(full.channels)]
        assert isinstance(neck, nn.Conv2d)
        x = functional.adaptive_avg_pool2d(x, (_NECK_ROWS, lines.shape[3] // FRAME))
        x = functional.conv2d(x, neck.weight[:, : x.shape[1]], neck.bias, padding=neck.padding).relu()
        return self.head(self.norm(x[:, :, 0].transpose(1, 2)))

    @torch.no_grad()
    def extract(self, plan: Plan) -> RecogniserNetwork:
        """The candidate as a network of its own. Unless it is elastic, its norms' averages are still to be learnt."""
        network = RecogniserNetwork(plan.architecture, self.classes)
        network.load_state_dict(self._weights(plan, network), strict=False)
        return network

    def _outline(self, plan: Plan) -> RecogniserNetwork:
        """The candidate's modules, without weights."""
        with torch.device("meta"):
            network = RecogniserNetwork(plan.architecture, self.classes)
        for module in network.modules():
            if isinstance(module, nn.BatchNorm2d) and self.elastic:
                module.eval()
            elif isinstance(module, nn.BatchNorm2d):
                module.track_running_stats = False
                module.running_mean = module.running_var = module.num_batches_tracked = None
        return network

    def _weights(self, plan: Plan, network: RecogniserNetwork) -> dict[str, Tensor]:
        weights, whole = {}, self.state_dict(keep_vars=True)
        for name, wanted in chain(network.named_parameters(), network.named_buffers() if self.elastic else ()):
            part, index, *rest = name.split(".")
            # Some axes are several in one, such as heads × size, and each of those keeps its first entries.
            groups: tuple[int, ...] = (1, self._rows) if name == "project.weight" else ()
            if part in ("convolutions", "encoder"):
                slot = getattr(plan, part)[int(index)]
                name = ".".join(("slots", slot.key, *rest))
                if part == "encoder":
                    heads = slot.layer.heads
                    groups = {"qkv": (3 * heads,), "expand": (1 + slot.layer.glu,)}.get(rest[0], ())
                    groups = (1, heads) if rest == ["mix", "weight"] else groups
            weight = whole[name]
            if weight.ndim == 4 and wanted.shape[3] == 1 < wanted.shape[2]:  # the same, where the image changes slowly
                weight = weight.sum(3, keepdim=True)
            weights[".".join((part, index, *rest))] = take(weight, wanted.shape, groups)
        return _rescaled(weights, plan, self._width) if self.elastic else weights


def _rescaled(weights: dict[str, Tensor], plan: Plan, full: int) -> dict[str, Tensor]:
    """The first axes hold nearly all of a frame, so a norm over fewer of them would shrink it. And attention scales by
    a head's size."""
    width = plan.architecture.width
    for name in (name for name in weights if name.endswith("norm.weight")):
        weights[name] = weights[name] * (full / width) ** 0.5
    for i in (i for i, layer in enumerate(plan.architecture.encoder) if layer.scaled and width < full):
        for name in (f"encoder.{i}.qkv.weight", f"encoder.{i}.qkv.bias"):
            weights[name] = torch.cat([weights[name][:width] * (width / full) ** 0.5, weights[name][width:]])
    return weights


class _Both(nn.Module):
    def __init__(self, network: RecogniserNetwork) -> None:
        super().__init__()
        self.network = network

    def forward(self, lines: Tensor) -> tuple[Tensor, Tensor]:
        frames = self.network.encode_lines(lines)
        return frames, self.network.head(frames)


def take(weight: Tensor, shape: torch.Size, groups: tuple[int, ...] = ()) -> Tensor:
    """The first entries along each axis, or of each of its `groups`; of a convolution's kernel, the middle."""
    for axis, size in enumerate(shape):
        if size != weight.shape[axis]:
            count = groups[axis] if axis < len(groups) else 1
            start = (weight.shape[axis] - size) // 2 if weight.ndim == 4 and axis > 1 else 0
            weight = weight.unflatten(axis, (count, -1)).narrow(axis + 1, start, size // count).flatten(axis, axis + 1)
    return weight


def _build(slot: Slot) -> nn.Module:
    if isinstance(slot.layer, ConvLayer):
        return build_layer(slot.layer, slot.inputs)
    return build_encoder_layer(slot.layer, slot.inputs)
