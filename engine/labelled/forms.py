"""Opens a labelled set, whichever form it has."""

import re
from collections.abc import Callable
from pathlib import Path, PurePosixPath

from ..errors import InputError
from .database import read_database
from .lists import read_list
from .markup import read_markup
from .pages import is_page_set, read_page
from .sets import Labelled, LabelledSet, tidy

LABELS = "labels.tsv"
LEFT_OUT = "left-out.tsv"  # beside it, the lines of pages that could not be matched with their transcript
_LISTS = (".tsv", ".csv", ".txt")
_EXPECTED = "expected a TSV or CSV list, .gt.txt files, ALTO or PAGE, or LMDB"
_PAGES = "whole pages are first matched with their transcript, by the wizard or `inkread align`"
_LONG, _DENSEST = 120, 10  # characters: in a text that may be a whole page's, and in a line as long as it is high


def open_set(path: Path) -> LabelledSet:
    """`path` is a folder, a zip, or one file of labels. Raises InputError if nothing in it is usable.

    A bad row is skipped and listed under `problems`.
    """
    single = path.is_file() and path.suffix.lower() in (*_LISTS, ".xml", ".mdb")
    labelled = LabelledSet(path.parent if single else path)
    names = [path.name] if single else [LABELS] if LABELS in labelled.names else labelled.names
    if not single and LABELS not in labelled.names and is_page_set(labelled):
        labelled.cropped = False
        _each(labelled, [name for name in names if name.startswith("images/")], read_page)
    else:
        _read_lines(labelled, names)
    labelled.items = list({item.name: item for item in reversed(labelled.items)}.values())[::-1]
    if not labelled.items:
        first = labelled.problems[0] if labelled.problems else None
        raise InputError(
            path, f"holds no labelled images; {f'{Path(first.path).name}: {first.cause}' if first else _EXPECTED}"
        )
    return labelled


def _read_lines(labelled: LabelledSet, names: list[str]) -> None:
    def ending(*suffixes: str) -> list[str]:
        return [name for name in names if name.lower().endswith(suffixes)]

    _each(labelled, ending("data.mdb"), read_database)
    _each(labelled, ending(".xml"), read_markup)
    transcribed = {item.image for item in labelled.items}
    texts = [name for name in ending(".txt") if name.lower().endswith(".gt.txt") or _image_of(labelled, name)]
    _each(labelled, [name for name in texts if _image_of(labelled, name) not in transcribed], _read_pair)
    lists = sorted(set(ending(*_LISTS)) - set(texts) - set(ending(f"/{LEFT_OUT}")))
    _each(labelled, lists, read_list)
    if not labelled.items and not labelled.problems and lists:
        labelled.skip(lists[0], "none of its rows has the name of an image here, then a separator and the text")


def _each(labelled: LabelledSet, names: list[str], read: Callable[[LabelledSet, str], object]) -> None:
    for name in names:
        try:
            read(labelled, name)
        except InputError as error:
            labelled.problems.append(error)


def _image_of(labelled: LabelledSet, name: str) -> str | None:
    stem = re.sub(r"(?i)(\.gt)?\.txt$", "", PurePosixPath(name).name)
    return next(filter(None, (labelled.find_image(stem + kind, name) for kind in ("", ".bin", ".nrm"))), None)


def _aspect(labelled: LabelledSet, image: str) -> float:
    height, width = labelled.pixels(Labelled(image, "")).shape[:2]
    return width / height


def _read_pair(labelled: LabelledSet, name: str) -> None:
    text = labelled.read_text(name).strip()
    if not (image := _image_of(labelled, name)):
        labelled.skip(name, "has no image of the same name")
    elif "\n" in text:
        labelled.skip(name, f"has several lines, and its image must be one; {_PAGES}")
    elif len(text) > _LONG and len(text) > _DENSEST * _aspect(labelled, image):
        labelled.skip(name, f"has more text than its image could hold in one line; {_PAGES}")
    else:
        labelled.add(Labelled(image, tidy(text), image), name)
