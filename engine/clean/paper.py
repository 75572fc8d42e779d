"""Finds the sheet of paper in a photo."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ..document import Figure, Line, Quad
from ..geometry import as_pairs, centre_of, corners_of, to_quad
from .ground import shrunk, smooth_regions, steepness, without_print

_SIDE, _STROKE = 640, 9  # pixels of the copy that is searched, and of its thickest print
_STRAY = 0.03  # of the text; less than this, apart from the rest, is on a keyboard or the facing page
_LEAST_AREA = 0.05  # of the photo
_EDGED = 0.6  # the fraction of a side along which an edge must show
_NEAR = 0.05  # of the paper's size: how far a curled edge may lie from its straight side
_LENS = 0.8  # a phone's focal length, in the photo's longer sides
_PAPER, _GROUND = 1, 2


@dataclass(frozen=True)
class Paper:
    outline: np.ndarray  # float (n, 2), in the file's pixels
    corners: Quad | None  # clockwise from the top left of the photo, if all four sides show
    sides: int  # that show


def find_paper(pixels: np.ndarray, lines: Sequence[Line] = (), figures: Sequence[Figure] = ()) -> Paper | None:
    """The sheet that the lines are on, or without any the one in the middle. None if it fills the picture."""
    ground = without_print(shrunk(pixels, _SIDE), _STROKE)
    scale = np.divide(pixels.shape[1::-1], ground.shape[1::-1])
    steep = steepness(ground)
    markers = _markers(smooth_regions(steep), lines, figures, scale)
    if not (markers == _GROUND).any() or not (markers == _PAPER).any():
        return None
    # The watershed takes the outermost pixels for a boundary, so it is given some more.
    padded = (cv2.copyMakeBorder(plane, 1, 1, 1, 1, cv2.BORDER_REPLICATE) for plane in (ground, markers))
    region = (cv2.watershed(*padded)[1:-1, 1:-1] == _PAPER).astype(np.uint8)
    hull = cv2.convexHull(cv2.findNonZero(region))
    if len(hull) < 4 or cv2.contourArea(hull) < _LEAST_AREA * steep.size:
        return None
    inside = cv2.fillConvexPoly(np.zeros_like(region), hull, (1,))
    corners = cv2.approxPolyN(hull.astype(np.float32), 4).reshape(-1, 2).astype(float)
    offsets = corners - corners.mean(axis=0)
    corners = corners[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]
    corners = np.roll(corners, -int(corners.sum(axis=1).argmin()), axis=0)
    if not (sides := _edged_sides(corners, inside, steep)):
        return None
    outline = _outline(region, inside, [np.divide(word.quad, scale) for line in lines for word in line.words])
    return Paper((outline + 0.5) * scale, to_quad((corners + 0.5) * scale) if sides == 4 else None, sides)


def true_aspect(corners: Quad, width: int, height: int) -> float:
    """Width over height of the rectangle that a camera shows so, after Zhang and He (2007) with a usual lens."""
    rays = np.column_stack([np.subtract(corners, (width / 2, height / 2)) / (_LENS * max(width, height)), np.ones(4)])
    # The depths at which the four make a parallelogram.
    b, c, d = np.linalg.solve(np.column_stack([rays[1], -rays[2], rays[3]]), rays[0])
    return float(np.linalg.norm(b * rays[1] - rays[0]) / np.linalg.norm(d * rays[3] - rays[0])) if c > 0 else 1.0


def _markers(regions: np.ndarray, lines: Sequence[Line], figures: Sequence[Figure], scale: np.ndarray) -> np.ndarray:
    """int32: what is surely paper, and the part of the photo's border that is not."""
    height, width = regions.shape
    words = [word for line in lines for word in line.words]
    centres = (
        as_pairs(np.array([centre_of(word.quad) for word in words])) / scale if words else [[width / 2, height / 2]]
    )
    xs, ys = np.clip(centres, 0, (width - 1, height - 1)).astype(int).T
    weights = np.array([len(word.text) * word.confidence + 1e-3 for word in words] or [1.0])
    text = np.bincount(regions[ys, xs], weights, regions.max() + 1)
    holding = text >= _STRAY * weights.sum()
    holding[0] = False
    markers = np.where(holding[regions], _PAPER, 0).astype(np.int32)
    if holding.any():  # a picture among the text is on the paper, even where it runs to the edge
        for figure in figures:
            inner = 0.8 * np.array(corners_of(figure.quad)) + 0.2 * centre_of(figure.quad)
            cv2.fillConvexPoly(markers, np.int32(as_pairs(inner) / scale), (_PAPER,))  # pyright: ignore[reportCallIssue, reportArgumentType]
    border = np.pad(np.zeros((height - 2, width - 2), bool), 1, constant_values=True)
    markers[border & (markers == 0)] = _GROUND
    return markers


def _outline(region: np.ndarray, inside: np.ndarray, words: list[np.ndarray]) -> np.ndarray:
    """It follows the hollows of a curled edge, but none so deep as a picture's, and none with a word in it."""
    depth = cv2.distanceTransform(np.pad(inside, 1), cv2.DIST_L2, 3)[1:-1, 1:-1]
    kept = np.zeros_like(region)
    for quad in words:
        cv2.fillConvexPoly(kept, quad.astype(np.int32), (1,))
    kept = cv2.dilate(kept, np.ones((_STROKE, _STROKE), np.uint8)) * inside
    hollows = cv2.connectedComponents(inside * (1 - cv2.dilate(region, np.ones((3, 3), np.uint8))))[1]
    deep = np.isin(hollows, hollows[(depth > 2 * _NEAR * math.sqrt(inside.sum())) & (hollows > 0)])
    whole = cv2.morphologyEx((region + kept + deep).clip(max=1), cv2.MORPH_CLOSE, np.ones((_STROKE, _STROKE), np.uint8))
    outlines = cv2.findContours(whole * inside, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    return (outlines[0] if len(outlines) == 1 else cv2.convexHull(np.concatenate(outlines))).reshape(-1, 2)


def _edged_sides(corners: np.ndarray, inside: np.ndarray, steep: np.ndarray) -> int:
    """How many sides lie along an edge in the photo, and not along its border or across even ground."""
    rim = inside - cv2.erode(inside, np.ones((3, 3), np.uint8))  # which leaves out the photo's border
    ys, xs = np.nonzero(rim * (cv2.dilate(steep, np.ones((9, 9), np.uint8)) > 1))
    points, near = xs + 1j * ys, _NEAR * math.sqrt(inside.sum())
    ends, count = corners[:, 0] + 1j * corners[:, 1], 0
    for start, end in zip(ends, np.roll(ends, -1), strict=True):
        length = max(abs(end - start), 1)
        places = (points - start) * np.conj(end - start) / length
        along = places.real[(abs(places.imag) < near) & (places.real >= 0) & (places.real < length)]
        count += len(np.unique(along // 3)) > _EDGED * length / 3
    return int(count)
