"""Finds ruled tables in the page's pixels. Their rules show empty rows and columns, and cells of several lines."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..detect.detector import resize

_TEXT = 12  # the height to which text is scaled for the search
_MOST_PIXELS, _MOST_SCALE = 6_000_000, 1.5
_LONGEST_SIDE = 30_000  # that OpenCV can turn
_LEVEL = 0.002  # radians
_LEAST_CONTRAST = 18  # of a rule, in levels of 255
_RULED = 0.62  # the fraction of a table that a rule crosses


@dataclass(frozen=True)
class Grid:
    """In the frame of the page's text. Both lists include the outer edges."""

    xs: list[float]
    ys: list[float]


def find_grids(grey: np.ndarray, direction: complex, text_height: float) -> list[Grid]:
    scale = min(_TEXT / text_height, _MOST_SCALE, (_MOST_PIXELS / grey.size) ** 0.5)
    image, origin = _levelled(resize(grey, scale), direction)
    ink = cv2.threshold(cv2.morphologyEx(image, cv2.MORPH_BLACKHAT, np.ones((5, 5), np.uint8)), _LEAST_CONTRAST, 1, 0)[
        1
    ]
    size = max(round(text_height * scale), 4)
    across = _strokes(cv2.dilate(ink, np.ones((2, 1), np.uint8)), (1, 3 * size))
    down = _strokes(cv2.dilate(ink, np.ones((1, 2), np.uint8)), (2 * size, 1))
    count, labels, boxes, _ = cv2.connectedComponentsWithStats(
        cv2.dilate(cv2.max(across, down), np.ones((3, 3), np.uint8))
    )
    grids = []
    for label in range(1, count):
        left, top, width, height, _ = boxes[label]
        if width > 4 * size and height > 2 * size:
            area = np.s_[top : top + height, left : left + width]
            own = labels[area] == label
            xs, ys = _rules((down[area] & own).T, size), _rules(across[area] & own, size)
            if len(xs) > 2 and len(ys) > 2:
                xs, ys = (xs + left + origin.real) / scale, (ys + top + origin.imag) / scale
                grids.append(Grid(xs.tolist(), ys.tolist()))
    return grids


def _levelled(image: np.ndarray, direction: complex) -> tuple[np.ndarray, complex]:
    """The image turned into the text's frame, and the place there of its top left corner."""
    if abs(direction - 1) < _LEVEL or max(image.shape) > _LONGEST_SIDE:
        return image, 0j
    height, width = image.shape
    corners = np.array([0, width, 1j * height, width + 1j * height]) / direction
    origin = complex(corners.real.min(), corners.imag.min())
    matrix = np.array([[direction.real, direction.imag, -origin.real], [-direction.imag, direction.real, -origin.imag]])
    size = round(np.ptp(corners.real)), round(np.ptp(corners.imag))
    return cv2.warpAffine(image, matrix, size, borderMode=cv2.BORDER_REPLICATE), origin


def _strokes(ink: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """Runs of ink at least as long as `shape`."""
    return cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones(shape, np.uint8))


def _rules(mask: np.ndarray, size: int) -> np.ndarray:
    """The rows of the mask where a rule runs most of the way across, and its two ends where they lack one."""
    spread = cv2.dilate(np.ascontiguousarray(mask), np.ones((3, 1), np.uint8))
    rows = np.flatnonzero(spread.mean(axis=1) > _RULED)
    rules = [float(run.mean()) for run in np.split(rows, np.flatnonzero(np.diff(rows) > size / 2) + 1) if len(run)]
    if rules and rules[0] > size:
        rules.insert(0, 0.0)
    if rules and rules[-1] < len(mask) - size:
        rules.append(float(len(mask)))
    return np.array(rules)
