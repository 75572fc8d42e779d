"""A model is a folder of plain data: `model.json`, ONNX graphs for reading, and safetensors weights for training."""

import json
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from ..resources import CYRILLIC_GREEK, FAST, MODEL
from .chunks import Geometry
from .errors import ModelError
from .files import digest, write_whole
from .home import home
from .tuning import AutoRule, Calibration, RefineRule, Thresholds, Weights
from .values import from_plain

FORMAT = 2
MANIFEST = "model.json"
OTHER_SCRIPTS = "cyrillic-greek"  # the language of such text, where no more is known
LAYOUT_FEATURES = 1  # the version of `layout.graph`


@dataclass(frozen=True, kw_only=True)
class Part:
    """One network of a model. File names are relative to the folder."""

    graph: str  # float32, for a network that may run on a GPU
    int8_graph: str = ""  # the same network, faster on a CPU
    weights: str
    architecture: dict[str, Any]
    made: dict[str, Any] = field(default_factory=dict)  # how it was trained; reading ignores it

    @property
    def fastest_graph(self) -> str:
        return self.int8_graph or self.graph

    @property
    def files(self) -> list[str]:
        return [name for name in (self.graph, self.int8_graph, self.weights) if name]

    def __post_init__(self) -> None:
        if any(Path(name).name != name for name in self.files):
            raise ValueError("a model's files must lie in its own folder")


@dataclass(frozen=True)
class AttentionDecoderPart:
    """It reads a line off the frames that the recogniser's graph then gives in place of logits."""

    graph: str
    state: int  # numbers kept for each character so far; with 0, all characters come at once


@dataclass(frozen=True, kw_only=True)
class RecogniserPart(Part):
    alphabet: str  # class 0 is the CTC blank, and class i is alphabet[i - 1]
    geometry: Geometry
    decoder: AttentionDecoderPart | None = None
    thresholds: Thresholds = field(default_factory=Thresholds)
    calibration: Calibration = field(default_factory=Calibration)

    @property
    def files(self) -> list[str]:
        return super().files + ([self.decoder.graph] if self.decoder else [])


@dataclass(frozen=True, kw_only=True)
class RefinerPart(Part):
    recogniser: str  # the fingerprint of the one recogniser whose readings it knows
    auto: RefineRule = field(default_factory=RefineRule)


@dataclass(frozen=True, kw_only=True)
class LayoutPart(Part):
    features: int  # the version of the graphs that it was trained on


@dataclass(frozen=True, kw_only=True)
class LanguagePart:
    """A character n-gram model, and how much the beam search heeds it."""

    file: str  # ARPA, or the compact form
    share: float = 1.0  # the rest is the bundled language model's
    small_letters: bool = False  # a word in capitals is scored as in small letters; a user's text may have none
    weights: Weights = field(default_factory=Weights)
    auto: AutoRule = field(default_factory=AutoRule)
    made: dict[str, Any] = field(default_factory=dict)
    by_language: dict[str, str] = field(
        default_factory=dict
    )  # files that take its place, by ISO 639-1 or OTHER_SCRIPTS

    @property
    def files(self) -> list[str]:
        return [self.file, *self.by_language.values()]

    def __post_init__(self) -> None:
        if any(Path(name).name != name for name in self.files) or not 0 < self.share <= 1:
            raise ValueError("a language model must lie in the model's folder, and have a share above 0 and up to 1")


@dataclass(frozen=True)
class Manifest:
    format: int = FORMAT
    recogniser: RecogniserPart | None = None
    detector: Part | None = None
    language: LanguagePart | None = None
    refiner: RefinerPart | None = None
    search: dict[str, Any] | None = None  # how the recogniser's architecture was found
    layout: LayoutPart | None = None

    @property
    def networks(self) -> list[Part]:
        return [part for part in (self.recogniser, self.detector, self.refiner, self.layout) if part]


