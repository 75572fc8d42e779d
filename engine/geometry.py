"""Quads as arrays and as complex numbers x + iy, in page pixels with y downwards."""

import cmath
from collections.abc import Iterable

import numpy as np

from .document import Quad


def to_quad(corners: np.ndarray) -> Quad:
    """From float (4, 2), or complex (4,)."""
    return to_quads(corners[None])[0]


def to_quads(corners: np.ndarray) -> list[Quad]:
    """From float (n, 4, 2), or complex (n, 4)."""
    pairs = as_pairs(corners) if np.iscomplexobj(corners) else corners
    # In double precision, or 0.1 would come out as 0.10000000149.
    rounded = pairs.astype(float, copy=False).round(1).reshape(-1, 8).tolist()
    return [((a, b), (c, d), (e, f), (g, h)) for a, b, c, d, e, f, g, h in rounded]


def as_pairs(points: np.ndarray) -> np.ndarray:
    """From complex (...) to float (..., 2)."""
    return np.array(points, complex, order="C")[..., None].view(float)


def spaced(start: float, end: float, count: int) -> np.ndarray:
    """Like `np.linspace`, whose checks take several times as long as so few numbers do."""
    return start + np.arange(count) * ((end - start) / (count - 1))


def corners_of(quad: Quad) -> list[complex]:
    return [complex(x, y) for x, y in quad]


def centre_of(quad: Quad) -> complex:
    return sum(corners_of(quad)) / 4


def direction_of(quad: Quad) -> complex:
    """From the start of the text to its end; as long as the text."""
    a, b, c, d = corners_of(quad)
    return (b + c - a - d) / 2


def height_of(quad: Quad) -> float:
    a, b, c, d = corners_of(quad)
    return abs(d + c - a - b) / 2


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1 + 0j


def main_direction(vectors: list[complex]) -> complex:
    """The unit vector in which most of them point. Long ones count most, and a page that is all but level is level."""
    rough = max((1, 1j, -1, -1j), key=lambda axis: sum(max((v / axis).real, 0) for v in vectors))
    angles = sorted((cmath.phase(v / rough), abs(v) ** 2) for v in vectors if (v / rough).real > 0)
    remaining = sum(weight for _, weight in angles) / 2
    for angle, weight in angles:
        if (remaining := remaining - weight) <= 0:
            # An angle counts once it moves the far end of a typical line by a few pixels.
            return rough * cmath.rect(1, angle * (abs(angle) > min(0.002 + 3 / weight**0.5, 0.012)))
    return complex(rough)


def enclose(quads: Iterable[Quad], direction: complex) -> Quad:
    """The smallest rectangle round the quads whose top edge runs in `direction`."""
    direction = unit(direction)
    points = [point / direction for quad in quads for point in corners_of(quad)]
    xs, ys = [point.real for point in points], [point.imag for point in points]
    left, top, right, bottom = min(xs), min(ys), max(xs), max(ys)
    return to_quad(np.array([left + top * 1j, right + top * 1j, right + bottom * 1j, left + bottom * 1j]) * direction)


def bounds(quad: Quad) -> tuple[float, float, float, float]:
    """Left, top, right and bottom."""
    xs, ys = zip(*quad, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def rectangle(left: float, top: float, right: float, bottom: float) -> Quad:
    return (left, top), (right, top), (right, bottom), (left, bottom)
