"""What a decoder gives for a page. It crosses between processes, so it needs neither Pillow nor NumPy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from ..document import Line

if TYPE_CHECKING:
    import numpy as np

# Called with a page's number of pixels before they are made. It returns once there is room for them.
Reserve = Callable[[int], None]


@dataclass(frozen=True)
class Raster:
    mode: str  # L or RGB
    size: tuple[int, int]  # width and height
    data: bytearray

    def to_array(self) -> "np.ndarray":
        """uint8, grey (h, w) or RGB (h, w, 3), over the same memory."""
        import numpy as np

        return np.frombuffer(self.data, np.uint8).reshape(*self.size[::-1], *[3] * (self.mode == "RGB"))


@dataclass(frozen=True)
class Wanted:
    text: bool = True  # a PDF's own text, and the page without it


@dataclass(frozen=True)
class DecodedPage:
    raster: Raster
    dpi: float | None = None
    lines: tuple[Line, ...] = ()
    textless: Raster | None = None  # without the text of `lines`
    warnings: tuple[str, ...] = ()
    complete: bool = False  # `lines` is all of its text, and `textless` may be smaller


class Pages(Protocol):
    """An open file. Its errors are InputError, with causes that do not name the page."""

    def __len__(self) -> int: ...
    def page(self, index: int, wanted: Wanted, reserve: Reserve) -> DecodedPage: ...
    def close(self) -> None: ...
