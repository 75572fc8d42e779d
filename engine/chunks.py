"""Cuts a long line into overlapping chunks, so that attention's cost is linear in the line's width.

After "Rethinking Text Line Recognition Models" (Diaz, Qin, Ingle, Fujii, Bissacco), except that a line's
chunks are made just wide enough to cover it: they are equal without any padding.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

FRAME = 4  # pixel columns per output frame
WIDTH_STEP = 16  # lines and chunks are a multiple of this wide, so that few shapes reach the network


@dataclass(frozen=True)
class Geometry:
    """How a recogniser wants its lines, in pixels."""

    height: int = 32
    chunk: int = 512  # the widest input
    margin: int = 32  # the least context that a kept frame has towards a cut

    def __post_init__(self) -> None:
        if self.height < 8 or self.chunk % WIDTH_STEP or self.margin % FRAME or not 0 <= self.margin <= self.chunk / 4:
            raise ValueError(f"impossible geometry {self}")


class Chunk(NamedTuple):
    columns: slice  # of the line
    keep: slice  # of the chunk's own frames


def plan_chunks(width: int, geometry: Geometry, widest: bool = False) -> list[Chunk]:
    """Equally wide chunks whose kept frames, joined, are the line's `width // FRAME` frames.

    With `widest`, those of a long line overlap more, so that all lines' chunks have one width.
    """
    if width <= geometry.chunk:
        return [Chunk(slice(0, width), slice(0, width // FRAME))]
    overlap = 2 * geometry.margin
    count = math.ceil((width - overlap) / (geometry.chunk - overlap))
    enough = WIDTH_STEP * math.ceil((width + (count - 1) * overlap) / count / WIDTH_STEP)
    size = (geometry.chunk if widest else enough) // FRAME
    frames = width // FRAME
    starts = [i * (frames - size) // (count - 1) for i in range(count)]
    seams = [0, *((starts[i] + size + starts[i + 1]) // 2 for i in range(count - 1)), frames]
    return [
        Chunk(slice(start * FRAME, (start + size) * FRAME), slice(seams[i] - start, seams[i + 1] - start))
        for i, start in enumerate(starts)
    ]
