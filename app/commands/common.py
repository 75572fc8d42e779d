"""Arguments and messages that several commands share."""

import argparse
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from ...engine.config import ReaderConfig, language_codes
from ...engine.devices import DEVICES
from ...engine.errors import InputError, UsageError
from ...engine.files import decode_text
from ...engine.tuning import DECODERS

N = TypeVar("N", int, float)


def complain(message: object) -> None:
    print(f"inkread: {message}", file=sys.stderr, flush=True)


def positive(kind: Callable[[str], N]) -> Callable[[str], N]:
    def number(text: str) -> N:
        if not 0 < (value := kind(text)) < math.inf:
            raise argparse.ArgumentTypeError(f"must be more than 0, not {text}")
        return value

    return number


def add_model_arguments(
    parser: argparse.ArgumentParser,
    meaning: str = "a model folder, or fast",
    *aliases: str,
    default: str = "the bundled model",
) -> None:
    parser.add_argument("--model", *aliases, type=Path, metavar="PATH", help=f"{meaning} (default: {default})")
    parser.add_argument("--threads", type=positive(int), metavar="N", help="default: one for each core")


def add_device_argument(parser: argparse.ArgumentParser, meaning: str = "the fastest that reads right") -> None:
    parser.add_argument("--device", choices=DEVICES, default="auto", help=f"default: auto, which is {meaning}")


def _languages(text: str) -> tuple[str, ...]:
    try:
        return ReaderConfig(language=language_codes(text)).language
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def add_reader_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--decoder", choices=DECODERS, default="auto", help="default: auto, which chooses for each line")
    add(
        "--language",
        type=_languages,
        default=(),
        metavar="CODE,...",
        help="such as en,ru (default: found from each page)",
    )
    add("--words", type=Path, metavar="FILE", help="words to favour, such as names")
    either = parser.add_mutually_exclusive_group().add_argument
    either("--lm", type=Path, metavar="FILE", help="a language model of your own text, from `inkread lm`")
    either("--word-lm", type=Path, metavar="FILE", help="a KenLM model of words; needs inkread[wordlm]")
    add_device_argument(parser)
    add_model_arguments(parser)


def reader_config(arguments: argparse.Namespace) -> ReaderConfig:
    words = ()
    if arguments.words:
        try:
            words = tuple(decode_text(arguments.words.read_bytes(), arguments.words).split())
        except OSError as error:
            raise UsageError(f"{arguments.words}: {str(error.strerror).lower()}") from error
        except InputError as error:
            raise UsageError(str(error)) from error
    same = {
        name: getattr(arguments, name)
        for name in ("model", "threads", "decoder", "device", "lm", "word_lm", "language")
    }
    return ReaderConfig(words=words, **same)
