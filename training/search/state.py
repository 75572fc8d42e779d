"""How far a search has got, as its run folder keeps it."""

import json
import math
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ...engine.errors import InputError
from ...engine.files import write_whole
from ...engine.values import from_plain

FILE = "search.json"
VERSION = 1


@dataclass(frozen=True)
class Finalist:
    genes: tuple[int, ...]
    score: float  # by the supernet; higher is better
    estimated_ms: float
    latency_ms: float
    role: str = "searched"
    trial_cer: float | None = None


@dataclass
class State:
    """With it, a resumed search skips the stages that it has been through."""

    version: int = VERSION
    budget_ms: float = 0.0
    stages: tuple[str, ...] = ()
    scored: int = 0
    finalists: tuple[Finalist, ...] = field(default_factory=tuple)

    @classmethod
    def load(cls, file: Path) -> "State":
        try:
            plain = json.loads(file.read_bytes())
            if plain["version"] > VERSION:
                raise InputError(file, "was written by a newer Inkread")
            return from_plain(cls, plain)
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(file, f"is damaged ({error}); choose a new folder") from error

    def save(self, file: Path) -> None:
        write_whole(file, json.dumps(asdict(self), indent=1))

    def winner(self, limit_ms: float = math.inf) -> Finalist:
        """The best in its trial, or by its score if there were none. If none is fast enough, the last resort."""
        fitting = [finalist for finalist in self.finalists if finalist.latency_ms <= limit_ms] or self.finalists[-1:]
        return min(fitting, key=lambda f: (math.inf if f.trial_cer is None else f.trial_cer, -f.score))
