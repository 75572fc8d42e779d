"""A run folder: the recipe, the latest checkpoint, an event log, and at the end the model."""

import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError, safe_open
from safetensors.torch import save_file
from torch import nn

from ...engine.alphabet import ALPHABET, FIRST_ALPHABET
from ...engine.errors import InputError
from ...engine.files import replacing
from ..export import renamed
from . import distributed

VERSION = 1
Report = Callable[[dict[str, Any]], None]  # is given each event as it is logged


@dataclass
class Progress:
    step: int = 0
    columns: int = 0
    seconds: float = 0.0  # spent on this run, over all its starts
    cpu_seconds: float = 0.0


class Run:
    def __init__(self, folder: Path, report: Report | None = None) -> None:
        self.folder, self._report = folder, report
        self.recipe = folder / "recipe.toml"
        self.model = folder / "model"
        self.events = folder / "events.jsonl"
        self.checkpoint = folder / "checkpoint.safetensors"

    @cached_property
    def alphabet(self) -> str:
        """The bundled one, as it was when the run began."""
        for checkpoint in (self.checkpoint, *sorted(self.folder.glob(f"*/{self.checkpoint.name}"))):
            # `restore` says what is wrong with a damaged one.
            with suppress(SafetensorError, OSError, AttributeError), safe_open(checkpoint, "pt") as file:
                return file.metadata().get("alphabet", FIRST_ALPHABET)
        return ALPHABET

    def stage(self, name: str) -> "Run":
        """A part of this run with a checkpoint of its own, and the same log."""
        stage = Run(self.folder / name, self._report)
        stage.events, stage.alphabet = self.events, self.alphabet
        return stage

    def log(self, event: str, **fields: Any) -> None:
        if not distributed.leads():
            return
        entry = {"version": VERSION, "event": event, "time": round(time.time(), 1), **fields}
        with self.events.open("a+b") as file:
            file.seek(max(file.tell() - 1, 0))
            cut_off = file.read(1) not in (b"", b"\n")  # by a kill
            file.write(b"\n" * cut_off + json.dumps(entry).encode() + b"\n")
        if self._report:
            self._report(entry)

    def save(self, network: nn.Module, optimisers: list[torch.optim.Optimizer], progress: Progress) -> None:
        if not distributed.leads():
            return
        tensors = {f"network/{name}": value for name, value in network.state_dict().items()}
        for i, optimiser in enumerate(optimisers):
            for index, state in optimiser.state_dict()["state"].items():
                tensors |= {f"optimiser/{i}/{index}/{name}": value for name, value in state.items()}
        metadata = {"version": str(VERSION), "progress": json.dumps(asdict(progress)), "alphabet": self.alphabet}
        with replacing(self.checkpoint) as partial:
            save_file({name: value.detach().cpu().contiguous() for name, value in tensors.items()}, partial, metadata)

    def restore(self, network: nn.Module, optimisers: list[torch.optim.Optimizer]) -> Progress:
        """Loads the checkpoint, if there is one."""
        if not self.checkpoint.exists():
            return Progress()
        try:
            with safe_open(self.checkpoint, "pt") as file:
                metadata, names = file.metadata(), file.keys()
                tensors = {tuple(name.split("/")): file.get_tensor(name) for name in names}
            if int(metadata["version"]) > VERSION:
                raise InputError(self.checkpoint, "was written by a newer Inkread")
            progress = Progress(**json.loads(metadata["progress"]))
        except (SafetensorError, OSError, KeyError, TypeError, ValueError) as error:
            raise InputError(self.checkpoint, f"is damaged ({error}); delete it to start again") from error
        try:
            network.load_state_dict(renamed({name[1]: v for name, v in tensors.items() if name[0] == "network"}))
        except RuntimeError as error:
            raise InputError(self.folder, "holds a run of another network; choose a new folder") from error
        for i, optimiser in enumerate(optimisers):
            weights = optimiser.param_groups[0]["params"]
            for name, value in tensors.items():
                if name[:2] == ("optimiser", str(i)):
                    weight = weights[int(name[2])]
                    # Fused optimisers need their state laid out in memory just as the weight is.
                    like = torch.empty_like(weight if value.shape == weight.shape else value, device=weight.device)
                    # Always a copy: the value is mapped from the file, which Windows would refuse to replace.
                    optimiser.state[weight][name[3]] = like.copy_(value)
        return progress
