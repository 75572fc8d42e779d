"""The processes that `torchrun` starts, each with a copy of the network and batches of its own.

Alone, every function here does nothing. Gradients are averaged by hand, since tasks call more of a network than its
`forward`, and that is all that DistributedDataParallel would watch.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import torch
from torch import distributed, nn

from .hardware import device


def size() -> int:
    return int(os.environ.get("WORLD_SIZE", 1))


def rank() -> int:
    return int(os.environ.get("RANK", 0)) if size() > 1 else 0


def leads() -> bool:
    """Only the leader writes to the run folder."""
    return rank() == 0


@contextmanager
def joined() -> Iterator[None]:
    if size() == 1:
        yield
        return
    distributed.init_process_group("nccl" if device().type == "cuda" and distributed.is_nccl_available() else "gloo")
    try:
        yield
    finally:
        distributed.destroy_process_group()


def total(value: float) -> float:
    """Over all processes, which therefore wait for one another here."""
    if size() == 1:
        return value
    distributed.all_reduce(held := torch.tensor(float(value), device=device()))
    return held.item()


@torch.no_grad()
def average(network: nn.Module) -> None:
    """Its gradients, and its batch norms' statistics."""
    if size() > 1:
        tensors = [weight.grad for weight in network.parameters() if weight.grad is not None]
        tensors += [buffer for buffer in network.buffers() if buffer.is_floating_point()]
        distributed.all_reduce(flat := torch.cat([tensor.flatten() for tensor in tensors]))
        for tensor, part in zip(tensors, (flat / size()).split([tensor.numel() for tensor in tensors]), strict=True):
            tensor.copy_(part.view(tensor.shape))
