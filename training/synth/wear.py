"""What printing, scanning, faxing and photographing do to a picture. Images are float32, 0 to 255, unless noted."""

import cv2
import numpy as np

from .rng import Rng


def reweight(mask: np.ndarray, amount: float | np.ndarray, softness: float = 1.0) -> np.ndarray:
    """Thickens (amount up to 1) or thins (down to -1) the strokes of a uint8 mask, and rounds their corners."""
    soft = cv2.GaussianBlur(mask, (0, 0), softness).astype(np.float32)
    return to_bytes((soft - 128 + 100 * amount) * (1 + 1.6 * softness) + 128 - np.maximum(40 - 2 * soft, 0) * 4)


def blur(rng: Rng, image: np.ndarray, most: float) -> np.ndarray:
    """Defocus or motion, of up to `most` pixels' deviation."""
    amount = rng.uniform(0.3, max(most, 0.31))
    if rng.chance(0.7):
        return cv2.GaussianBlur(image, (0, 0), amount)
    reach = max(round(1.6 * amount), 1)
    kernel = np.zeros((2 * reach + 1, 2 * reach + 1), np.float32)
    dx, dy = rng.choice(((reach, 0), (reach, 0), (reach, reach // 2), (reach, -reach // 2), (reach // 2, reach)))
    cv2.line(kernel, (reach - dx, reach - dy), (reach + dx, reach + dy), 1.0)
    return cv2.filter2D(image, -1, kernel / kernel.sum())


def shrink(rng: Rng, image: np.ndarray, height: int) -> np.ndarray:
    """To `height` rows, sometimes without anti-aliasing."""
    if height >= image.shape[0]:
        return image
    size = (max(round(image.shape[1] * height / image.shape[0]), 2), height)
    rough = rng.chance(0.25) and 2 * height > image.shape[0]
    return cv2.resize(image, size, interpolation=cv2.INTER_LINEAR if rough else cv2.INTER_AREA)


def grain(rng: Rng, image: np.ndarray, amount: float) -> np.ndarray:
    height, width = image.shape
    return image + amount * (rng.noise(height, width) if rng.chance(0.6) else rng.field(height, width, 2))


def shade(rng: Rng, image: np.ndarray, amount: float, size: float) -> np.ndarray:
    """Uneven light that changes over `size` pixels; sometimes a shadow with an edge."""
    light = rng.field_like(image, size)
    return image * (1 + amount * (np.clip(6 * light, -1, 1) if rng.chance(0.2) else light))


def glare(rng: Rng, image: np.ndarray, size: float) -> np.ndarray:
    """A lamp's reflection, about `size` pixels across, which pales what is under it and hides nothing."""
    across, down = (
        np.exp(-np.square((np.arange(side, dtype=np.float32) - rng.uniform(0, side)) / (size * rng.uniform(0.5, 2))))
        for side in image.shape[::-1]
    )
    return image + (255 - image) * (rng.uniform(0.5, 0.85) * down[:, None] * across)


def halftone(rng: Rng, coverage: np.ndarray, pitch: float) -> np.ndarray:
    """Coverage (0 to 1) as dots `pitch` pixels apart, as printers and faxes show grey ink and soft edges."""
    y, x = (np.arange(side, dtype=np.float32) * (2 * np.pi / pitch) for side in coverage.shape)
    slanted = rng.chance(0.75)
    screen = np.cos(0.707 * y)[:, None] * np.cos(0.707 * x) if slanted else (np.cos(y)[:, None] + np.cos(x)) / 2
    grey = cv2.GaussianBlur(coverage, (0, 0), pitch * rng.uniform(0.1, 0.3))
    grey = grey * (rng.uniform(0.55, 1) / max(float(grey.max()), 0.2)) + rng.uniform(0, 0.2) * rng.chance(0.3)
    return np.clip((grey - 0.5 + 0.42 * screen) * 5 + 0.5, 0, 1)


def sharpen(rng: Rng, image: np.ndarray) -> np.ndarray:
    return image + rng.uniform(0.4, 1.5) * (image - cv2.GaussianBlur(image, (0, 0), 1.2))


def specks(rng: Rng, mask: np.ndarray, count: int, value: float, radius: int = 1) -> None:
    for _ in range(count):
        centre = rng.randrange(mask.shape[1]), rng.randrange(mask.shape[0])
        cv2.circle(mask, centre, rng.randint(0, radius), value, -1)


def compress(rng: Rng, image: np.ndarray, worst: int = 20) -> np.ndarray:
    """A JPEG round trip. Takes either type and gives uint8."""
    encoded = cv2.imencode(".jpg", to_bytes(image), (cv2.IMWRITE_JPEG_QUALITY, rng.randint(worst, 85)))[1]
    return np.asarray(cv2.imdecode(encoded, cv2.IMREAD_GRAYSCALE))


def to_bytes(image: np.ndarray) -> np.ndarray:
    return image if image.dtype == np.uint8 else cv2.convertScaleAbs(np.maximum(image, 0))
