"""Search spaces. A candidate is a tuple of genes, each a choice among a few, which a space turns into a `Plan`."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Literal, Protocol

from ...engine.chunks import Geometry
from ..networks.architecture import Architecture, ConvLayer, EncoderLayer, Operator
from ..synth.rng import Rng

Genes = tuple[int, ...]
Stride = tuple[int, int]
STRIDES: tuple[Stride, ...] = ((1, 1), (2, 1), (2, 2))


@dataclass(frozen=True)
class Slot:
    """A layer at its full size in the supernet. Candidates with the same `key` share its weights."""

    key: str
    layer: ConvLayer | EncoderLayer
    inputs: int  # channels, or the encoder's width
    place: int = 0  # among the space's convolutions, or its stages; a supernet's blocks are ranges of places


@dataclass(frozen=True)
class Plan:
    """An architecture, and for each of its layers the slot whose weights it takes a part of."""

    architecture: Architecture
    convolutions: tuple[Slot, ...]
    encoder: tuple[Slot, ...]


class Space(Protocol):
    @property
    def places(self) -> int:
        """How many there are; see `Slot.place`."""
        ...

    @property
    def priors(self) -> list[list[float]]:
        """For each gene, the probability of each of its values before anything is known."""
        ...

    def plan(self, genes: Genes) -> Plan: ...

    def sample(self, rng: Rng) -> Genes: ...

    def slots(self) -> Iterator[Slot]: ...

    def smallest(self) -> Genes:
        """The candidate that does least work, as far as can be told without timing it."""
        ...


@dataclass(frozen=True)
class Op:
    op: Operator = "dense"
    kernel: int = 3
    expansion: int = 1


@dataclass(frozen=True)
class MeshSpace:
    """Every downsampling path, with any operator at each layer, and then a choice of attention layers.

    After "Searching a High-Performance Feature Extractor for Text Recognition Network" (Zhang, Yao, Kwok, Bai).
    List the cheapest value of each choice first.
    """

    stem: tuple[ConvLayer, ...]  # the same in every candidate
    layers: int
    both: int  # how many of the layers have stride (2, 2)
    down: int  # and (2, 1)
    channels: tuple[int, ...]  # the most after each of those, in order
    ops: tuple[Op, ...]
    shares: tuple[float, ...] = (1.0,)  # of the channels, chosen for each resolution
    optional: bool = False  # a layer with stride (1, 1) may be left out
    widths: tuple[int, ...] = (192,)
    depths: tuple[int, ...] = (4,)
    heads: int = 4
    expansions: tuple[int, ...] = (4,)
    positions: tuple[Literal["none", "bias", "relative"], ...] = ("none", "relative")
    residual_attention: tuple[bool, ...] = (False, True)
    scaled: tuple[bool, ...] = (True, False)
    glu: tuple[bool, ...] = (False, True)
    geometry: Geometry = field(default_factory=Geometry)
    # Layers share weights by their place after the last halving, and not by their place in the path. That leaves
    # far fewer slots, each trained several times as often.
    by_stage: bool = False

    def __post_init__(self) -> None:
        if not self.stem or not len(self.channels) == self.both + self.down <= self.layers:
            raise ValueError("a space needs a stem, and channels and a layer for each halving")
        if not all(self._options.values()):
            raise ValueError("each choice in a space needs at least one value")
        self.plan(self.smallest())

    @cached_property
    def _options(self) -> dict[tuple[str, int], tuple]:
        options: dict[tuple[str, int], tuple] = {("stride", i): STRIDES for i in range(self.layers)}
        options |= {("op", i): self.ops for i in range(self.layers)}
        options |= {("kept", i): (False, True) if self.optional else (True,) for i in range(self.layers)}
        options |= {("share", stage): self.shares for stage in range(len(self.channels))}
        options |= {("width", 0): self.widths, ("depth", 0): self.depths}
        per_layer = {"expansion": self.expansions, "position": self.positions, "scaled": self.scaled, "glu": self.glu}
        per_layer["residual_attention"] = self.residual_attention
        return options | {
            (name, i): values for i in range(max(self.depths, default=0)) for name, values in per_layer.items()
        }

    @property
    def places(self) -> int:
        return len(self.channels) + 1 if self.by_stage else self.layers

    @property
    def priors(self) -> list[list[float]]:
        strides = [max(count, 0.1) for count in (self.layers - self.both - self.down, self.down, self.both)]
        weights = (strides if name == "stride" else [1] * len(values) for (name, _), values in self._options.items())
        return [[weight / sum(gene) for weight in gene] for gene in weights]

    def sample(self, rng: Rng) -> Genes:
        """Uniform over paths, and over every other choice."""
        path = [0] * (self.layers - self.both - self.down) + [1] * self.down + [2] * self.both
        rng.shuffle(path)
        return (*path, *(rng.randrange(len(values)) for values in list(self._options.values())[self.layers :]))

    def smallest(self) -> Genes:
        path = [2] * self.both + [1] * self.down
        return (*path, *[0] * (len(self._options) - len(path)))

    def plan(self, genes: Genes) -> Plan:
        chosen = {name: values[gene] for (name, values), gene in zip(self._options.items(), genes, strict=True)}
        slots = list(self._stem_slots())
        layers, stage, within = list(self.stem), 0, 0
        for i, stride in enumerate(self._path([chosen["stride", i] for i in range(self.layers)])):
            if stride != (1, 1) or chosen["kept", i]:
                slot = self._conv_slot(stage + within if self.by_stage else i, stage, stride, chosen["op", i])
                assert isinstance(slot.layer, ConvLayer)
                stage, within = (stage, within + 1) if stride == (1, 1) else (stage + 1, 0)
                channels = narrowed(slot.layer.channels, chosen["share", stage - 1]) if stage else slot.layer.channels
                slots.append(slot)
                layers.append(replace(slot.layer, channels=channels))
        names = ("expansion", "position", "residual_attention", "scaled", "glu")
        encoder = [
            EncoderLayer(heads=self.heads, **{n: chosen[n, i] for n in names}) for i in range(chosen["depth", 0])
        ]
        encoder[:1] = [replace(layer, residual_attention=False) for layer in encoder[:1]]  # nothing comes before it
        architecture = Architecture(tuple(layers), chosen["width", 0], tuple(encoder), geometry=self.geometry)
        return Plan(architecture, tuple(slots), tuple(self._encoder_slot(i, layer) for i, layer in enumerate(encoder)))

    def genes_of(self, architecture: Architecture) -> Genes | None:
        """The candidate that is this architecture, if the space holds it."""
        layers = architecture.convolutions[len(self.stem) :]
        wanted: dict[tuple[str, int], object] = {
            ("width", 0): architecture.width,
            ("depth", 0): len(architecture.encoder),
        }
        for i, layer in enumerate(layers):
            wanted |= {
                ("stride", i): layer.stride,
                ("op", i): Op(layer.op, layer.kernel, layer.expansion),
                ("kept", i): True,
            }
        for stage, (layer, most) in enumerate(
            zip([c for c in layers if c.stride != (1, 1)], self.channels, strict=False)
        ):
            wanted["share", stage] = next((s for s in self.shares if narrowed(most, s) == layer.channels), None)
        for i, layer in enumerate(architecture.encoder):
            wanted |= {(name, i): value for name, value in vars(layer).items()}
        genes = tuple(v.index(wanted[name]) if wanted.get(name) in v else 0 for name, v in self._options.items())
        return genes if self.plan(genes).architecture == architecture else None

    def _path(self, wishes: list[Stride]) -> Iterator[Stride]:
        """Genes are drawn independently. A stride that is used up gives way to the first that is not."""
        left = dict(zip(STRIDES, (self.layers - self.both - self.down, self.down, self.both), strict=True))
        for wish in wishes:
            stride = next(stride for stride in (wish, *STRIDES) if left[stride])
            left[stride] -= 1
            yield stride

    def slots(self) -> Iterator[Slot]:
        yield from self._stem_slots()
        halvings = len(self.channels)
        for i, stage, stride, op in product(range(self.layers), range(halvings + 1), STRIDES, self.ops):
            after = stage + (stride != (1, 1))
            allowed = {(1, 1): self.layers - halvings, (2, 1): self.down, (2, 2): self.both}[stride]
            if allowed and stage <= i and after <= halvings and halvings - after <= self.layers - 1 - i:
                yield self._conv_slot(i, stage, stride, op)
        for i, position, scaled, glu in product(range(max(self.depths)), self.positions, self.scaled, self.glu):
            yield self._encoder_slot(i, EncoderLayer(heads=self.heads, position=position, scaled=scaled, glu=glu))

    def _stem_slots(self) -> Iterator[Slot]:
        for i, layer in enumerate(self.stem):
            yield Slot(f"stem{i}", layer, self.stem[i - 1].channels if i else 1)

    def _conv_slot(self, i: int, stage: int, stride: Stride, op: Op) -> Slot:
        channels = (self.stem[-1].channels, *self.channels)
        after = stage + (stride != (1, 1))
        layer = ConvLayer(channels[after], stride, op.op, op.kernel, op.expansion)
        i = stage if self.by_stage and after > stage else i
        key = f"conv{i}_stage{stage}_stride{stride[0]}{stride[1]}_{op.op}_k{op.kernel}_e{op.expansion}"
        return Slot(key, layer, channels[stage], after if self.by_stage else i)

    def _encoder_slot(self, i: int, layer: EncoderLayer) -> Slot:
        full = replace(layer, expansion=max(self.expansions), residual_attention=False)
        return Slot(f"encoder{i}_{layer.position}_scaled{layer.scaled:d}_glu{layer.glu:d}", full, max(self.widths))


def narrowed(channels: int, fraction: float) -> int:
    """A multiple of 8, which int8 kernels work in."""
    return min(max(8 * round(channels * fraction / 8), 8), channels)
