"""Labelled crops of lines and words, in the styles of print, handwriting and scenes."""

from collections import defaultdict, deque
from dataclasses import replace

import cv2
import numpy as np

from ..data.samples import LineSample
from . import wear
from .author import Author
from .fonts import BODY
from .furniture import overprinted
from .materials import Materials
from .rng import Rng
from .sheet import overlay
from .signs import paint_sign
from .surfaces import on_paper
from .typeset import BASELINE, ROWS, Ink
from .warp import Pose, Warp, plan_warp

STYLES = ("print", "hand", "scene")
_ROOM = 24  # rows added above and below a strip, for its neighbours


class LineGenerator:
    def __init__(self, materials: Materials, rng: Rng) -> None:
        self._materials, self._rng, self._author = materials, rng, Author(materials, rng)
        self._recent: dict[str, deque[Ink]] = defaultdict(lambda: deque(maxlen=16))

    def sample(self, style: str) -> LineSample:
        """A crop as a detector or a person might cut it. A few hold no text."""
        rng = self._rng
        ink, loose = self._author.write(style)
        pose = {"print": _print_pose, "hand": hand_pose, "scene": _scene_pose}[style](rng, _aspect(ink))
        if style != "scene" and rng.chance(0.07):
            pose = _with_blank_ends(rng, pose)
        empty = rng.chance(0.015) and len(ink.text) < 25
        # A crop round slanted text would show its neighbours whole, and nothing would say which line is meant.
        slanted = (abs(pose.turn) + abs(pose.rise) + abs(pose.arc) / 8) * _aspect(ink) > 0.9
        strip = self._surround(style, ink, empty, 0.08 if slanted else 0.4)
        left, top, right, bottom = ink.box
        lone = len(ink.text) < 3
        if style != "scene" and rng.chance(0.65 if lone else 0.3):  # cut by the face's height and not by these letters'
            top, bottom = min(top, BASELINE - 29), max(bottom, BASELINE + 9)
        box = left, top + _ROOM, right, bottom + _ROOM
        warp = plan_warp(rng, box, pose, 32 if style == "scene" else 44)
        coverage = warp.apply(strip).astype(np.float32) * (1 / 255)
        size = 1 / max(abs(float(warp.y[-1, warp.y.shape[1] // 2] - warp.y[0, warp.y.shape[1] // 2])) / BODY, 0.6)
        if style != "scene" and not (lone or empty) and rng.chance(0.045 if style == "print" else 0.015):
            coverage = overprinted(rng, coverage, rng.choice(self._recent[style]))
        if style == "scene" or (style == "print" and rng.chance(0.05)):
            board = _board(rng, warp, box) if rng.chance(0.35) else None
            image = _photograph(rng, *paint_sign(rng, coverage, self._materials.surfaces, board), size, ink.text)
        else:
            image = _scan(rng, coverage, size, style == "hand")
        if empty:
            return LineSample(image, "", centres=np.zeros((0, 2), np.float32))
        return LineSample(image, ink.text, loose, warp.locate(ink.spans.mean(axis=1), (top + bottom) / 2 + _ROOM))

    def _surround(self, style: str, ink: Ink, empty: bool, crowded: float) -> np.ndarray:
        """The strip with room above and below, and in it what is not to be read: neighbours, rules and leaders."""
        rng, recent = self._rng, self._recent[style]
        left, top, right, bottom = ink.box
        strip = np.zeros((ROWS + 2 * _ROOM, ink.mask.shape[1]), np.uint8)
        if not empty:
            strip[_ROOM:-_ROOM] = ink.mask
        for above in (True, False):
            if recent and rng.chance(crowded):
                other = rng.choice(recent)
                gap = round(rng.uniform(-9, 10) if style == "hand" else rng.triangular(-3, 16, 2))
                shift = top - gap - other.box[3] if above else bottom + gap - other.box[1]
                overlay(strip, other.mask, _ROOM + shift, rng.randint(-60, 20))
        recent.append(ink)
        tone, thickness = rng.randint(70, 255) if style == "hand" else 255, rng.choice((1, 1, 2, 2, 3))
        if "_" not in ink.text and rng.chance(0.6 if empty else 0.25 if style == "hand" else 0.1):
            y = _ROOM + BASELINE + rng.randint(-1 if style == "hand" else 2, 9)
            start = 0 if rng.chance(0.7) else rng.randint(0, right)
            rule = np.zeros_like(strip)
            cv2.line(rule, (start, y), (strip.shape[1], y + rng.randint(-2, 2)), tone, thickness, cv2.LINE_AA)
            if rng.chance(0.25):
                rule[:, np.arange(rule.shape[1]) // rng.randint(2, 6) % 2 == 0] = 0
            np.maximum(strip, rule, out=strip)
        if rng.chance(0.08):  # the cell of a table, or the edge of a sign
            a, b, c, d = (rng.randint(4, 16) for _ in range(4))
            cv2.rectangle(strip, (left - a, _ROOM + top - b), (right + c, _ROOM + bottom + d), tone, thickness)
        return strip


def _board(rng: Rng, warp: Warp, box: tuple[int, int, int, int]) -> np.ndarray:
    """The crop's coverage by a sign that ends just beyond the strip's `box` on some sides."""
    gaps = [rng.log_uniform(2, 18) if rng.chance(often) else 500 for often in (0.3, 0.7, 0.3, 0.7)]
    across = np.minimum(warp.x - (box[0] - gaps[0]), box[2] + gaps[2] - warp.x)
    return np.clip(np.minimum(across, np.minimum(warp.y - (box[1] - gaps[1]), box[3] + gaps[3] - warp.y)) + 0.5, 0, 1)


def _aspect(ink: Ink) -> float:
    return max((ink.box[2] - ink.box[0]) / (ink.box[3] - ink.box[1]), 1)


def _margins(rng: Rng, low: float, high: float) -> tuple[float, float, float, float]:
    left, right = (rng.triangular(-0.03, 0.6, 0.1) for _ in range(2))
    return left, rng.uniform(low, high), right, rng.uniform(low, high)


def _with_blank_ends(rng: Rng, pose: Pose) -> Pose:
    """Without such crops, blank paper at the end of a line would always mean a faded full stop."""
    left, top, right, bottom = pose.margins
    left, right = left + rng.uniform(0, 3) * rng.chance(0.4), right + rng.log_uniform(0.5, 4)
    return replace(pose, margins=(left, top, right, bottom))


def _print_pose(rng: Rng, aspect: float) -> Pose:
    return Pose(
        _margins(rng, -0.04, rng.weighted({0.22: 78, 0.5: 17, 0.8: 5})),
        stretch=rng.log_uniform(0.85, 1.25) if rng.chance(0.8) else rng.log_uniform(0.62, 1.6),
        slant=rng.uniform(0.1, 0.28) if rng.chance(0.03) else rng.gauss(0, 0.02),
        turn=rng.gauss(0, min(0.12 / aspect, 0.03)),
        tremor=rng.uniform(0, 0.012) * rng.chance(0.25),
        drift=rng.uniform(0, 0.03) * rng.chance(0.15),
    )


def hand_pose(rng: Rng, aspect: float) -> Pose:
    return Pose(
        _margins(rng, -0.06, 0.18 if rng.chance(0.75) else 0.45),
        stretch=rng.log_uniform(0.9, 1.6),
        slant=rng.triangular(-0.35, 0.55, 0.05),
        turn=rng.gauss(0, min(0.16 / aspect, 0.04)),
        tremor=rng.uniform(0.005, 0.035),
        drift=rng.uniform(0.01, 0.07),
    )


def _scene_pose(rng: Rng, aspect: float) -> Pose:
    kind = rng.weighted({"front": 55, "side": 24, "turned": 9, "curved": 12} if aspect < 9 else {"front": 1})
    tilt = min(1.0, 4 / aspect)
    left, top, right, bottom = _margins(rng, -0.05, rng.weighted({0.14: 58, 0.35: 34, 0.7: 8}))
    return Pose(
        (left * 0.6, top, right * 0.6, bottom),
        stretch=rng.log_uniform(0.55, 1.1) if kind == "side" else rng.log_uniform(0.7, 1.35),
        slant=rng.gauss(0, 0.2 if rng.chance(0.25) else 0.03),
        arc=rng.choice((1, 1, -1)) * rng.uniform(0.4, 2.1) * (kind == "curved"),
        turn=tilt * rng.gauss(0, {"turned": 0.3, "curved": 0.2}.get(kind, 0.025)),
        rise=tilt * rng.gauss(0, 0.2) * (kind == "side"),
        depth=rng.uniform(-0.25, 0.25) if kind == "side" else rng.gauss(0, 0.03),
        tremor=rng.uniform(0, 0.02) * rng.chance(0.15),
    )


def _scan(rng: Rng, coverage: np.ndarray, size: float, written: bool) -> np.ndarray:
    """`size` is the text's height as a fraction of the crop's."""
    rows = coverage.shape[0]
    body = rng.log_uniform(22 if written else 8, 32) if rng.chance(0.4 if written else 0.48) else rows
    if not written and rng.chance(0.05):
        coverage, body = wear.halftone(rng, coverage, max(rows * size * rng.uniform(0.07, 0.15), 2.5)), max(body, 20)
    elif rng.chance(0.3):
        coverage = wear.blur(rng, coverage, (1.1 if written or rng.chance(0.7) else 2.0) * size)
    coverage = wear.shrink(rng, coverage, round(body / size))
    if rng.chance(0.1 if written else 0.3):  # a bilevel scan or a fax
        if body < 20 and rng.chance(0.7):
            coverage = cv2.resize(coverage, None, fx=1.6, fy=1.6)
        peak = max(float(coverage.max()), 0.2)
        noisy = wear.grain(rng, coverage, peak * rng.uniform(0, 0.11))
        bilevel = (noisy > peak * rng.uniform(0.33, 0.52)).astype(np.float32)
        # A threshold that loses thin strokes leaves a label that nobody could read.
        if bilevel.sum() > 0.7 * coverage.sum():
            coverage = bilevel
        wear.specks(rng, coverage, rng.randint(0, coverage.shape[1] // 40) * rng.chance(0.3), 1.0, body > 25)
        return wear.to_bytes(255 - 255 * coverage)
    if not written and rng.chance(0.07):  # a thermal head with dead dots
        coverage = coverage * (rng.field(1, coverage.shape[1], 1, rng.uniform(1, 2.5)) < rng.uniform(1, 1.6))
    image = on_paper(rng, coverage, coverage.shape[0] * size)
    if rng.chance(0.08):
        image = wear.sharpen(rng, image)
    return wear.compress(rng, image, 50 if body < 14 else 25) if rng.chance(0.3) else wear.to_bytes(image)


def _photograph(rng: Rng, image: np.ndarray, contrast: float, size: float, text: str) -> np.ndarray:
    # Detail may be lost only as far as the letters stay apart, and noise added only as far as they stand out of it.
    detail = min(image.shape[0] * size, 2.2 * image.shape[1] / max(len(text), 1))
    poor = rng.chance(0.5)
    if rng.chance(0.6):
        image = wear.blur(rng, image, detail / (15 if poor else 30))
    if poor:
        image = wear.shrink(rng, image, round(image.shape[0] * rng.log_uniform(9, 24) / max(detail, 9)))
    if rng.chance(0.6):
        image = wear.grain(rng, image, min(float(image.std()), 0.4 * contrast) * rng.log_uniform(0.03, 0.22))
    if rng.chance(0.15):
        image = wear.sharpen(rng, image)
    return wear.compress(rng, image, 35) if rng.chance(0.5) else wear.to_bytes(image)
