"""Moves networks between torch and model folders."""

import unicodedata
from dataclasses import asdict, astuple, dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import torch
from torch import nn

from ..engine.alphabet import ALPHABET, UNKNOWN
from ..engine.errors import ModelError
from ..engine.files import write_whole
from ..engine.model import (
    LAYOUT_FEATURES,
    AttentionDecoderPart,
    LanguagePart,
    LayoutPart,
    Model,
    Part,
    RecogniserPart,
    RefinerPart,
    record_part,
)
from ..engine.recognise.recogniser import Recogniser
from ..engine.tuning import Calibration, Weights
from ..engine.values import from_plain
from ..resources import MODEL
from .data.lines import LineData
from .export import export_graphs, export_network, load_weights, read_weights
from .language.ngrams import estimate, save
from .networks.architecture import Architecture, DetectorArchitecture, LayoutArchitecture, RefinerArchitecture
from .networks.decoders import TransformerDecoder
from .networks.detector import DetectorNetwork
from .networks.layout import LayoutNetwork
from .networks.recogniser import RecogniserNetwork
from .networks.refiner import RefinerNetwork
from .synth.rng import Rng
from .tasks.detector import DetectorTask
from .tasks.layout import LayoutTask
from .tasks.recogniser import RecogniserTask
from .tasks.refiner import RefinerTask
from .thresholds import fit_thresholds

A = TypeVar("A")
ModelTask = RecogniserTask | DetectorTask | RefinerTask | LayoutTask
_CALIBRATION_BATCHES, _THRESHOLD_BATCHES = 16, 32
_TAUGHT_WEIGHT = 0.8  # of the language model, as a recogniser that has learnt few lines is surer than it should be
_HALF_SHARE = 10_000  # characters


@dataclass(frozen=True)
class Lineage:
    """What a new model's `model.json` carries over from the one that it started from."""

    made: dict[str, Any] | None = None
    search: dict[str, Any] | None = None
    calibration: Calibration = field(default_factory=Calibration)
    recogniser: str = ""  # for a refiner, the fingerprint of the one that it refines


def load_recogniser(model: Model, bundled: str = ALPHABET) -> tuple[RecogniserNetwork, str]:
    """The network and its alphabet. The bundled one is cut back to the alphabet `bundled`, for an older run."""
    folder, part = model.recogniser()
    network = RecogniserNetwork(_architecture(Architecture, folder, part), len(part.alphabet) + 1)
    load_weights(network, folder / part.weights)
    if folder != MODEL or len(part.alphabet) <= len(bundled):
        return network, part.alphabet
    head, classes = network.head, len(bundled) + 1
    head.weight, head.bias, head.out_features = (
        nn.Parameter(head.weight[:classes]),
        nn.Parameter(head.bias[:classes]),
        classes,
    )
    return network, bundled


def start_refiner(network: RefinerNetwork, model: Model) -> Lineage:
    """Gives it the weights of the model's own refiner, as far as they fit, even if that was for another recogniser."""
    part = model.manifest.refiner
    sizes = replace(network.architecture, cloze=0)  # the rest fits with any cloze network, or none
    if part is None or replace(_architecture(RefinerArchitecture, model.folder, part), cloze=0) != sizes:
        return Lineage(recogniser=model.fingerprint())
    old, new = read_weights(model.folder / part.weights), network.state_dict()
    old.pop("unmix", None)  # which is the recogniser's classifier, inverted
    for name in old.keys() & new:
        # Alphabets grow only at their ends, so the old classes are the first.
        if all(was <= now for was, now in zip(old[name].shape, new[name].shape, strict=True)):
            new[name][tuple(map(slice, old[name].shape))] = old[name]
    return Lineage(part.made, recogniser=model.fingerprint())


def extend_alphabet(network: RecogniserNetwork, old: str, new: str) -> None:
    """In place. `new` starts with `old`. A new character starts as a less likely twin of its plain letter, if it has
    one, and otherwise of the unknown class."""

    def nearest(character: str) -> int:
        parts = unicodedata.normalize("NFKD", character)  # ấ is a, a circumflex and an acute, and so nearest to â
        plainer = [unicodedata.normalize("NFC", parts[:count]) for count in range(len(parts), 0, -1)]
        return next((old.index(c) + 1 for c in (*plainer, UNKNOWN) if len(c) == 1 and c in old), 0)

    kin = [nearest(character) for character in new[len(old) :]]

    def extended(rows: torch.Tensor, less: float = 0) -> nn.Parameter:
        return nn.Parameter(torch.cat([rows, rows[kin] - less]).detach())

    for head in (network.head, *([network.decoder.head] if network.decoder else [])):
        head.weight, head.bias, head.out_features = extended(head.weight), extended(head.bias, 3), len(new) + 1
    if isinstance(network.decoder, TransformerDecoder):
        network.decoder.characters = extended(network.decoder.characters)


