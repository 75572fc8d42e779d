"""What a page shows besides its words: rules, the edges of shading, and drawings."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ..detect.detector import resize
from .words import ASCENT, Words

_EM = 10  # pixels of the maps
_MOST_PIXELS, _MOST_SCALE, _LONGEST_SIDE = 4_000_000, 1.5, 30_000
_LEVEL = 0.002  # radians
_RULE_CONTRAST, _DRAWING_CONTRAST = 9, 16  # levels of 255
_THICKNESS = 3.5  # pixels that a thin rule takes in the maps
# In em.
_SHORTEST_ACROSS, _SHORTEST_DOWN = 2.4, 1.5
_HALO = 0.2  # round a word, where its ink may reach
_THINNEST, _LEAST_AREA = 1.4, 7  # of a graphic
_MOST_GRAPHICS = 64
ACROSS, DOWN, DRAWING, TEXT = range(4)


@dataclass(frozen=True)
class Artwork:
    """Boxes are float (..., 4): left, top, right and bottom in the frame of the page's text."""

    maps: np.ndarray  # uint8 (4, h, w) of 0 and 1, by ACROSS, DOWN, DRAWING and TEXT
    image: np.ndarray  # the grey page at their size
    scale: float
    origin: np.ndarray  # the box that has the maps' top left corner as both of its corners
    graphics: np.ndarray  # the boxes of the larger connected things that are not text

    @classmethod
    def of(cls, words: Words, grey: np.ndarray | None, undrawn: int = 0, step: float = 1.0) -> "Artwork":
        """`grey` is the page without its first `undrawn` words, so that those hide no rule. Each of its pixels is
        `step` of the page's."""
        if grey is None:
            corner = np.tile(words.boxes[:, :2].min(axis=0), 2)
            return cls(np.zeros((4, 1, 1), np.uint8), np.zeros((1, 1), np.uint8), 1.0, corner, np.zeros((0, 4)))
        most = min((_MOST_PIXELS / grey.size) ** 0.5, _LONGEST_SIDE / sum(grey.shape))
        scale = min(_EM / words.em, _MOST_SCALE, most / step)
        image, corner = _levelled(resize(grey, scale * step), words.direction)
        origin, em = np.array([corner.real, corner.imag] * 2) / scale, max(words.em * scale, 3)
        halo, cores = _HALO * words.size[:, None] * (-1, -1, 1, 1), words.boxes.copy()
        level = ~words.turned  # whose letters, from their tops to the baseline, would pass for rules
        cores[level, 1], cores[level, 3] = (
            (words.baseline - ASCENT * words.size)[level],
            words.baseline[level] + 0.5 / scale,
        )
        masks = words.boxes + halo, (words.boxes + halo)[undrawn:], cores[undrawn:]
        text, drawn, core = (_filled(image, (boxes - origin) * scale) for boxes in masks)
        rising, passing = (cv2.morphologyEx(image, cv2.MORPH_GRADIENT, _ones(*shape)) for shape in ((3, 1), (1, 3)))
        across = _runs(_over(rising, _RULE_CONTRAST) & ~core, _ones(2, 3), _ones(1, _SHORTEST_ACROSS * em))
        down = _runs(_over(passing, _RULE_CONTRAST) & ~core, _ones(2, 2), _ones(_SHORTEST_DOWN * em, 1))
        rules = np.maximum(across, down)
        drawing = _over(cv2.max(rising, passing), _DRAWING_CONTRAST) & ~text & (cv2.dilate(rules, _ones(3, 3)) == 0)
        graphics = _graphics(drawing | (rules & ~drawn), em) / scale + origin
        return cls(np.stack([across, down, drawing, text]), image, scale, origin, graphics)

    @property
    def box(self) -> np.ndarray:
        """The page's."""
        return self.origin + np.array([0, 0, *self.image.shape[::-1]]) / self.scale

    def cover(self, kind: int, boxes: np.ndarray) -> np.ndarray:
        """The fraction of each box that the map marks."""
        total, width, height = self._sums(kind, boxes)
        return total / (width * height)

    def rules(self, kind: int, boxes: np.ndarray) -> np.ndarray:
        """About how many rules cross each box."""
        total, width, height = self._sums(kind, boxes)
        return total / (_THICKNESS * (width if kind == ACROSS else height))

    def long_rules(self, kind: int, box: np.ndarray, least: float) -> np.ndarray:
        """The x or the y of the rules within the box that cross at least that fraction of it."""
        left, top, right, bottom = self._pixels(box)
        if not (marks := self.maps[kind, top:bottom, left:right]).size:
            return np.zeros(0)
        ruled = np.diff(marks.mean(axis=int(kind == ACROSS)) > least, prepend=False, append=False)
        middles = np.flatnonzero(ruled).reshape(-1, 2).mean(axis=1) + (top if kind == ACROSS else left)
        return middles / self.scale + self.origin[int(kind == ACROSS)]

    def clearance(self, points: np.ndarray) -> np.ndarray:
        """From points (n, 2) to the nearest rule leftwards, upwards, rightwards and downwards, or inf: (n, 4)."""
        x, y = self._pixels(np.tile(points, 2))[:, :2].T
        found = []
        for kind, along, other in ((DOWN, x, y), (ACROSS, y, x)):
            marks = self.maps[kind] if kind == DOWN else self.maps[kind].T
            length = marks.shape[1]
            start = np.minimum(other, len(marks) - 1) * length
            places = np.concatenate([[-1], np.flatnonzero(marks), [marks.size]])
            at = np.searchsorted(places, here := start + np.minimum(along, length - 1))
            before, after = places[at - 1], places[at]
            found.append(np.where(before >= start, here - before, np.inf))
            found.append(np.where(after < start + length, after - here, np.inf))
        return np.stack(found, axis=1)[:, [0, 2, 1, 3]] / self.scale

    def tones(self, box: np.ndarray) -> tuple[float, float]:
        """The mean and the deviation of the page there, from 0 to 1."""
        left, top, right, bottom = self._pixels(box)
        mean, deviation = cv2.meanStdDev(self.image[max(top - 1, 0) : bottom + 1, max(left - 1, 0) : right + 1])
        return mean[0, 0] / 255, deviation[0, 0] / 255

    @cached_property
    def _integrals(self) -> list[np.ndarray]:
        return [cv2.integral(marks) for marks in self.maps]

    def _pixels(self, boxes: np.ndarray) -> np.ndarray:
        return np.clip((boxes - self.origin) * self.scale + 0.5, 0, self.image.shape[::-1] * 2).astype(int)

    def _sums(self, kind: int, boxes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        left, top, right, bottom = np.moveaxis(self._pixels(boxes), -1, 0)
        right, bottom, sums = np.maximum(right, left), np.maximum(bottom, top), self._integrals[kind]
        total = sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]
        return total, np.maximum(right - left, 1), np.maximum(bottom - top, 1)


