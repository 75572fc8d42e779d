"""Tests quads, in whichever pixels they are given."""

from ..document import Point, Quad


def is_convex(quad: Quad) -> bool:
    """And clockwise, so neither folded nor mirrored."""
    return all(_side(quad[i - 2], quad[i - 1], quad[i]) > 0 for i in range(4))


def contains(quad: Quad, point: complex) -> bool:
    return all(_side(quad[i - 1], quad[i], (point.real, point.imag)) >= 0 for i in range(4))


def _side(a: Point, b: Point, point: Point) -> float:
    return (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])
