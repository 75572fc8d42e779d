"""Places on a page that is turned so that its text is level."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ..document import Page, Point, Quad
from ..geometry import direction_of, main_direction


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    def shares_columns(self, other: "Box") -> bool:
        return min(self.right, other.right) - max(self.left, other.left) > 0.2 * min(self.width, other.width)

    def shares_rows(self, other: "Box") -> bool:
        return min(self.bottom, other.bottom) - max(self.top, other.top) > 0.2 * min(self.height, other.height)

    def distance(self, other: "Box") -> float:
        across = max(self.left - other.right, other.left - self.right, 0)
        return across + max(self.top - other.bottom, other.top - self.bottom, 0)


def hull(boxes: list[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


@dataclass(frozen=True)
class Level:
    """Turns a page about its middle, and scales it."""

    direction: complex  # of its text
    middle: complex  # in its pixels
    scale: float = 1
    centre: complex = 0j  # where that comes to lie

    @classmethod
    def of(cls, page: Page, scale: float = 1) -> "Level":
        direction = main_direction([direction_of(line.quad) for line in page.lines])
        level = cls(direction, complex(page.width, page.height) / 2, scale)
        return replace(level, centre=complex(*level.size) / 2)

    @property
    def is_sideways(self) -> bool:
        return abs(self.direction.imag) > abs(self.direction.real)

    @property
    def size(self) -> tuple[float, float]:
        width, height = 2 * self.middle.real * self.scale, 2 * self.middle.imag * self.scale
        return (height, width) if self.is_sideways else (width, height)

    def point(self, point: Point) -> complex:
        return (complex(*point) - self.middle) / self.direction * self.scale + self.centre

    def box(self, quad: Quad) -> Box:
        xs, ys = zip(*((point.real, point.imag) for point in map(self.point, quad)), strict=True)
        return Box(min(xs), min(ys), max(xs), max(ys))
