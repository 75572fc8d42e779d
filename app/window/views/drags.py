"""What dragging does to a line's outline. Points are complex numbers x + iy, in page pixels."""

import numpy as np

from ....engine.document import Quad
from ....engine.geometry import corners_of, direction_of, height_of, to_quad, unit

TILT, BODY = 4, 5  # grips, after the four corners
_SMALLEST = 4  # pixels


def loosened(quad: Quad, most: float = 12) -> Quad:
    """As it is drawn: clear of the letters."""
    margin = min(0.14 * height_of(quad), most) * unit(direction_of(quad))
    return to_quad(np.array(corners_of(quad)) + margin * np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j]))


def grips(quad: Quad, reach: float) -> list[complex]:
    """The corners, and the knob for tilting, which lies `reach` beyond the line's end."""
    corners = corners_of(quad)
    return [*corners, (corners[1] + corners[2]) / 2 + reach * unit(direction_of(quad))]


def dragged(quad: Quad, grip: int, start: complex, now: complex) -> Quad:
    """A corner resizes it within its own slant, and the knob tilts it about its start."""
    corners = np.array(corners_of(quad))
    if grip == BODY:
        return to_quad(corners + now - start)
    if grip == TILT:
        pivot = (corners[0] + corners[3]) / 2
        return to_quad(pivot + (corners - pivot) * unit(now - pivot) / unit(start - pivot))
    direction = unit(direction_of(quad))
    fixed, held = corners[grip - 2] / direction, (corners[grip] + now - start) / direction
    across, down = (1 if grip in (1, 2) else -1), (1 if grip in (2, 3) else -1)
    width, height = max(across * (held - fixed).real, _SMALLEST), max(down * (held - fixed).imag, _SMALLEST)
    origin = fixed - complex(width * (across < 0), height * (down < 0))
    return to_quad((origin + np.array([0, width, complex(width, height), 1j * height])) * direction)


def box_between(start: complex, now: complex, turns: int) -> Quad:
    """From its top left as the user sees it, on a page that is shown turned."""
    a, b = start * 1j**turns, now * 1j**turns
    (left, right), (top, bottom) = sorted((a.real, b.real)), sorted((a.imag, b.imag))
    corners = [complex(left, top), complex(right, top), complex(right, bottom), complex(left, bottom)]
    return to_quad(np.array(corners) / 1j**turns)
