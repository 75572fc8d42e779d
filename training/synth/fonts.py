"""Faces that hand out cached glyph bitmaps, and the library that picks among them."""

import io
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .rng import Rng

FontFile = Path | bytes
CATALOGUE = "fonts.json"
LIGATURES = {"fi": "ﬁ", "fl": "ﬂ", "ff": "ﬀ"}
_TRIES = 30
BODY = 38  # pixels from ascender to descender, at which every face is drawn


@dataclass(frozen=True, slots=True)
class Glyph:
    bitmap: np.ndarray  # uint8 coverage, cut to the ink
    left: int  # of the bitmap, from the pen
    top: int  # of the bitmap, from the baseline; negative above it
    advance: float


class Face:
    """One cut of a typeface. `files` maps each of its font files to the characters taken from it."""

    def __init__(self, files: Mapping[FontFile, str], group: str = "", family: str = "", plain: bool = True) -> None:
        self.group, self.family, self.plain = group, family, plain
        self._files = {c: file for file, characters in reversed(list(files.items())) for c in characters}
        self.characters = frozenset(self._files)
        self._fonts: dict[FontFile, ImageFont.FreeTypeFont] = {}
        self._glyphs: dict[str, Glyph] = {}

    @classmethod
    def of(cls, glyphs: dict[str, Glyph]) -> "Face":
        """One that has no font file."""
        face = cls({b"": "".join(glyphs)})
        face._glyphs = glyphs
        return face

    @property
    def caps_only(self) -> bool:
        return "a" not in self.characters

    def glyph(self, character: str) -> Glyph:
        if character not in self._glyphs:
            font = self._font(self._files[character])
            left, top, right, bottom = (int(v) for v in font.getbbox(character, anchor="ls"))
            image = Image.new("L", (max(right - left, 1), max(bottom - top, 1)))
            ImageDraw.Draw(image).text((-left, -top), character, 255, font, anchor="ls")
            box = image.getbbox() or (0, 0, 1, 1)
            bitmap = np.asarray(image.crop(box))
            self._glyphs[character] = Glyph(bitmap, left + box[0], top + box[1], font.getlength(character))
        return self._glyphs[character]

    @cached_property
    def _size(self) -> int:
        _, top, _, bottom = _open(self._files["H"], 100).getbbox("Hdlpg")
        return round(100 * BODY / max(bottom - top, 40))

    def _font(self, file: FontFile) -> ImageFont.FreeTypeFont:
        if file not in self._fonts:
            self._fonts[file] = _open(file, self._size)
        return self._fonts[file]


def _open(file: FontFile, size: int) -> ImageFont.FreeTypeFont:
    # From memory, since thousands of faces would exhaust the open-file limit.
    return ImageFont.truetype(
        io.BytesIO(file if isinstance(file, bytes) else file.read_bytes()), size, layout_engine=ImageFont.Layout.BASIC
    )


class FontLibrary:
    def __init__(self, faces: list[Face]) -> None:
        self.faces = faces
        self._covering: dict[str, list[Face]] = {}
        self._groups: dict[str, tuple[list[Face], list[float]]] = {}
        for group in {face.group for face in self.faces}:
            faces = [face for face in self.faces if face.group == group]
            # Families get nearly equal weights however many cuts they have, and the regular cut the most.
            cuts = Counter((face.family, face.plain) for face in faces)
            weights = [(1.0 if face.plain else 0.8) / cuts[face.family, face.plain] for face in faces]
            self._groups[group] = faces, list(accumulate(weights))

    def covering(self, characters: str) -> list[Face]:
        if characters not in self._covering:
            self._covering[characters] = [face for face in self.faces if face.characters.issuperset(characters)]
        return self._covering[characters]

    def pick(self, rng: Rng, groups: Mapping[str, float], text: str = "") -> Face:
        """From the groups by their weights: one that has the text's letters, if a few tries find it."""
        present = {group: weight for group, weight in groups.items() if group in self._groups}
        letters = {character for character in text if character.isalpha()}
        tries = (self._pick(rng, present or dict.fromkeys(sorted(self._groups), 1.0)) for _ in range(_TRIES))
        return next((face for face in tries if face.characters >= letters), None) or self.faces[0]

    def _pick(self, rng: Rng, groups: Mapping[str, float]) -> Face:
        faces, weights = self._groups[rng.weighted(groups)]
        return rng.choices(faces, cum_weights=weights)[0]