@dataclass(frozen=True)
class Model:
    """A model that lacks a network or a language model uses the bundled model's."""

    folder: Path
    manifest: Manifest

    @classmethod
    def open(cls, folder: str | Path | None = None) -> "Model":
        """`folder` may also be a run folder, or the name of one of the user's models or of a bundled one."""
        folder = Path(folder) if folder is not None else MODEL
        if not folder.exists() and len(folder.parts) == 1 and (models_folder() / folder).is_dir():
            folder = models_folder() / folder
        elif not folder.exists() and str(folder) in (CYRILLIC_GREEK.name, FAST.name):
            folder = MODEL / folder
        if not (folder / MANIFEST).exists() and (folder / "model" / MANIFEST).exists():  # a run folder
            folder = folder / "model"
        try:
            plain = json.loads((folder / MANIFEST).read_bytes())
            if not isinstance(plain, dict) or not isinstance(plain.get("format"), int):
                raise ValueError("it has no format version")
            if plain["format"] > FORMAT:
                raise ModelError(folder, f"has model format {plain['format']}, which needs a newer Inkread")
            return cls(folder, from_plain(Manifest, _upgraded(plain)))
        except OSError as error:
            raise ModelError(folder, f"not a model folder ({MANIFEST}: {error.strerror})") from error
        except ValueError as error:
            raise ModelError(folder, f"{MANIFEST} is damaged: {error}") from error

    @property
    def files(self) -> list[Path]:
        """Its own, with `model.json` first."""
        parts = *self.manifest.networks, self.manifest.language
        return [self.folder / name for name in (MANIFEST, *(name for part in parts if part for name in part.files))]

    def recogniser(self) -> tuple[Path, RecogniserPart]:
        model = self if self.manifest.recogniser else Model.open()
        if model.manifest.recogniser is None:
            raise ModelError(model.folder, "has no recogniser")
        return model.folder, model.manifest.recogniser

    def detector(self) -> tuple[Path, Part]:
        model = self if self.manifest.detector else Model.open()
        if model.manifest.detector is None:
            raise ModelError(model.folder, "has no detector")
        return model.folder, model.manifest.detector

    def layout(self) -> tuple[Path, LayoutPart]:
        """Only one that takes the graphs of this release."""
        for model in (self, Model.open()):
            if (part := model.manifest.layout) and part.features == LAYOUT_FEATURES:
                return model.folder, part
        raise ModelError(MODEL, "has no layout network")

    def language(self) -> tuple[Path, LanguagePart]:
        model = self if self.manifest.language else Model.open()
        if model.manifest.language is None:
            raise ModelError(model.folder, "has no language model")
        return model.folder, model.manifest.language

    def refiner(self) -> tuple[Path, RefinerPart] | None:
        """Only one that was trained on this very recogniser."""
        for model in (self, Model.open()):
            if (part := model.manifest.refiner) and part.recogniser == self.fingerprint():
                return model.folder, part
        return None

    def fingerprint(self) -> str:
        """Of its recogniser."""
        folder, part = self.recogniser()
        try:
            return digest(folder / part.fastest_graph)
        except OSError as error:
            raise ModelError(folder / part.fastest_graph, f"the network cannot be loaded ({error.strerror})") from error


def _upgraded(plain: dict[str, Any]) -> dict[str, Any]:
    """A manifest of any format as one of the present format."""
    if isinstance(recogniser := plain.get("recogniser"), dict) and "speller" in recogniser:
        recogniser["decoder"] = recogniser.pop("speller")
    return plain | {"format": FORMAT}


def models_folder() -> Path:
    """Holds the user's own models, a folder each."""
    return home() / "models"


def record_part(folder: Path, part: Part | LanguagePart, search: dict[str, Any] | None = None) -> None:
    """Enters a part, whose files are in place, in the folder's `model.json`."""
    manifest = Model.open(folder).manifest if (folder / MANIFEST).exists() else Manifest()
    if isinstance(part, RecogniserPart):
        manifest = replace(manifest, recogniser=part, search=search)
    elif isinstance(part, RefinerPart):
        manifest = replace(manifest, refiner=part)
    elif isinstance(part, LayoutPart):
        manifest = replace(manifest, layout=part)
    elif isinstance(part, LanguagePart):
        manifest = replace(manifest, language=part)
    else:
        manifest = replace(manifest, detector=part)
    write_whole(folder / MANIFEST, json.dumps(asdict(manifest), indent=1, ensure_ascii=False) + "\n")
