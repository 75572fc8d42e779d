"""Have pip swap ONNX Runtime and torch for builds that use a GPU, or the runtime back."""

import argparse
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from importlib import metadata

from ...engine.devices import installed_runtimes
from ...engine.errors import InkreadError, UsageError
from ..jobs.needs import is_packaged
from ..shell import command_line
from .common import complain

_RUNTIMES = {"cuda": "onnxruntime-gpu[cuda,cudnn]>=1.32", "directml": "onnxruntime-directml", "off": "onnxruntime"}
_TENSORRT = "tensorrt-cu13<11"  # the release that the runtime links


def describe(parser: argparse.ArgumentParser) -> None:
    kinds = "cuda for NVIDIA, with TensorRT; directml for any GPU on Windows; off for the CPU alone"
    parser.add_argument("kind", choices=("cuda", "directml", "off"), help=kinds)
    parser.add_argument("--dry-run", action="store_true", help="only print the commands")


def run(arguments: argparse.Namespace) -> int:
    if is_packaged():
        raise UsageError("a packaged Inkread cannot swap its parts; install the GPU edition")
    if arguments.kind == "directml" and sys.platform != "win32":
        raise UsageError("DirectML exists only on Windows")

    def python(module: str, *words: str) -> bool:
        command = [sys.executable, "-m", module, *words]
        print(command_line(command), flush=True)
        return arguments.dry_run or subprocess.run(command).returncode == 0

    swap(arguments.kind, partial(python, "pip"))
    if arguments.kind == "cuda":
        swap_torch(python)
    if not arguments.dry_run:
        complain("done; `inkread doctor` checks it")
    return 0


def swap(kind: str, pip: Callable[..., bool], with_tensorrt: bool = True) -> None:
    """The runtimes share one folder, so all go before one comes. A failure must still leave one that reads."""
    wanted = _RUNTIMES[kind]
    if not pip("install", "--dry-run", "--quiet", "--ignore-installed", "--no-deps", wanted):
        raise InkreadError("pip failed, and nothing was changed; see its message above")
    if (present := installed_runtimes()) and not pip("uninstall", "--yes", *present):
        raise InkreadError("pip failed; see its message above")
    if not pip("install", wanted):
        state = "the CPU's runtime is back" if pip("install", "onnxruntime") else "run `inkread gpu off` to read again"
        raise InkreadError(f"pip failed; see its message above; {state}")
    # TensorRT comes from NVIDIA's own server, which a mirror or a firewall may not reach. CUDA works without it.
    if kind == "cuda" and with_tensorrt and not pip("install", _TENSORRT):
        complain("TensorRT could not be installed, so Inkread will use CUDA without it; see pip's message above")


def swap_torch(python: Callable[..., bool], platform: str = sys.platform) -> None:
    """For CUDA's build, if the CPU's is installed. The one that pip finds has CUDA on Linux, and none on Windows."""
    try:
        release, _, build = metadata.version("torch").partition("+")
    except metadata.PackageNotFoundError:
        if platform == "win32":
            complain("to train on the GPU too, run this again once torch is installed")
        return
    if platform == "linux" and build == "cpu":
        done = python("pip", "install", f"torch>={release},!={release}+cpu,<3")
    elif platform == "win32" and build in ("", "cpu"):  # uv knows where PyTorch keeps its own builds
        wanted = ["--torch-backend", "cu130", "--reinstall-package", "torch", f"torch=={release}"]
        done = python("pip", "install", "uv") and python("uv", "pip", "install", "--python", sys.executable, *wanted)
    else:
        return
    if not done:
        raise InkreadError("reading can use CUDA now, but its build of torch was not installed; see the message above")
