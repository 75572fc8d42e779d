"""The feature extractor's operators. Each trains with batch norms and branches that `fold` merges for export."""

from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor, nn
from torch.nn import functional

from .architecture import ConvLayer


class Conv(nn.Module):
    """Batch-normalised convolutions of one height and several widths, summed, and perhaps the input added."""

    def __init__(
        self,
        inputs: int,
        outputs: int,
        kernel: int = 3,
        stride: tuple[int, int] = (1, 1),
        *,
        groups: int = 1,
        widths: tuple[int, ...] = (),
        skip: bool = False,
    ) -> None:
        super().__init__()
        self.skip = skip and inputs == outputs and stride == (1, 1)
        self.branches = nn.ModuleList(
            nn.Sequential(
                nn.Conv2d(inputs, outputs, (kernel, w), stride, (kernel // 2, w // 2), groups=groups, bias=False),
                nn.BatchNorm2d(outputs, momentum=0.02),  # slow, as batches differ in kind
            )
            for w in widths or (kernel,)
        )

    def forward(self, x: Tensor) -> Tensor:
        y = self.branches[0](x)
        for branch in self.branches[1:]:
            y = y + branch(x)
        return y + x if self.skip else y

    @torch.no_grad()
    def folded(self) -> nn.Conv2d:
        """One convolution that computes what this does in evaluation mode."""
        pairs: list[Any] = list(self.branches)
        parts = [nn.utils.fuse_conv_bn_eval(convolution, norm) for convolution, norm in pairs]
        merged = parts[0]
        for part in parts[1:]:
            pad = (merged.kernel_size[1] - part.kernel_size[1]) // 2
            merged.weight += functional.pad(part.weight, (pad, pad))
            merged.bias += part.bias
        if self.skip:
            channels = torch.arange(merged.out_channels)
            merged.weight[channels, channels, merged.kernel_size[0] // 2, merged.kernel_size[1] // 2] += 1
        return merged


class Residual(nn.Sequential):
    def forward(self, input: Tensor) -> Tensor:
        return input + super().forward(input)


def dense(
    inputs: int, outputs: int, stride: tuple[int, int] = (1, 1), kernel: int = 3, widths: tuple[int, ...] = ()
) -> nn.Module:
    return nn.Sequential(Conv(inputs, outputs, kernel, stride, widths=widths, skip=True), nn.ReLU(inplace=True))


def build_layer(layer: ConvLayer, inputs: int) -> nn.Module:
    kernel, stride, wide = layer.kernel, layer.stride, inputs * layer.expansion
    widths = (1,) * layer.narrow
    match layer.op:
        case "dense":
            return dense(inputs, layer.channels, stride, kernel, widths)
        case "space_to_depth":  # followed by a 1×1 convolution, which together are one strided convolution
            return nn.Conv2d(inputs, layer.channels, stride, stride)
        case "fused":  # an inverted bottleneck whose expansion is a full convolution
            parts = [Conv(inputs, wide, kernel, stride, widths=widths), nn.ReLU(inplace=True)]
        case "mbconv" | "mobile_char":
            # A Mobile Char Block has depthwise branches of falling width, which favour a character's own columns.
            widths = widths or (tuple(range(kernel, 0, -2)) if layer.op == "mobile_char" else ())
            parts = [Conv(inputs, wide, 1), nn.ReLU(inplace=True)] if layer.expansion > 1 else []
            parts += [Conv(wide, wide, kernel, stride, groups=wide, widths=widths), nn.ReLU(inplace=True)]
    block = Residual if layer.keeps_shape(inputs) else nn.Sequential
    return block(*parts, Conv(wide, layer.channels, 1))


def fold(module: nn.Module) -> None:
    """Replaces, in place, every `Conv` inside an evaluating module by its single convolution."""
    for name, child in module.named_children():
        if isinstance(child, Conv):
            setattr(module, name, child.folded())
        else:
            fold(child)


@torch.no_grad()
def renormalise(module: nn.Module, batches: Iterable[Tensor]) -> None:
    """Gives its batch norms these batches' averages, without changing what it computes when evaluating.

    Norms that were held still in training no longer know their inputs, and further training would start with a jolt.
    """
    moments: dict[Any, list[Tensor]] = {norm: [] for norm in module.modules() if isinstance(norm, nn.BatchNorm2d)}

    def note(norm: nn.Module, inputs: tuple[Tensor, ...]) -> None:
        moments[norm].append(torch.stack([inputs[0].mean((0, 2, 3)), inputs[0].square().mean((0, 2, 3))]))

    hooks = [norm.register_forward_pre_hook(note) for norm in moments]
    for batch in batches:
        module.eval()(batch)
    for hook, (norm, seen) in zip(hooks, moments.items(), strict=True):
        hook.remove()
        mean, square = torch.stack(seen).mean(0)
        variance, slope = (square - mean**2).clamp(min=0), norm.weight / (norm.running_var + norm.eps).sqrt()
        norm.bias += slope * (mean - norm.running_mean)
        norm.weight.copy_(slope * (variance + norm.eps).sqrt())
        norm.running_mean, norm.running_var = mean, variance
