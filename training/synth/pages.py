"""Labelled whole pages: documents, handwritten notes, and scenes with signs."""

import itertools

import cv2
import numpy as np

from ..data.samples import PageSample
from . import wear
from .blocks import Box, Compositor
from .materials import Materials
from .rng import Rng
from .scenes import backdrop, put_up_signs
from .sheet import Sheet
from .surfaces import on_paper

_KINDS: tuple[dict[str, float], ...] = (
    {"paragraph": 10, "heading": 2, "figure": 1},
    {"paragraph": 3, "heading": 2, "table": 5, "figure": 1.5},
    {"paragraph": 2, "heading": 2, "table": 2, "form": 5, "figure": 1.5},
)


def generate_page(rng: Rng, materials: Materials, style: str, shape: tuple[int, int], size: float) -> PageSample:
    """`shape` is height and width, and `size` the body text's height. Lines come in reading order."""
    if style == "scene":
        return put_up_signs(rng, materials, backdrop(rng, materials, shape), size)
    sheet = Sheet(*shape)
    compositor = Compositor(rng, materials, sheet, size)
    left, top, right, bottom = (round(rng.triangular(0, 0.15, 0.02) * min(shape)) + 2 for _ in range(4))
    box = Box(left, top, shape[1] - right, shape[0] - bottom)
    if style == "hand":
        compositor.handwriting(box)
    else:
        count = rng.choice((1, 1, 2, 2, 3)) if shape[1] > 36 * size else 1
        gutter, kinds = size * rng.triangular(1.1, 4, 1.4), rng.choice(_KINDS)
        edges = np.linspace(box.left, box.right + gutter, count + 1)
        for start, end in itertools.pairwise(edges):
            compositor.fill(box._replace(left=round(start), right=round(end - gutter)), kinds)
            if rng.chance(0.15):
                cv2.line(sheet.ink, (round(end - gutter / 2), 0), (round(end - gutter / 2), shape[0]), 255)
    _dirty(rng, sheet.ink, box)
    coverage = sheet.ink.astype(np.float32) / 255
    if style == "print" and rng.chance(0.15):  # streaks and faded patches, as on receipts
        coverage *= np.clip(1.6 - rng.field(*shape, rng.choice((30, 999)), rng.log_uniform(1.5, 14)), 0.12, 1)
    if style == "print" and size > 11 and rng.chance(0.08):
        coverage = wear.halftone(rng, coverage, max(size * rng.uniform(0.08, 0.16), 2.1))
    if rng.chance(0.2):  # a bilevel scan, heavier or lighter than the print
        coverage = np.clip((wear.grain(rng, coverage, 0.05) - rng.uniform(0.12, 0.3)) * rng.uniform(2, 5), 0, 1)
        return PageSample(wear.to_bytes(255 - 255 * coverage), sheet.lines)
    image = on_paper(rng, coverage, size)
    return PageSample(wear.to_bytes(255 - image if rng.chance(0.06) else image), sheet.lines)


def _dirty(rng: Rng, ink: np.ndarray, box: Box) -> None:
    height, width = ink.shape
    if rng.chance(0.3):
        wear.specks(rng, ink, round(rng.log_uniform(5, 400)), rng.randint(120, 255), rng.randint(0, 1))
    if rng.chance(0.15):
        cv2.rectangle(
            ink,
            (box.left // 2, box.top // 2),
            ((box.right + width) // 2, (box.bottom + height) // 2),
            255,
            rng.randint(1, 3),
        )
    if rng.chance(0.25):  # the ragged shadow at a scan's edge
        ink[:, : box.left][rng.field(height, box.left, rng.log_uniform(2, 40), 6) > np.linspace(-1, 2.5, box.left)] = (
            255
        )
    elif box.left > 12 and rng.chance(0.3):  # punched holes, or a spiral binding
        for y in range(rng.randrange(40), height, rng.choice((box.left, 200))):
            cv2.circle(ink, (box.left // 2, y), box.left // 4, 255, rng.choice((-1, 1)), cv2.LINE_AA)
