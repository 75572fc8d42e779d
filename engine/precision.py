"""Chooses between a network's int8 and float32 graphs. A processor without VNNI may run int8 no faster."""

import json
import platform
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import onnxruntime

from ..resources import FAST
from .devices import CPU, DEVICES, Shape
from .files import write_whole
from .home import home, make_home
from .model import Model, Part
from .runtime import Session

VERSION = 1
_FILE = "precision.json"
_ROUNDS, _LINE = 5, (1, 1, 32, 512)


def open_session(folder: Path, part: Part, device: str, shapes: Sequence[Shape]) -> Session:
    """The int8 graph runs on a CPU where it pays, and otherwise the float one. An unmeasured `auto` is the CPU."""
    if device not in DEVICES:
        raise ValueError(f"device must be one of {', '.join(DEVICES)}, not {device!r}")
    if device in (CPU, "auto"):
        return Session(folder / (part.fastest_graph if int8_pays() else part.graph))
    return Session(folder / part.graph, device, shapes)


def this_machine() -> str:
    """What a stored timing holds for."""
    return f"{platform.node()} {platform.machine()} onnxruntime {onnxruntime.__version__}"


@cache
def int8_pays() -> bool:
    """Timed once and remembered, since the two read a few characters differently."""
    machine = this_machine()
    with suppress(OSError, ValueError, KeyError, TypeError):
        stored = json.loads((home() / _FILE).read_bytes())
        if stored["version"] > VERSION:  # and so not ours to replace
            return _speedup() > 1
        if stored["machine"] == machine:
            return stored["speedup"] > 1
    speedup = _speedup()
    with suppress(OSError):
        write_whole(make_home() / _FILE, json.dumps({"version": VERSION, "machine": machine, "speedup": speedup}))
    return speedup > 1


def _speedup() -> float:
    """By each one's best time, which other programs cannot spoil."""
    folder, part = Model.open(FAST).recogniser()
    sessions, times = [Session(folder / name) for name in (part.graph, part.fastest_graph)], np.zeros((_ROUNDS, 2))
    for round, at in np.ndindex(times.shape):
        start = time.perf_counter()
        sessions[at].run(np.ones(_LINE, np.float32))
        times[round, at] = time.perf_counter() - start
    return float(np.divide(*times.min(axis=0)))
