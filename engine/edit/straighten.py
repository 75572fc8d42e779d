"""Straightens the pixels of a photographed page, and guesses where its corners are."""

import cv2
import numpy as np

from ..document import Quad
from ..geometry import rectangle, to_quad
from ..load.pages import PageImage
from ..transform import PageTransform
from .quads import is_convex

_SEARCH_SIDE = 500  # the longer side, in pixels, at which the paper is looked for


def straightened(image: PageImage, corners: Quad | None) -> PageImage:
    if corners is None:
        return image
    height, width = image.pixels.shape[:2]
    return PageImage(PageTransform(width, height, corners).apply(image.pixels), image.dpi)


def guess_corners(pixels: np.ndarray) -> Quad:
    """Those of a light sheet on a darker ground, or failing that the picture's own."""
    height, width = pixels.shape[:2]
    step = max(max(height, width) // _SEARCH_SIDE, 1)
    small = np.ascontiguousarray(pixels[::step, ::step])
    grey = cv2.GaussianBlur(small if small.ndim == 2 else cv2.cvtColor(small, cv2.COLOR_RGB2GRAY), (7, 7), 0)
    _, paper = cv2.threshold(grey, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    outlines, _ = cv2.findContours(paper, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    if outlines:
        hull = cv2.convexHull(max(outlines, key=cv2.contourArea))
        points = cv2.approxPolyDP(hull, 0.03 * cv2.arcLength(hull, True), True).reshape(-1, 2).astype(float)
        if len(points) == 4 and 0.15 < cv2.contourArea(hull) / grey.size < 0.97:
            offsets = points - points.mean(axis=0)
            points = points[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]
            corners = to_quad((np.roll(points, -int(points.sum(axis=1).argmin()), axis=0) + 0.5) * step)
            if is_convex(corners):
                return corners
    return rectangle(0, 0, width, height)
