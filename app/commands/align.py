"""Match the lines of whole pages with their transcript, to train on."""

import argparse
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from ...engine.config import ReaderConfig
from ...engine.errors import InputError, UsageError
from ...engine.files import check_writable
from ..readers import open_reader
from .common import add_model_arguments, complain

if TYPE_CHECKING:
    from ..jobs.lesson import LessonLine
    from ..jobs.pages import Matched


def describe(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="+", type=Path, metavar="INPUT", help="images, PDFs, .txt and .docx files, or folders of them")
    add("--out", type=Path, required=True, metavar="DIR", help="a new folder for the labelled lines")
    add_model_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    out: Path = arguments.out
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise UsageError(f"{out}: is not an empty folder; choose a new one")
    matched = align_into(out, arguments.inputs, ReaderConfig(arguments.model, arguments.threads))
    sys.stdout.buffer.writelines(f"{line.document}\t{line.text}\n".encode() for line in matched.usable)  # in any locale
    return int(bool(matched.problems) or not matched.usable)


def align_into(out: Path, inputs: Sequence[Path], config: ReaderConfig) -> "Matched":
    """`out` appears whole or not at all."""
    reader = open_reader(config)

    from ...engine.labelled.forms import LEFT_OUT
    from ..jobs.lesson import DOUBTS
    from ..jobs.pages import match_pages

    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        check_writable(out.parent)
        with reader, TemporaryDirectory(prefix=".", dir=out.parent) as scratch:
            (draft := Path(scratch, "draft")).mkdir()
            matched = match_pages(inputs, draft, reader, _show_page)
            out.mkdir(exist_ok=True)
            for entry in sorted(draft.iterdir(), key=Path.is_file):
                entry.rename(out / entry.name)
    except OSError as error:
        raise InputError(out, f"cannot be written ({error.strerror})") from error
    for problem in matched.problems:
        complain(problem)
    print(f"{len(matched.usable)} of {len(matched.lines)} lines matched, and saved in {out}", file=sys.stderr)
    for doubt, count in Counter(DOUBTS[line.doubt] for line in matched.lines if line.doubt).most_common():
        print(f"{count} left out, as {LEFT_OUT} lists: {doubt}", file=sys.stderr)
    return matched


def _show_page(name: str, lines: "list[LessonLine]") -> None:
    print(f"{name}: {sum(not line.doubt for line in lines)} of {len(lines)} lines matched", file=sys.stderr, flush=True)
