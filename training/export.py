"""Writes a trained network into a model folder, and checks that ONNX Runtime computes what torch does."""

import copy
import logging
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import helper, numpy_helper
from onnxruntime import quantization
from safetensors import SafetensorError
from safetensors.torch import load, save
from torch import nn

from ..engine.chunks import FRAME
from ..engine.errors import InkreadError, ModelError
from ..engine.files import write_whole
from ..engine.runtime import Session
from ..engine.scratch import scratch_folder
from .networks.attention import AttentionLayer
from .networks.convolutions import fold
from .networks.recogniser import RecogniserNetwork

TOLERANCE = 0.01  # of the output's largest magnitude; storing weights as float16 accounts for about a tenth of it
INT8_TOLERANCE = 0.15  # as roots of mean squares, since rounding moves a few outputs far
_ONLY_INT8 = ("layout", "refiner")  # they never leave the CPU
_NEW_NAMES = {"speller": "decoder", "glimpses": "layers", "look": "cross_attn", "recalls": "self_attn"}
_OLD_NAME = re.compile(rf"\b({'|'.join(_NEW_NAMES)})\b")
# An image (batch, 1, height, width), or the inputs by name of a network that has `FREE_AXES` and `OUTPUTS`.
Sample = np.ndarray | dict[str, np.ndarray]


def export_network(network: nn.Module, folder: Path, name: str, samples: Sequence[Sample]) -> dict[str, str]:
    """Writes weights and graphs, and returns their file names as `Part` takes them."""
    files = {"weights": f"{name}.safetensors", "graph": f"{name}.onnx", "int8_graph": f"{name}.int8.onnx"}
    exact, int8 = export_graphs(network, samples, free_height=name == "detector")
    write_whole(folder / files["int8_graph"], int8)
    if name in _ONLY_INT8:
        files["graph"] = files.pop("int8_graph")
    else:
        write_whole(folder / files["graph"], exact)
    save_weights(network, folder / files["weights"])
    return files


def export_graphs(network: nn.Module, samples: Sequence[Sample], free_height: bool = False) -> tuple[bytes, bytes]:
    """The float graph and the int8 one. `samples` are typical, for the parity check and to calibrate int8."""
    network.eval()
    with scratch_folder() as scratch:
        exact, int8 = Path(scratch, "exact.onnx"), Path(scratch, "int8.onnx")
        export_graph(network, exact, samples[0], free_height)
        quantise(exact, int8, samples)
        onnx.save(_halved(onnx.load(exact)), exact)
        check_parity(network, exact, samples[:4])
        check_parity(network, int8, samples[:4], int8=True)
        return exact.read_bytes(), int8.read_bytes()


def save_weights(network: nn.Module, path: Path) -> None:
    write_whole(path, save({name: _compact(tensor) for name, tensor in network.state_dict().items()}))


def read_weights(path: Path) -> dict[str, torch.Tensor]:
    try:
        return renamed(load(path.read_bytes()))  # not mapped, or Windows would refuse to replace the file
    except (OSError, SafetensorError) as error:
        raise ModelError(path, f"the weights cannot be read ({error})") from error


