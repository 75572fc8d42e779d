"""What `auto` means: a device only once it has read the sample page as the CPU does, and faster."""

import json
import logging
from contextlib import closing, suppress
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path

from .config import ReaderConfig
from .devices import CPU, DeviceError, available_devices
from .errors import ModelError
from .files import write_whole
from .home import home, make_home
from .pipeline import Pipeline
from .runtime import available_cores
from .sample_page import SampleReading, read_sample
from .workers import Workers

log = logging.getLogger(__name__)
VERSION = 1
_FILE = "devices.json"
_MOST_DIFFERENT = 1.0  # per cent of characters; the CPU computes in int8 and the others do not
_LEAST_SPEED = 1.1  # a smaller lead is within the noise of so short a timing
_MOST_KEPT = 50  # trials


@dataclass(frozen=True)
class Trial:
    """A device beside the CPU."""

    different: float  # per cent of characters
    speed: float  # times the CPU's pages a minute

    @property
    def is_right(self) -> bool:
        return self.different <= _MOST_DIFFERENT

    @property
    def is_better(self) -> bool:
        return self.is_right and self.speed >= _LEAST_SPEED

    def __str__(self) -> str:
        return f"differs from the CPU in {self.different:.1f} % of characters, at {self.speed:.1f} times its speed"


class Trials:
    """Of one model with so many threads. They are remembered until those, Inkread or its libraries change."""

    def __init__(self, model: Path | None, workers: Workers) -> None:
        self._model, self._workers = model, workers

    @cached_property
    def on_cpu(self) -> SampleReading:
        return read_sample(self._model, CPU, self._workers)

    def of(self, device: str) -> Trial:
        """The one that is remembered, or else a new one."""
        return (_load() or {}).get(self._key(device)) or self.run(device)

    def run(self, device: str) -> Trial:
        """Raises DeviceError, which is not remembered, as a driver may come tomorrow."""
        from rapidfuzz.distance import Levenshtein

        try:
            found = read_sample(self._model, device, self._workers)
        except ModelError as error:
            _ = self.on_cpu  # which raises it again if the model is at fault
            raise DeviceError(device, error.cause) from error
        different = 100 * Levenshtein.normalized_distance(self.on_cpu.text, found.text)
        trial = Trial(different, found.pages_per_minute / self.on_cpu.pages_per_minute)
        if (known := _load()) is not None:
            kept = {key: asdict(one) for key, one in [*known.items(), (self._key(device), trial)][-_MOST_KEPT:]}
            with suppress(OSError):  # it is then only slower to start
                write_whole(make_home() / _FILE, json.dumps({"version": VERSION, "trials": kept}))
        return trial

    def _key(self, device: str) -> str:
        return f"{device} {self._workers.count} {self._fingerprint}"

    @cached_property
    def _fingerprint(self) -> str:
        from .fingerprint import fingerprint

        return fingerprint(ReaderConfig(self._model), CPU)


def open_pipeline(config: ReaderConfig, workers: Workers) -> Pipeline:
    """On the device that is named. `auto` says why if it could have had another, and ends up on the CPU."""
    if config.device != "auto":
        return Pipeline(config, workers.map)
    trials, speeds, reasons = Trials(config.model, workers), dict[str, float](), list[str]()
    for device in (name for name in available_devices() if name != CPU):
        try:
            if (trial := trials.of(device)).is_better:
                speeds[device] = trial.speed
            elif not trial.is_right:
                reasons.append(f"{device} {trial}")
        except DeviceError as error:
            reasons.append(f"{device}: {error.reason}")
    for device in sorted(speeds, key=lambda name: -speeds[name]):
        try:
            return Pipeline(replace(config, device=device), workers.map)
        except DeviceError as error:
            reasons.append(f"{device}: {error.reason}")
    if reasons:
        log.warning("reading on cpu; %s", reasons[-1])
    return Pipeline(replace(config, device=CPU), workers.map)


def reading_device(model: Path | None) -> str:
    """The one that `auto` takes."""
    if list(available_devices()) == [CPU]:
        return CPU
    with closing(Workers(available_cores())) as workers:
        return open_pipeline(ReaderConfig(model), workers).lines.device


def _load() -> dict[str, Trial] | None:
    """None if the file is a newer Inkread's, and so not ours to replace. A damaged one holds nothing."""
    with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
        stored = json.loads((path := home() / _FILE).read_bytes())
        if stored["version"] > VERSION:
            log.warning("%s: was written by a newer Inkread, so devices are tried at each start", path)
            return None
        return {key: Trial(float(one["different"]), float(one["speed"])) for key, one in stored["trials"].items()}
    return {}
