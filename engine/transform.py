"""Maps a file's page to the upright, flat page that is read, and back.

OpenCV is imported on first use, since the window is up before it is loaded.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from .document import Block, Figure, Line, Quad, Word
from .geometry import rectangle, to_quads

Node = TypeVar("Node", Block, Figure, Line, Word)
# How far down from its place on the flat page each point lies on the curved one, in pixels, at the rows and columns of
# an even grid from edge to edge.
Bend = tuple[tuple[float, ...], ...]
LONGEST = 32_000  # pixels; OpenCV warps nothing longer
_ROUNDS = 8  # that undo a bend; each at least halves the error
_BAND, _STEP = 512, 8  # pixels


@dataclass(frozen=True)
class PageTransform:
    width: int  # of the file's page
    height: int
    corners: Quad | None = None  # of the paper in the file's pixels, clockwise from its top left
    turns: int = 0  # quarter turns clockwise, after straightening
    aspect: float | None = None  # the paper's width over its height, where the corners' sides do not tell it
    bend: Bend = ()  # taken out last

    @property
    def is_identity(self) -> bool:
        return not (self.corners or self.turns % 4 or self.bend)

    @property
    def size(self) -> tuple[int, int]:
        """The upright page's width and height."""
        across, down = straight_size(self.corners) if self.corners else (self.width, self.height)
        if self.corners and self.aspect:  # the side that perspective has shortened is stretched
            longer = max(down, across / self.aspect)
            across, down = max(round(longer * self.aspect), 1), round(longer)
        return (down, across) if self.turns % 2 else (across, down)

    def apply(self, pixels: np.ndarray) -> np.ndarray:
        """From the file's uint8 pixels to the upright page's. They are not copied if nothing changes."""
        import cv2

        if self.bend:
            return self._remapped(pixels)
        if self.corners:
            # OpenCV puts a pixel's centre at whole coordinates.
            matrix = _homography(*np.subtract(self._quads, 0.5))
            return cv2.warpPerspective(
                pixels, matrix, self.size, flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE
            )
        codes = (cv2.ROTATE_90_CLOCKWISE, cv2.ROTATE_180, cv2.ROTATE_90_COUNTERCLOCKWISE)
        return cv2.rotate(pixels, codes[self.turns % 4 - 1]) if self.turns % 4 else pixels

    def to_upright(self, node: Node) -> Node:
        return node if self.is_identity else mapped(node, self.points_to_upright)

    def to_file(self, node: Node) -> Node:
        return node if self.is_identity else mapped(node, self.points_to_file)

    def points_to_upright(self, points: np.ndarray) -> np.ndarray:
        """Float64 (..., 2), as x and y."""
        flat = bent = _projected(points, *self._quads)
        for _ in range(_ROUNDS if self.bend else 0):
            flat = bent - self._drops(flat)
        return flat

    def points_to_file(self, points: np.ndarray) -> np.ndarray:
        return _projected(points + self._drops(points) if self.bend else points, *self._quads[::-1])

    def _drops(self, points: np.ndarray) -> np.ndarray:
        """What the bend adds to points of the flat page."""
        grid = self._grid
        last = np.array(grid.shape[::-1]) - 1
        places = np.clip(points / self.size, 0, 1) * last
        cells = np.minimum(places.astype(int), last - 1)
        (x, y), (across, down) = np.moveaxis(cells, -1, 0), np.moveaxis(places - cells, -1, 0)
        above, below = ((1 - across) * grid[row, x] + across * grid[row, x + 1] for row in (y, y + 1))
        return ((1 - down) * above + down * below)[..., None] * (0, 1)

    @cached_property
    def _grid(self) -> np.ndarray:
        return np.array(self.bend)

    def _remapped(self, pixels: np.ndarray) -> np.ndarray:
        """In bands, since a whole map is thrice as large as a page. Each is mapped on a mesh that overhangs it."""
        import cv2

        width, height = self.size
        result = np.empty((height, width, *pixels.shape[2:]), np.uint8)
        for top in range(0, height, _BAND):
            rows = min(_BAND, height - top)
            xs, ys = (np.arange(-_STEP / 2, size + 2 * _STEP, _STEP) for size in (width, rows))
            mesh = self.points_to_file(np.stack(np.meshgrid(xs, ys + top), axis=-1)).astype(np.float32) - 0.5
            places = cv2.resize(mesh, None, fx=_STEP, fy=_STEP)[_STEP : _STEP + rows, _STEP : _STEP + width]
            result[top : top + rows] = cv2.remap(pixels, places, None, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)  # pyright: ignore[reportCallIssue, reportArgumentType]
        return result

    @property
    def _quads(self) -> tuple[Quad, Quad]:
        """The paper's corners in the file's pixels, and the same corners in the upright page's."""
        a, b, c, d = (rectangle(0, 0, *self.size)[(corner + self.turns) % 4] for corner in range(4))
        return self.corners or rectangle(0, 0, self.width, self.height), (a, b, c, d)


def straight_size(corners: Quad) -> tuple[int, int]:
    a, b, c, d = corners
    across, down = math.dist(a, b) + math.dist(d, c), math.dist(a, d) + math.dist(b, c)
    return max(round(across / 2), 1), max(round(down / 2), 1)


def projected(node: Node, source: Quad, target: Quad) -> Node:
    """Under the perspective that takes one convex quad to the other."""
    return mapped(node, lambda corners: _projected(corners, source, target))


def mapped(node: Node, mapping: Callable[[np.ndarray], np.ndarray]) -> Node:
    """The node and all beneath it. `mapping` takes and gives corners as float64 (quads, 4, 2)."""
    words = node.words if isinstance(node, Line) else ()
    own, *quads = to_quads(mapping(np.array([node.quad, *(word.quad for word in words)], float)))
    if isinstance(node, Block):
        return replace(node, quad=own, lines=tuple(mapped(line, mapping) for line in node.lines))
    if isinstance(node, Line):
        return replace(node, quad=own, words=tuple(replace(w, quad=q) for w, q in zip(words, quads, strict=True)))
    return replace(node, quad=own)


def _projected(points: np.ndarray, source: Quad, target: Quad) -> np.ndarray:
    import cv2

    return cv2.perspectiveTransform(points.reshape(1, -1, 2), _homography(source, target)).reshape(points.shape)


def _homography(source: Quad | np.ndarray, target: Quad | np.ndarray) -> np.ndarray:
    import cv2

    return cv2.getPerspectiveTransform(np.asarray(source, np.float32), np.asarray(target, np.float32))
