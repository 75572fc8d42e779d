"""Compares a run's model with the one that the user had, on lines that were held out of training."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import cv2
import numpy as np

from ..engine.devices import CPU
from ..engine.files import write_whole
from ..engine.labelled.scores import Scored, score, summarise
from ..engine.latency import time_recognisers
from ..engine.load.images import decode_image
from ..engine.load.pages import PageImage
from ..engine.model import Model, record_part
from ..engine.reader import Reader
from ..engine.recognise.recogniser import Recogniser
from ..engine.values import from_plain
from ..resources import SAMPLES
from .data.labels import fold
from .data.lines import LineData
from .loop.run import Run
from .networks.architecture import Architecture

_SAMPLE = 12  # one line in so many is timed
_PERMUTATIONS, _PAGE_ROUNDS, _NAMED = 10_000, 2, 8


def log_examples(data: LineData, run: Run) -> None:
    """Saves the lines whose readings the later events give."""
    examples = []
    for number, (item, image) in enumerate(data.examples(), 1):
        write_whole(run.folder / (name := f"examples/{number}.png"), cv2.imencode(".png", image)[1].tobytes())
        examples.append({"image": name, "text": item.text})
    real = data.real.values()
    counts = {"training": sum(len(r.training) for r in real), "held_out": sum(len(r.validation) for r in real)}
    run.log("data", **counts, examples=examples)


def comparing_seconds(data: LineData, before: Model, threads: int | None) -> float:
    """About how long `compare` will take, which is far longer for hard lines and on a slow computer."""
    reader, seconds = Reader(before.folder, threads=threads, device="cpu"), 0.0
    for real in data.real.values():
        score(reader, real.labelled, real.validation[:1])  # loads what the decoder needs
        sample, start = real.validation[::_SAMPLE], time.monotonic()
        score(reader, real.labelled, sample)
        seconds += (time.monotonic() - start) * len(real.validation) / max(len(sample), 1)
    return 2 * seconds


def compare(data: LineData, before: Model, run: Run, threads: int | None, device: str = CPU) -> dict[str, Any]:
    """The fields of the `finished` event. Lines are read just as `inkread read --line` reads them on that device."""
    fields: dict[str, Any] = {}
    models, errors = [before, Model.open(run.model)], list[list[float]]()
    readers = [Reader(model.folder, threads=threads, device=device) for model in models]
    for reader, key, readings in zip(readers, ("before", "scores"), ("readings_before", "readings"), strict=True):
        found, fields[key] = {}, {}
        errors.append([])
        for real in data.real.values():
            samples, loose = score(reader, real.labelled, real.validation), frozenset(real.source.loose)
            found |= {sample.image: sample.found for sample in samples}
            folded = [Scored(s.image, fold(s.truth, loose), fold(s.found, loose)) for s in samples]
            fields[key][f"{real.name} CER"] = round(summarise(folded)["cer"], 3)
            characters = max(sum(len(sample.truth) for sample in folded), 1)
            errors[-1] += [sample.character_errors / characters for sample in folded]  # as each set counts alike
        fields[readings] = [found.get(item.name, "") for item, _ in data.examples()]
    parent, child = (from_plain(Architecture, model.recogniser()[1].architecture) for model in models)
    fields["held_out"] = len(errors[0])
    fields |= {"p_value": paired_p_value(*errors), "same_architecture": parent == child}
    if not fields["same_architecture"]:
        fields["pages_per_minute_before"], fields["pages_per_minute"] = _pages_per_minute(readers)
    old, new = time_recognisers([Recogniser.load(model, device) for model in models], 40)
    sizes = [(folder / part.fastest_graph).stat().st_size for folder, part in (m.recogniser() for m in models)]
    fields |= {"latency_before_ms": old.median_ms, "latency_ms": new.median_ms}
    fields |= {"bytes_before": sizes[0], "bytes": sizes[1]}
    _record(models[1], data, fields)
    return fields


def paired_p_value(before: Sequence[float], after: Sequence[float]) -> float:
    """Of the errors in each line: how often they would change as much, either way, if each line were as likely to
    get worse as better. This permutation test needs no normal distribution, which a few short lines do not have."""
    changes = np.subtract(after, before)
    signs = np.random.default_rng(0).choice(np.array([-1, 1], np.int8), (_PERMUTATIONS, len(changes)))
    return float(np.mean(np.abs(signs @ changes) >= abs(changes.sum()) - 1e-9))


def _pages_per_minute(readers: list[Reader]) -> list[float]:
    """On one core, or on a GPU. A page also needs its lines found, and a less sure network reads more of them again."""
    with (path := SAMPLES / "letter.png").open("rb") as file:
        page = PageImage(decode_image(file, path).to_array())
    seconds: list[list[float]] = [[] for _ in readers]
    for _ in range(_PAGE_ROUNDS):  # the first loads the other networks
        for reader, own in zip(readers, seconds, strict=True):
            # The processor's time stands still while other programs have the cores.
            start = (clock := time.process_time if reader.device == CPU else time.perf_counter)()
            reader.start(page).result()
            own.append(clock() - start)
    return [round(60 / min(own), 1) for own in seconds]


def _record(model: Model, data: LineData, fields: dict[str, Any]) -> None:
    """In `model.json`, so that the model says what it learnt from and how well it reads wherever it is taken."""
    sources = Counter(
        real.name if item.group == item.image else item.group for real in data.real.values() for item in real.training
    )
    lesson = {
        "sources": [name for name, _ in sources.most_common(_NAMED)],
        "source_count": len(sources),
        "lines": sources.total(),
        "comparison": {name: value for name, value in fields.items() if not name.startswith("readings")},
    }
    part = model.recogniser()[1]
    record_part(model.folder, replace(part, made=part.made | {"lesson": lesson}), model.manifest.search)
