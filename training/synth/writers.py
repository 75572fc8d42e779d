"""Printers, sign makers and hands. Each is chosen once and then writes any number of lines in one manner."""

from dataclasses import dataclass, replace
from typing import Protocol

import cv2
import numpy as np

from ...engine.alphabet import LATIN
from . import wear
from .fonts import Face, FontLibrary
from .pen import Pen
from .rng import Rng
from .typeset import Ink, Setting, typeset

PRINT = {"book": 50, "sans": 14, "serif": 14, "mono": 12, "typewriter": 10, "display": 2.5, "script": 0.5}
SIGNS = {"book": 22, "sans": 30, "serif": 13, "mono": 2, "display": 25, "script": 5, "hand": 3}
OLD_GREEK: dict[str, float] = {"greek": 50, "book": 38, "serif": 12}
TYPED: dict[str, float] = {**PRINT, "typewriter": 45}
_FIXED = ("mono", "typewriter")
HANDS = {"hand": 88, "script": 12}


class Writer(Protocol):
    def write(self, rng: Rng, text: str) -> Ink: ...


@dataclass(frozen=True)
class FontWriter:
    face: Face
    setting: Setting
    weight: float = 0.0  # see wear.reweight
    dots: int = 0  # the pitch of a dot-matrix or thermal printer's dots
    other: Face | None = None
    worn: float = 0.0  # 0 to 1: how much of its hairlines worn type has lost
    fonts: FontLibrary | None = None  # for the signs that the face lacks

    def write(self, rng: Rng, text: str) -> Ink:
        ink = typeset(rng, text, self.face, self.setting, self.other, self.fonts)
        if self.weight:
            mask = wear.reweight(ink.mask, self.weight, 1.3 if self.weight > 0 else 0.8)
            # Hairlines would vanish, so they stay at least faintly.
            core = cv2.dilate(mask, np.ones((3, 3), np.uint8))
            ink.mask = cv2.max(mask, cv2.subtract(ink.mask, core))
        if self.worn:
            ink.mask = _broken(rng, ink.mask, self.worn)
        if self.dots:
            ink.mask = _dotted(rng, ink.mask, self.dots)
        return ink


def _broken(rng: Rng, mask: np.ndarray, amount: float) -> np.ndarray:
    """Thin strokes go first, here and there, as in a bilevel scan of an old book."""
    soft = cv2.GaussianBlur(mask, (0, 0), 1.0).astype(np.float32)
    peak = float(soft.max())
    level = peak * (0.3 + amount * (0.24 + 0.1 * rng.field_like(mask, rng.uniform(3, 7))))
    broken = wear.to_bytes((soft - np.maximum(level, 0.2 * peak)) * 4 + 128 - np.maximum(40 - 2 * soft, 0) * 4)
    return broken if cv2.sumElems(broken)[0] > 0.68 * cv2.sumElems(mask)[0] else mask


