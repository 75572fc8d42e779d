"""Sets the process up to train fast on whatever CPU or GPU it finds."""

import os
import time
from collections.abc import Callable
from functools import cache

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ...engine.allocator import hand_back
from ...engine.errors import UsageError

_device = torch.device("cpu")
_ADVICE = {
    "cuda": "it needs an NVIDIA GPU, its driver, and a CUDA build of torch, which `inkread gpu cuda` installs",
    "mps": "it needs a Mac with Apple silicon",
}


def configure(threads: int, name: str = "cpu") -> None:
    """`name` is auto, cpu, cuda or mps."""
    global _device
    working = {"cuda": torch.cuda.is_available(), "mps": torch.backends.mps.is_available(), "cpu": True}
    name = next(name for name in working if working[name]) if name == "auto" else name
    if not working[name]:
        raise UsageError(f"cannot train on {name}: torch {torch.__version__} finds none; {_ADVICE[name]}")
    _device = torch.device(name, int(os.environ.get("LOCAL_RANK", 0))) if name == "cuda" else torch.device(name)
    if name == "cuda":
        torch.cuda.set_device(_device)
    torch.set_num_threads(threads)
    cv2.setNumThreads(1)  # its images are too small to share out
    hand_back(32 << 20, 1 << 30)  # faulting each large tensor in anew would cost a fifth of a step


def keep_no_kernels() -> None:
    """For a process whose tensors' shapes seldom repeat, before its first convolution. oneDNN's cached kernels would
    lie scattered over the heap and pin gigabytes of it, whereas making each anew costs about 2 % of a step."""
    os.environ.setdefault("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "0")
    os.environ.setdefault("LRU_CACHE_CAPACITY", "1")  # torch's own, in front of that


def device() -> torch.device:
    return _device


def tensor(array: np.ndarray) -> Tensor:
    """On the device that trains."""
    return torch.from_numpy(array).to(_device)


def call(network: nn.Module) -> Callable[..., list[np.ndarray]]:
    """Lets the engine run a network with several outputs, as it would run its exported graph."""
    return lambda **inputs: [x.detach().cpu().numpy() for x in network(**{k: tensor(v) for k, v in inputs.items()})]


def mixed_precision(dtype: torch.dtype) -> torch.autocast:
    return torch.autocast(_device.type, torch.bfloat16, enabled=dtype == torch.bfloat16)


def fastest_dtype() -> torch.dtype:
    """Never float16, whose narrow range would need the loss scaled."""
    if _device.type == "cuda":
        return torch.bfloat16 if torch.cuda.is_bf16_supported(including_emulation=False) else torch.float32
    return _fastest_on(_device)


@cache
def _fastest_on(where: torch.device) -> torch.dtype:
    """bfloat16 is twice as fast as float32 on CPUs that have it, and twelve times slower on the others."""
    try:
        return min((torch.float32, torch.bfloat16), key=lambda dtype: _seconds(dtype, where))
    except (TypeError, RuntimeError):  # older Macs lack it
        return torch.float32


@torch.enable_grad()
def _seconds(dtype: torch.dtype, where: torch.device) -> float:
    x = torch.ones(4, 64, 8, 64, dtype=dtype, device=where).contiguous(memory_format=torch.channels_last)
    weight = torch.ones(64, 64, 3, 3, dtype=dtype, device=where, requires_grad=True)
    times = []
    for _ in range(5):
        start = time.perf_counter()
        functional.conv2d(x, weight, padding=1).sum().backward()
        weight.grad.sum().item()  # pyright: ignore[reportOptionalMemberAccess]  # waits for the device
        times.append(time.perf_counter() - start)
    return min(times)
