"""The devices that ONNX Runtime can read on, and how each is set up."""

import ctypes
import hashlib
import sys
from contextlib import redirect_stdout, suppress
from functools import cache
from importlib import metadata, util
from io import StringIO
from pathlib import Path

from .errors import UsageError
from .home import home, make_home

CPU = "cpu"
# Best first.
PROVIDERS = {
    "tensorrt": "TensorrtExecutionProvider",
    "cuda": "CUDAExecutionProvider",
    "directml": "DmlExecutionProvider",
    "coreml": "CoreMLExecutionProvider",
    CPU: "CPUExecutionProvider",
}
DEVICES = ("auto", *PROVIDERS)
Shape = tuple[int, int, int, int]  # batch, 1, height, width

_RUNTIMES = ("onnxruntime", "onnxruntime-gpu", "onnxruntime-directml")
_INSTALL = {
    "tensorrt": "run `inkread gpu cuda`",
    "cuda": "run `inkread gpu cuda`",
    "directml": "on Windows, run `inkread gpu directml`",
    "coreml": "it needs macOS",
}
_REPAIR = {
    "tensorrt": "it needs an NVIDIA GPU, a driver for CUDA 13, and TensorRT 10",
    "cuda": "it needs an NVIDIA GPU and a driver for CUDA 13; `nvidia-smi` shows both",
    "directml": "it needs a GPU and a driver with DirectX 12",
    "coreml": "it needs macOS 12 or later",
}


class DeviceError(UsageError):
    """A device that was asked for cannot be used."""

    def __init__(self, device: str, cause: str | None = None) -> None:
        """Without a cause, the installed runtime lacks the device."""
        self.reason = f"{cause}; {_REPAIR[device]}" if cause else f"this ONNX Runtime lacks it; {_INSTALL[device]}"
        super().__init__(f"cannot use {device}: {self.reason}. The device `cpu` always works")


def available_devices() -> list[str]:
    """Those that the installed runtime was built for, best first. Their hardware may still be missing."""
    import onnxruntime

    return [name for name, provider in PROVIDERS.items() if provider in onnxruntime.get_available_providers()]


def installed_runtimes() -> list[str]:
    """They share one folder, so more than one means that their files are mixed."""
    found = []
    for name in _RUNTIMES:
        with suppress(metadata.PackageNotFoundError):
            metadata.version(name)
            found.append(name)
    return found


def providers(device: str, graph: bytes, shape: Shape) -> list[tuple[str, dict[str, str]]]:
    """The runtime's providers and their options. Each after the first takes the operators that those before cannot."""
    chain: list[tuple[str, dict[str, str]]] = []
    if device == "tensorrt":
        chain.append((PROVIDERS[device], _tensorrt_options(graph, shape)))
    if device in ("tensorrt", "cuda"):
        _load_nvidia_libraries()
        # An exhaustive search would be made anew at each start.
        chain.append((PROVIDERS["cuda"], {"cudnn_conv_algo_search": "HEURISTIC"}))
    if device in ("directml", "coreml"):
        chain.append((PROVIDERS[device], {"ModelFormat": "MLProgram"} if device == "coreml" else {}))
    return [*chain, (PROVIDERS[CPU], {})]


def _tensorrt_options(graph: bytes, shape: Shape) -> dict[str, str]:
    import onnxruntime

    # An engine is good for one graph, runtime and TensorRT. The provider itself puts the kind of GPU in its name.
    versions = [onnxruntime.__version__]
    with suppress(metadata.PackageNotFoundError):
        versions.append(metadata.version("tensorrt-cu13"))
    folder = home() / "tensorrt" / hashlib.sha256(graph + repr((versions, shape)).encode()).hexdigest()[:16]
    options = {"trt_fp16_enable": "True", "trt_layer_norm_fp32_fallback": "True"}
    with suppress(OSError):  # without a cache it is only slower to start
        make_home("tensorrt")
        folder.mkdir(exist_ok=True)
        for kind in ("engine", "timing"):
            options |= {f"trt_{kind}_cache_enable": "True", f"trt_{kind}_cache_path": str(folder)}
    for name in ("min", "opt", "max"):
        options[f"trt_profile_{name}_shapes"] = "image:" + "x".join(map(str, shape))
    return options


@cache
def _load_nvidia_libraries() -> None:
    """From their Python packages, where the system's loader does not look."""
    import onnxruntime

    with redirect_stdout(StringIO()):  # it prints what it misses, and standard output is for the text
        onnxruntime.preload_dlls()
    if (package := util.find_spec("tensorrt_libs")) and package.origin:
        patterns = ("nvinfer_10.dll", "nvonnxparser_10.dll") if sys.platform == "win32" else _TENSORRT_LIBRARIES
        for library in (Path(package.origin).with_name(name) for name in patterns):
            with suppress(OSError):
                ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)


_TENSORRT_LIBRARIES = ("libnvinfer.so.10", "libnvinfer_plugin.so.10", "libnvonnxparser.so.10")