def _dotted(rng: Rng, mask: np.ndarray, pitch: int) -> np.ndarray:
    coarse = cv2.resize(mask, None, fx=0.5, fy=1 / pitch, interpolation=cv2.INTER_AREA)
    coarse = cv2.threshold(coarse, min(90, int(coarse.max()) // 2), 255, cv2.THRESH_BINARY)[1]
    mask = cv2.resize(coarse, mask.shape[::-1], interpolation=cv2.INTER_NEAREST)
    if rng.chance(0.6):
        mask[pitch - 1 :: pitch] //= 4
    if rng.chance(0.4):
        mask[:, ::4] //= 4
    return mask


def printer(
    rng: Rng, fonts: FontLibrary, tab: float = 0.0, groups: dict[str, float] = PRINT, text: str = ""
) -> FontWriter:
    """One that can print `text`."""
    face = fonts.pick(rng, groups, text)
    setting = Setting(
        tracking=rng.uniform(2, 7) if rng.chance(0.05) else rng.triangular(-2.4, 1.8, 0),
        space=rng.uniform(0.6, 1.2) if rng.chance(0.78) else rng.log_uniform(0.7, 3.5),
        kerning=rng.uniform(2, 5) * (face.group not in _FIXED and rng.chance(0.5)),
        ligatures=face.group not in _FIXED and rng.chance(0.6),
        small_caps=face.group not in (*_FIXED, "fraktur") and rng.chance(0.025),
        thin_spaces=rng.chance(0.15),
        worn_commas=rng.chance(0.2),
        tab=tab,
        hyphens=face.group in _FIXED,
    )
    if face.group == "book" and rng.chance(0.1):
        setting = replace(setting, figures="old")
    elif face.group == "mono" and rng.chance(0.35):
        setting = replace(setting, figures="slashed")
    if face.group in ("book", "sans") and rng.chance(0.07):  # squeezed until the letters touch
        setting = replace(setting, tracking=rng.uniform(-3.6, -2), kerning=0, space=rng.uniform(0.5, 0.85))
    if face.group in ("book", "sans") and rng.chance(0.1):
        setting = replace(setting, grid=rng.uniform(3, 5.5))
    if rng.chance(0.5 if face.group in _FIXED else 0.12):  # a typewriter, or worn type
        setting = replace(setting, shake=rng.uniform(0.2, 0.9), fade=rng.uniform(0, 0.45))
    weight = rng.triangular(-0.5, 0.9, 0.2) if rng.chance(0.5) else 0.0
    if face.group in _FIXED and rng.chance(0.3):  # a wet ribbon fills the letters in
        weight = rng.uniform(0.6, 1.05)
    dots = rng.randint(2, 4) if rng.chance({"mono": 0.25, "sans": 0.12}.get(face.group, 0)) else 0
    other = fonts.pick(rng, {"book": 1}) if face.group == "book" and rng.chance(0.15) else None
    if not dots and rng.chance(0.2):
        return FontWriter(face, setting, min(weight, 0.3) * (weight > 0), 0, other, rng.uniform(0.4, 1), fonts)
    return FontWriter(face, setting, weight, dots, other, fonts=fonts)


def office(rng: Rng, fonts: FontLibrary, tab: float = 0.0, text: str = "") -> FontWriter:
    """A laser printer with a common face. Small marks would not survive worn type."""
    face = fonts.pick(rng, {"book": 60, "sans": 22, "serif": 8, "mono": 10}, text)
    setting = Setting(tracking=rng.uniform(-0.7, 0.7), tab=tab, hyphens=face.group in _FIXED)
    return FontWriter(face, setting, rng.uniform(0, 0.6) * rng.chance(0.3), fonts=fonts)


def screen(rng: Rng, fonts: FontLibrary) -> FontWriter:
    """An editor or a terminal."""
    face = fonts.pick(rng, {"mono": 82, "typewriter": 8, "book": 10}, "a")
    return FontWriter(face, Setting(tracking=rng.uniform(-0.7, 1.2), colours=rng.uniform(0.2, 0.6) * rng.chance(0.6)))


def sign_maker(rng: Rng, fonts: FontLibrary, text: str = "") -> FontWriter:
    face = fonts.pick(rng, SIGNS, _not_latin(text))
    loose = face.group != "script" and rng.chance(0.13)
    setting = Setting(
        tracking=rng.log_uniform(3, 18) if loose else rng.triangular(-2, 3, 0),
        kerning=rng.uniform(1, 4) * rng.chance(0.5),
        space=rng.log_uniform(0.55, 1.6),
        shake=rng.uniform(0, 1.5) * rng.chance(0.06),
        wobble=rng.uniform(0, 0.1) * rng.chance(0.06),
        small_caps=face.group not in ("script", "hand") and rng.chance(0.05),
        hyphens=True,
    )
    return FontWriter(face, setting, rng.uniform(0.2, 1) if rng.chance(0.45) else 0.0)


def hand(rng: Rng, fonts: FontLibrary, text: str = "") -> Writer:
    if not (needed := _not_latin(text)) and rng.chance(0.62):
        return Pen(rng)
    face = fonts.pick(rng, HANDS, needed)
    if face.caps_only:  # commoner among fonts than among people
        face = fonts.pick(rng, HANDS, needed)
    setting = Setting(
        tracking=rng.triangular(-2.5, 3, -0.5),
        space=rng.log_uniform(0.8, 2.0),
        shake=rng.uniform(0, 1),
        wobble=rng.uniform(0.03, 0.13),
        fade=rng.uniform(0, 0.3),
        hyphens=True,
    )
    other = fonts.pick(rng, {"hand": 1}) if rng.chance(0.15) else None
    return FontWriter(face, setting, rng.uniform(-0.7, 0.3) if rng.chance(0.5) else 0.0, other=other)


def _not_latin(text: str) -> str:
    """A face can do without an accent, but not without these."""
    return "".join(c for c in text if c.isalpha() and c not in LATIN)
