"""Photographs of pages, made with a camera, a curl and a shadow that are known."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from PIL import Image


@dataclass(frozen=True)
class Shot:
    size: tuple[int, int] = (1200, 1600)  # of the photo
    roll: float = 6  # degrees clockwise
    tilt: float = 15  # degrees by which the page's top leans away
    curl: float = 0  # how far the page's left side lifts, in its widths
    shade: float = 0.5  # of the light that is lost in one corner
    fill: float = 0.75  # of the photo that the page spans; from about 1.1 its edges are out of view
    desk: tuple[int, int, int] = (110, 80, 55)

    def place(self, points, width, height):
        """From a flat page's pixels, float (..., 2), to the photo's."""
        x, y = np.moveaxis((np.asarray(points, float) - (width / 2, height / 2)) / width, -1, 0)
        z = -self.curl * (1 - np.clip(x + 0.5, 0, 1)) ** 3
        tilt, roll, lens = math.radians(self.tilt), math.radians(self.roll), 0.85 * max(self.size)
        y, z = y * math.cos(tilt) + z * math.sin(tilt), z * math.cos(tilt) - y * math.sin(tilt)
        distance = lens * max(1 / self.size[0], height / width / self.size[1]) / self.fill
        seen = (x + 1j * y) * complex(math.cos(roll), math.sin(roll)) * lens / (distance + z)
        return np.stack([seen.real, seen.imag], axis=-1) + np.divide(self.size, 2)

    def of(self, page):
        """From a Pillow image to one."""
        width, height = page.size
        coarse = np.stack(np.meshgrid(*(np.arange(4, side, 8) for side in self.size)), axis=-1).astype(float)
        flat = np.full_like(coarse, (width / 2, height / 2))
        for _ in range(12):  # Newton's method, for the place on the page that each point of the photo shows
            at = self.place(flat, width, height)
            slopes = np.stack([self.place(flat + step, width, height) - at for step in np.eye(2)], axis=-1)
            flat += np.linalg.solve(slopes, (coarse - at)[..., None])[..., 0].clip(-width / 4, width / 4)
            flat = flat.clip((-width / 4, -height / 4), (1.25 * width, 1.25 * height))
        places = cv2.resize(flat.astype(np.float32) - 0.5, self.size)
        blur = 0.4 * max(width / self.size[0] / self.fill, 1)
        sheet = cv2.GaussianBlur(np.asarray(page.convert("RGB")), (0, 0), blur) * np.float32(0.8) + 25
        photo = cv2.remap(sheet, places, None, cv2.INTER_LINEAR, borderValue=self.desk)
        xs, ys = np.meshgrid(*(np.linspace(0, 1, side, dtype=np.float32) for side in self.size))
        photo *= (1 - self.shade / (1 + np.exp(8 * (1.1 - xs - ys))))[..., None]
        noise = np.random.default_rng(0).standard_normal(photo.shape[:2], np.float32)[..., None]
        return Image.fromarray((photo + 2 * noise).clip(0, 255).astype(np.uint8))