def renamed(weights: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
    """Under the names that the networks now give them. Models and checkpoints of format 1 have the old ones."""
    return {_OLD_NAME.sub(lambda old: _NEW_NAMES[old[0]], name): tensor for name, tensor in weights.items()}


def load_weights(network: nn.Module, path: Path) -> None:
    try:
        network.load_state_dict(read_weights(path))
    except RuntimeError as error:
        raise ModelError(path, "the weights belong to another architecture") from error


def export_graph(network: nn.Module, path: Path, sample: Sample, free_height: bool = False) -> None:
    folded = copy.deepcopy(network).eval()
    fold(folded)
    if isinstance(folded, RecogniserNetwork):
        for layer in (layer for layer in folded.encoder if isinstance(layer, AttentionLayer)):
            layer.longest = folded.architecture.geometry.chunk // FRAME
    axes = {"image": {0: "batch", 3: "width"} | ({2: "height"} if free_height else {})}
    with _quiet(), torch.no_grad():
        # The tracing exporter takes a fraction of a second, where the dynamo one takes many and needs onnxscript.
        torch.onnx.export(
            folded,
            tuple(map(torch.from_numpy, _named(sample).values())),
            str(path),
            input_names=list(_named(sample)),
            output_names=list(getattr(network, "OUTPUTS", ["output"])),
            dynamic_axes=getattr(network, "FREE_AXES", axes),
            opset_version=17,
            dynamo=False,
        )
    graph = onnx.load(path)
    for output in graph.graph.output:
        for axis, size in enumerate(output.type.tensor_type.shape.dim):
            size.dim_param = f"{output.name}_{axis}"  # the traced sizes hold for the sample alone
    onnx.save(graph, path)


def quantise(source: Path, target: Path, samples: Sequence[Sample]) -> None:
    """Convolutions get fixed ranges from the samples; matrix products measure theirs at each run.

    Weights take 7 bits (`reduce_range`), so that sums cannot saturate on a CPU without VNNI.
    """

    class Samples(quantization.CalibrationDataReader):
        def __init__(self) -> None:
            self._feeds = map(_named, samples)

        def get_next(self) -> dict[str, np.ndarray]:
            return next(self._feeds, {})

    graph = onnx.load(source).graph
    nodes, stacks = graph.node, {weight.name for weight in graph.initializer if len(weight.dims) > 2}
    # A recogniser has its convolutions under that name, and a detector has nothing else.
    convolutional = [n.name for n in nodes if n.name.startswith("/convolutions")] or [n.name for n in nodes]
    options = {"per_channel": True, "reduce_range": True, "weight_type": quantization.QuantType.QInt8}
    # The runtime has no int8 product with a stack of matrices.
    options["nodes_to_exclude"] = [n.name for n in nodes if n.op_type == "MatMul" and n.input[1] in stacks]
    with _quiet():
        if not any(node.op_type == "Conv" for node in nodes):
            return quantization.quantize_dynamic(source, target, op_types_to_quantize=["MatMul", "LSTM"], **options)
        quantization.quantize_static(
            source,
            target,
            Samples(),
            op_types_to_quantize=["Conv", "Relu", "Add", "Resize"],
            nodes_to_quantize=convolutional,
            activation_type=quantization.QuantType.QUInt8,
            extra_options={"CalibMovingAverage": True, "CalibMovingAverageConstant": 0.1},
            **options,
        )
        quantization.quantize_dynamic(target, target, op_types_to_quantize=["MatMul", "LSTM"], **options)


@torch.no_grad()
def check_parity(network: nn.Module, graph: Path, samples: Sequence[Sample], int8: bool = False) -> None:
    session = Session(graph)
    for sample in map(_named, samples):
        outputs = network(*map(torch.from_numpy, sample.values()))
        expected = (outputs[0] if isinstance(outputs, tuple) else outputs).numpy()
        errors = np.abs(session.call(**sample)[0] - expected)
        error = (
            np.sqrt(np.square(errors).sum() / np.square(expected).sum())
            if int8
            else errors.max() / np.abs(expected).max()
        )
        if not error < (INT8_TOLERANCE if int8 else TOLERANCE):
            raise InkreadError(
                f"the {'int8' if int8 else 'exported'} network differs from the trained one by {error:.1%}"
            )


def _named(sample: Sample) -> dict[str, np.ndarray]:
    return sample if isinstance(sample, dict) else {"image": sample}


def _compact(tensor: torch.Tensor) -> torch.Tensor:
    """Matrices are nearly all of the size. Vectors stay exact, since a variance can exceed float16's range."""
    return (tensor.half() if tensor.ndim > 1 else tensor).contiguous()


def _halved(model: onnx.ModelProto) -> onnx.ModelProto:
    """Stores matrices as float16. The runtime widens them once, on loading."""
    for weight in model.graph.initializer:
        if weight.data_type == onnx.TensorProto.FLOAT and len(weight.dims) > 1:
            name, stored = weight.name, f"{weight.name}.half"
            weight.CopyFrom(numpy_helper.from_array(numpy_helper.to_array(weight).astype(np.float16), stored))
            model.graph.node.insert(0, helper.make_node("Cast", [stored], [name], to=onnx.TensorProto.FLOAT))
    return model


@contextmanager
def _quiet() -> Iterator[None]:
    """The exporter and the quantiser give advice that is not for our users."""
    logging.disable(logging.WARNING)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(logging.NOTSET)
