"""Score a model on labelled lines or pages."""

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING

from ...engine.errors import InputError
from ..readers import open_reader
from .common import add_reader_arguments, complain, reader_config

if TYPE_CHECKING:
    from ...engine.labelled.scores import Scored

_METRICS = ("folded-cer", "monotonic-cer", "f1", "caseless-f1", "scene-accuracy")
_TITLES = {"cer": "CER", "wer": "WER", "word_accuracy": "Word accuracy", "exact": "Read exactly"}


def describe(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data", type=Path, required=True, metavar="PATH", help="a labelled set: a folder or a zip")
    parser.add_argument("--worst", type=int, default=5, metavar="N", help="how many of the worst samples to show")
    parser.add_argument("--metric", choices=_METRICS, help="also give this figure, as the benchmarks measure it")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reader_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from ...engine.labelled.forms import open_set
    from ...engine.labelled.metrics import measure
    from ...engine.labelled.scores import score, summarise

    labelled = open_set(arguments.data)
    samples = score(open_reader(reader_config(arguments)), labelled, labelled.items)
    for problem in labelled.problems:
        complain(problem)
    if not samples:
        raise InputError(arguments.data, "none of its images can be read")
    scores = {name: round(value, 2) for name, value in summarise(samples).items()}
    if arguments.metric:
        scores[arguments.metric] = round(measure(arguments.metric, (sample.lines for sample in samples)), 2)
    worst = sorted((s for s in samples if s.cer), key=lambda sample: -sample.cer)[: max(arguments.worst, 0)]
    if arguments.json:
        listed = [{"image": s.image, "truth": s.truth, "found": s.found, "cer": round(s.cer, 2)} for s in worst]
        print(json.dumps({"samples": len(samples), **scores, "worst": listed}))
    else:
        _print_report(len(samples), scores, worst)
    return int(bool(labelled.problems))


def _print_report(count: int, scores: dict[str, float], worst: list["Scored"]) -> None:
    print(f"{'Samples':15}{count:6}")
    for name, value in scores.items():
        print(f"{_TITLES.get(name, name):15}{value:6.2f} %")
    for sample in worst:
        print(f"\n{sample.image}  (CER {sample.cer:.1f} %)\n  true: {sample.truth[:300]}\n  read: {sample.found[:300]}")
