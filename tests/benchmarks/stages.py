"""Where one thread's time goes, and how well the recognisers use the core:  python tests/benchmarks/stages.py FILE…"""

import functools
import sys
import time
from collections import Counter, defaultdict

import numpy as np
import onnxruntime
import torch
from inkread.engine import Reader
from inkread.engine.decode.decoder import Decoder
from inkread.engine.load.pages import PageFile
from inkread.engine.model import Model
from inkread.training.models import load_recogniser
from onnx import TensorProto, helper, numpy_helper
from torch.utils.flop_counter import FlopCounterMode

RECOGNISERS = {"Recogniser network": None, "Fast recogniser network": "fast"}
seconds, running, shapes = Counter(), [], defaultdict(Counter)


def time_as(stage, owner, name):
    """A stage's time leaves out that of the stages inside it."""
    function = getattr(owner, name)

    @functools.wraps(function)
    def timed(*arguments, **named):
        running.append(stage)
        start = time.thread_time()
        try:
            return function(*arguments, **named)
        finally:
            spent = time.thread_time() - start
            seconds[running.pop()] += spent
            if running:
                seconds[running[-1]] -= spent
            if stage in RECOGNISERS:
                shapes[stage][arguments[0].shape[3]] += len(arguments[0])

    setattr(owner, name, timed)


def operations(stage):
    """The multiplications and additions in all that it was given."""
    network, total = load_recogniser(Model.open(RECOGNISERS[stage]))[0].eval(), 0
    for width, count in shapes[stage].items():
        with FlopCounterMode(display=False) as counter:
            network(torch.zeros(1, 1, network.architecture.geometry.height, width))
        total += count * counter.get_total_flops()
    return total


def int8_peak(size=1024):
    """Operations a second in the runtime's best product of large int8 matrices."""
    left, right = np.ones((size, size), np.uint8), numpy_helper.from_array(np.ones((size, size), np.int8), "right")
    kinds = {"left": TensorProto.UINT8, "product": TensorProto.INT32}
    ends = [[helper.make_tensor_value_info(*end, left.shape)] for end in kinds.items()]
    graph = helper.make_graph([helper.make_node("MatMulInteger", ["left", "right"], ["product"])], "", *ends, [right])
    model = helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 17)])
    options, times = onnxruntime.SessionOptions(), []
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(model.SerializeToString(), options)
    for _ in range(20):
        start = time.thread_time()
        session.run(None, {"left": left})
        times.append(time.thread_time() - start)
    return 2 * size**3 / min(times)


def main():
    reader = Reader(threads=1, device="cpu")
    networks, full = reader._pipeline, reader._pipeline.lines._first.recogniser
    time_as("Loading", PageFile, "page")
    time_as("Scaling and tracing", networks.detector, "detect")
    time_as("Detector network", networks.detector._session, "run")
    time_as("Cutting, preparing and fusing", networks.lines, "recognise")
    time_as("Recogniser network", full._session, "run")
    time_as("Fast recogniser network", networks.lines._quick(full, skim=True)._session, "run")
    time_as("Language model and refiner", Decoder, "improve")
    time_as("Lone marks", networks, "_read_marks")
    time_as("Layout", networks.analyser, "analyse")
    time_as("Word boxes and the rest", reader, "_read_from")
    pages = sum(len(reader.read(path).pages) for path in sys.argv[1:])
    for stage, spent in seconds.most_common():
        print(f"{stage}: {1000 * spent / pages:.0f} ms a page, {spent / seconds.total():.0%}")
    peak = int8_peak()
    for stage, widths in shapes.items():
        columns, rate = sum(width * count for width, count in widths.items()), operations(stage) / seconds[stage]
        print(f"{stage}: {columns // pages} columns a page, at {rate / peak:.0%} of {peak / 1e9:.0f} billion a second")


if __name__ == "__main__":
    main()
