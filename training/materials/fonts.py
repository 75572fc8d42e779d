"""Builds the font catalogue: which faces there are, and which characters each really draws."""

import json
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ...engine.alphabet import LATIN
from ..data.labels import strip_accents
from ..data.materials import mapped_characters
from ..synth.fonts import CATALOGUE, Face
from ..synth.foreign import FOREIGN
from . import packages

_CUTS = ("400-normal", "700-normal", "400-italic", "300-normal", "900-normal", "700-italic")


def gather_fonts(config: dict[str, Any], cache: Path, out: Path) -> int:
    """Copies the usable faces to `out`, lists them in its catalogue, and returns their number."""
    entries = []
    for group, family, files in [*_debian_faces(config["debian"], cache), *_npm_faces(config["npm"], cache)]:
        characters = [mapped_characters(file) for file in files]
        if group == "greek":  # what they have at Latin letters' places is not Latin
            characters[0] = "".join(c for c in characters[0] if not (c.isalpha() and c in LATIN))
        face = Face(dict(zip(files, characters, strict=True)))
        if not face.characters.issuperset("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"):
            continue
        try:
            usable = _really_drawn(face)
        except OSError as error:
            print(f"{files[0].name}: left out, as FreeType cannot draw it ({error})", file=sys.stderr)
            continue
        (out / "fonts").mkdir(parents=True, exist_ok=True)
        names = [Path(shutil.copy(file, out / "fonts")).name for file in files]
        files_entry = {n: "".join(c for c in cs if c in usable) for n, cs in zip(names, characters, strict=True)}
        plain = not re.search(r"(?i)bold|ital|obl|light|black|thin|demi|heavy|-[379]00-", names[0])
        entries.append({"group": group, "family": family, "plain": plain, "files": files_entry})
    (out / CATALOGUE).write_text(json.dumps({"version": 1, "faces": entries}, ensure_ascii=False), "utf-8")
    return len(entries)


def _debian_faces(config: dict[str, Any], cache: Path) -> Iterator[tuple[str, str, list[Path]]]:
    for group, names in config["fonts"].items():
        for package, folder in packages.debian(names.split(), cache).items():
            files = {f.stem: f for f in sorted(folder.rglob("*.[ot]tf")) if f.is_file() and not f.is_symlink()}
            for file in files.values():
                if re.search(config["skip"], file.name):
                    continue
                # Packages of book faces hold many families, and some of those are no book faces.
                moved = [to for to, pattern in config["regroup"].items() if re.search(pattern, file.name)]
                family = f"{package}/{re.split('[-_0-9.]', file.name)[0]}" if group == "book" else package
                latin = [cache / config["latin_for_greek"]] * (group == "greek")
                yield (moved[0] if moved and group == "book" else group), family, [file, *latin]


def _npm_faces(config: dict[str, Any], cache: Path) -> Iterator[tuple[str, str, list[Path]]]:
    for group, names in config["fonts"].items():
        full_names = [name if "/" in name else f"@fontsource/{name}" for name in names.split()]
        for package, folder in packages.npm(full_names, cache).items():
            for file in sorted(folder.glob("*.ttf")):
                yield group, package, [file]
            for cut in _CUTS:
                if files := [file for name in packages.SUBSETS for file in folder.glob(f"*-{name}-{cut}.woff")]:
                    yield group, package, files


def _really_drawn(face: Face) -> set[str]:
    """Fonts map characters to blanks, to boxes, to the bare letter, or lower case to capitals."""
    usable = {" ", *FOREIGN}
    shapes: dict[tuple[int, bytes], list[str]] = {}
    for character in sorted(face.characters - usable):
        if (glyph := face.glyph(character)).bitmap.any():
            shapes.setdefault((glyph.top, glyph.bitmap.tobytes()), []).append(character)
    for twins in shapes.values():
        if len(plain := [c for c in twins if c == strip_accents(c) or strip_accents(c) not in twins]) <= 3:
            usable.update(plain)
    if np.median([_likeness(face, c, c.upper()) for c in "abdeghnqr"]) > 0.72:
        usable = {c for c in usable if not c.islower()}
    return usable


def _likeness(face: Face, first: str, second: str) -> float:
    a, b = (cv2.resize(face.glyph(c).bitmap, (12, 12), interpolation=cv2.INTER_AREA) for c in (first, second))
    return float(cv2.matchTemplate(a, b, cv2.TM_CCOEFF_NORMED)[0, 0])
