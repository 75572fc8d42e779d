"""Runs ONNX graphs on a device."""

import os
import threading
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import cast

import numpy as np
import onnxruntime

from .devices import CPU, PROVIDERS, DeviceError, Shape, available_devices, providers
from .errors import ModelError

_UNLOADED = "its libraries or its driver could not be loaded"


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Session:
    """Safe to run from several threads at once. Any device but the CPU takes its image in one of `shapes` only.

    Each of those has a runtime session of its own. CUDA plans its convolutions again whenever a session's shape differs
    from its last, and Core ML and DirectML take few operators whose shapes are open.
    """

    def __init__(self, graph: Path, device: str = CPU, shapes: Sequence[Shape] = ()) -> None:
        self._graph, self.device = graph, device
        self._turn = threading.Lock() if device == "directml" else nullcontext()  # it takes one run at a time
        try:
            # From bytes, so that a stranger's graph cannot name other files as its weights.
            content = graph.read_bytes()
            if device == CPU:
                slower = ["SkipLayerNormFusion"]  # than the two operators that it joins, by three times
                self._on_cpu = onnxruntime.InferenceSession(
                    content, _options(), [PROVIDERS[CPU]], disabled_optimizers=slower
                )
                return
        except Exception as error:  # the runtime's errors share no narrower base
            raise ModelError(graph, f"the network cannot be loaded ({_first_line(error)})") from error
        self._by_shape = {shape: self._start_on_device(content, shape) for shape in shapes}

    def _start_on_device(self, content: bytes, shape: Shape) -> onnxruntime.InferenceSession:
        """Left to itself, the runtime would go back to the CPU without a word."""
        if self.device not in available_devices():
            raise DeviceError(self.device)
        onnxruntime.set_default_logger_severity(4)
        options = _options()
        options.add_session_config_entry("session.record_ep_graph_assignment_info", "1")
        for axis, size in zip(("batch", "channels", "height", "width"), shape, strict=True):
            options.add_free_dimension_override_by_name(axis, size)
        try:
            chain = providers(self.device, content, shape)
            session = onnxruntime.InferenceSession(content, options, chain, enable_fallback=0)
            session.run(None, {"image": np.zeros(shape, np.float32)})
        except Exception as error:
            cause = _UNLOADED if "install TensorRT libraries" in str(error) else _first_line(error)
            raise DeviceError(self.device, cause) from error
        if PROVIDERS[self.device] not in session.get_providers():
            raise DeviceError(self.device, _UNLOADED)
        assigned = getattr(session, "get_provider_graph_assignment_info", None)  # older runtimes lack it
        if assigned and all(part.ep_name != PROVIDERS[self.device] for part in assigned()):
            raise DeviceError(self.device, "it would run no part of the network")
        return session

    def run(self, image: np.ndarray) -> np.ndarray:
        """For a graph with one input and one output."""
        return self.call(image=image)[0]

    def call(self, **inputs: np.ndarray) -> list[np.ndarray]:
        session = self._on_cpu if self.device == CPU else self._by_shape[cast(Shape, inputs["image"].shape)]
        try:
            with self._turn:
                return [np.asarray(output) for output in session.run(None, inputs)]
        except Exception as error:
            raise ModelError(self._graph, f"the network failed on {self.device} ({_first_line(error)})") from error


def _options() -> onnxruntime.SessionOptions:
    options = onnxruntime.SessionOptions()
    # Pages and lines are shared among threads, which scales better than sharing out each operator.
    options.intra_op_num_threads = 1
    options.log_severity_level = 4  # failures are raised
    options.enable_mem_pattern = False  # it would plan memory anew for every shape
    options.enable_cpu_mem_arena = False  # each network would keep room of its own, which the others cannot use
    return options


def _first_line(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).partition("\n")[0]
