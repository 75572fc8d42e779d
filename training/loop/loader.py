"""Makes batches on several cores.

The processes make theirs at the same time, between steps. Working ahead, they would take cores from the step, whose
threads then all wait for the one that was held up.
"""

import multiprocessing
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import Connection
from typing import TypeVar

from ...engine.errors import InkreadError
from ..synth.rng import Rng

Batch = TypeVar("Batch")
_ROUND = 4  # batches from each process, which evens out their times


def made_by(count: int, batches: Callable[[Rng], Iterator[Batch]], seed: str) -> Generator[Batch, None, None]:
    """Close it when done. Where a fork is not safe, this process makes them all."""
    own = batches(Rng(seed))
    if count == 1 or sys.platform != "linux":
        yield from own
        return
    context, pipes, helpers = multiprocessing.get_context("fork"), [], []
    try:
        for number in range(1, count):
            ours, theirs = context.Pipe()
            pipes.append(ours)
            helpers.append(context.Process(target=_serve, args=(theirs, pipes, batches(Rng(f"{seed}#{number}")))))
            helpers[-1].start()
            theirs.close()
        while True:
            for pipe in pipes:
                pipe.send(_ROUND)
            yield from [*islice(own, _ROUND), *(batch for pipe in pipes for batch in pipe.recv())]
    except (EOFError, ConnectionError) as error:
        raise InkreadError("a process that made batches has ended; run the command again to go on") from error
    finally:
        for pipe in pipes:
            pipe.close()
        for helper in helpers:
            helper.join()


def _serve(pipe: Connection, inherited: list[Connection], batches: Iterator[Batch]) -> None:
    """It ends with its pipe, and so even if the trainer is killed."""
    for other in inherited:
        other.close()
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(list(islice(batches, pipe.recv())))
