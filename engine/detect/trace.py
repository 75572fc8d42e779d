"""Traces lines in the detector's maps."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from ..geometry import spaced, unit
from .maps import END, STRIDE, UNIT
from .tracks import SHORT, Track

_THRESHOLDS = (0.4, 0.6, 0.75, 0.88)
_LEAST_PROBABILITY = 0.55
_THICK = 0.36  # heights from the middle; a single core reaches 0.21
_TOUCH = 0.35  # heights between two ends; less than a space
_LIKE_HEIGHT, _LIKE_DIRECTION, _SAME_ROW = 0.7, 0.94, 0.3  # of two that touch: a ratio, a cosine, and heights
_LEAST_AREA = 3  # pixels of the maps
_LOG_HEIGHTS = (-2, 3)
_BENDABLE = 2.5  # heights; a shorter core shows neither a curve nor a small angle
_SMALL_ANGLE, _UPRIGHT = 0.12, 0.6  # a sine, and a cosine
_LEAST_UPRIGHT = 0.7  # heights, for a short core to stand on end
_STRAIGHT = 0.12  # heights by which the middle of a straight line may wander
_FEWEST_POINTS, _MOST_POINTS = 4, 200
_LEAST_REACH, _MOST_REACH, _BENDS = (
    0.7,
    2.5,
    8,
)  # a curve is smoothed over so many heights, or over a part of its length
_OUTERMOST = 97  # per cent of a core's pixels


class _Core(NamedTuple):
    """The pixels of a line's core, with one entry for each in the arrays."""

    points: np.ndarray  # complex, in the detector's input pixels
    weights: np.ndarray  # the detector's probabilities
    heights: np.ndarray


def trace(maps: np.ndarray) -> list[Track]:
    """From float32 (2, h, w), core probabilities and log heights, to tracks in the detector's input pixels."""
    found = list(_separate(maps, maps[0] > _THRESHOLDS[0], 0j, 0))
    tracks = []
    for members in _chains([track for _, track in found]):
        cores = [found[index][0] for index in members]
        joined = _fit(_Core(*map(np.concatenate, zip(*cores, strict=True)))) if len(members) > 1 else None
        tracks.append(joined[0] if joined else found[members[0]][1])
    return [track for track in tracks if track.probability >= _LEAST_PROBABILITY]


def _separate(maps: np.ndarray, mask: np.ndarray, origin: complex, level: int) -> Iterator[tuple[_Core, Track]]:
    """Each patch of the mask with its track. One too thick for a single line is parted at a higher threshold."""
    count, labels, boxes, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8), connectivity=4)
    for label, (left, top, width, height, area) in enumerate(boxes[1:count].tolist(), 1):
        if area < _LEAST_AREA:
            continue
        own, part = (
            labels[top : top + height, left : left + width] == label,
            maps[:, top : top + height, left : left + width],
        )
        rows, columns = np.nonzero(own)
        weights, log_heights = part[:, rows, columns]
        corner = origin + complex(left, top)
        core = _Core(
            (columns + 1j * rows + (corner + 0.5 + 0.5j)) * STRIDE,
            weights,
            UNIT * np.exp(log_heights.clip(*_LOG_HEIGHTS)),
        )
        track, spread = _fit(core)
        if spread > _THICK and level + 1 < len(_THRESHOLDS):
            parts = list(_separate(part, own & (part[0] > _THRESHOLDS[level + 1]), corner, level + 1))
            if len(parts) > 1:
                yield from parts
                continue
        yield core, track


