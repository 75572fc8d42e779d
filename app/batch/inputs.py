"""Turns the files and folders that the user named into a list of files to read."""

import os
import re
import shutil
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO

from ...engine.load.signatures import HEAD, is_image, is_pdf
from ...engine.scratch import scratch_folder
from ..shell import is_pattern, matches

STANDARD_INPUT = "-"
# A file with such a name is tried whatever it holds, so that a damaged one is reported and not passed over.
_SUFFIXES = re.compile(r"\.(pdf|png|jpe?g|tiff?|bmp|gif|webp|hei[cf]|avif|jp2|j2k|p[bgpn]m)", re.IGNORECASE)
_ARRIVING = (".part", ".partial", ".filepart", ".crdownload", ".download", ".tmp")


@dataclass(frozen=True)
class Input:
    path: Path
    name: str  # as the user gave it, for messages
    place: PurePosixPath  # where its outputs belong in an output folder, without a suffix
    problem: str | None = None  # why it cannot be read, if that is known already


def find_inputs(
    names: Sequence[str], *, is_output: Callable[[Path], bool] = lambda path: False, piped: Input | None = None
) -> list[Input]:
    """In the order given, with each folder's images and PDFs in its place. `piped` stands for the name `-`."""
    several_folders = sum(os.path.isdir(name) for name in names) > 1  # noqa: PTH112 (to Path, "" is this folder)
    found: list[Input] = []
    for name in names:
        path = Path(name)
        if piped and name == STANDARD_INPUT:
            found.append(piped)
        elif os.path.isdir(name):  # noqa: PTH112
            found += _walk(path, PurePosixPath(path.resolve().name if several_folders else ""), is_output)
        else:
            problem = "the name is empty" if not name else "no file matches it" if is_pattern(name) else None
            found.append(Input(path, name, PurePosixPath(path.name or "_"), problem))
    return _without_suffixes(found)


def expanded(name: str) -> list[str]:
    """What a name with wildcards stands for, in a folder's order. Any other stands for itself."""
    return sorted(matches(name), key=_natural) or [name]


@contextmanager
def spooled(stream: IO[bytes]) -> Iterator[Input]:
    """A stream as a file, since PDF and TIFF are not read from start to end."""
    with scratch_folder() as scratch:
        path = scratch / "stdin"
        with path.open("wb") as file:
            shutil.copyfileobj(stream, file)
        yield Input(path, STANDARD_INPUT, PurePosixPath(path.name))


def folded(path: object) -> str:
    """Equal for names that Windows or macOS take for the same."""
    return unicodedata.normalize("NFC", str(path)).casefold()


def _walk(root: Path, place: PurePosixPath, is_output: Callable[[Path], bool]) -> Iterator[Input]:
    errors: list[OSError] = []
    for parent, folders, files in os.walk(root, onerror=errors.append):  # it does not follow links to folders
        folders[:] = [name for name in _listed(folders) if not is_output(Path(parent, name))]
        for path in (Path(parent, name) for name in _listed(files)):
            if _worth_reading(path) and not is_output(path):
                yield Input(path, str(path), place.joinpath(*path.relative_to(root).parts))
    for error in errors:
        yield Input(Path(error.filename), str(error.filename), place / "_", str(error.strerror).lower())


def _listed(names: list[str]) -> list[str]:
    """Without the hidden ones."""
    return sorted((name for name in names if not name.startswith(".")), key=_natural)


def _natural(name: str) -> tuple[list[int | str], str]:
    """Sorts `page2` before `page10`."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", folded(name)))], name


def _worth_reading(path: Path) -> bool:
    if _SUFFIXES.fullmatch(path.suffix):
        return True
    try:
        if path.suffix.lower() in _ARRIVING or not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(HEAD)
    except OSError:
        return False
    return is_image(head) or is_pdf(head)


def _without_suffixes(inputs: list[Input]) -> list[Input]:
    """`a.png` beside `a.jpg` keeps its suffix, which tells their outputs apart."""
    stems = [_stem(item.place) for item in inputs]
    sharers: dict[str, set[str]] = defaultdict(set)
    for item, stem in zip(inputs, stems, strict=True):
        sharers[folded(stem)].add(folded(item.place))
    return [
        replace(item, place=stem) if len(sharers[folded(stem)]) == 1 else item
        for item, stem in zip(inputs, stems, strict=True)
    ]


def _stem(place: PurePosixPath) -> PurePosixPath:
    return place.with_suffix("") if _SUFFIXES.fullmatch(place.suffix) and place.stem.strip(".") else place
