"""Groups lines' chunks into the network's batches: as they come on the CPU, and in fixed shapes elsewhere."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ..chunks import WIDTH_STEP, Chunk, Geometry
from ..devices import Shape

_CPU_CHUNKS = 4  # a run has the columns of so many full chunks at most, which keeps its tensors in the cache
_DEVICE_CHUNKS = 16  # a page's lines fill a few such batches, and its retries do not waste much of one
_PARTS = (8, 4, 2, 1)  # of a full chunk are the fixed widths, since a line reads badly at over twice its own


class Batch(NamedTuple):
    size: int  # with the blank rows that fill it
    chunks: list[tuple[int, int]]  # each one's line, and its place in that


def fixed_shapes(geometry: Geometry) -> list[Shape]:
    """The narrowest first."""
    widths = {WIDTH_STEP * max(geometry.chunk // WIDTH_STEP // part, 1) for part in _PARTS}
    return [(_DEVICE_CHUNKS, 1, geometry.height, width) for width in sorted(widths)]


def stretched(line: np.ndarray, geometry: Geometry) -> np.ndarray:
    """A prepared line at the next fixed width, if it is within one chunk.

    Padding would reach every frame through attention, and gives a tenth more errors in cropped words.
    """
    height, own = line.shape
    width = next((width for *_, width in fixed_shapes(geometry) if width >= own), own)
    return line if width == own else cv2.resize(line, (width, height), interpolation=cv2.INTER_LINEAR)


def plan_batches(plans: Sequence[list[Chunk]], geometry: Geometry, full: bool) -> list[Batch]:
    """From each line's chunks. A batch has one width, and the widest come first."""
    by_width: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for line, plan in enumerate(plans):
        by_width[plan[0].columns.stop] += [(line, place) for place in range(len(plan))]
    batches = []
    for width, chunks in sorted(by_width.items(), reverse=True):
        size = _DEVICE_CHUNKS if full else _CPU_CHUNKS * geometry.chunk // width
        groups = (chunks[start : start + size] for start in range(0, len(chunks), size))
        batches += [Batch(size if full else len(group), group) for group in groups]
    return batches
