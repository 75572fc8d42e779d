"""A page's pixels as Qt's images."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtGui import QImage

from ....engine.document import Quad

if TYPE_CHECKING:
    from ....engine.load.pages import PageImage

_COVER = 240  # pixels
_MOST_PIXELS, _LONGEST = 40e6, 32_000  # on screen; Qt cannot paint an image with a longer side


@dataclass(frozen=True)
class Picture:
    image: "PageImage"  # straightened by `corners`
    corners: Quad | None
    file_size: tuple[int, int]  # width and height before that
    levels: list[QImage]  # each half the one before, as Qt's smooth scaling drops strokes when it shrinks by more

    @property
    def size(self) -> tuple[int, int]:
        return self.image.pixels.shape[1], self.image.pixels.shape[0]

    def level(self, scale: float) -> QImage:
        """The smallest with at least `scale` of its pixels for each of the page's."""
        return next((level for level in self.levels[::-1] if level.width() >= scale * self.size[0]), self.levels[0])


def prepare_picture(original: "PageImage", corners: Quad | None) -> Picture:
    from ....engine.edit.straighten import straightened

    image = straightened(original, corners)
    height, width = image.pixels.shape[:2]
    pixels = _scaled(image.pixels, min(math.sqrt(_MOST_PIXELS / (width * height)), _LONGEST / max(width, height)))
    levels = [to_image(pixels)]
    while max(pixels.shape[:2]) > 400:
        levels.append(to_image(pixels := _scaled(pixels, 0.5)))
    return Picture(image, corners, (original.pixels.shape[1], original.pixels.shape[0]), levels)


def thumbnail(image: "PageImage", side: int) -> QImage:
    return to_image(_scaled(image.pixels, side / max(image.pixels.shape[:2])))


def cover(picture: Picture, turns: int) -> bytes:
    """For the start screen, as a JPEG."""
    import cv2

    pixels = to_pixels(picture.levels[-1])
    small = np.rot90(_scaled(pixels, _COVER / max(pixels.shape)), -turns)
    return cv2.imencode(".jpg", small[..., ::-1], (cv2.IMWRITE_JPEG_QUALITY, 80))[1].tobytes()


def to_pixels(image: QImage) -> np.ndarray:
    """uint8, RGB (h, w, 3).

    Saving into a QBuffer instead can deadlock a lane: Qt then waits for the GIL while it holds the lock of its image
    plug-ins, for which the window's thread waits, with the GIL, whenever it loads an icon.
    """
    image = image.convertToFormat(QImage.Format.Format_RGB888)
    rows = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1)
    return rows[:, : 3 * image.width()].reshape(image.height(), -1, 3).copy()


def to_image(pixels: np.ndarray) -> QImage:
    """From uint8, grey (h, w) or RGB (h, w, 3)."""
    height, width = pixels.shape[:2]
    image = QImage(width, height, QImage.Format.Format_Grayscale8 if pixels.ndim == 2 else QImage.Format.Format_RGB888)
    if image.isNull():
        raise MemoryError
    # NumPy copies without holding up Python's other threads, and Qt does not.
    rows = np.frombuffer(image.bits(), np.uint8).reshape(height, -1)
    rows[:, : pixels[0].size] = pixels.reshape(height, -1)
    return image


def _scaled(pixels: np.ndarray, scale: float) -> np.ndarray:
    import cv2

    size = [max(round(side * scale), 1) for side in pixels.shape[1::-1]]
    return pixels if scale >= 1 else cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