def load_detector(model: Model) -> DetectorNetwork:
    folder, part = model.detector()
    network = DetectorNetwork(_architecture(DetectorArchitecture, folder, part))
    load_weights(network, folder / part.weights)
    return network


def load_layout(model: Model) -> LayoutNetwork:
    folder, part = model.layout()
    network = LayoutNetwork(_architecture(LayoutArchitecture, folder, part))
    load_weights(network, folder / part.weights)
    return network


def _architecture(kind: type[A], folder: Path, part: Part) -> A:
    try:
        return from_plain(kind, part.architecture)
    except ValueError as error:
        raise ModelError(folder, f"its architecture is damaged, or needs a newer Inkread: {error}") from error


def save_model(task: ModelTask, folder: Path, made: dict[str, Any], lineage: Lineage) -> None:
    common = {"architecture": asdict(task.network.architecture), "made": made | {"started_from": lineage.made}}
    rng = Rng("calibration")
    task.network.cpu()
    if isinstance(task, DetectorTask):
        samples = [batch.pages[:4] for batch in islice(task.batches(rng), _CALIBRATION_BATCHES)]
        record_part(folder, Part(**export_network(task.network, folder, "detector", samples), **common))
    elif isinstance(task, LayoutTask):
        files = export_network(task.network, folder, "layout", [batch.inputs for batch in islice(task.batches(rng), 4)])
        record_part(folder, LayoutPart(**files, **common, features=LAYOUT_FEATURES))
    elif isinstance(task, RefinerTask):
        lessons = [batch.lessons[0] for batch in islice(task.lessons(rng), 4)]
        feeds = [{k: v[None] for k, v in ({"evidence": x.evidence} | vars(x.slots)).items()} for x in lessons]
        files = export_network(task.network, folder, "refiner", feeds)
        record_part(folder, RefinerPart(**files, **common, recogniser=lineage.recogniser))
    else:
        geometry, alphabet = task.network.architecture.geometry, task.data.labels.alphabet
        samples = [b.lines[:8, ..., : geometry.chunk].copy() for b in islice(task.batches(rng), _CALIBRATION_BATCHES)]
        files = export_network(task.network, folder, "recogniser", samples)
        decoder = _save_decoder(task.network, folder, samples[:4])
        part = RecogniserPart(**files, **common, alphabet=alphabet, geometry=geometry, decoder=decoder)
        held_out = islice(task.data.grouped(Rng("thresholds"), held_out=True), _THRESHOLD_BATCHES)
        thresholds = fit_thresholds(Recogniser.of(folder, part), [s for _, batch in held_out for s in batch])
        record_part(folder, replace(part, thresholds=thresholds, calibration=lineage.calibration), lineage.search)


@torch.no_grad()
def _save_decoder(network: RecogniserNetwork, folder: Path, lines: list[np.ndarray]) -> AttentionDecoderPart | None:
    if not (decoder := network.decoder):
        return None
    step = {"last": np.ones((1, 1), np.int64), "past": np.ones((1, 2, decoder.state), np.float32)}
    feeds = [{"frames": network(torch.from_numpy(x[:1])).numpy()} | (step if decoder.state else {}) for x in lines]
    write_whole(folder / (name := "decoder.int8.onnx"), export_graphs(decoder, feeds)[1])
    return AttentionDecoderPart(name, decoder.state)


def inherit_parts(parent: Model, folder: Path) -> None:
    """Copies what the parent has of its own and the new model lacks. What is bundled stays shared.

    A refiner goes only where its recogniser does.
    """
    own, theirs = Model.open(folder).manifest, parent.manifest
    if parent.folder.resolve() == MODEL.resolve():
        return
    for name in ("detector", "language", "layout", *(() if own.recogniser else ("recogniser", "refiner"))):
        if (part := getattr(theirs, name)) and not getattr(own, name):
            for file in part.files:
                write_whole(folder / file, (parent.folder / file).read_bytes())
            record_part(folder, part, theirs.search)


def adapt_language(data: LineData, parent: Model, share: float, folder: Path) -> None:
    """From the training lines alone, or the held-out ones would flatter it. A little text knows less than the bundled
    model does, and gets less than `share`, unless it is in a new script."""
    share *= 1 - data.familiarity(Model.open().recogniser()[1].alphabet) / (1 + len(data.text) / _HALF_SHARE)
    texts = [item.text for real in data.real.values() for item in real.training]
    save(estimate(texts, order=6, size=200_000), folder / "language.arpa")
    fitted = parent.language()[1]
    more = max(_TAUGHT_WEIGHT / fitted.weights.language, 1) if fitted.weights.language > 0 else 1
    weights, made = Weights(*(round(more * each, 3) for each in astuple(fitted.weights))), {"lines": len(texts)}
    record_part(folder, LanguagePart(file="language.arpa", share=share, weights=weights, auto=fitted.auto, made=made))
