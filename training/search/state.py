"""How far a search has got, as its run folder keeps it."""

import json
import math
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ...engine.errors import InputError
from ...engine.files import write_whole
from ...engine.values import from_plain

FILE = "search.json"
VERSION = 2  # 1 has no candidates and no speedup
PICKED = "picked"  # the role of a finalist that the user chose


@dataclass(frozen=True)
class Candidate:
    genes: tuple[int, ...]
    score: float
    errors: float  # of characters in per cent, with the supernet's weights
    estimated_ms: float
    speedup: float  # over the teacher, by that estimate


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
    speedup: float | None = None  # if that is how the budget was given
    candidates: tuple[Candidate, ...] = ()  # numbered from 1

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
        write_whole(file, json.dumps(asdict(self) | {"version": VERSION}, indent=1))

    def winner(self, limit_ms: float = math.inf) -> Finalist:
        """The user's, or else the best in its trial or by its score. If none is fast enough, the last resort."""
        if self.finalists[-1].role == PICKED:
            return self.finalists[-1]
        fitting = [finalist for finalist in self.finalists if finalist.latency_ms <= limit_ms] or self.finalists[-1:]
        return min(fitting, key=lambda f: (math.inf if f.trial_cer is None else f.trial_cer, -f.score))

    def number_of(self, genes: tuple[int, ...]) -> int | None:
        return next((number for number, one in enumerate(self.candidates, 1) if one.genes == genes), None)

    def choices(self, limit_ms: float) -> list[int]:
        """The numbers of the winner, and of each candidate that has fewer errors than all faster ones."""
        numbers, least = [], math.inf
        winner = self.number_of(self.winner(limit_ms).genes)
        for number, one in sorted(enumerate(self.candidates, 1), key=lambda pair: pair[1].estimated_ms):
            if one.errors < least or number == winner:
                numbers.append(number)
            least = min(least, one.errors)
        return numbers
