"""Finds the corners and the turn that set a page upright and level, by its paper or else by its text."""

import cmath
import math
from collections.abc import Sequence

import cv2
import numpy as np

from ..document import Line, Quad
from ..geometry import as_pairs, rectangle, to_quad, unit
from ..transform import PageTransform
from .lines import Text, margin
from .paper import Paper, true_aspect

_LEVEL = math.radians(0.25)  # the slope of a page that is level
_SURELY_SLOPING = math.radians(3)  # what a word or two, or a few lines of handwriting, must show
_FEWEST = 3  # long lines that tell a slighter slope
_ON_LEFT, _ON_RIGHT = 0.3, 0.4  # the shares of the lines that make a margin; ragged ends line up by chance
_SKEWED = 0.7  # heights by which margins must close in, or lines fan out, for the page to be in perspective
_ROOM = 1.5  # heights kept round the text


def quarter_turns(direction: complex) -> int:
    """Clockwise, that bring it closest to level."""
    return -round(cmath.phase(direction) / (math.pi / 2)) % 4


def is_level(direction: complex, within: float = _LEVEL) -> bool:
    """Or a quarter turn from it."""
    return abs(cmath.phase(direction * 1j ** quarter_turns(direction))) < within


def by_paper(corners: Quad, text: Text | None, width: int, height: int) -> PageTransform:
    top = complex(*corners[1]) + complex(*corners[2]) - complex(*corners[0]) - complex(*corners[3])
    turns = quarter_turns(text.direction / unit(top)) if text else 0
    return PageTransform(width, height, corners, turns, true_aspect(corners, width, height))


def by_text(text: Text, lines: Sequence[Line], paper: Paper | None, width: int, height: int) -> PageTransform:
    """Where the paper's edges do not all show. `paper` then only limits the crop, which keeps every line."""
    turns, direction = quarter_turns(text.direction), text.direction
    if is_level(direction, _LEVEL if len(text.long) >= _FEWEST else _SURELY_SLOPING):
        direction = (-1j) ** turns
    keystone = _keystone(Text([run / direction for run in text.long], text.height))
    if direction == (-1j) ** turns and keystone is None and paper is None:
        return PageTransform(width, height, turns=turns)
    rotation = np.array([[direction.real, direction.imag, 0], [-direction.imag, direction.real, 0], [0, 0, 1]])
    matrix = rotation if keystone is None else keystone @ rotation
    frame = np.array(rectangle(0, 0, width, height), float)
    if (np.column_stack([frame, np.ones(4)]) @ matrix[2]).min() < 0.5:  # the horizon would be in or near the picture
        matrix, keystone = rotation, None

    def box(points: np.ndarray, room: float = 0) -> np.ndarray:
        flat = cv2.perspectiveTransform(points.reshape(1, -1, 2), matrix)[0]
        return np.array([flat.min(axis=0) - room, flat.max(axis=0) + room])

    if keystone is None:  # a scan keeps its size
        half = np.array((height, width) if turns % 2 else (width, height)) / 2
        crop = box(frame.mean(axis=0)) + np.array([-half, half])
    else:
        crop = box((frame + np.roll(frame, 1, axis=0)) / 2)
    words, whole = box(np.array([word.quad for line in lines for word in line.words], float), _ROOM * text.height), crop
    if (words[0] + _ROOM * text.height < crop[0]).any() or (words[1] - _ROOM * text.height > crop[1]).any():
        whole = np.array([np.minimum(crop[0], words[0]), np.maximum(crop[1], words[1])])
    if paper:
        sheet = box(paper.outline)
        whole = np.array([np.maximum(whole[0], sheet[0]), np.minimum(whole[1], sheet[1])])
    corners = cv2.perspectiveTransform(np.array([rectangle(*whole.ravel())]), np.linalg.inv(matrix))[0]
    return PageTransform(width, height, to_quad(corners))


def _keystone(text: Text) -> np.ndarray | None:
    """For long lines that are level on the whole: the homography, with a scale of 1 at their middle, that makes them
    parallel and their margins upright. None if they are."""
    if len(text.runs) < 2 * _FEWEST:
        return None
    starts, ends = (np.array([run[at] for run in text.runs]) for at in (0, -1))
    left, right = margin(starts, text.height, _ON_LEFT), margin(-ends.conj(), text.height, _ON_RIGHT)
    first, last, ys = np.real(starts).min(), np.real(ends).max(), np.imag(starts + ends) / 2
    if (top := ys.min()) > (bottom := ys.max()) - _FEWEST * text.height:
        return None
    slopes, lengths = np.tan(np.angle(ends - starts)), abs(ends - starts)
    fan, slope = np.polyfit(ys, slopes, 1, w=lengths)
    scatter = np.sqrt(np.average((slopes - slope - fan * ys) ** 2, weights=lengths**2))
    fanning = abs(fan) * (bottom - top) > max(_SKEWED * text.height / (last - first), 4 * scatter)
    leaning = left and right and max(abs(left[1]), abs(right[1])) * (bottom - top) > _SKEWED * text.height
    if not (fanning or leaning):
        return None
    right = (-right[0], -right[1]) if right else None
    lean, middle = (left or right or (0, 0))[1], complex(first + last, top + bottom) / 2
    sides = left or (first - lean * middle.imag, lean), right or (last - lean * middle.imag, lean)

    def crossing(side: tuple[float, float], y: float) -> complex:
        rise = slope + fan * y
        x = (side[0] + side[1] * (y - rise * middle.real)) / (1 - side[1] * rise)
        return complex(x, y + rise * (x - middle.real))

    quad = as_pairs(np.array([crossing(sides[side], y) for side, y in ((0, top), (1, top), (1, bottom), (0, bottom))]))
    across = (math.dist(quad[0], quad[1]) + math.dist(quad[3], quad[2])) / 2
    target = np.array(rectangle(middle.real - across / 2, top, middle.real + across / 2, bottom), np.float32)
    matrix = cv2.getPerspectiveTransform(quad.astype(np.float32), target)
    return matrix / (matrix[2] @ (middle.real, middle.imag, 1))
