"""Check this installation, and that each device reads as the CPU does."""

import argparse
import platform
from collections.abc import Iterator
from contextlib import closing
from importlib import metadata, util
from pathlib import Path

from ...engine.devices import CPU, DeviceError, available_devices, installed_runtimes
from ...engine.errors import InkreadError
from ...engine.home import home
from ...resources import SAMPLES
from ..jobs.needs import install_command, is_packaged, missing_modules
from ..shell import command_line
from ..system_libraries import missing_libraries_advice

Finding = tuple[bool | None, str]  # None is neither good nor bad


def describe(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", type=Path, metavar="PATH", help="a model folder (default: the bundled model)")


def run(arguments: argparse.Namespace) -> int:
    print(f"Inkread {metadata.version('inkread')}, Python {platform.python_version()}, {platform.platform()}")
    print(f"Your data is in {home()}")
    faults = 0
    for check in (_runtime(), _devices(arguments.model), _window(), _training()):
        try:
            for good, text in check:
                faults += good is False
                print(f"{ {True: 'ok', False: 'FAULT', None: 'note'}[good]:6}{text}", flush=True)
        except (InkreadError, ImportError, AttributeError) as error:  # the last two, from a half-removed runtime
            faults += 1
            print(f"{'FAULT':6}{error}")
    return int(faults > 0)


def _runtime() -> Iterator[Finding]:
    names = installed_runtimes()
    if len(names) > 1:
        yield False, f"{' and '.join(names)} overwrite each other; run `inkread gpu cuda` or `inkread gpu off`"
    elif names:
        yield True, f"{names[0]} {metadata.version(names[0])}"
    elif not is_packaged():
        yield False, "ONNX Runtime is not installed; run `inkread gpu off`"


def _devices(model: Path | None) -> Iterator[Finding]:
    from ...engine.device_choice import Trials
    from ...engine.reader import Reader
    from ...engine.runtime import available_cores
    from ...engine.workers import Workers

    expected = Reader(model, device=CPU).read(SAMPLES / "letter.png").text
    yield len(expected) > 100, f"cpu reads {len(expected.split())} words on the sample page"
    others = [name for name in available_devices() if name != CPU]
    with closing(Workers(available_cores())) as workers:
        trials = Trials(model, workers)
        for device in others:
            try:
                trial = trials.run(device)
            except DeviceError as error:
                optional = device == "tensorrt" and not util.find_spec("tensorrt_libs")
                yield None if optional else False, f"{device}: {error.reason}"
            else:
                yield trial.is_right, f"{device} {trial}" + ", so `auto` leaves it out" * (not trial.is_better)
    if not others:
        yield None, "this ONNX Runtime has no GPU support; see `inkread gpu --help`"


def _window() -> Iterator[Finding]:
    advice = missing_libraries_advice(on_screen=True)
    yield (None, advice) if advice else (True, "the window has its system libraries")


def _training() -> Iterator[Finding]:
    if not missing_modules():
        from ...training.loop import hardware

        hardware.configure(1, "auto")
        yield True, f"training runs on {hardware.device().type}"
    elif is_packaged():
        yield None, "this edition does not train"
    else:
        yield None, f"to train, run: {command_line(install_command())}"
