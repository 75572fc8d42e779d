"""Time a line and a page on each device of this computer."""

import argparse
import json
from contextlib import closing
from pathlib import Path

from .common import add_device_argument, complain


def describe(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", type=Path, metavar="PATH", help="a model folder (default: the bundled model)")
    add_device_argument(parser, "every one that works")
    parser.add_argument("--json", action="store_true", help="print a line of JSON for each device")


def run(arguments: argparse.Namespace) -> int:
    from ...engine.devices import DeviceError
    from ...engine.latency import time_devices
    from ...engine.model import Model
    from ...engine.runtime import available_cores
    from ...engine.sample_page import read_sample
    from ...engine.workers import Workers

    for device, latency in time_devices(Model.open(arguments.model), arguments.device).items():
        if isinstance(latency, DeviceError):
            complain(latency)
            continue
        figures = {name: getattr(latency, name) for name in ("median_ms", "p95_ms", "lines_per_second")}
        with closing(Workers(available_cores())) as workers:
            figures["pages_per_minute"] = read_sample(arguments.model, device, workers).pages_per_minute
        if arguments.json:
            print(json.dumps({"device": device} | {name: round(value, 2) for name, value in figures.items()}))
        else:
            form = "{}: median {median_ms:.2f} ms, 95th percentile {p95_ms:.2f} ms, {lines_per_second:.0f} lines/s"
            form += " on each core" * (device == "cpu") + "; {pages_per_minute:.0f} pages/min in all"
            print(form.format(device, **figures))
    return 0
