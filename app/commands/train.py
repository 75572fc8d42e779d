"""Fine-tune the bundled model on your lines, or train by a recipe."""

import argparse
from dataclasses import replace
from pathlib import Path

from ..jobs.course import Course
from ..jobs.verdict import Verdict
from ..shell import command_line
from .common import add_model_arguments, complain
from .jobs import add_job_arguments, job_from


def describe(parser: argparse.ArgumentParser) -> None:
    add_job_arguments(parser, "finetune")
    add_model_arguments(parser, "the model to start from")
    parser.add_argument("--baseline", type=Path, metavar="PATH", help="the model to compare with (default: --model)")


def run(arguments: argparse.Namespace) -> int:
    with job_from(arguments) as job:
        from ...engine.model import Model
        from ...training.job import run_training

        print(run_training(replace(job, baseline=arguments.baseline)))
    (course := Course(job.out)).update()
    if (verdict := Verdict.of(course.finished or {})) and verdict.reading == "unclear" and not verdict.too_few:
        baseline = Model.open(arguments.baseline or job.model).folder
        options = {"data": job.data, "model": job.out, "baseline": baseline, "out": f"{job.out}-further"}
        complain(f"to train further: inkread train {command_line(f'--{k}={v}' for k, v in options.items())}")
    return 0
