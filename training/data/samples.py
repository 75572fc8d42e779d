"""What real and generated data have in common."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class LineSample:
    image: np.ndarray  # uint8, grey (h, w) or RGB (h, w, 3)
    text: str
    loose: frozenset[str] = frozenset()  # see labels.LOOSE
    centres: np.ndarray | None = None  # float32 (characters, 2) as fractions of width and height, where known


@dataclass(frozen=True)
class PageLine:
    """Coordinates are the page's pixels."""

    outline: np.ndarray  # float32 (2, points, 2): the top edge and the bottom edge, both in reading direction
    text: str
    centres: np.ndarray | None = None  # float32 (characters, 2), where known

    @classmethod
    def from_quad(cls, quad: np.ndarray, text: str, centres: np.ndarray | None = None) -> "PageLine":
        return cls(np.asarray(quad, np.float32)[np.array([[0, 1], [3, 2]])], text, centres)

    @property
    def height(self) -> float:
        return float(np.linalg.norm(self.outline[0] - self.outline[1], axis=1).mean())


@dataclass
class PageSample:
    image: np.ndarray  # uint8 (h, w)
    lines: list[PageLine] = field(default_factory=list)
    ignored: list[np.ndarray] = field(default_factory=list)  # float32 (points, 2) polygons round unlabelled text
