"""A track is a line's path over the page."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..document import Quad
from ..geometry import corners_of, direction_of, spaced, unit
from .maps import END

SHORT = 1.1  # heights; a core shorter than this does not show which way its text runs
_ASKEW = 0.5  # the sine of the angle beyond which such a track is laid afresh along the page's text
_TURNED_LENGTH, _LEAST_LENGTH = 0.8, 0.6  # what it then keeps of its length, and at least, in heights
_ALIGNED = 0.2  # heights by which a track may stray from the page's axis and still be taken to follow it


@dataclass(frozen=True, eq=False)
class Track:
    points: np.ndarray  # complex (n,): x + iy along the middle of the line, evenly spaced, in reading direction
    height: float
    probability: float = 1.0  # the detector's, on average over the line's core

    @classmethod
    def across(cls, width: float, height: float) -> "Track":
        """The track that fills an image."""
        return cls(np.array([0, width]) + 0.5j * height, height)

    @classmethod
    def along(cls, quad: Quad) -> "Track":
        a, b, c, d = corners_of(quad)
        start, direction = (a + d) / 2, unit(direction_of(quad))
        height = abs(((d + c - a - b) / 2 / direction).imag)
        return cls(np.array([start, start + direction * max(abs(direction_of(quad)), 1)]), max(height, 1))

    @cached_property
    def length(self) -> float:
        return float(np.abs(self.points[1:] - self.points[:-1]).sum())

    @property
    def direction(self) -> complex:
        return unit(complex(self.points[-1] - self.points[0]))

    @property
    def centre(self) -> complex:
        return complex(self.at(np.array(0.5)))

    @property
    def short(self) -> bool:
        return self.length < (SHORT + 2 * END) * self.height

    def at(self, fractions: np.ndarray, down: float | np.ndarray = 0.0) -> np.ndarray:
        """Points at `fractions` of the length, which may overshoot, and `down` heights below the middle."""
        steps = self.points[1:] - self.points[:-1]
        if len(steps) == 1:  # as most are, and several times faster
            return self.points[0] + fractions * steps[0] + down * (self.height * 1j * unit(steps[0]))
        place = fractions * len(steps)
        index = np.clip(place.astype(int), 0, len(steps) - 1)
        tangent = np.interp(place, np.arange(len(steps)) + 0.5, steps)
        normal = 1j * tangent / np.maximum(np.abs(tangent), 1e-9)
        return self.points[index] + (place - index) * steps[index] + down * self.height * normal

    def corners(self, spans: ArrayLike = (0.0, 1.0)) -> np.ndarray:
        """From fractions of the length (..., 2) to complex (..., 4), clockwise from the top left of each such part."""
        return self.at(np.asarray(spans)[..., [0, 1, 1, 0]], np.array([-0.5, -0.5, 0.5, 0.5]))

    def reversed(self) -> "Track":
        return replace(self, points=self.points[::-1])

    def facing(self, direction: complex) -> "Track":
        """The same line read as nearly in `direction` as it can be."""
        if self.short and abs((self.direction / direction).imag) > _ASKEW:
            length = max(self.length * _TURNED_LENGTH, _LEAST_LENGTH * self.height)
            return replace(self, points=self.centre + np.array([-0.5, 0.5]) * length * direction)
        return self if (self.direction / direction).real >= 0 else self.reversed()

    def aligned(self, axis: complex) -> "Track":
        """Straight and parallel to `axis` if it is all but so. Ascenders and descenders tilt and bend a core."""
        if np.ptp(np.imag(self.points / axis)) > _ALIGNED * self.height:
            return self
        half = axis * self.length / (2 if (self.direction / axis).real > 0 else -2)
        return replace(self, points=self.points.mean() + np.array([-half, half]))

    def middle(self, heights: float) -> "Track":
        """Its middle part, if it is longer than that."""
        spare = (1 - heights * self.height / max(self.length, 1e-6)) / 2
        return replace(self, points=self.at(spaced(spare, 1 - spare, len(self.points)))) if spare > 0 else self

    def padded(self, ends: float, sides: float) -> "Track":
        """With margins, in heights, at each end and above and below."""
        extra = ends * self.height / max(self.length, 1e-6)
        points = self.at(spaced(-extra, 1 + extra, len(self.points)))
        return Track(points, self.height * (1 + 2 * sides), self.probability)

    def scaled(self, x: float, y: float) -> "Track":
        return replace(
            self, points=np.real(self.points) * x + 1j * np.imag(self.points) * y, height=self.height * (x + y) / 2
        )
