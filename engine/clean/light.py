"""Evens out the light on a page, and leaves its pictures and coloured boxes as they are."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..document import Page
from ..geometry import bounds, height_of
from .ground import shrunk, smooth_regions, steepness, without_print

_SIDE = 480  # pixels of the copy that is measured
_STROKE, _THICKEST = 1.2, 21  # of print: in heights of the text, and at most in those pixels
_LEAST_PAPER = 0.3  # of the page; with less it is a picture
_EVEN = 0.87  # the dimmest paper over the brightest
_SAME_HUE = 0.2  # by which the logarithms of a shadow's channels may differ from the paper's
_TINTED = 0.22  # the saturation from which paper is coloured, and not just under a lamp
_WHITE = 0.92  # of the paper's brightness, which becomes white, so that its grain and what shows through go
_DIMMEST = 0.15  # of the paper's brightness; anything darker is no paper in shadow
_MARK, _INK, _MOST_GAMMA = 200, 60, 1.8  # levels under which a pixel is marked, and that ink is brought to
_SAMPLED = 60  # words
_BAND = 512  # rows at a time


@dataclass(frozen=True)
class Light:
    paper: np.ndarray  # float32 RGB (h, w, 3) of a small copy: how bare paper would look at each place
    colour: np.ndarray  # float (3,): how it looks where it is brightest
    uneven: bool

    @property
    def evened_colour(self) -> np.ndarray:
        tinted = 1 - self.colour.min() / self.colour.max() > _TINTED
        return 255 * self.colour / self.colour.max() if tinted else np.full(3, 255 / _WHITE)


def measure_light(pixels: np.ndarray, page: Page, inside: np.ndarray | None = None) -> Light | None:
    """`inside` is uint8 (h, w), and 0 off the paper. None for what is not dark print on paper."""
    if has_light_text(pixels, page):
        return None
    small = shrunk(pixels, _SIDE)
    scale, size = len(small) / len(pixels), small.shape[1::-1]
    heights = [height_of(word.quad) for line in page.lines for word in line.words]
    ground = without_print(small, int(np.clip(_STROKE * scale * np.median(heights or [0]), 7, _THICKEST)))
    usable = np.ones(small.shape[:2], np.uint8) if inside is None else cv2.resize(inside, size) // 255
    rim = usable - cv2.erode(usable, np.ones((13, 13), np.uint8), borderValue=(0,))
    for figure in page.figures:
        cv2.fillConvexPoly(usable, (np.array(figure.quad) * scale).astype(np.int32), (0,))
    regions = smooth_regions(steepness(ground)) * usable
    areas = np.bincount(regions.ravel(), minlength=2)
    areas[0] = 0
    if not areas.any():
        return None
    logs = np.log(ground.astype(np.float32) + 1)
    means = np.stack([np.bincount(regions.ravel(), logs[..., c].ravel(), len(areas)) for c in range(3)], axis=1)
    means = means / np.maximum(areas, 1)[:, None] * (areas > 0)[:, None]
    # A shadow reaches in from the side and has the paper's hue. A box or a picture has a margin round it.
    reaching = np.bincount(regions[rim > 0], minlength=len(areas)) > 0
    main = int((areas * (1 + 3 * reaching) * np.exp(means.mean(axis=1))).argmax())
    shades = means - means[main]
    chosen = reaching & (np.ptp(shades, axis=1) < _SAME_HUE) & (shades.mean(axis=1) > np.log(2 * _DIMMEST))
    chosen[0], chosen[main] = False, True
    if (paper := chosen[regions]).sum() < _LEAST_PAPER * usable.sum() or not _is_dark_print(small, paper):
        return None
    paper = cv2.morphologyEx(paper.astype(np.uint8), cv2.MORPH_CLOSE, np.ones((11, 11), np.uint8)) * usable
    own = ground[regions == main].astype(float)
    dim, bright = np.percentile(brightness := own.mean(axis=1), (3, 90))
    colour = np.maximum(own[brightness >= bright].mean(axis=0), 1)
    filled = np.maximum(_filled(ground.astype(np.float32), paper.astype(np.float32)), _DIMMEST * colour)
    return Light(cv2.GaussianBlur(filled.astype(np.float32), (0, 0), 1), colour, bool(dim < _EVEN * bright))


def has_light_text(pixels: np.ndarray, page: Page) -> bool:
    """Whether most of it is lighter than its ground, as on a sign or a slide, which must not be made white."""
    words = [word for line in page.lines for word in line.words]
    votes = 0
    for word in words[:: len(words) // _SAMPLED + 1]:
        left, top, right, bottom = (max(round(side), 0) for side in bounds(word.quad))
        if (patch := pixels[top:bottom, left:right]).size:  # the ground is the greater part, and ink pulls the mean
            grey = patch if patch.ndim == 2 else patch.mean(axis=2)
            votes += len(word.text) * np.sign(grey.mean() - np.median(grey))
    return bool(votes > 0)


def evened(pixels: np.ndarray, light: Light) -> np.ndarray:
    gain = (light.evened_colour / light.paper).astype(np.float32)
    # In sixteen bits, so that the gains of a whole page take little room.
    gain = (gain if pixels.ndim == 3 else gain.mean(axis=2)).clip(0, 63) * 1024
    gain, result = cv2.resize(gain.astype(np.uint16), pixels.shape[1::-1]), np.empty_like(pixels)
    for top in range(0, len(pixels), _BAND):
        rows = slice(top, top + _BAND)
        result[rows] = cv2.multiply(pixels[rows], gain[rows], scale=1 / 1024, dtype=cv2.CV_8U)
    return result


def deepened(pixels: np.ndarray) -> np.ndarray:
    """For evened pixels, in which pencil and thin print have paled along with the paper."""
    sample = pixels[::3, ::3] if pixels.ndim == 2 else pixels[::3, ::3].min(axis=2)
    if not (marks := sample[sample < _MARK]).size:
        return pixels
    gamma = np.clip(np.log(_INK / 255) / np.log(max(np.percentile(marks, 20), 1) / 255), 1, _MOST_GAMMA)
    return cv2.LUT(pixels, (255 * np.linspace(0, 1, 256) ** gamma).round().astype(np.uint8))


def _is_dark_print(small: np.ndarray, paper: np.ndarray) -> bool:
    grey = cv2.cvtColor(small, cv2.COLOR_RGB2GRAY)
    return bool((grey.astype(np.float32) - cv2.medianBlur(grey, 15))[paper].mean() < 1)


def _filled(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Where they are not known, the values around, from ever smaller copies. `known` is float32 (h, w), 0 to 1."""
    if min(known.shape) < 2 or known.min() > 0:
        return np.where(known[..., None] > 0, values, np.average(values, (0, 1), known + 1e-6))
    size = (known.shape[1] + 1) // 2, (known.shape[0] + 1) // 2
    sums, counts = (cv2.resize(each, size, interpolation=cv2.INTER_AREA) for each in (values * known[..., None], known))
    coarse = _filled(sums / np.maximum(counts, 1e-6)[..., None], counts).astype(np.float32)
    return np.where(known[..., None] > 0, values, cv2.resize(coarse, known.shape[::-1]))
