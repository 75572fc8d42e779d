"""Loads what the generator draws with: a gathered folder, or the little that any installation has."""

import io
import json
import logging
import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import cv2
import numpy as np
from fontTools.ttLib import TTFont, TTLibError
from PIL import ImageFont

from ...engine.alphabet import ALPHABET, ASCII, LATIN
from ...engine.errors import InputError
from ...resources import RECIPES
from ..recipe import Recipe
from ..synth.emblems import Emblems
from ..synth.fonts import CATALOGUE, LIGATURES, Face, FontFile, FontLibrary
from ..synth.foreign import FOREIGN
from ..synth.materials import Materials
from ..synth.surfaces import Surfaces
from ..synth.texts import CODE, Texts
from .labels import POLYTONIC

_FONT_FOLDERS = ("/usr/share/fonts", "/System/Library/Fonts", "/Library/Fonts", "$WINDIR/Fonts")
# Families that are known to draw plain Latin letters.
_FAMILIES = re.compile(
    r"(?i)(arial|calibri|cambria|caladea|carlito|consola|cour(ier new)?|dejavu(sans|serif)(mono|condensed)?|georgia"
    r"|free(sans|serif|mono)|liberation\w+?|nimbus\w+?|noto(sans|serif)|opensans|roboto|segoeui|tahoma|trebuc"
    r"|times( new roman)?|ubuntu|verdana|c059|p052|urwbookman)"
    r"[- ]?(regular|roman|r|b|bd|bi|i|z|bold)?[- ]?(italic|oblique)?\.[ot]tf"
)


def load_materials(recipe: Recipe, data: Path, known_text: str = "", alphabet: str = ALPHABET) -> Materials:
    materials = gathered(data / recipe.materials, alphabet) if recipe.materials else built_in(known_text, alphabet)
    materials.texts.prefer(recipe.languages)
    return materials


def gathered(folder: Path, alphabet: str = ALPHABET) -> Materials:
    texts = folder / "texts"
    prose = {file.stem: " ".join(file.read_text("utf-8").split()) for file in sorted(texts.glob("*.txt"))}
    words = {file.stem: file.read_text("utf-8").split() for file in sorted(texts.glob("*.words"))}
    if not words or not (folder / CATALOGUE).is_file():
        raise InputError(folder, f"holds no fonts and texts; run: python -m inkread.training.materials {folder}")
    faces = [
        Face({folder / "fonts" / name: characters for name, characters in entry.pop("files").items()}, **entry)
        for entry in json.loads((folder / CATALOGUE).read_text("utf-8"))["faces"]
    ]
    pictures, icons = _images(folder / "pictures"), _images(folder / "icons")
    code = (texts / CODE).read_text("utf-8").splitlines() if (texts / CODE).exists() else []
    return Materials(FontLibrary(faces), Texts(prose, words, alphabet, code), Surfaces(pictures), Emblems(icons))


def _images(folder: Path) -> list[np.ndarray]:
    images = (cv2.imread(str(file), cv2.IMREAD_GRAYSCALE) for file in sorted(folder.glob("*")))
    return [image for image in images if image is not None]


def built_in(known_text: str = "", alphabet: str = ALPHABET) -> Materials:
    """Our own pen and word list, Pillow's one font, this computer's common fonts, and the words of `known_text`."""
    default = ImageFont.load_default(10)
    assert isinstance(default, ImageFont.FreeTypeFont)
    faces = [Face({default.font_bytes: mapped_characters(default.font_bytes)}, "book"), *_system_faces()]
    words = {"en": (RECIPES / "words.txt").read_text("utf-8").split()}
    if known := [word for word, _ in Counter(re.findall(r"[^\W\d_]+", known_text.lower())).most_common()]:
        words["own"] = known
    return Materials(FontLibrary(faces), Texts({}, words, alphabet), Surfaces([]), Emblems([]))


def _system_faces() -> Iterator[Face]:
    for folder in _FONT_FOLDERS:
        for file in sorted(Path(os.path.expandvars(folder)).rglob("*.[oOtT][tT][fF]")):
            if match := _FAMILIES.fullmatch(file.name):
                with suppress(OSError, TTLibError):
                    mono = re.search("(?i)mono|cour|consola", file.name)
                    face = Face({file: mapped_characters(file)}, "mono" if mono else "book", match[1].lower())
                    if face.characters.issuperset(ASCII):
                        face.glyph("H")
                        yield face


def mapped_characters(file: FontFile) -> str:
    """Those of our characters that the font has a glyph for."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    with TTFont(io.BytesIO(file) if isinstance(file, bytes) else file, lazy=True) as font:
        known = font.getBestCmap() or {}
    return "".join(c for c in LATIN + FOREIGN + POLYTONIC + "".join(LIGATURES.values()) if ord(c) in known or c == " ")
