"""Compares a run's model with the one that the user had, on lines that were held out of training."""

import time
from typing import Any

import cv2

from ..engine.files import write_whole
from ..engine.labelled.scores import Scored, score, summarise
from ..engine.latency import time_recognisers
from ..engine.model import Model
from ..engine.reader import Reader
from ..engine.recognise.recogniser import Recogniser
from .data.labels import fold
from .data.lines import LineData
from .loop.run import Run

_SAMPLE = 12  # one line in so many is timed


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


def compare(data: LineData, before: Model, run: Run, threads: int | None) -> dict[str, Any]:
    """The fields of the `finished` event. Lines are read just as `inkread read --line` reads them on the CPU."""
    fields: dict[str, Any] = {}
    models = {"before": before, "scores": Model.open(run.model)}
    for (key, model), readings in zip(models.items(), ("readings_before", "readings"), strict=True):
        reader, found, fields[key] = Reader(model.folder, threads=threads, device="cpu"), {}, {}
        for real in data.real.values():
            samples, loose = score(reader, real.labelled, real.validation), frozenset(real.source.loose)
            found |= {sample.image: sample.found for sample in samples}
            folded = [Scored(s.image, fold(s.truth, loose), fold(s.found, loose)) for s in samples]
            fields[key][f"{real.name} CER"] = round(summarise(folded)["cer"], 3)
        fields[readings] = [found.get(item.name, "") for item, _ in data.examples()]
    old, new = time_recognisers([Recogniser.load(model) for model in models.values()], 40)
    sizes = [(folder / part.fastest_graph).stat().st_size for folder, part in (m.recogniser() for m in models.values())]
    parent, child = (model.recogniser()[1] for model in models.values())
    return fields | {
        "same_architecture": parent.architecture == child.architecture,
        "latency_before_ms": old.median_ms,
        "latency_ms": new.median_ms,
        "bytes_before": sizes[0],
        "bytes": sizes[1],
    }
