"""Have pip swap ONNX Runtime for one that uses a GPU, or back."""

import argparse
import shlex
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import metadata

from ...engine.devices import installed_runtimes
from ...engine.errors import InkreadError, UsageError
from ..jobs.needs import is_packaged, requirements
from .common import complain


def describe(parser: argparse.ArgumentParser) -> None:
    kinds = "cuda for NVIDIA, with TensorRT; directml for any GPU on Windows; off for the CPU alone"
    parser.add_argument("kind", choices=("cuda", "directml", "off"), help=kinds)
    parser.add_argument("--dry-run", action="store_true", help="only print the commands")


def run(arguments: argparse.Namespace) -> int:
    if is_packaged():
        raise UsageError("a packaged Inkread cannot swap its parts; install the GPU edition")
    if arguments.kind == "directml" and sys.platform != "win32":
        raise UsageError("DirectML exists only on Windows")

    def pip(*words: str) -> bool:
        command = [sys.executable, "-m", "pip", *words]
        print(shlex.join(command), flush=True)
        return arguments.dry_run or subprocess.run(command).returncode == 0

    swap(arguments.kind, pip)
    if not arguments.dry_run:
        complain("done; `inkread doctor` checks it")
    return 0


def swap(kind: str, pip: Callable[..., bool], with_tensorrt: bool = True) -> None:
    """The runtimes share one folder, so all go before one comes. A failure must still leave one that reads."""
    wanted = {"cuda": requirements("gpu"), "directml": ["onnxruntime-directml"], "off": ["onnxruntime"]}[kind]
    # TensorRT comes from NVIDIA's own server, which a mirror or a firewall may not reach. CUDA works without it.
    tensorrt = [name for name in wanted if name.startswith("tensorrt")]
    wanted = [name for name in wanted if name not in tensorrt]
    with suppress(metadata.PackageNotFoundError):
        release, _, build = metadata.version("torch").partition("+")
        if kind == "cuda" and build == "cpu" and sys.platform == "linux":
            wanted.append(f"torch>={release},!={release}+cpu,<3")
    if not pip("install", "--dry-run", "--quiet", "--ignore-installed", "--no-deps", *wanted):
        raise InkreadError("pip failed, and nothing was changed; see its message above")
    if (present := installed_runtimes()) and not pip("uninstall", "--yes", *present):
        raise InkreadError("pip failed; see its message above")
    if not pip("install", *wanted):
        state = "the CPU's runtime is back" if pip("install", "onnxruntime") else "run `inkread gpu off` to read again"
        raise InkreadError(f"pip failed; see its message above; {state}")
    if tensorrt and with_tensorrt and not pip("install", *tensorrt):
        complain("TensorRT could not be installed, so Inkread will use CUDA without it; see pip's message above")
