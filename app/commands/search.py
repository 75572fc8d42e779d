"""Find and train the best recogniser within a latency budget."""

import argparse
from contextlib import suppress

from ...engine.home import home, make_home
from .common import add_model_arguments, complain, positive
from .jobs import add_job_arguments, job_from


def describe(parser: argparse.ArgumentParser, recipe: str = "search") -> None:
    add_job_arguments(parser, recipe, needs_data=False)
    either = parser.add_mutually_exclusive_group().add_argument
    either("--max-latency", type=positive(float), metavar="MS", help="as `inkread latency` measures it")
    either("--speedup", type=positive(float), metavar="X", help="so many times as fast for a line as the teacher")
    parser.add_argument("--stop-after", choices=("supernet", "search"), help="run the stages up to this one only")
    parser.add_argument("--pick", type=positive(int), metavar="N", help="a candidate that --stop-after search listed")
    add_model_arguments(parser, "the model to learn from", "--teacher")


def run(arguments: argparse.Namespace) -> int:
    with job_from(arguments) as job:
        from ...training.search.job import run_search

        with suppress(OSError):  # the times are then measured, and not kept
            make_home()
        cache, choices = home() / "operator-times.json", {"speedup": arguments.speedup, "pick": arguments.pick}
        if model := run_search(job, arguments.max_latency, cache, arguments.stop_after, **choices):
            print(model)
        else:
            complain("that stage is done; run the command again without --stop-after for the rest")
    return 0
