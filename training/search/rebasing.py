"""Turns a trained network's linear axes so that the first of them carry most, and cutting off the rest costs least.

Channels behind a ReLU can only be reordered, which `ranking` does. The others can take any basis: a linear
bottleneck's, each head's queries and values, and the frames that run through the encoder.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any

import torch
from torch import Tensor, nn

from ..networks.recogniser import RecogniserNetwork
from .inherited import cuts, widths

_DAMPING = 1e-4  # of a matrix's mean eigenvalue, which keeps unused directions invertible


class _Moments:
    """Of a module's output and of the loss's gradient there, each (channels, channels)."""

    def __init__(self, module: nn.Module) -> None:
        self.values: Any = 0
        self.gradients: Any = 0
        self.hook = module.register_forward_hook(self._note)

    def _note(self, module: nn.Module, inputs: object, output: Tensor) -> None:
        self.values = self.values + _gram(output.detach())
        output.register_hook(lambda gradient: setattr(self, "gradients", self.gradients + _gram(gradient)))


def _gram(x: Tensor) -> Tensor:
    rows = (x.movedim(1, -1) if x.ndim == 4 else x).flatten(0, -2).float()
    return (rows.T @ rows).cpu().double()


def rebase(network: RecogniserNetwork, losses: Iterable[Callable[[], Tensor]]) -> None:
    """In place. What it computes changes only by the few weakest directions of a frame, which the norms' means take."""
    steps, layers = widths(network.architecture), list[Any](network.encoder)
    readers = [*((layer.attention_norm, layer.qkv) for layer in layers if len(steps) > 1)]
    readers += [*((layer.feed_norm, layer.expand) for layer in layers if len(steps) > 1), (network.norm, network.head)]
    for norm, reader in readers:
        _fold(norm, reader)
    bottlenecks = _bottlenecks(network)
    watched = [*(module for pair in readers for module in pair), *(writer for writer, _ in bottlenecks)]
    moments = {module: _Moments(module) for module in watched}
    for loss in losses:
        loss().backward()
    network.zero_grad()
    for each in moments.values():
        each.hook.remove()
    with torch.no_grad():
        for writer, reader in bottlenecks:
            _turn_bottleneck(writer, reader, moments[writer])
        if len(steps) > 1:
            for layer in layers:
                _turn_heads(layer, moments[layer.qkv], steps)
            basis = _frame_basis([moments[norm] for norm, _ in readers], steps).to(network.head.weight)
            for writer in (network.project, *(part for layer in layers for part in (layer.mix, layer.reduce))):
                _write(writer, slice(None), basis)
            for _, reader in readers:
                reader.weight.copy_(reader.weight @ basis)


@torch.no_grad()
def _fold(norm: nn.LayerNorm, reader: nn.Linear) -> None:
    """A norm without gains and offsets does not care which way the axes point."""
    reader.bias.add_(reader.weight @ norm.bias)
    reader.weight.mul_(norm.weight)
    norm.reset_parameters()


def _write(writer: nn.Linear, rows: slice, basis: Tensor) -> None:
    """Those of its outputs become themselves times the basis."""
    basis = basis.to(writer.weight)
    writer.weight[rows], writer.bias[rows] = basis.T @ writer.weight[rows], writer.bias[rows] @ basis


def _bottlenecks(network: RecogniserNetwork) -> list[tuple[Any, Any]]:
    """Each convolution with no ReLU after it, and the one plain convolution that reads it."""
    layers, modules = network.architecture.convolutions, list[Any](network.convolutions)
    inputs = [1, *(layer.channels for layer in layers)]
    return [
        (modules[i][-1], modules[i + 1][0])
        for i, (layer, following) in enumerate(pairwise(layers))
        if layer.op in ("fused", "mbconv", "mobile_char")
        and following.op in ("dense", "fused")
        and not (layer.keeps_shape(inputs[i]) or following.keeps_shape(inputs[i + 1]))
    ]


def _turn_bottleneck(writer: Any, reader: Any, moments: _Moments) -> None:
    merged, ((convolution, norm),), ((reading, _),) = writer.folded(), writer.branches, reader.branches
    basis = _balanced(moments.values, moments.gradients, cuts(norm.num_features))
    inverse, basis = basis.inverse().to(merged.weight), basis.to(merged.weight)
    # The norm keeps the weights at their size, which the optimiser's steps are made for.
    turned = torch.einsum("oi...,on->ni...", merged.weight, basis)
    gains = turned.flatten(1).norm(dim=1) / convolution.weight.flatten(1).norm(dim=1).mean()
    convolution.weight.copy_(turned / gains[:, None, None, None])
    norm.reset_running_stats()
    norm.weight.copy_(gains * (1 + norm.eps) ** 0.5)
    norm.bias.copy_(merged.bias @ basis)
    reading.weight.copy_(torch.einsum("oi...,ni->on...", reading.weight, inverse))


def _turn_heads(layer: Any, moments: _Moments, steps: Sequence[int]) -> None:
    width, heads = steps[-1], layer.layer.heads
    size, sizes = width // heads, [step // heads for step in steps]
    for start in range(0, width, size):
        queries, keys, values = (slice(start + part * width, start + part * width + size) for part in range(3))
        basis = _balanced(moments.values[queries, queries], moments.gradients[queries, queries], sizes)
        _write(layer.qkv, queries, basis)
        _write(layer.qkv, keys, basis.inverse().T)
        basis = _balanced(moments.values[values, values], moments.gradients[values, values], sizes)
        _write(layer.qkv, values, basis)
        layer.mix.weight[:, queries] = layer.mix.weight[:, queries] @ basis.inverse().T.to(layer.mix.weight)


def _balanced(values: Tensor, gradients: Tensor, steps: Sequence[int]) -> Tensor:
    """The basis, as columns, whose first axes both vary most and matter most to the loss. It keeps their mean size."""
    root, other = _root(values), _root(gradients)
    left, strengths, _ = torch.linalg.svd(root @ other)
    basis = torch.linalg.solve(root, left) * strengths.sqrt()
    basis = basis @ torch.block_diag(*(_mixing(end - start) for start, end in pairwise([0, *steps])))
    return basis * (values.trace() / (basis.T @ values @ basis).trace()).sqrt()


def _frame_basis(moments: list[_Moments], steps: Sequence[int]) -> Tensor:
    """Orthogonal, or the norms would change. A frame has a mean of 0 within each step, at the price of one axis."""
    centred = torch.eye(steps[-1], dtype=torch.double) - 1 / steps[-1]
    weighed = sum(gram / (gram.trace() + 1e-30) for each in moments for gram in (each.values, each.gradients))
    strongest = torch.linalg.eigh(centred @ weighed @ centred).eigenvectors.flip(1)[:, : steps[-1] - len(steps)]
    return strongest @ torch.block_diag(*(_mixing(end - start)[1:] for start, end in pairwise([0, *steps])))


def _root(gram: Tensor) -> Tensor:
    sizes, axes = torch.linalg.eigh(gram)
    return axes * (sizes.clamp(min=0) + _DAMPING * sizes.mean() + 1e-30).sqrt() @ axes.T


def _mixing(size: int) -> Tensor:
    """The cosine transform, whose first row is constant. Axes that are cut off together share their strength through
    it, since int8 has one scale for all of them."""
    places = torch.arange(size, dtype=torch.double)
    rows = torch.cos(places[:, None] * (places + 0.5) * torch.pi / size)
    return rows / rows.norm(dim=1, keepdim=True)
