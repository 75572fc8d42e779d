"""One checksum of all that can change what a reader makes of a file, and what is exported from that."""

import hashlib
import sys
from dataclasses import replace
from functools import cache
from importlib import metadata
from pathlib import Path

from ..resources import CYRILLIC_GREEK, FAST, MODEL
from .config import ReaderConfig
from .errors import ModelError
from .files import digest
from .model import Model
from .precision import int8_pays

# Those that decode, compute or write. The first three are one another's alternatives.
_LIBRARIES = (
    *("onnxruntime", "onnxruntime-gpu", "onnxruntime-directml", "numpy", "opencv-python-headless", "ufal-kenlm"),
    *("pyctcdecode", "rapidfuzz", "pillow", "pillow-heif", "pypdfium2", "pikepdf", "xlsxwriter"),
)


def fingerprint(config: ReaderConfig, device: str) -> str:
    """`device` is the one that really runs. Files count by their content, and not by where they are."""
    models = map(Model.open, (config.model, MODEL, CYRILLIC_GREEK, FAST))  # which give what it lacks
    files = {file for model in models for file in model.files if file.suffix != ".safetensors" and file.exists()}
    try:
        networks = sorted({digest(file) for file in files})
        lm, word_lm = (path and Path(digest(path)) for path in (config.lm, config.word_lm))
    except OSError as error:
        raise ModelError(error.filename, str(error.strerror).lower()) from error
    settings = replace(config, model=None, threads=None, device=device, lm=lm, word_lm=word_lm)
    return hashlib.sha256(repr((_program(), networks, settings, int8_pays())).encode()).hexdigest()[:24]


@cache
def _program() -> list[str]:
    """By its code, as a version number stays the same from one commit to the next."""
    if getattr(sys, "frozen", False):
        # One folder holds a program for the window and one for the console, which must agree.
        program = Path(sys.executable)
        console = program.with_stem("inkread")
        return [digest(console if console.is_file() else program)]
    return [*map(digest, sorted(Path(__file__).parent.rglob("*.py"))), *map(_version, _LIBRARIES)]


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return ""
