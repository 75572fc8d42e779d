"""Print the text of images and PDFs, or save it in other formats."""

import argparse
import gc
import getpass
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...engine.allocator import hand_back
from ...engine.config import COLOURS, PAPERS, QUALITIES, ExportOptions, Options
from ...engine.errors import InkreadError, InputError, PasswordError
from ...engine.export.formats import MERGEABLE, SUFFIXES
from ...engine.export.numbers import NUMBERS
from ..batch.ranges import PageRanges
from ..readers import open_reader
from .common import UsageError, add_reader_arguments, reader_config

if TYPE_CHECKING:
    from ..batch.inputs import Input
    from ..batch.run import Destination

_PRINTABLE = [("txt",), ("json",)]
_PASSWORD_TRIES = 3


def describe(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="+", metavar="INPUT", help="files, folders, or - for standard input")
    add(
        "--format",
        type=_formats,
        action="extend",
        metavar="FORMAT",
        help=f"{', '.join(SUFFIXES)}; several may be given, with commas (default: txt)",
    )
    add("-o", "--output", type=Path, metavar="DIR", help="save files here; without it, txt or json is printed")
    add("--merge", type=_merged_name, metavar="NAME", help="save all inputs, in order, as one file: DIR/NAME.pdf")
    add("--line", action="store_true", help="each image is one cropped line or word")
    add("--pages", type=_pages, metavar="RANGES", help="the pages of each file to read, such as 1-3,7,10-")
    add("--password", help="for locked PDFs; for a single file, a terminal asks")
    add("--ignore-pdf-text", action="store_true", help="read a PDF's pixels even where it has text of its own")
    add(
        "--flow",
        dest="flowing",
        action="store_true",
        help="txt has a paragraph on each line, with hyphenated words rejoined",
    )
    add("--numbers", choices=NUMBERS, default="auto", help="the decimal mark for xlsx, or text to make no numbers")
    add("--skip-bad-pages", action="store_true", help="save the rest of a file with damaged pages; still exits 1")
    add("--watch", action="store_true", help="keep running, and read files once they have finished arriving")
    add("--redo", action="store_true", help="read files again that are already done in DIR")
    add("--library", action="store_true", help="also add the pages to the library, for `inkread find` and the window")
    add_reader_arguments(parser)
    add = parser.add_argument_group("the pages of an export").add_argument
    add("--clean", action="store_true", help="crop, level and flatten photographed or skewed pages, and lift shadows")
    add("--split-spreads", action="store_true", help="make two pages of facing pages")
    add("--skip-blank", action="store_true", help="leave out pages with nothing on them")
    add("--colour", "--color", choices=COLOURS, default="keep", help="bw is black and white (default: keep)")
    add("--quality", choices=QUALITIES, default="original", help="small is about 150 kB a page (default: original)")
    add("--paper", choices=PAPERS, type=str.lower, default="auto", help="the page size for images (default: auto)")
    add("--pdfa", action="store_true", help="pdf is PDF/A-2b, for archives")
    add("--no-pictures", dest="pictures", action="store_false", help="docx, md and html have no pictures")


def _formats(text: str) -> list[str]:
    names = [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in names if name not in SUFFIXES]:
        raise argparse.ArgumentTypeError(f"there is no format {unknown[0]!r}; choose from {', '.join(SUFFIXES)}")
    return names


def _merged_name(text: str) -> str:
    if not text.strip(". ") or Path(text).name != text:
        raise argparse.ArgumentTypeError(f"{text!r} is not a file's name; give its folder with -o")
    return text


