"""Reads sets of whole pages: `images/NAME.png` with `gt/NAME.txt` or `gt/NAME.json`."""

import json
import re
import unicodedata
from pathlib import PurePosixPath

import numpy as np

from ..errors import InputError
from .sets import Labelled, LabelledSet, Region, tidy

_BOX_ROW = re.compile(r"((?: *-?[0-9]+(?:\.[0-9]+)? *,){8})(.*)")  # ICDAR's: four corners, and then the text
_ILLEGIBLE = "###"


def is_page_set(labelled: LabelledSet) -> bool:
    truths = [name for name in labelled.names if name.startswith("gt/") and not name.endswith((".gt.txt", ".xml"))]
    return bool(truths) and any(name.startswith("images/") for name in labelled.names)


def read_page(labelled: LabelledSet, image: str) -> None:
    truth = f"gt/{PurePosixPath(image).stem}"
    if f"{truth}.txt" in labelled.names:
        text = unicodedata.normalize("NFC", labelled.read_text(f"{truth}.txt"))
        if regions := _box_rows(labelled, f"{truth}.txt", text):
            _add_outlined(labelled, image, regions, by_word=not any(" " in region.text for region in regions))
        else:
            labelled.items.append(Labelled(image, text, image))
    elif f"{truth}.json" in labelled.names:
        _add_outlined(labelled, image, *_json_regions(labelled, f"{truth}.json"))
    else:
        labelled.skip(image, f"has no {truth}.txt or .json")


def _add_outlined(labelled: LabelledSet, image: str, regions: tuple[Region, ...], by_word: bool) -> None:
    """A set is outlined by word only if all of its pages are."""
    labelled.by_word = by_word and (labelled.by_word or not any(item.regions for item in labelled.items))
    text = "\n".join(region.text for region in regions if not region.ignore)
    labelled.items.append(Labelled(image, text, image, regions))


def _box_rows(labelled: LabelledSet, name: str, text: str) -> tuple[Region, ...]:
    """Empty if the text is the page's own."""
    rows = {number: _BOX_ROW.fullmatch(row) for number, row in enumerate(text.splitlines(), 1) if row.strip()}
    boxes = [(row[1].split(",")[:8], tidy(row[2])) for row in rows.values() if row]
    if 2 * len(boxes) <= len(rows):
        return ()
    if bad := next((number for number, row in rows.items() if not row), None):
        raise InputError(labelled.path / name, f"row {bad} lacks the eight coordinates that the other rows start with")
    return tuple(Region(np.array(xys, np.float32).reshape(4, 2), said, said == _ILLEGIBLE) for xys, said in boxes)


def _json_regions(labelled: LabelledSet, name: str) -> tuple[tuple[Region, ...], bool]:
    """And whether they are words."""
    try:
        content = json.loads(labelled.read_text(name))
        by_word = "words" in content
        regions = tuple(
            Region(np.array(item["quad"], np.float32).reshape(4, 2), tidy(item["text"]), bool(item.get("ignore")))
            for item in content["words" if by_word else "lines"]
        )
        return regions, by_word
    except (ValueError, KeyError, TypeError) as error:
        cause = f"expected JSON with `words` or `lines`, each with `quad` and `text` ({error})"
        raise InputError(labelled.path / name, cause) from error
