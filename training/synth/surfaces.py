"""What text is written on. Images are float32, 0 to 255."""

import cv2
import numpy as np

from . import wear
from .rng import Rng


class Surfaces:
    def __init__(self, pictures: list[np.ndarray]) -> None:
        self._pictures = pictures  # uint8 grey

    def texture(self, rng: Rng, height: int, width: int) -> np.ndarray:
        """A pattern of mean 0 and deviation about 1: a photograph, stains, boards, tiles or clutter."""
        match rng.weighted({"photo": 4 * bool(self._pictures), "stains": 2, "boards": 1, "tiles": 0.7, "clutter": 2}):
            case "photo":
                image = self._photograph(rng, height, width)
            case "stains":
                image = rng.field(height, width, rng.log_uniform(2, 40)) + 0.4 * rng.field(height, width, 3)
            case "boards":
                image = rng.field(height, width, *rng.sample((rng.log_uniform(1.5, 12), 150), 2))
            case "tiles":
                down, across = rng.randint(4, 24), rng.randint(4, 48)
                image = 0.3 * rng.field(height, width, down, across)
                image[rng.randrange(down) :: down] -= 1
                image[:, rng.randrange(across) :: across] -= rng.random()
            case _:
                image = _clutter(rng, height, width)
        mean, deviation = (value.item() for value in cv2.meanStdDev(image))
        return np.clip((image - mean) / (deviation + 0.05), -2.5, 2.5)

    def _photograph(self, rng: Rng, height: int, width: int) -> np.ndarray:
        picture, zoom = rng.choice(self._pictures), rng.log_uniform(0.5, 3)
        rows, columns = min(int(height * zoom) + 1, picture.shape[0]), min(int(width * zoom) + 1, picture.shape[1])
        top, left = rng.randint(0, picture.shape[0] - rows), rng.randint(0, picture.shape[1] - columns)
        return cv2.resize(picture[top : top + rows, left : left + columns], (width, height)).astype(np.float32)


def _clutter(rng: Rng, height: int, width: int) -> np.ndarray:
    image = np.full((height, width), 128, np.uint8)
    for _ in range(rng.randint(2, 6 + height * width // 6000)):
        x, y, tone = rng.randrange(width), rng.randrange(height), rng.randrange(256)
        w, h = (int(rng.log_uniform(4, 200)) for _ in range(2))
        match rng.randrange(3):
            case 0:
                cv2.rectangle(image, (x - w, y - h), (x + w, y + h), tone, rng.choice((-1, -1, 2)))
            case 1:
                cv2.ellipse(image, (x, y), (w, h), rng.randrange(180), 0, 360, tone, rng.choice((-1, 2)), cv2.LINE_AA)
            case _:
                end = x + rng.choice((-3, 3)) * w, y + h
                cv2.line(image, (x, y - h), end, tone, rng.randint(1, 3), cv2.LINE_AA)
    return image.astype(np.float32)


def on_paper(rng: Rng, coverage: np.ndarray, size: float) -> np.ndarray:
    """Dark ink on paper, from float32 coverage (0 to 1) of text that is about `size` pixels high."""
    paper = 255.0 if rng.chance(0.35) else rng.uniform(130, 250)
    contrast = paper * (rng.uniform(0.7, 1) if rng.chance(0.65) else rng.uniform(0.2, 0.7))
    if rng.chance(0.3):  # a ribbon or pen that gives ink unevenly
        coverage = coverage * np.clip(0.85 + 0.2 * rng.field_like(coverage, size * rng.log_uniform(0.08, 1)), 0.3, 1)
    image = paper - contrast * coverage
    if rng.chance(0.12):  # the other side shows through
        behind = np.roll(coverage[:, ::-1], rng.randrange(coverage.shape[0]), axis=0)
        image -= contrast * rng.uniform(0.05, 0.25) * cv2.blur(behind, (3, 3))
    if rng.chance(0.35):
        image = wear.shade(rng, image, rng.uniform(0.02, 0.16) * contrast / paper, size * rng.log_uniform(1, 10))
    if rng.chance(0.55):
        image = wear.grain(rng, image, contrast * rng.log_uniform(0.01, 0.08))
    return image
