"""The value that describes a recogniser. A recipe names one, `model.json` stores one, and a search returns one.

Fields are only ever added, each with a default that keeps older descriptions meaning the same network.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

from ...engine.chunks import FRAME, Geometry

Operator = Literal["dense", "mbconv", "fused", "mobile_char", "space_to_depth"]


@dataclass(frozen=True)
class ConvLayer:
    """One layer of the feature extractor; `convolutions.py` describes the operators."""

    channels: int
    stride: tuple[int, int] = (1, 1)  # down, across
    op: Operator = "dense"
    kernel: int = 3
    expansion: int = 1
    narrow: bool = False  # its kernel is one column wide

    def __post_init__(self) -> None:
        if min(self.channels, self.expansion, self.kernel, *self.stride) < 1 or self.kernel % 2 == 0:
            raise ValueError("a layer's sizes must be positive, and its kernel odd")

    def keeps_shape(self, inputs: int) -> bool:
        """If so, its input is added to its output."""
        return self.op != "space_to_depth" and self.stride == (1, 1) and self.channels == inputs


@dataclass(frozen=True)
class EncoderLayer:
    """One layer over the sequence of frames. `kind` says which; the other fields are its choices."""

    kind: Literal["attention", "grcl", "bilstm"] = "attention"
    heads: int = 4
    expansion: int = 4  # of the feed-forward part
    position: Literal["none", "bias", "relative"] = "bias"  # how attention learns of distance
    residual_attention: bool = False
    scaled: bool = True
    glu: bool = False
    kernel: int = 3  # of a GRCL, which uses no choice but this and the next
    repeats: int = 2

    def __post_init__(self) -> None:
        if min(self.heads, self.expansion, self.kernel, self.repeats) < 1 or self.kernel % 2 == 0:
            raise ValueError("a layer's sizes must be positive, and its kernel odd")


@dataclass(frozen=True)
class Head:
    """What turns encoded frames into characters. The other fields are for the kinds that `decoders.py` describes."""

    kind: Literal["ctc", "transformer", "parallel"] = "ctc"
    layers: int = 2
    heads: int = 4
    cross_heads: int = 4  # of the attention to the frames
    expansion: int = 2

    def __post_init__(self) -> None:
        if min(self.layers, self.heads, self.cross_heads, self.expansion) < 1:
            raise ValueError("a head's sizes must be positive")


@dataclass(frozen=True)
class Architecture:
    convolutions: tuple[ConvLayer, ...]
    width: int  # of a frame in the encoder
    encoder: tuple[EncoderLayer, ...] = ()
    head: Head = field(default_factory=Head)
    geometry: Geometry = field(default_factory=Geometry)
    absolute_positions: bool = False  # sinusoids of each frame's place in its chunk are added before the encoder

    def __post_init__(self) -> None:
        down, across = (math.prod(layer.stride[axis] for layer in self.convolutions) for axis in (0, 1))
        if across != FRAME or self.geometry.height % down:
            raise ValueError(f"strides must multiply to {FRAME} across, and to a divisor of the height down")
        heads = [2, *(layer.heads for layer in self.encoder if layer.kind == "attention")]
        heads += [self.head.heads, self.head.cross_heads] * (self.head.kind != "ctc")
        if any(self.width % count for count in heads):
            raise ValueError(f"the width, {self.width}, must be even, and a multiple of each layer's heads")

    @property
    def rows(self) -> int:
        """The height of the last feature map. Its rows are joined into one frame."""
        return self.geometry.height // math.prod(layer.stride[0] for layer in self.convolutions)


@dataclass(frozen=True)
class RefinerArchitecture:
    width: int = 128
    layers: int = 2
    heads: int = 4
    expansion: int = 2
    cloze: int = 0  # if not 0, it also learns spelling from text, by so many characters on each side

    def __post_init__(self) -> None:
        if min(self.width, self.layers, self.heads, self.expansion, self.cloze + 1) < 1 or self.width % self.heads:
            raise ValueError("a refiner's sizes must be positive, and its width a multiple of its heads")


@dataclass(frozen=True)
class DetectorArchitecture:
    """A feature pyramid. Stage i works at stride 2 ** (i + 1)."""

    channels: tuple[int, ...] = (16, 32, 48, 64, 96)
    depths: tuple[int, ...] = (1, 2, 2, 3, 3)
    pyramid: int = 32  # channels on the way back up

    def __post_init__(self) -> None:
        if len(self.channels) != len(self.depths) or not 3 <= len(self.channels) <= 5:
            raise ValueError("a detector has 3 to 5 stages, each with its channels and depth")


@dataclass(frozen=True)
class LayoutArchitecture:
    width: int = 96  # of a node
    layers: int = 8
    message: int = 12  # channels from each neighbour
    edge_width: int = 32
    pair_width: int = 32

    def __post_init__(self) -> None:
        if min(self.width, self.layers, self.message, self.edge_width, self.pair_width) < 1:
            raise ValueError("a layout network's sizes must be positive")
