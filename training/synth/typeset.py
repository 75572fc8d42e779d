"""Sets a line of text from glyph bitmaps, and records where each character went."""

import re
import string
import unicodedata
from collections.abc import Container
from dataclasses import dataclass, replace
from typing import Literal

import cv2
import numpy as np

from ...engine.alphabet import PLAIN_DASHES, SUBSCRIPTS, SUPERSCRIPTS
from ..data.labels import fold
from .drawn import DRAWN, draw_mark
from .fonts import LIGATURES, Face, FontLibrary, Glyph
from .rng import Rng

ROWS = 80  # of every ink strip
BASELINE = 50
_PAD = 24
_KERNED = re.compile(r"[FPTVWY][.,A]|[rvwy][.,]|[TVWY][aeou]|[AL][TVWY]")
_PLAINER = frozenset({"quotes", "dashes", "accents", "long s"})
_INDICES = SUPERSCRIPTS + SUBSCRIPTS


@dataclass
class Ink:
    """A line before it is bent and painted. Coordinates are the mask's pixels."""

    mask: np.ndarray  # uint8 coverage, (ROWS, width)
    text: str
    spans: np.ndarray  # float32 (characters, 2): left and right of each character, spaces too
    box: tuple[int, int, int, int]  # left, top, right, bottom of the line's own ink

    @classmethod
    def measure(cls, mask: np.ndarray, text: str, spans: list[tuple[float, float]]) -> "Ink":
        x, y, w, h = cv2.boundingRect(mask)
        # A dash or a row of dots still takes the height of small letters.
        box = (x, min(y, BASELINE - 16), x + max(w, 4), max(y + h, BASELINE))
        return cls(mask, text, np.array(spans, np.float32).reshape(-1, 2), box)


@dataclass(frozen=True)
class Setting:
    tracking: float = 0.0  # pixels added between characters
    kerning: float = 0.0  # pixels by which a character is tucked under an overhang, as in "F." and "To"
    space: float = 1.0  # word gaps, relative to the face's
    grid: float = 0.0  # advances are whole multiples of this, as in text laid out for a coarse screen and then printed
    shake: float = 0.0  # deviation of each glyph's position, in pixels
    wobble: float = 0.0  # deviation of each glyph's size and slant, as a fraction
    fade: float = 0.0  # how much of a glyph's ink may be missing
    ligatures: bool = False
    small_caps: bool = False
    thin_spaces: bool = False  # before ; : ! ? as in old books; these are not transcribed
    worn_commas: bool = False  # with so little of their tails that the words around must help to tell them from stops
    tab: float = 0.0  # pixels added to the first word gap, as after a label or a symbol in a list
    colours: float = 0.0  # how much paler a word or a sign may be than the rest, as in highlighted code
    hyphens: bool = False  # for every dash, where the face's dashes cannot be told apart
    figures: Literal["own", "old", "slashed"] = "own"  # old ones rise and hang as small letters do; slashed is for 0


def printable(text: str, face: Face, signs: Container[str] = ()) -> str:
    """The text, less or simplified where a character is neither in the face nor among the signs."""
    if face.caps_only:
        text = text.upper()
    if not face.characters.issuperset(text):
        text = "".join(c if c in face.characters or c in signs else fold(c, _PLAINER) for c in text)
        text = "".join(c for c in text if c in face.characters or c in signs)
    return " ".join(text.split())


def typeset(
    rng: Rng, text: str, face: Face, setting: Setting, other: Face | None = None, fonts: FontLibrary | None = None
) -> Ink:
    """Some words are set in `other`, as emphasis is. A sign that the face lacks is borrowed from `fonts`, as word
    processors do. Other characters that it lacks are left out of ink and text."""
    signs = _signs(rng, text, face, fonts) if fonts else {}
    text = printable(text.translate(PLAIN_DASHES) if setting.hyphens else text, face, signs)
    placed: list[tuple[Glyph, int, int]] = []
    tone = 1.0
    spans: list[tuple[float, float]] = []
    pen, current = float(_PAD), face
    while (at := len(spans)) < len(text):
        character = text[at]
        if character == " ":
            gap = min(max(face.glyph(" ").advance, 9), 26) * setting.space * rng.uniform(0.9, 1.1 + 3 * setting.wobble)
            gap += 2 * max(setting.tracking, 0) + setting.tab * (at == text.find(" "))
            spans.append((pen, pen + gap))
            pen += gap
            current = other if other and rng.chance(0.3) else face
            continue
        source = current if character in current.characters else face
        ligature = LIGATURES.get(text[at : at + 2], "") if setting.ligatures else ""
        count = 2 if ligature in source.characters else 1
        if character in signs:
            glyph, count = signs[character], 1
        elif setting.small_caps and character.islower() and character.upper() in source.characters:
            glyph, count = _reshape(source.glyph(character.upper()), 0.82, 0.76, 0), 1
        elif character in string.digits:
            glyph = _figure(source, character, setting)
        elif setting.worn_commas and text[at : at + 2].rstrip() == ",":  # within a number, nothing would help
            glyph = _docked(source.glyph(","), rng.uniform(0.3, 0.9))
        elif setting.ligatures and count == 1 and character in "il" and text[at - 1 : at] == "f":
            # Most faces come without their ligatures, and none with that of three letters.
            glyph = source.glyph("ı" if character == "i" and "ı" in source.characters else character)
            pen -= 1.5
        else:
            glyph = source.glyph(ligature if count == 2 else character)
        if setting.wobble:
            wide, tall, slant = (rng.gauss(0, setting.wobble) for _ in range(3))
            glyph = _reshape(glyph, max(1 + 1.3 * wide, 0.6), max(1 + tall, 0.7), slant)
        if setting.colours:
            tone = (
                tone if at and text[at - 1 : at + 1].replace("_", "a").isalnum() else 1 - setting.colours * rng.random()
            )
            glyph = replace(glyph, bitmap=cv2.convertScaleAbs(glyph.bitmap, alpha=tone))
        if setting.thin_spaces and character in ";:!?":
            pen += 6
        if setting.kerning and at and _KERNED.match(text, at - 1):
            pen -= setting.kerning
        x, y = pen + glyph.left, BASELINE + glyph.top
        if setting.shake:
            x, y = x + rng.gauss(0, setting.shake / 2), y + rng.gauss(0, setting.shake)
        placed.append((glyph, max(round(x), 0), round(y)))
        advance = setting.grid * max(round(glyph.advance / setting.grid), 1) if setting.grid else glyph.advance
        step = max(advance, 2) / count
        spans += [(pen + i * step, pen + (i + 1) * step) for i in range(count)]
        pen += max(step * count + setting.tracking, 2)
    return Ink.measure(_paste(rng, placed, int(pen) + _PAD, setting.fade), text, spans)