def _pages(text: str) -> PageRanges:
    try:
        return PageRanges.parse(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def run(arguments: argparse.Namespace) -> int:
    # `--merge book.pdf` names the format too.
    named = [name for name in MERGEABLE if Path(arguments.merge or "").suffix.lower() == SUFFIXES[name]]
    merge = Path(arguments.merge).stem if named else arguments.merge
    formats = tuple(dict.fromkeys(arguments.format or named or ["pdf" if arguments.pdfa else "txt"]))
    _check(arguments, formats)
    reader = open_reader(reader_config(arguments), any(name.lower().endswith(".pdf") for name in arguments.inputs))
    gc.freeze()  # or each full collection would visit all that was imported
    hand_back(32 << 20, 64 << 20)  # faulting each page's arrays in anew takes a tenth of the time

    from ..batch.batch import Batch
    from ..batch.inputs import find_inputs
    from ..batch.run import read_all
    from ..batch.watch import watch
    from .read_report import Report

    options = Options(arguments.line, arguments.pages, arguments.password, not arguments.ignore_pdf_text)
    export = ExportOptions(**{field.name: getattr(arguments, field.name) for field in fields(ExportOptions)})
    destination = _destination(arguments.output)
    with _stopping_cleanly(), ExitStack() as stack:
        piped = _standard_input(stack) if "-" in arguments.inputs else None
        find = partial(find_inputs, arguments.inputs, is_output=destination.is_output, piped=piped)
        if arguments.watch:
            rounds = watch(find, threading.Event())
        elif not (inputs := find()):
            raise InkreadError(f"{', '.join(arguments.inputs)}: there are no images or PDFs here")
        else:
            rounds = [inputs]
            if len(inputs) == 1 and options.password is None and sys.stdin and sys.stdin.isatty():
                options = replace(options, password=_ask_for_password(inputs[0].path))
        batch = Batch(formats, options, export, arguments.redo, arguments.skip_bad_pages, merge=merge)
        if arguments.library:
            from ..library import Library
            from ..library.keeping import Keeper

            batch = replace(batch, keeper=Keeper(stack.enter_context(Library()), reader.fingerprint))
        report = stack.enter_context(closing(Report(prints_results=arguments.output is None)))
        for arrived in rounds:
            with closing(read_all(reader, arrived, batch, destination, report)) as outcomes:
                for outcome in outcomes:
                    report.finished(outcome)
    report.summarise()
    return int(bool(report.failed))


def _check(arguments: argparse.Namespace, formats: tuple[str, ...]) -> None:
    if arguments.merge and (apart := [name for name in formats if name not in MERGEABLE]):
        raise UsageError(f"--merge cannot make {apart[0]}, which describes one file; it makes {', '.join(MERGEABLE)}")
    if arguments.pdfa and "pdf" not in formats:
        raise UsageError("--pdfa needs --format pdf")
    if arguments.merge and arguments.output is None:
        raise UsageError("--merge needs a folder to save in: add -o DIR")
    if arguments.merge and arguments.watch:
        raise UsageError("--merge needs all its inputs at once, and cannot go with --watch")
    if arguments.output is None and formats not in _PRINTABLE:
        raise UsageError(f"--format {','.join(formats)} needs a folder to save in: add -o DIR")
    if arguments.watch and (others := [name for name in arguments.inputs if not Path(name).is_dir()]):
        raise UsageError(f"--watch takes folders, and {others[0]} is not one")
    if arguments.library and "-" in arguments.inputs:
        raise UsageError("--library needs files, which can be opened again, and not standard input")
    if "-" in arguments.inputs and (not sys.stdin or sys.stdin.isatty()):
        raise UsageError("- stands for standard input, but nothing is piped in")


def _destination(folder: Path | None) -> "Destination":
    from ..batch.folder import OutputFolder
    from ..batch.stream import OutputStream

    if folder is None:
        return OutputStream(sys.stdout.buffer)
    try:
        return OutputFolder(folder)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else str(error.strerror).lower()
        raise UsageError(f"cannot save in {folder}: {cause}") from error


def _standard_input(stack: ExitStack) -> "Input":
    from ..batch.inputs import spooled

    try:
        return stack.enter_context(spooled(sys.stdin.buffer))
    except OSError as error:
        raise InputError("standard input", str(error.strerror).lower()) from error


def _ask_for_password(path: Path) -> str | None:
    """None if the file needs none. Any other trouble with the file is left for the reading to report."""
    from ...engine.load.input_file import InputFile
    from ...engine.load.pages import PageFile

    password = None
    for _ in range(_PASSWORD_TRIES):
        try:
            PageFile(InputFile.at(path), password).close()
        except PasswordError:
            try:
                password = getpass.getpass(f"Password for {path}: " if password is None else "Wrong; try again: ")
            except EOFError:
                break
        except InputError:
            break
        else:
            break
    return password


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Makes a request to terminate unwind like Ctrl-C, which removes temporary files."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    earlier = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier)
