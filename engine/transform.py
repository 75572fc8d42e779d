"""Maps a file's page to the upright, flat page that is read, and back.

OpenCV is imported on first use, since the window is up before it is loaded.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from .document import Block, Figure, Line, Quad, Word
from .geometry import rectangle, to_quads

Node = TypeVar("Node", Block, Figure, Line, Word)


@dataclass(frozen=True)
class PageTransform:
    width: int  # of the file's page
    height: int
    corners: Quad | None = None  # of the paper in the file's pixels, clockwise from its top left
    turns: int = 0  # quarter turns clockwise, after straightening

    @property
    def size(self) -> tuple[int, int]:
        """The upright page's width and height."""
        across, down = straight_size(self.corners) if self.corners else (self.width, self.height)
        return (down, across) if self.turns % 2 else (across, down)

    def apply(self, pixels: np.ndarray) -> np.ndarray:
        """From the file's uint8 pixels to the upright page's. They are not copied if nothing changes."""
        import cv2

        if self.corners:
            size = straight_size(self.corners)
            # OpenCV puts a pixel's centre at whole coordinates.
            matrix = _homography(np.subtract(self.corners, 0.5), np.subtract(rectangle(0, 0, *size), 0.5))
            pixels = cv2.warpPerspective(pixels, matrix, size, flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
        codes = (cv2.ROTATE_90_CLOCKWISE, cv2.ROTATE_180, cv2.ROTATE_90_COUNTERCLOCKWISE)
        return cv2.rotate(pixels, codes[self.turns % 4 - 1]) if self.turns % 4 else pixels

    def to_upright(self, node: Node) -> Node:
        return projected(node, *self._quads) if self.corners or self.turns % 4 else node

    def to_file(self, node: Node) -> Node:
        return projected(node, *self._quads[::-1]) if self.corners or self.turns % 4 else node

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
    import cv2

    matrix = _homography(source, target)
    return mapped(node, lambda corners: cv2.perspectiveTransform(corners, matrix))


def mapped(node: Node, mapping: Callable[[np.ndarray], np.ndarray]) -> Node:
    """The node and all beneath it. `mapping` takes and gives corners as float64 (quads, 4, 2)."""
    words = node.words if isinstance(node, Line) else ()
    own, *quads = to_quads(mapping(np.array([node.quad, *(word.quad for word in words)], float)))
    if isinstance(node, Block):
        return replace(node, quad=own, lines=tuple(mapped(line, mapping) for line in node.lines))
    if isinstance(node, Line):
        return replace(node, quad=own, words=tuple(replace(w, quad=q) for w, q in zip(words, quads, strict=True)))
    return replace(node, quad=own)


def _homography(source: Quad | np.ndarray, target: Quad | np.ndarray) -> np.ndarray:
    import cv2

    return cv2.getPerspectiveTransform(np.asarray(source, np.float32), np.asarray(target, np.float32))
