"""A recipe is a TOML file that says what to train, on what, and for how long."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ..engine.errors import InputError
from ..engine.files import decode_text
from ..engine.values import from_plain
from ..resources import RECIPES
from .networks.architecture import Architecture, DetectorArchitecture, LayoutArchitecture, RefinerArchitecture
from .search.spaces import MeshSpace

VERSION = 1


@dataclass(frozen=True)
class Source:
    """One stream of samples: generated if it has no `path`."""

    style: Literal["print", "hand", "scene", "any"]
    share: float = 1.0  # of the pixel columns
    path: str = ""  # a labelled set, relative to the data folder; "." is that folder itself
    groups: str = ""  # only the groups that start with this
    loose: tuple[Literal["case", "accents", "punctuation", "breathings"], ...] = ()  # what its labels do not record
    hyphens: bool = False  # every dash in it is to be read as a hyphen, as on receipts; otherwise any dash will do
    spliced: bool = False  # its letters are spliced into new lines of generated text, each group being one hand
    shuffled: float = 0.0  # the share of its lines that are its words in a new order, if it is small
    held_out: float = 0.0  # the fraction of it to hold out, if not the usual


@dataclass(frozen=True)
class Schedule:
    """The rate rises over `warmup` steps, stays constant, and decays to 0 over the last fraction `decay`."""

    columns: int  # pixel columns to see
    batch_columns: int = 8192
    rate: float = 2.5e-3
    warmup: int = 200
    decay: float = 0.3
    weight_decay: float = 0.05
    validate_every: int = 10_000_000  # columns
    makers: int = 1  # the most processes that make batches: one for each thread, on Linux. Each holds its own images

    def __post_init__(self) -> None:
        if (
            min(self.columns, self.batch_columns, self.rate, self.validate_every, self.makers) <= 0
            or not 0 < self.decay <= 1
        ):
            raise ValueError("a schedule's counts and rate must be positive, and its decay a share")


@dataclass(frozen=True)
class Distillation:
    method: Literal["tsvd", "logits"] = "tsvd"
    weight: float = 1.0
    on: Literal["all", "generated"] = "all"  # the teacher may be wrong about real lines that are new to it


@dataclass(frozen=True)
class Search:
    """The recipe's schedule is the winner's. The supernet's is the same but for its columns."""

    latency: float = 1.0  # the budget, as a share of the teacher's latency
    floor: float = 0.0  # the least share of the budget to use, as brief training flatters small networks
    algorithm: Literal["natural_gradient", "random", "evolution"] = "natural_gradient"
    space: MeshSpace | None = None  # without one, the candidates are parts of the teacher
    elastic: bool = False  # those parts may also have a narrower encoder and narrower kernels
    supernet: str = (
        ""  # "bundled", or a folder beside the recipe: its parts, and not the teacher's, if it knows the script
    )
    blocks: int = 1  # more than 1 trains the supernet block by block; 1 trains whole paths
    supernet_columns: int = 10_000_000
    candidates: int = 300
    scoring_batches: int = 6
    finalists: int = 4
    trial_seconds: float = 0.0  # if not 0, each finalist trains from scratch this long, and the best of them wins

    def __post_init__(self) -> None:
        if (
            min(self.latency, self.blocks, self.supernet_columns, self.candidates, self.scoring_batches, self.finalists)
            <= 0
        ):
            raise ValueError("a search's budget and counts must be positive")
        if not 0 <= self.floor < 0.9:
            raise ValueError("a search's floor must be at least 0 and under 0.9")
        if self.space and self.blocks > self.space.places + 1:
            raise ValueError("blocks need a space with at least one layer for each but the last")


@dataclass(frozen=True)
class Recipe:
    """Without its task's architecture, it continues the network of the model that it starts from."""

    schedule: Schedule
    sources: tuple[Source, ...]
    task: Literal["recogniser", "detector", "refiner", "layout"] = "recogniser"
    recogniser: Architecture | None = None
    detector: DetectorArchitecture | None = None
    refiner: RefinerArchitecture = field(default_factory=RefinerArchitecture)
    layout: LayoutArchitecture | None = None
    distillation: Distillation | None = None
    search: Search | None = None
    materials: str = "materials"  # relative to the data folder; "" makes do with what any installation has
    scripts: tuple[Literal["latin", "cyrillic", "greek"], ...] = ()  # added to the starting model's alphabet
    languages: dict[str, float] = field(default_factory=dict)  # of generated text: weights in place of the usual ones
    new_characters: bool = False  # add those of the real lines to the alphabet, and not skip such lines
    language_share: float = 0.0  # if not 0, the real lines' text gives a language model with up to this share
    passes: int = 0  # if not 0, training ends once it has been through the real lines about so often
    dropout: float = 0.0  # in the recogniser's encoder
    keep: float = 0.0  # the result is averaged with the starting recogniser, which has at most this share
    seed: int = 0
    version: int = VERSION

    def __post_init__(self) -> None:
        if not self.sources or min(source.share for source in self.sources) <= 0:
            raise ValueError("it needs at least one source, and each a share above 0")
        if not all(0 <= source.held_out < 1 for source in self.sources):
            raise ValueError("held_out must be at least 0 and under 1")
        if not all(0 <= share < 1 for share in (self.language_share, self.dropout, self.keep)):
            raise ValueError("language_share, dropout and keep must be at least 0 and under 1")

    @property
    def network(self) -> Architecture | DetectorArchitecture | RefinerArchitecture | LayoutArchitecture | None:
        return getattr(self, self.task)


def bundled_recipes() -> list[Path]:
    return sorted(set(RECIPES.glob("*.toml")) - {RECIPES / "materials.toml", RECIPES / "languages.toml"})


def find_recipe(name: str | Path) -> Path:
    """A file, or the name of a bundled recipe."""
    bundled = RECIPES / f"{name}.toml"
    return bundled if not Path(name).is_file() and bundled.is_file() else Path(name)


def load_recipe(path: Path) -> Recipe:
    """With `base = "NAME"`, the top-level entries that it lacks are those of that bundled recipe."""
    try:
        plain = tomllib.loads(decode_text(path.read_bytes(), path))
        if isinstance(version := plain.get("version"), int) and version > VERSION:
            raise ValueError(f"its format {version} needs a newer Inkread")
        while (base := plain.pop("base", None)) is not None:
            if not (file := RECIPES / f"{base}.toml").is_file() or file.parent != RECIPES:
                raise ValueError(f"its base, {base!r}, is not a bundled recipe")
            plain = tomllib.loads(file.read_text("utf-8")) | plain
        plain.pop("found", None)  # the copies in older run folders have this record of our own search
        return from_plain(Recipe, plain)
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror})") from error
    except ValueError as error:
        raise InputError(path, f"not a valid recipe: {error}") from error
