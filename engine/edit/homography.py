"""Maps between a file's page and the same page straightened by its four corners.

OpenCV is imported on first use, since the window is up before it is loaded.
"""

import math
from dataclasses import replace

import numpy as np

from ..document import Line, Quad
from ..geometry import to_quads
from .draft import Draft
from .quads import rectangle


def straight_size(corners: Quad) -> tuple[int, int]:
    a, b, c, d = corners
    across, down = math.dist(a, b) + math.dist(d, c), math.dist(a, d) + math.dist(b, c)
    return max(round(across / 2), 1), max(round(down / 2), 1)


def homography(source: Quad | np.ndarray, target: Quad | np.ndarray) -> np.ndarray:
    """The float64 (3, 3) matrix that takes one convex quad to the other."""
    import cv2

    return cv2.getPerspectiveTransform(np.asarray(source, np.float32), np.asarray(target, np.float32))


def mapped_line(line: Line, matrix: np.ndarray) -> Line:
    import cv2

    corners = np.array([line.quad, *(word.quad for word in line.words)], float)  # (1 + words, 4, 2)
    outline, *quads = to_quads(cv2.perspectiveTransform(corners, matrix))
    words = tuple(replace(word, quad=quad) for word, quad in zip(line.words, quads, strict=True))
    return replace(line, words=words, quad=outline)


def mapped(draft: Draft, matrix: np.ndarray) -> Draft:
    return replace(draft, entries=tuple(replace(e, line=mapped_line(e.line, matrix)) for e in draft.entries))


def with_corners(draft: Draft, corners: Quad | None) -> Draft:
    """With other corners, and every line still over its ink."""
    if corners == draft.corners:
        return draft
    if draft.corners:
        draft = mapped(draft, homography(rectangle(0, 0, *straight_size(draft.corners)), draft.corners))
    if corners:
        draft = mapped(draft, homography(corners, rectangle(0, 0, *straight_size(corners))))
    return replace(draft, corners=corners)