def _signs(rng: Rng, text: str, face: Face, fonts: FontLibrary) -> dict[str, Glyph]:
    """The glyphs that do not come from the face as they are."""
    signs, size, rise = {}, rng.uniform(0.58, 0.75), rng.uniform(0.33, 0.52)
    for character in sorted(c for c in {*text} if not c.isascii() and not unicodedata.name(c, "").startswith("LATIN")):
        if character in _INDICES and (digit := str(unicodedata.digit(character))) in face.characters:
            small, tall = _reshape(face.glyph(digit), size, size, 0), -face.glyph("H").top
            signs[character] = replace(
                small, top=small.top - round(tall * (rise if character in SUPERSCRIPTS else -0.2))
            )
        elif character in DRAWN and (rng.chance(0.5) or not fonts.covering(character)):
            signs[character] = draw_mark(rng, character)
        elif character not in face.characters and (faces := fonts.covering(character)):
            signs[character] = rng.choice(faces).glyph(character)
    return signs


def _figure(face: Face, digit: str, setting: Setting) -> Glyph:
    glyph = face.glyph(digit)
    height, width = glyph.bitmap.shape
    if setting.figures == "slashed" and digit == "0":
        ends = (width // 4, height * 3 // 4), (width * 3 // 4, height // 4)
        return replace(glyph, bitmap=cv2.line(glyph.bitmap.copy(), *ends, 255, 2, cv2.LINE_AA))
    if setting.figures != "old" or face.glyph("0").top > 0.85 * face.glyph("H").top:  # or its own are old already
        return glyph
    if digit in "012":
        return _reshape(face.glyph("I") if digit == "1" else glyph, 1, 0.7, 0)
    return glyph if digit in "68" else replace(glyph, top=glyph.top + round(0.3 * height))


def _docked(glyph: Glyph, kept: float) -> Glyph:
    """With the fraction `kept` of what hangs below the baseline."""
    tail = max(glyph.top + len(glyph.bitmap), 0)
    return replace(glyph, bitmap=glyph.bitmap[: max(len(glyph.bitmap) - int((1 - kept) * tail), 1)])


def _paste(rng: Rng, placed: list[tuple[Glyph, int, int]], width: int, fade: float) -> np.ndarray:
    mask = np.zeros((ROWS, width), np.uint8)
    for glyph, x, y in placed:
        bitmap = glyph.bitmap[max(-y, 0) : ROWS - y, : max(width - x, 0)]
        if fade and bitmap.size:
            bitmap = cv2.convertScaleAbs(bitmap, alpha=1 - fade * rng.random())
        target = mask[max(y, 0) : max(y, 0) + bitmap.shape[0], x : x + bitmap.shape[1]]
        np.maximum(target, bitmap, out=target)
    return mask


def _reshape(glyph: Glyph, wide: float, tall: float, slant: float) -> Glyph:
    """Scales and shears about the pen's position on the baseline."""
    height, width = glyph.bitmap.shape
    lean = (-slant * glyph.top, -slant * (glyph.top + height))
    left, top = int(np.floor(glyph.left * wide + min(lean))), int(np.floor(glyph.top * tall))
    matrix = np.array([[wide, -slant, glyph.left * wide + lean[0] - left], [0, tall, glyph.top * tall - top]])
    size = (int(width * wide + abs(slant) * height) + 2, int(height * tall) + 2)
    return Glyph(cv2.warpAffine(glyph.bitmap, matrix, size), left, top, glyph.advance * wide)
