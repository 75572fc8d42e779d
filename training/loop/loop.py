"""The one training loop. What is trained, on what and to what end is a `Task`."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from typing import Any, Protocol

import torch
from torch import Tensor, nn

from ...engine.errors import InkreadError
from ..recipe import Schedule
from ..synth.rng import Rng
from . import distributed
from .hardware import device, fastest_dtype, mixed_precision
from .loader import made_by
from .muon import build_optimisers
from .run import Progress, Run

_LOG_SECONDS, _SAVE_SECONDS = 20, 120


class Task(Protocol):
    @property
    def network(self) -> nn.Module: ...

    def batches(self, rng: Rng) -> Iterator[Any]:
        """Without end. Each batch has `columns`, its size."""
        ...

    def loss(self, batch: Any) -> Tensor: ...

    def validate(self) -> dict[str, float]: ...

    def examples(self) -> list[str]:
        """How it now reads a few held-out lines, for people to watch."""
        ...


def train(task: Task, schedule: Schedule, run: Run, *, seed: int = 0, seconds: float = math.inf) -> Progress:
    """Resumes the run, and trains until its columns or its `seconds` are used up.

    Ctrl-C or SIGTERM saves a checkpoint and then raises KeyboardInterrupt.
    """
    network, dtype = task.network, fastest_dtype()
    network.to(device(), memory_format=torch.channels_last)  # pyright: ignore[reportCallIssue]
    optimisers = build_optimisers(network, schedule.weight_decay, dtype)
    progress = run.restore(network, optimisers)

    def log(event: str, **fields: Any) -> None:
        run.log(event, **asdict(progress), **fields)

    def fraction_done() -> float:
        return max(progress.columns / schedule.columns, progress.seconds / seconds)

    setting = {"device": device().type, "threads": torch.get_num_threads(), "processes": distributed.size()}
    log("start", dtype=str(dtype).removeprefix("torch."), **setting)
    if progress.step == 0 and seconds < math.inf:
        _log_validation(task, log, 0.0)
    # A resumed run must not replay its data, nor one process another's.
    own_seed = f"{seed}/{progress.step}" + "+" * distributed.rank()
    batches = made_by(min(schedule.makers, torch.get_num_threads()), task.batches, own_seed)
    log_every, save_every = min(_LOG_SECONDS, seconds / 60), min(_SAVE_SECONDS, seconds / 15)
    losses: list[float] = []
    logged = saved = progress.seconds
    stopping = False
    with _deferred_interrupts() as interrupted, closing(batches):
        while (done := fraction_done()) < 1 and not stopping:
            clock, cpu_clock = time.monotonic(), time.process_time()
            rate = schedule.rate * min((progress.step + 1) / max(schedule.warmup, 1), (1 - done) / schedule.decay, 1)
            _set_training(network, settled=done > 1 - schedule.decay / 2 and progress.step > schedule.warmup)
            batch = next(batches)
            losses.append(_step(task, batch, optimisers, rate, dtype))
            if len(losses) >= 5 and not any(map(math.isfinite, losses[-5:])):
                raise InkreadError(f"{run.folder}: training diverged; lower the recipe's rate and run again")
            progress.step += 1
            progress.columns += (columns := round(distributed.total(batch.columns)))
            if progress.columns % schedule.validate_every < columns and fraction_done() < 1:
                _log_validation(task, log, fraction_done())
            # All processes must agree on when to stop.
            progress.seconds += distributed.total(time.monotonic() - clock) / distributed.size()
            progress.cpu_seconds += distributed.total(time.process_time() - cpu_clock)
            stopping = distributed.total(interrupted.is_set()) > 0
            if progress.seconds - logged > log_every:
                finite = [loss for loss in losses if math.isfinite(loss)]
                log("progress", done=min(fraction_done(), 1), rate=rate, loss=sum(finite) / max(len(finite), 1))
                losses, logged = [], progress.seconds
            if progress.seconds - saved > save_every:
                run.save(network, optimisers, progress)
                saved = progress.seconds
        run.save(network, optimisers, progress)
    if interrupted.is_set():
        log("stopped")
        raise KeyboardInterrupt
    return progress


@torch.no_grad()
def _log_validation(task: Task, log: Callable[..., None], done: float) -> None:
    if distributed.leads() and (scores := validate(task)):
        log("validation", done=done, scores=scores, readings=task.examples())


@torch.no_grad()
def validate(task: Task) -> dict[str, float]:
    task.network.eval()
    return {name: round(score, 3) for name, score in task.validate().items()}


def _step(task: Task, batch: Any, optimisers: list[torch.optim.Optimizer], rate: float, dtype: torch.dtype) -> float:
    with mixed_precision(dtype):
        loss = task.loss(batch)
    loss.backward()
    distributed.average(task.network)
    finite = bool(nn.utils.clip_grad_norm_(task.network.parameters(), 2.0).isfinite())
    for optimiser in optimisers:
        optimiser.param_groups[0]["lr"] = rate
        if finite:
            optimiser.step()
        optimiser.zero_grad()
    return loss.item() if finite else math.nan


def _set_training(network: nn.Module, settled: bool) -> None:
    """A batch holds lines of one width, and so mostly of one kind, which makes its statistics unlike the average
    that reading uses. The end of a run therefore trains with the average."""
    network.train()
    for module in network.modules():
        if settled and isinstance(module, nn.BatchNorm2d):
            module.eval()


@contextmanager
def _deferred_interrupts() -> Iterator[threading.Event]:
    interrupted = threading.Event()
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, lambda *_: interrupted.set()) for number in numbers}
    try:
        yield interrupted
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