def _levelled(image: np.ndarray, direction: complex) -> tuple[np.ndarray, complex]:
    """The image turned into the text's frame, and the place there of its top left corner."""
    if abs(direction - 1) < _LEVEL:
        return image, 0j
    height, width = image.shape
    corners = np.array([0, width, 1j * height, width + 1j * height]) / direction
    origin = complex(corners.real.min(), corners.imag.min())
    matrix = np.array([[direction.real, direction.imag, -origin.real], [-direction.imag, direction.real, -origin.imag]])
    size = max(round(np.ptp(corners.real)), 1), max(round(np.ptp(corners.imag)), 1)
    return cv2.warpAffine(image, matrix, size, borderMode=cv2.BORDER_REPLICATE), origin


def _ones(rows: float, columns: float) -> np.ndarray:
    return np.ones((round(rows), round(columns)), np.uint8)


def _over(image: np.ndarray, level: int) -> np.ndarray:
    return (image > level).view(np.uint8)


def _filled(like: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    marks = np.zeros_like(like)
    for left, top, right, bottom in np.maximum(boxes + (0, 0, 1, 1), 0).astype(int).tolist():  # noqa: RUF005
        marks[top:bottom, left:right] = 1
    return marks


def _runs(edges: np.ndarray, slack: np.ndarray, shortest: np.ndarray) -> np.ndarray:
    """The `slack` lets a rule be dotted, or a little askew."""
    return cv2.morphologyEx(cv2.dilate(edges, slack), cv2.MORPH_OPEN, shortest)


def _graphics(marks: np.ndarray, em: float) -> np.ndarray:
    joined = cv2.dilate(marks, _ones(5, 5))[::2, ::2]
    left, top, width, height = 2 * cv2.connectedComponentsWithStats(joined)[2][1:, :4].T
    areas = width * height * (np.minimum(width, height) > _THINNEST * em)
    largest = np.argsort(-areas, kind="stable")[: min((areas > _LEAST_AREA * em**2).sum(), _MOST_GRAPHICS)]
    return np.stack([left + 2, top + 2, left + width - 2, top + height - 2], axis=1)[largest].astype(float)
