"""The space of networks that are parts of a trained one: fewer layers, fewer channels and smaller kernels."""

from collections.abc import Iterator
from dataclasses import replace

from ..networks.architecture import Architecture, Head
from ..synth.rng import Rng
from .spaces import Genes, Plan, Slot, narrowed

_FRACTIONS = (0.375, 0.5, 0.625, 0.75, 0.875, 1.0)


class InheritedSpace:
    def __init__(self, parent: Architecture) -> None:
        self.parent = parent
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
                if ("channels", i) in chosen and layer.keeps_shape(inputs):  # it would gain a skip that it never had
                    channels = next((c for c in self._options["channels", i] if c != inputs), channels)
                layers.append(replace(layer, channels=channels))
                slots.append(self._convolutions[i])
        kept = [i for i in range(len(self._encoder)) if chosen["feed", i]]
        encoder = tuple(replace(self.parent.encoder[i], expansion=chosen["feed", i]) for i in kept)
        architecture = replace(self.parent, convolutions=tuple(layers), encoder=encoder, head=Head())
        return Plan(architecture, tuple(slots), tuple(self._encoder[i] for i in kept))
