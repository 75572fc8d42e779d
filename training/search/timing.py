"""Latencies of untrained architectures on this machine, in the form and on the device that would read with them."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from torch import Tensor, nn

from ...engine.chunks import FRAME, plan_chunks
from ...engine.devices import CPU, Shape
from ...engine.files import write_whole
from ...engine.latency import ASPECT, time_calls, time_recognisers
from ...engine.precision import int8_pays, this_machine
from ...engine.recognise.batches import fixed_shapes
from ...engine.recognise.recogniser import Recogniser
from ...engine.runtime import Session
from ...engine.scratch import scratch_folder
from ..export import export_graph, quantise
from ..networks.architecture import Architecture, ConvLayer, EncoderLayer
from ..networks.convolutions import build_layer
from ..networks.encoders import build_encoder_layer
from ..networks.recogniser import RecogniserNetwork

VERSION = 1


def _session(network: nn.Module, sample: np.ndarray, device: str = CPU, shapes: Sequence[Shape] = ()) -> Session:
    with scratch_folder() as scratch:
        exact, int8 = Path(scratch, "exact.onnx"), Path(scratch, "int8.onnx")
        export_graph(network, exact, sample)
        if device != CPU or not int8_pays():
            return Session(exact, device, shapes)
        quantise(exact, int8, [sample])
        return Session(int8)


def _noise(*shape: int) -> np.ndarray:
    return np.random.default_rng(0).standard_normal(shape, np.float32)


class Stopwatch:
    """Times whole networks beside a reference, so that a busy moment does not count against one of them."""

    def __init__(self, reference: Recogniser, alphabet: str) -> None:
        self._reference, self._alphabet = reference, alphabet
        self.reference_ms = time_recognisers([reference])[0].median_ms

    def recogniser(self, recogniser: Recogniser) -> float:
        reference, own = time_recognisers([self._reference, recogniser], 40)
        return own.median_ms / reference.median_ms * self.reference_ms

    def architecture(self, architecture: Architecture) -> float:
        network, geometry = RecogniserNetwork(architecture, len(self._alphabet) + 1), architecture.geometry
        session = _session(network, _noise(1, 1, geometry.height, 64), self._reference.device, fixed_shapes(geometry))
        return self.recogniser(Recogniser(session, self._alphabet, geometry))


class _OneLayer(nn.Module):
    """Named as in a whole network, since the quantiser goes by those names."""

    def __init__(self, layer: ConvLayer | EncoderLayer, inputs: int) -> None:
        super().__init__()
        self.convolutions = nn.Sequential(*[build_layer(layer, inputs)] if isinstance(layer, ConvLayer) else [])
        self.encoder = nn.ModuleList([build_encoder_layer(layer, inputs)] if isinstance(layer, EncoderLayer) else [])

    def forward(self, x: Tensor) -> Tensor:
        return self.encoder[0](x[:, 0].transpose(1, 2), None)[0] if self.encoder else self.convolutions(x)


class OperatorTable:
    """Estimates a latency from its layers', each timed once and kept in a file.

    A layer alone pays for converting its input and output, and the sum leaves out the classifier. `calibrate` fits
    both away, as far as a straight line can, and likewise the step from these times on the CPU to a GPU's.
    """

    def __init__(self, cache: Path | None) -> None:
        self._cache, self._scale, self._offset = cache, 1.0, 0.0
        self._machine = this_machine()
        self._times: dict[str, float] = {}
        with suppress(OSError, ValueError, KeyError, TypeError):  # a cache that cannot be used is made again
            stored = json.loads(cache.read_bytes()) if cache else {}
            if (stored["version"], stored["machine"]) == (VERSION, self._machine):
                self._times = {key: float(value) for key, value in stored["milliseconds"].items()}

    def estimate(self, architecture: Architecture) -> float:
        return self._scale * self._sum(architecture) + self._offset

    def calibrate(self, timed: dict[Architecture, float]) -> None:
        sums, times = [self._sum(architecture) for architecture in timed], list(timed.values())
        self._scale, self._offset = sum(times) / sum(sums), 0.0
        if max(sums) > 1.3 * min(sums) and (line := np.polyfit(sums, times, 1))[0] > 0:
            self._scale, self._offset = line.tolist()

    def correct(self, timed: dict[Architecture, float]) -> None:
        """Makes it right for these, on average."""
        factor = sum(timed.values()) / sum(map(self.estimate, timed))
        self._scale, self._offset = factor * self._scale, factor * self._offset

    def save(self) -> None:
        if self._cache:
            with suppress(OSError):
                write_whole(
                    self._cache, json.dumps({"version": VERSION, "machine": self._machine, "milliseconds": self._times})
                )

    def _sum(self, architecture: Architecture) -> float:
        geometry = architecture.geometry
        chunks = plan_chunks(ASPECT * geometry.height, geometry)
        total, shape = 0.0, (len(chunks), 1, geometry.height, chunks[0].columns.stop)
        for layer in architecture.convolutions:
            total += self._time(layer, shape)
            shape = (shape[0], layer.channels, shape[2] // layer.stride[0], shape[3] // layer.stride[1])
        frames = (len(chunks), 1, architecture.width, chunks[0].columns.stop // FRAME)
        # Scaling and residual attention cost too little to measure.
        return total + sum(
            self._time(replace(e, residual_attention=False, scaled=True), frames) for e in architecture.encoder
        )

    def _time(self, layer: ConvLayer | EncoderLayer, shape: tuple[int, int, int, int]) -> float:
        if (key := f"{layer} on {shape}") not in self._times:
            inputs = shape[1] if isinstance(layer, ConvLayer) else shape[2]
            session = _session(_OneLayer(layer, inputs), _noise(1, *shape[1:3], 16))
            self._times[key] = time_calls([partial(session.run, _noise(*shape))], 15)[0].least_ms
        return self._times[key]
