"""The one preparation of a line crop, for reading and training alike."""

import cv2
import numpy as np

from ..chunks import WIDTH_STEP

_LEAST_HUE = 5.0  # a deviation, in levels of 255
_BENDABLE = 4  # heights
_NOISE = 2  # levels added to a crop's deviation, so that a blank one stays faint
_SOFTNESS, _SOFT_NOISE = 0.8, 0.03  # the blur's deviation in pixels, and _NOISE for a prepared line


def natural_width(crop: np.ndarray, height: int) -> int:
    """The crop's width at `height`, rounded to what the network takes. A narrow crop is widened to a square."""
    return rounded_width(max(crop.shape[1] * height / crop.shape[0], height))


def rounded_width(width: float) -> int:
    """Rather up than down, as a squeezed line loses letters: even clean print saves no time at equal accuracy."""
    return WIDTH_STEP * int(width / WIDTH_STEP + 0.75)


def prepare_line(crop: np.ndarray, height: int, width: int) -> np.ndarray:
    """Grey (h, w) or RGB (h, w, 3) to float32 (height, width): mean 0, deviation 1, ink mostly positive."""
    # INTER_AREA averages only when it shrinks both ways, and repeats pixels otherwise.
    if crop.shape[0] > height or crop.shape[1] > width:
        shrunk = (min(crop.shape[1], width), min(crop.shape[0], height))
        crop = cv2.resize(crop, shrunk, interpolation=cv2.INTER_AREA)
    line = to_grey(crop)
    if line.shape != (height, width):
        line = cv2.resize(line, (width, height), interpolation=cv2.INTER_LINEAR)
    mean, deviation = (value.item() for value in cv2.meanStdDev(line))
    line -= mean
    line *= 1 / (deviation + _NOISE)
    return line if polarity(line) > 0 else np.negative(line, line)


def polarity(line: np.ndarray) -> float:
    """How clearly a standardised line's ink is its positive tone: the rarer one, and the one that the rim lacks."""
    return float(np.vdot(line * line, line) / line.size - (line[0] + line[-1]).sum() / line.shape[1])


def baseline(line: np.ndarray, curved: bool) -> np.ndarray:
    """Where a prepared line's upright strokes end, as fractions of its height at even steps from end to end. An
    underline has no such strokes.

    The track of a curved line is smoothed, and so flatter than its text. Such a line is measured piece by piece.
    """
    height, width = line.shape
    count = width // height if curved and width >= _BENDABLE * height else 1
    # Beyond the last row there is no ink, so a baseline may lie at the very bottom.
    profiles, middle = np.zeros((height + 1, count)), height // 2
    profiles[:-1] = np.add.reduceat(cv2.absdiff(line[:, 1:], line[:, :-1]), np.arange(count) * width // count, axis=1)
    depths = (middle + 0.5 + (profiles[middle - 1 : -2] - profiles[middle + 1 :]).argmax(axis=0)) / height
    if count == 1:
        return depths
    curve = np.polyfit((np.arange(count) + 0.5) / count, depths, 2, w=np.sqrt(profiles.mean(axis=0)))
    return np.polyval(curve, np.linspace(0, 1, count))


def softened(line: np.ndarray) -> np.ndarray:
    """A prepared line without its finest detail, such as a halftone's dots or the breaks in a stroke."""
    soft = cv2.GaussianBlur(line, (0, 0), _SOFTNESS)
    return soft / (soft.std() + np.float32(_SOFT_NOISE))


def to_grey(crop: np.ndarray) -> np.ndarray:
    """float32 (h, w). Colours are projected on their main axis, so red on equally bright green keeps its contrast."""
    if crop.ndim == 2:
        return crop.astype(np.float32)
    return _projected(crop, _colour_axes(crop)[1][:, -1])


def by_hue(crop: np.ndarray) -> np.ndarray | None:
    """Like `to_grey` for the second axis, which shows coloured letters on a ground of strong light and shade. None if
    the colours all lie near the first."""
    if crop.ndim == 2:
        return None
    variances, axes = _colour_axes(crop)
    return _projected(crop, axes[:, -2]) if variances[-2] > _LEAST_HUE**2 else None


def sample_colours(crop: np.ndarray) -> np.ndarray:
    """A few thousand of its pixels at most, as (n, channels)."""
    colours = crop.reshape(crop.shape[0] * crop.shape[1], -1)
    return colours[:: len(colours) // 2000 | 1]


def _colour_axes(crop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The variances, rising, and the axes as columns."""
    sample = sample_colours(crop).astype(np.float32)
    sample -= sample.mean(axis=0)
    return np.linalg.eigh(sample.T @ sample / len(sample))


def _projected(crop: np.ndarray, axis: np.ndarray) -> np.ndarray:
    return (crop.reshape(-1, 3).astype(np.float32) @ (axis / np.sqrt(3)).astype(np.float32)).reshape(crop.shape[:2])
