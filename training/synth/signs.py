"""Paints lettering as signs, packages and web graphics show it."""

import cv2
import numpy as np

from . import wear
from .rng import Rng
from .surfaces import Surfaces


def paint_sign(
    rng: Rng, coverage: np.ndarray, surfaces: Surfaces, board: np.ndarray | None = None
) -> tuple[np.ndarray, float]:
    """From float32 coverage (0 to 1) to a float32 picture (0 to 255) of the same shape, and its letters' contrast.

    `board` is the coverage of the sign itself. What lies round it may have far more contrast than its letters.
    """
    height, width = coverage.shape
    contrast = rng.log_uniform(35, 230)
    ground = rng.uniform(0, 255 - contrast)
    ground, tone = rng.sample((ground, ground + contrast), 2)
    image = np.full((height, width), ground, np.float32)
    if rng.chance(0.6):
        image += contrast * rng.log_uniform(0.03, 0.27) * surfaces.texture(rng, height, width)
    image = letter(rng, image, coverage, ground, tone, height)
    if board is not None:
        around = rng.uniform(0, 255) + rng.log_uniform(3, 50) * surfaces.texture(rng, height, width)
        image += (np.clip(around, 0, 255) - image) * (1 - board)
    if rng.chance(0.07):  # a pole, wire or branch in front
        x, y = rng.randrange(width), rng.randrange(height)
        dx, dy = rng.choice(((rng.randint(-9, 9), height), (width, rng.randint(-height, height))))
        cv2.line(image, (x - dx, y - dy), (x + dx, y + dy), rng.uniform(0, 255), rng.randint(1, 2))
    if contrast > 70 and rng.chance(0.1):
        image = wear.glare(rng, image, height)
    if rng.chance(0.5):
        image = wear.shade(rng, image, rng.uniform(0.05, 0.3) * contrast / 255, height * rng.log_uniform(0.7, 4))
    return image, contrast


def letter(rng: Rng, image: np.ndarray, coverage: np.ndarray, ground: float, tone: float, size: float) -> np.ndarray:
    """Lays lettering of `tone`, about `size` pixels high, on an image whose tone is near `ground`."""
    height, width = coverage.shape
    unit, contrast = max(size / 32, 0.5), tone - ground
    fill: float | np.ndarray = tone
    if rng.chance(0.25):
        grain = unit * rng.log_uniform(2, 30)
        fill = tone + contrast * rng.uniform(0.05, 0.25) * rng.field(height, width, grain, grain * rng.choice((1, 20)))
    elif rng.chance(0.1):  # two colours, as in a logo
        paler = (np.arange(width) < rng.uniform(0.2, 0.8) * width) == rng.chance(0.5)
        fill = (tone - contrast * rng.uniform(0.3, 0.7) * paler).astype(np.float32)
    effect = rng.weighted({"none": 59, "outline": 13, "hollow": 4, "shadow": 10, "raised": 10, "glow": 4})
    if effect in ("outline", "hollow"):
        reach = 2 * max(round(unit * rng.choice((1, 1, 2))), 1) + 1
        edge = cv2.dilate(coverage, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (reach, reach)))
        if effect == "hollow":
            image += (tone - image) * edge
            fill = ground - contrast * rng.uniform(-0.2, 0.6)
        else:
            image += (ground - contrast * rng.uniform(0.2, 0.8) - image) * edge
            if rng.chance(0.4):  # the outline stands out more than the face does
                fill = fill - contrast * rng.uniform(0.4, 0.9)
    elif effect in ("shadow", "raised"):
        dx, dy = unit * rng.uniform(-3, 3), unit * rng.uniform(-1.5, 3)
        steps = (1.0,) if effect == "shadow" else (0.5, 1.0)
        moved = (cv2.warpAffine(coverage, np.array([[1, 0, dx * s], [0, 1, dy * s]]), (width, height)) for s in steps)
        shadow = np.maximum.reduce(list(moved))
        if effect == "shadow" and rng.chance(0.6):
            shadow = cv2.GaussianBlur(shadow, (0, 0), unit)
        image += (ground + contrast * rng.uniform(-0.6, 0.5) - image) * shadow
    elif effect == "glow":
        image += contrast * rng.uniform(-0.8, 0.8) * cv2.GaussianBlur(coverage, (0, 0), 2.5 * unit)
    return np.clip(image + (fill - image) * coverage, 0, 255)
