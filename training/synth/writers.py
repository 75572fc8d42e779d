"""Printers, sign makers and hands. Each is chosen once and then writes any number of lines in one manner."""

from dataclasses import dataclass, replace
from typing import Protocol

import cv2
import numpy as np

from . import wear
from .dice import Dice
from .fonts import Face, FontLibrary
from .pen import Pen
from .typeset import Ink, Setting, typeset

PRINT = {"book": 50, "sans": 14, "serif": 14, "mono": 12, "typewriter": 10, "display": 2.5, "script": 0.5}
SIGNS = {"book": 22, "sans": 30, "serif": 13, "mono": 2, "display": 25, "script": 5, "hand": 3}
_FIXED = ("mono", "typewriter")
HANDS = {"hand": 88, "script": 12}


class Writer(Protocol):
    def write(self, dice: Dice, text: str) -> Ink: ...


@dataclass(frozen=True)
class FontWriter:
    face: Face
    setting: Setting
    weight: float = 0.0  # see wear.reweight
    dots: int = 0  # the pitch of a dot-matrix or thermal printer's dots
    other: Face | None = None
    worn: float = 0.0  # 0 to 1: how much of its hairlines worn type has lost

    def write(self, dice: Dice, text: str) -> Ink:
        ink = typeset(dice, text, self.face, self.setting, self.other)
        if self.weight:
            mask = wear.reweight(ink.mask, self.weight, 1.3 if self.weight > 0 else 0.8)
            # Hairlines would vanish, so they stay at least faintly.
            core = cv2.dilate(mask, np.ones((3, 3), np.uint8))
            ink.mask = cv2.max(mask, cv2.subtract(ink.mask, core))
        if self.worn:
            ink.mask = _broken(dice, ink.mask, self.worn)
        if self.dots:
            ink.mask = _dotted(dice, ink.mask, self.dots)
        return ink


def _broken(dice: Dice, mask: np.ndarray, amount: float) -> np.ndarray:
    """Thin strokes go first, here and there, as in a bilevel scan of an old book."""
    soft = cv2.GaussianBlur(mask, (0, 0), 1.0).astype(np.float32)
    peak = float(soft.max())
    level = peak * (0.3 + amount * (0.24 + 0.1 * dice.field_like(mask, dice.uniform(3, 7))))
    broken = wear.to_bytes((soft - np.maximum(level, 0.2 * peak)) * 4 + 128 - np.maximum(40 - 2 * soft, 0) * 4)
    return broken if cv2.sumElems(broken)[0] > 0.68 * cv2.sumElems(mask)[0] else mask


def _dotted(dice: Dice, mask: np.ndarray, pitch: int) -> np.ndarray:
    coarse = cv2.resize(mask, None, fx=0.5, fy=1 / pitch, interpolation=cv2.INTER_AREA)
    coarse = cv2.threshold(coarse, min(90, int(coarse.max()) // 2), 255, cv2.THRESH_BINARY)[1]
    mask = cv2.resize(coarse, mask.shape[::-1], interpolation=cv2.INTER_NEAREST)
    if dice.chance(0.6):
        mask[pitch - 1 :: pitch] //= 4
    if dice.chance(0.4):
        mask[:, ::4] //= 4
    return mask


def printer(dice: Dice, fonts: FontLibrary, tab: float = 0.0) -> FontWriter:
    face = fonts.pick(dice, PRINT)
    setting = Setting(
        tracking=dice.uniform(2, 7) if dice.chance(0.05) else dice.triangular(-2.4, 1.8, 0),
        space=dice.uniform(0.6, 1.2) if dice.chance(0.78) else dice.log_uniform(0.7, 3.5),
        kerning=dice.uniform(2, 5) * (face.group not in _FIXED and dice.chance(0.5)),
        ligatures=face.group not in _FIXED and dice.chance(0.6),
        small_caps=face.group not in _FIXED and dice.chance(0.025),
        thin_spaces=dice.chance(0.15),
        worn_commas=dice.chance(0.2),
        tab=tab,
    )
    if face.group == "book" and dice.chance(0.1):
        setting = replace(setting, figures="old")
    elif face.group == "mono" and dice.chance(0.35):
        setting = replace(setting, figures="slashed")
    if face.group in ("book", "sans") and dice.chance(0.07):  # squeezed until the letters touch
        setting = replace(setting, tracking=dice.uniform(-3.6, -2), kerning=0, space=dice.uniform(0.5, 0.85))
    if face.group in ("book", "sans") and dice.chance(0.1):
        setting = replace(setting, grid=dice.uniform(3, 5.5))
    if dice.chance(0.5 if face.group in _FIXED else 0.12):  # a typewriter, or worn type
        setting = replace(setting, shake=dice.uniform(0.2, 0.9), fade=dice.uniform(0, 0.45))
    weight = dice.triangular(-0.5, 0.9, 0.2) if dice.chance(0.5) else 0.0
    if face.group in _FIXED and dice.chance(0.3):  # a wet ribbon fills the letters in
        weight = dice.uniform(0.6, 1.05)
    dots = dice.randint(2, 4) if dice.chance({"mono": 0.25, "sans": 0.12}.get(face.group, 0)) else 0
    other = fonts.pick(dice, {"book": 1}) if face.group == "book" and dice.chance(0.15) else None
    if not dots and dice.chance(0.2):
        return FontWriter(face, setting, min(weight, 0.3) * (weight > 0), 0, other, dice.uniform(0.4, 1))
    return FontWriter(face, setting, weight, dots, other)


def sign_maker(dice: Dice, fonts: FontLibrary) -> FontWriter:
    face = fonts.pick(dice, SIGNS)
    loose = face.group != "script" and dice.chance(0.13)
    setting = Setting(
        tracking=dice.log_uniform(3, 18) if loose else dice.triangular(-2, 3, 0),
        kerning=dice.uniform(1, 4) * dice.chance(0.5),
        space=dice.log_uniform(0.55, 1.6),
        shake=dice.uniform(0, 1.5) * dice.chance(0.06),
        wobble=dice.uniform(0, 0.1) * dice.chance(0.06),
        small_caps=face.group not in ("script", "hand") and dice.chance(0.05),
    )
    return FontWriter(face, setting, dice.uniform(0.2, 1) if dice.chance(0.45) else 0.0)


def hand(dice: Dice, fonts: FontLibrary) -> Writer:
    if dice.chance(0.62):
        return Pen(dice)
    face = fonts.pick(dice, HANDS)
    if face.caps_only:  # commoner among fonts than among people
        face = fonts.pick(dice, HANDS)
    setting = Setting(
        tracking=dice.triangular(-2.5, 3, -0.5),
        space=dice.log_uniform(0.8, 2.0),
        shake=dice.uniform(0, 1),
        wobble=dice.uniform(0.03, 0.13),
        fade=dice.uniform(0, 0.3),
    )
    other = fonts.pick(dice, {"hand": 1}) if dice.chance(0.15) else None
    return FontWriter(face, setting, dice.uniform(-0.7, 0.3) if dice.chance(0.5) else 0.0, other=other)
