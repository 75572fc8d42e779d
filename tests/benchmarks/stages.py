"""Where one thread's time goes, and how well the recogniser uses the core:  python tests/benchmarks/stages.py FILE…"""

import functools
import os
import sys
import time
from collections import Counter

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import torch
from inkread.engine import Reader
from inkread.engine.decode.decoder import Decoder
from inkread.engine.load.pages import PageFile
from inkread.engine.model import Model
from inkread.training.models import load_recogniser
from torch.utils.flop_counter import FlopCounterMode

seconds, running, shapes = Counter(), [], Counter()


def time_as(stage, owner, name):
    """A stage's time leaves out that of the stages inside it."""
    function = getattr(owner, name)

    @functools.wraps(function)
    def timed(*arguments):
        running.append(stage)
        start = time.thread_time()
        try:
            return function(*arguments)
        finally:
            spent = time.thread_time() - start
            seconds[running.pop()] += spent
            if running:
                seconds[running[-1]] -= spent
            if stage == "Recogniser network":
                shapes[arguments[0].shape[3]] += len(arguments[0])

    setattr(owner, name, timed)


def operations():
    """The multiplications and additions in all that the recogniser was given."""
    network, total = load_recogniser(Model.open())[0].eval(), 0
    for width, count in shapes.items():
        with FlopCounterMode(display=False) as counter:
            network(torch.zeros(1, 1, network.architecture.geometry.height, width))
        total += count * counter.get_total_flops()
    return total


def matrix_rate():
    """Operations a second in a large float32 product."""
    matrix, times = np.ones((1024, 1024), np.float32), []
    for _ in range(10):
        start = time.thread_time()
        matrix @ matrix
        times.append(time.thread_time() - start)
    return 2 * len(matrix) ** 3 / min(times)


def main():
    reader = Reader(threads=1, device="cpu")
    networks = reader._pipeline
    time_as("Loading", PageFile, "page")
    time_as("Scaling and tracing", networks.detector, "detect")
    time_as("Detector network", networks.detector._session, "run")
    time_as("Cutting, preparing and fusing", networks.lines, "recognise")
    time_as("Recogniser network", networks.lines._first.recogniser._session, "run")
    time_as("Language model and refiner", Decoder, "improve")
    time_as("Lone marks", networks, "_read_marks")
    time_as("Layout", networks.analyser, "analyse")
    time_as("Word boxes and the rest", reader, "_read_from")
    pages = sum(len(reader.read(path).pages) for path in sys.argv[1:])
    for stage, spent in seconds.most_common():
        print(f"{stage}: {1000 * spent / pages:.0f} ms a page, {spent / seconds.total():.0%}")
    rate, best = operations() / seconds["Recogniser network"], matrix_rate()
    print(f"The recogniser does {rate / 1e9:.1f} billion operations a second, {rate / best:.0%} of {best / 1e9:.1f}")


if __name__ == "__main__":
    main()
