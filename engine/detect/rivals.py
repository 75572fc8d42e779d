"""Settles between a page's scales, which may each have traced the same text in their own way."""

from collections.abc import Callable, Collection
from statistics import mean

import cv2
import numpy as np

from ..geometry import as_pairs
from .tracks import Track

_PROBES = np.linspace(0.1, 0.9, 5)
_COVERED, _CLASHING = 3, 2  # of those points along a track, that lie in another's band
_BAND = 0.42  # heights on each side of a track
_ALIKE = 0.2  # heights by which the ends and heights of two tracks may differ and leave nothing to choose


def uncovered(tracks: list[Track], others: list[Track]) -> list[Track]:
    """Without those that are pieces of the others."""
    bands = [_band(other) for other in others]
    return [track for track in tracks if not bands or _probes_within(track, bands) < _COVERED]


def novel(tracks: list[Track], others: list[Track]) -> list[Track]:
    """Without those that one of the others all but repeats."""

    def alike(a: Track, b: Track) -> bool:
        ends = np.abs(a.points[[0, -1]] - b.facing(a.direction).points[[0, -1]]).max()
        return max(ends, abs(a.height - b.height)) < _ALIKE * a.height

    return [track for track in tracks if not any(alike(track, other) for other in others)]


def settle(scales: list[list[Track]], score: Callable[[Track], float]) -> list[Track]:
    """Where tracks of two scales overlap, those stay that score more together. The detector breaks a near tie."""

    def total(tracks: Collection[Track]) -> float:
        return sum(map(score, tracks)) + mean(track.probability for track in tracks)

    kept, *later = scales
    for rivals in later:
        bands = {track: [_band(track)] for track in (*kept, *rivals)}
        clashes: list[tuple[set[Track], list[Track]]] = []  # what was kept, and the rivals for its place
        for rival in rivals:
            held = {
                t for t in kept if max(_probes_within(t, bands[rival]), _probes_within(rival, bands[t])) >= _CLASHING
            }
            linked = [clash for clash in clashes if clash[0] & held]
            clashes = [clash for clash in clashes if not clash[0] & held]
            clashes.append((held.union(*(old for old, _ in linked)), [rival, *(t for _, new in linked for t in new)]))
        for old, new in clashes:
            if not old or total(new) > total(old):
                kept = [track for track in kept if track not in old] + new
    return kept


def _probes_within(track: Track, bands: list[np.ndarray]) -> int:
    points = track.at(_PROBES)
    return sum(any(cv2.pointPolygonTest(band, (p.real, p.imag), False) >= 0 for band in bands) for p in points)


def _band(track: Track) -> np.ndarray:
    fractions = np.linspace(0, 1, len(track.points))
    outline = np.concatenate([track.at(fractions, -_BAND), track.at(fractions[::-1], _BAND)])
    return as_pairs(outline).astype(np.float32)
