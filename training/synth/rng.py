"""One seeded source of every random choice that the generator makes."""

import math
import random
from collections.abc import Mapping
from functools import cache
from typing import TypeVar

import cv2
import numpy as np

T = TypeVar("T")
_BANK = 1 << 21


@cache
def _noise_bank() -> np.ndarray:
    return np.random.default_rng(0).standard_normal(2 * _BANK, np.float32)


class Rng(random.Random):
    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def log_uniform(self, low: float, high: float) -> float:
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def weighted(self, weights: Mapping[T, float]) -> T:
        return self.choices(list(weights), list(weights.values()))[0]

    def noise(self, height: int, width: int) -> np.ndarray:
        """Unit Gaussian noise, float32 (height, width). Slicing a bank is ten times faster than drawing afresh."""
        start, size = self.randrange(_BANK), height * width
        if size > _BANK:
            return np.random.default_rng(start).standard_normal((height, width), np.float32)
        return _noise_bank()[start : start + size].reshape(height, width).copy()

    def field_like(self, image: np.ndarray, grain: float) -> np.ndarray:
        return self.field(image.shape[0], image.shape[1], grain)

    def field(self, height: int, width: int, grain: float, grain_x: float | None = None) -> np.ndarray:
        """Smooth noise of roughly unit size, float32 (height, width), that changes over `grain` pixels."""
        coarse = self.noise(int(height / grain) + 2, int(width / (grain_x or grain)) + 2)
        return cv2.resize(coarse, (width, height), interpolation=cv2.INTER_CUBIC)
