"""What the commands that train have in common."""

import argparse
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...engine.config import ReaderConfig
from ...engine.errors import InkreadError
from ...engine.labelled.survey import advice
from ..jobs.background import lower_priority, stop_when_input_ends
from ..jobs.needs import install_command, is_packaged, missing_modules
from ..jobs.verdict import Verdict
from ..shell import command_line
from .align import align_into
from .common import complain, positive

if TYPE_CHECKING:
    from ...training.job import Job


def add_job_arguments(parser: argparse.ArgumentParser, recipe: str, needs_data: bool = True) -> None:
    add = parser.add_argument
    data = "labelled lines, or pages with transcripts" + ("" if needs_data else " (default: generated lines)")
    add("--data", type=Path, required=needs_data, metavar="PATH", help=data)
    add("--out", type=Path, required=True, metavar="DIR", help="the run folder; run again to resume")
    add("--minutes", type=positive(float), metavar="N", help="the most that the whole job may take")
    add("--recipe", default=recipe, metavar="FILE", help="a TOML file, or a bundled recipe's name")
    add("--device", choices=("auto", "cuda", "mps", "cpu"), default="auto", help="to train on; auto takes a GPU")
    add("--background", action="store_true", help="run at low priority, and stop when standard input ends")


@contextmanager
def job_from(arguments: argparse.Namespace) -> Iterator["Job"]:
    began = time.monotonic()  # importing torch counts towards --minutes
    if missing := missing_modules():
        fix = "install the edition that trains" if is_packaged() else f"run: {command_line(install_command())}"
        raise InkreadError(f"training needs {', '.join(missing)}; {fix}")
    if arguments.background:
        lower_priority()
    from ...training.job import GENERATED, Job
    from ...training.recipe import find_recipe

    shared = {name: getattr(arguments, name) for name in ("out", "model", "minutes", "threads", "device")}
    data = arguments.data or arguments.out / GENERATED
    try:
        if arguments.background:
            stop_when_input_ends()
        job = Job(find_recipe(arguments.recipe), data, **shared, report=_show, began=began)
        yield _with_lines(job) if arguments.data else job
    except KeyboardInterrupt:
        complain("stopped; run the same command again to resume")
        raise
    except OSError as error:
        raise InkreadError(f"{error.filename or arguments.out}: {str(error.strerror or error).lower()}") from error


def _with_lines(job: "Job") -> "Job":
    """Pages are matched with their transcripts once, so that a run resumes on the same lines."""
    from ...training.job import MATCHED
    from ...training.loop import distributed
    from ..jobs.pages import holds_transcribed_pages

    recipe, run = job.open()
    lines, own = job.out / MATCHED, {source.path for source in recipe.sources} - {""} == {"."}
    if run.recipe.exists() and lines.exists():
        return replace(job, data=lines)
    if not (own and recipe.task == "recogniser" and distributed.size() == 1 and holds_transcribed_pages(job.data)):
        return job
    shutil.rmtree(lines, ignore_errors=True)  # too few were matched, and the transcript may since have been mended
    align_into(lines, [job.data], ReaderConfig(job.model, job.threads))
    return replace(job, data=lines, began=time.monotonic())


def _show(event: dict[str, Any]) -> None:
    with suppress(BrokenPipeError):  # nobody is watching any more, and the checkpoint must still be saved
        for line in describe_event(event):
            print(line, file=sys.stderr, flush=True)


def describe_event(event: dict[str, Any]) -> Iterator[str]:
    match event:
        case {"event": "data"} if count := event["training"] + event["held_out"]:
            yield f"{event['training']} lines to learn from, and {event['held_out']} held out. {advice(count)}".strip()
        case {"event": "start"}:
            yield f"Training on {event['device']} in {event['dtype']}"
        case {"event": "progress"}:
            yield f"{event['done']:4.0%}  step {event['step']}  loss {event['loss']:.3f}"
        case {"event": "stage", "name": name}:
            yield f"Stage: {name}"
        case {"event": "finalist"}:
            yield f"{event['role']} finalist: {event['latency_ms']:.2f} ms, score {event['score']:.3f}"
        case {"event": "stopped", "choices": choices}:
            for one in choices:
                figures = f"{one['speedup']:.2f} times as fast, {one['errors']:.1f} % errors before retraining"
                yield f"--pick {one['number']}: {figures}" + " (the default)" * (one["number"] == event["winner"])
        case {"event": "finished", "before": before, "scores": after}:
            yield from (f"Held out, {name}: {before[name]:.2f} % before, {after[name]:.2f} % now" for name in after)
            if "budget_ms" in event:
                yield f"Latency: {event['latency_before_ms']:.2f} ms before, {event['latency_ms']:.2f} ms now"
                if "pages_per_minute" in event:
                    where = ", on one core" if (device := event.get("reads_on", "cpu")) == "cpu" else f", on {device}"
                    old, new = event["pages_per_minute_before"], event["pages_per_minute"]
                    yield f"Pages a minute{where}: {old:.0f} before, {new:.0f} now"
                if event["latency_ms"] > event["budget_ms"]:
                    yield f"That misses the budget of {event['budget_ms']:.2f} ms."
            if verdict := Verdict.of(event):
                yield " ".join(verdict.sentences)
        case {"scores": scores} if scores:
            yield "Held out: " + ", ".join(f"{name} {score:.2f}" for name, score in scores.items())
