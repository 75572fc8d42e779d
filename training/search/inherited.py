"""The space of networks that are parts of a trained one: fewer layers, fewer channels and smaller kernels."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ..networks.architecture import Architecture, Head
from ..synth.rng import Rng
from .spaces import Genes, Plan, Slot, narrowed

_FRACTIONS = (0.375, 0.5, 0.625, 0.75, 0.875, 1.0)
_CHANNEL_STEP = 16  # int8 products work on so many outputs at a time
_WIDTHS = (1 / 2, 2 / 3, 5 / 6, 1)
_LARGEST, _SMALLEST = 0.08, 0.04  # of the training steps
_SCATTER = 0.22  # of each gene's range, round the size that is drawn for a candidate


class InheritedSpace:
    """Runs that an earlier release began have genes in this space, so its options must stay as they are."""

    def __init__(self, parent: Architecture) -> None:
        self.parent, self.places = parent, len(parent.convolutions)
        inputs = (1, *(layer.channels for layer in parent.convolutions))
        self._convolutions = [Slot(f"conv{i}", layer, inputs[i], i) for i, layer in enumerate(parent.convolutions)]
        self._encoder = [Slot(f"encoder{i}", layer, parent.width) for i, layer in enumerate(parent.encoder)]
        self._options: dict[tuple[str, int], tuple] = {}
        for i, layer in enumerate(parent.convolutions):
            if layer.keeps_shape(inputs[i]):
                self._options["kept", i] = (False, True)
            else:
                self._options["channels", i] = tuple(
                    sorted({narrowed(layer.channels, fraction) for fraction in _FRACTIONS})
                )
            self._options["kernel", i] = tuple(range(min(layer.kernel, 3), layer.kernel + 1, 2))
            # Without any expansion a block has other parts, and no weights to inherit.
            self._options["expansion", i] = tuple(range(min(layer.expansion, 2), layer.expansion + 1))
        for i, layer in enumerate(parent.encoder):
            narrower = range(1, layer.expansion) if layer.kind == "attention" else ()
            self._options["feed", i] = (*[0] * (i > 0), *narrower, layer.expansion)  # 0 leaves the layer out

    @property
    def priors(self) -> list[list[float]]:
        return [[1 / len(values)] * len(values) for values in self._options.values()]

    def sample(self, rng: Rng) -> Genes:
        return tuple(rng.randrange(len(values)) for values in self._options.values())

    def smallest(self) -> Genes:
        return (0,) * len(self._options)

    def largest(self) -> Genes:
        """The parent itself, but with CTC for its head, as every candidate has."""
        return tuple(len(values) - 1 for values in self._options.values())

    def slots(self) -> Iterator[Slot]:
        return iter(self._convolutions + self._encoder)

    def plan(self, genes: Genes) -> Plan:
        chosen = {name: values[gene] for (name, values), gene in zip(self._options.items(), genes, strict=True)}
        layers, slots, channels = [], [], 1
        for i, layer in enumerate(self.parent.convolutions):
            if chosen.get(("kept", i), True):
                inputs, channels = channels, chosen.get(("channels", i), channels)
                layer = replace(layer, channels=channels, kernel=chosen["kernel", i], expansion=chosen["expansion", i])
                layer = replace(layer, narrow=not chosen.get(("wide", i), not layer.narrow))
                if ("channels", i) in chosen and layer.keeps_shape(inputs):  # it would gain a skip that it never had
                    channels = next((c for c in self._options["channels", i] if c != inputs), channels)
                layers.append(replace(layer, channels=channels))
                slots.append(self._convolutions[i])
        kept = [i for i in range(len(self._encoder)) if chosen["feed", i]]
        encoder = tuple(replace(self.parent.encoder[i], expansion=chosen["feed", i]) for i in kept)
        width = chosen.get(("width", 0), self.parent.width)
        architecture = replace(self.parent, convolutions=tuple(layers), width=width, encoder=encoder, head=Head())
        return Plan(architecture, tuple(slots), tuple(self._encoder[i] for i in kept))


class ElasticSpace(InheritedSpace):
    """Also narrower encoders and narrower kernels. Its parent's axes are to be turned by `rebase` before it is cut."""

    def __init__(self, parent: Architecture) -> None:
        super().__init__(parent)
        for i, layer in enumerate(parent.convolutions):
            if ("channels", i) in self._options:
                self._options["channels", i] = cuts(layer.channels)
            if layer.stride[1] == 1 and layer.op in ("dense", "fused") and layer.kernel > 1 and not layer.narrow:
                self._options["wide", i] = (False, True)
        self._options["width", 0] = widths(parent)

    def for_training(self, rng: Rng) -> Genes:
        """The largest, the smallest, or one whose parts are of about one size, as a good candidate's are."""
        if (draw := rng.random()) < _LARGEST + _SMALLEST:
            return self.largest() if draw < _LARGEST else self.smallest()
        size = rng.triangular(0.15, 0.95, 0.5)
        # Losing a whole layer or most of a kernel costs more than a step in size does.
        lifts = {"feed": 0.08, "wide": 0.2, "kept": 0.2}
        places = (
            (rng.gauss(size + lifts.get(name, 0), _SCATTER), len(own)) for (name, _), own in self._options.items()
        )
        return tuple(min(max(int(place * count), 0), count - 1) for place, count in places)


def cuts(channels: int) -> tuple[int, ...]:
    step = _CHANNEL_STEP * max(channels // (8 * _CHANNEL_STEP), 1) if channels > 2 * _CHANNEL_STEP else 8
    return (*(count for count in range(step, channels, step) if count >= _FRACTIONS[0] * channels), channels)


def widths(parent: Architecture) -> tuple[int, ...]:
    """Only an encoder of attention without sinusoids is free to turn its axes."""
    free = all(layer.kind == "attention" and layer.position != "relative" for layer in parent.encoder)
    step = math.lcm(8, *(layer.heads for layer in parent.encoder))
    narrower = {step * int(parent.width * fraction / step + 0.01) for fraction in _WIDTHS} - {0}
    return tuple(sorted({parent.width, *(narrower if free and not parent.absolute_positions else ())}))
