"""Varies a real line, so that a few thousand of them are not learnt by heart."""

from dataclasses import replace

import cv2
import numpy as np

from ..synth import wear
from ..synth.rng import Rng
from ..synth.warp import Pose, plan_warp

_KERNEL = np.ones((2, 2), np.uint8)


def augment(rng: Rng, image: np.ndarray, style: str) -> np.ndarray:
    """uint8 grey (h, w) in and out. `style` is print, hand, scene or any."""
    bold = style == "any" and rng.chance(0.8)  # a user's lines are few
    style = rng.choice(("print", "hand")) if style == "any" else style
    if image.shape[0] > 64:
        image = wear.shrink(rng, image, 64)
    height, width = image.shape
    if style == "hand" and rng.chance(0.5):  # a broader or a finer pen
        changed = cv2.erode(image, _KERNEL) if rng.chance(0.55) else cv2.dilate(image, _KERNEL)
        fraction = rng.uniform(0.3, 0.8)
        image = cv2.addWeighted(changed, fraction, image, 1 - fraction, 0)
    top, bottom = _ink_rows(image) if style != "scene" and rng.chance(0.55) else (0, height)
    pose = _bolder(rng, _pose(rng, "hand", width / height)) if bold else _pose(rng, style, width / height)
    warp = plan_warp(rng, (0, top, width, bottom), pose, int(np.clip(height, 24, 44)))
    if style == "scene":
        picture = warp.apply(image, cv2.BORDER_REPLICATE)
    else:
        paper = float(np.median(image[::2, ::4]))
        picture = warp.apply(image - np.float32(paper)) + paper
    return _degrade(rng, picture.astype(np.float32), style)


def _ink_rows(image: np.ndarray) -> tuple[int, int]:
    """The rows that a detector would keep of a loosely cut line."""
    edges = cv2.absdiff(image[:, 1:], image[:, :-1]).astype(np.float32) ** 2
    profile = np.convolve(edges.mean(axis=1), np.ones(3), "same")
    rows = np.flatnonzero(profile >= 0.05 * profile.max())
    spare = len(profile) // 4
    return min(max(int(rows[0]) - 1, 0), spare), max(min(int(rows[-1]) + 2, len(profile)), len(profile) - spare)


def _pose(rng: Rng, style: str, aspect: float) -> Pose:
    sides = rng.triangular(-0.02, 0.3, 0), rng.triangular(-0.02, 0.3, 0)
    margins = sides[0], rng.triangular(-0.07, 0.17, 0), sides[1], rng.triangular(-0.07, 0.17, 0)
    tilt = min(1.0, 3 / aspect)
    if style == "hand":
        return Pose(
            margins,
            stretch=rng.log_uniform(0.85, 1.5),
            slant=rng.triangular(-0.55, 0.3, 0),  # old hands lean right, today's much less
            turn=rng.gauss(0, 0.03 * tilt),
            tremor=rng.uniform(0, 0.022),
            drift=rng.uniform(0, 0.04),
        )
    if style == "print":
        return Pose(margins, rng.log_uniform(0.8, 1.25), rng.gauss(0, 0.03), turn=rng.gauss(0, 0.015 * tilt))
    wild = rng.chance(0.35)
    return Pose(
        margins,
        stretch=rng.log_uniform(0.7, 1.35),
        slant=rng.gauss(0, 0.12),
        arc=rng.uniform(-1.2, 1.6) * tilt * rng.chance(0.12),
        turn=tilt * rng.gauss(0, 0.12 if wild else 0.02),
        rise=tilt * rng.gauss(0, 0.12) * wild,
        depth=rng.gauss(0, 0.1) * wild,
        tremor=rng.uniform(0, 0.02),
    )


def _bolder(rng: Rng, pose: Pose) -> Pose:
    shaken = replace(pose, tremor=rng.uniform(0, 0.05), drift=rng.uniform(0, 0.07))
    return replace(shaken, stretch=rng.log_uniform(0.9, 1.7), slant=rng.gauss(0, 0.2))


def _degrade(rng: Rng, image: np.ndarray, style: str) -> np.ndarray:
    low, high = cv2.minMaxLoc(image)[:2]
    image = np.maximum((image - low) / max(high - low, 1), 0)
    if rng.chance(0.5):
        image = cv2.pow(image, rng.log_uniform(0.6, 1.9))
    if style != "scene" and rng.chance(0.3):  # a scanner that whitens the paper
        image = np.minimum(image / max(float(np.median(image[::2, ::4])) * rng.uniform(0.82, 1), 0.1), 1)
    image = 20 + 215 * image
    if style != "scene" and rng.chance(0.12):  # ruled paper
        y = int(image.shape[0] * rng.uniform(0.62, 0.9))
        image[y] *= rng.uniform(0.3, 0.85)
    if rng.chance(0.2):
        image = wear.blur(rng, image, 1.2 if style == "scene" else 0.7)
    if rng.chance(0.25):
        image = wear.shrink(rng, image, rng.randint(*{"scene": (14, 28), "print": (18, 32), "hand": (26, 36)}[style]))
    if rng.chance(0.3):
        image = wear.shade(rng, image, rng.uniform(0.02, 0.25 if style == "scene" else 0.08), rng.uniform(20, 150))
    if rng.chance(0.4):
        image = wear.grain(rng, image, float(image.std()) * rng.uniform(0.03, 0.25))
    return wear.compress(rng, image, 35) if rng.chance(0.2) else wear.to_bytes(image)
