"""The `inkread` command. Exit status: 0, 1 if some input failed, 2 for a wrong call."""

import argparse
import io
import logging
import os
import sys
import warnings
from collections.abc import Sequence
from types import ModuleType

from ..engine.errors import InkreadError, ModelError
from ..engine.scratch import clear_abandoned
from .batch.inputs import expanded
from .commands import (
    align,
    capture,
    distill,
    doctor,
    evaluate,
    find,
    gpu,
    latency,
    lm,
    models,
    read,
    search,
    train,
    window,
)
from .commands.common import UsageError, complain

COMMANDS = {
    "read": read,
    "capture": capture,
    "find": find,
    "evaluate": evaluate,
    "align": align,
    "train": train,
    "search": search,
    "distill": distill,
    "latency": latency,
    "lm": lm,
    "models": models,
    "doctor": doctor,
    "gpu": gpu,
}
_MASK = "\0"
_FILE_LISTS = ("inputs", "texts", "files")  # the arguments that may have wildcards


def main(argv: Sequence[str] | None = None) -> int:
    # Our matrices are tiny, and OpenBLAS's own threads would only delay the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected, Windows would write its legacy code page.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    warnings.filterwarnings("ignore", module="PIL")  # about odd metadata; a file that cannot be read is reported
    logging.basicConfig(format="inkread: %(message)s")
    command, arguments = _parse(list(sys.argv[1:] if argv is None else argv))
    clear_abandoned()
    try:
        return command.run(arguments)
    except InkreadError as error:
        complain(error)
        return 2 if isinstance(error, UsageError | ModelError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains once more on exit
        return 0


def _parse(argv: list[str]) -> tuple[ModuleType, argparse.Namespace]:
    if argv and argv[0] in COMMANDS:
        name = argv.pop(0)
        command = COMMANDS[name]
        parser = argparse.ArgumentParser(f"inkread {name}", description=command.__doc__, allow_abbrev=False)
    else:
        command = window
        listing = "\n".join(f"  {name:10}{module.__doc__}" for name, module in COMMANDS.items())
        parser = argparse.ArgumentParser(
            "inkread",
            usage="inkread [FILE ...]\n       inkread COMMAND ...",
            description="Offline OCR for scans, photos and handwriting. Without a command, it opens the window.",
            epilog=f"commands (each has its own --help):\n{listing}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
    command.describe(parser)
    arguments = _parse_intermixed(parser, argv)
    for names in (getattr(arguments, key, []) for key in _FILE_LISTS):
        names[:] = [type(name)(match) for name in names for match in expanded(str(name))]
    return command, arguments


def _parse_intermixed(parser: argparse.ArgumentParser, argv: list[str]) -> argparse.Namespace:
    """argparse forgets `--` after its first pass, so the names behind it are masked with what no name can hold."""
    at = argv.index("--") if "--" in argv else len(argv)
    arguments = parser.parse_intermixed_args([*argv[:at], *(_MASK * n.startswith("-") + n for n in argv[at + 1 :])])
    for values in vars(arguments).values():
        if isinstance(values, list):  # of str or of Path
            values[:] = (type(value)(str(value).removeprefix(_MASK)) for value in values)
    return arguments


if __name__ == "__main__":
    sys.exit(main())