def _chains(tracks: list[Track]) -> list[list[int]]:
    """Groups the tracks that touch end to end, as where a faded letter has broken a line's core."""
    groups = {index: [index] for index in range(len(tracks))}
    ends = np.array([(track.points[0], track.points[-1]) for track in tracks]).ravel()
    order = np.argsort(np.imag(ends))
    rows = np.imag(ends)[order]
    for end, point in enumerate(ends):
        track = tracks[end // 2]
        near = order[slice(*np.searchsorted(rows, (point.imag - track.height, point.imag + track.height)))]
        for other in near[(np.abs(ends[near] - point) < track.height) & (near // 2 > end // 2)].tolist():
            first, second = groups[end // 2], groups[other // 2]
            if first is not second and _meet(track if end % 2 else track.reversed(), tracks[other // 2], other % 2):
                first += second
                groups.update(dict.fromkeys(second, first))
    return list({id(group): group for group in groups.values()}.values())


def _meet(before: Track, after: Track, backwards: int) -> bool:
    after = after.reversed() if backwards else after
    low, high = sorted((before.height, after.height))
    out, into = unit(before.points[-1] - before.points[-2]), unit(after.points[1] - after.points[0])
    gap = (after.points[0] - before.points[-1]) / out
    alike = low > _LIKE_HEIGHT * high and (into / out).real > _LIKE_DIRECTION
    return alike and gap.real < _TOUCH * low and abs(gap.imag) < _SAME_ROW * low


def _fit(core: _Core) -> tuple[Track, float]:
    """The track, and how far from it the core's outermost pixels lie, in heights."""
    weights, probability = core.weights / core.weights.sum(), float(core.weights.mean())
    height, centre = float(core.heights @ weights), complex(core.points @ weights)
    points = core.points - centre
    axis = unit(np.sqrt(complex((points * points) @ weights)))  # the main axis: squaring folds opposite directions
    length = np.ptp((points * axis.conjugate()).real)
    if length < SHORT * height or (abs(axis.imag) < _SMALL_ANGLE and length < _BENDABLE * height):
        axis = 1j if abs(axis.real) < _UPRIGHT and length > _LEAST_UPRIGHT * height else 1 + 0j
    points = points * axis.conjugate()
    start, end = float(np.real(points).min()) - STRIDE / 2, float(np.real(points).max()) + STRIDE / 2
    extra = min(END * height, (end - start) / 2)
    straight = Track(centre + axis * np.array([start - extra, end + extra]), height, probability)
    if (end - start) < _BENDABLE * height:
        return straight, 0.0
    xs = spaced(start, end, min(max(int((end - start) / height), _FEWEST_POINTS), _MOST_POINTS))
    reach = min(max((end - start) / _BENDS, _LEAST_REACH * height), _MOST_REACH * height)
    ys = _centre_line(points, weights, xs, max(reach, (end - start) / _MOST_POINTS))
    offsets = np.abs(np.imag(points) - np.interp(np.real(points), xs, ys))
    spread = float(np.sort(offsets)[len(offsets) * _OUTERMOST // 100]) / height
    if np.ptp(ys) < _STRAIGHT * height:
        return straight, spread
    path = xs + 1j * ys
    distance = np.append(0, np.abs(np.diff(path)).cumsum())
    track = Track(centre + axis * np.interp(spaced(0, distance[-1], len(path)), distance, path), height, probability)
    return track.padded(extra / height, 0), spread


def _centre_line(points: np.ndarray, weights: np.ndarray, xs: np.ndarray, reach: float) -> np.ndarray:
    """The core's height at each of `xs`, by a straight fit to what lies within about `reach`."""
    bins = ((np.real(points) - xs[0]) / (xs[-1] - xs[0]) * 2 * len(xs)).astype(int)
    mass, x, y = (np.bincount(bins, weights * values) for values in (1, np.real(points), np.imag(points)))
    x, y = x / np.maximum(mass, 1e-12) - xs[:, None], y / np.maximum(mass, 1e-12)
    near = np.exp(-0.5 * (x / reach) ** 2) * mass
    total, first, second = near.sum(1), (near * x).sum(1), (near * x * x).sum(1)
    return (second * (near @ y) - first * ((near * x) @ y)) / np.maximum(total * second - first * first, 1e-12)
