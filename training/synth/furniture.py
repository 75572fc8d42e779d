"""What is printed round and over a line and is no part of its text: leaders, a form's boxes, stamps and watermarks."""

import cv2
import numpy as np

from .rng import Rng
from .sheet import overlay
from .typeset import BASELINE, ROWS, Ink


def with_leader(rng: Rng, before: Ink | None, after: Ink | None) -> Ink:
    """A row of dots, which reads as a space. Where there is no text at one end, the crop cuts through the row."""
    pitch, radius = rng.log_uniform(7, 22), rng.choice((1, 2, 2))
    length = round(pitch * rng.uniform(6, 24)) if before and after else 130
    start = before.box[2] + round(rng.uniform(0, 1.5) * pitch) if before else 0
    shift = start + length - (after.box[0] if after else 0)
    mask = np.zeros((ROWS, shift + (after.mask.shape[1] if after else 0)), np.uint8)
    for x in np.arange(start + length - rng.uniform(0.5, 1.4) * pitch, start, -pitch):
        cv2.circle(mask, (round(x), BASELINE - radius), radius, 255, -1, cv2.LINE_AA)
    parts = [(ink, x) for ink, x in ((before, 0), (after, shift)) if ink]
    for ink, x in parts:
        overlay(mask, ink.mask, 0, x)
    spans = [ink.spans + x for ink, x in parts]
    spans[1:1] = [np.array([[start, start + length]], np.float32)] * (len(parts) - 1)
    shown = round(rng.uniform(0, 60) * rng.chance(0.5))
    left = before.box[0] if before else length - shown
    right = after.box[2] + shift if after else start + shown
    box = left, min(ink.box[1] for ink, _ in parts), right, max(ink.box[3] for ink, _ in parts)
    return Ink(mask, " ".join(ink.text for ink, _ in parts), np.concatenate(spans), box)


def in_boxes(rng: Rng, letters: list[Ink]) -> Ink:
    """One character in each of a form's boxes. An empty one between them is a space."""
    pitch, tone, pen = rng.randint(32, 56), rng.choice((110, 180, 255, 255)), rng.choice((1, 1, 2, 2, 3))
    top, bottom = BASELINE - rng.randint(34, 46), BASELINE + rng.randint(5, 18)
    inset, comb, spare = rng.randint(2, 4) * rng.chance(0.3), rng.chance(0.2), rng.randint(0, 3)
    mask, spans = np.zeros((ROWS, (len(letters) + spare) * pitch + 48), np.uint8), []
    for index in range(len(letters) + spare):
        left = 24 + index * pitch
        cv2.rectangle(mask, (left + inset, top), (left + pitch - inset, bottom), tone, pen)
    if comb:  # only the floor, with short teeth
        mask[: bottom - rng.randint(8, 20)] = 0
    for index, ink in enumerate(letters):
        left, width = 24 + index * pitch, ink.box[2] - ink.box[0]
        overlay(mask, ink.mask, 0, round(left + (pitch - width) / 2 + rng.gauss(0, 1.2)) - ink.box[0])
        spans.append((left, left + pitch))
    right = 24 + len(letters) * pitch
    tight = 24 + pitch // 4, BASELINE - 30, right - pitch // 4, BASELINE + 2
    box = tight if rng.chance(0.6) else (24, top, right + spare * pitch * rng.chance(0.4), bottom)
    return Ink(mask, "".join(ink.text or " " for ink in letters), np.array(spans, np.float32), box)


def overprinted(rng: Rng, coverage: np.ndarray, other: Ink) -> np.ndarray:
    """float32 coverage (0 to 1) with slanting, paler text across it, in a frame as a stamp has or tiled."""
    height, width = coverage.shape
    mask, layer, stamp = other.mask[:, :420].copy(), np.zeros(coverage.shape, np.uint8), rng.chance(0.5)
    if stamp:
        cv2.rectangle(mask, (3, 3), (mask.shape[1] - 4, ROWS - 4), 255, 3)
    angle = rng.choice((1, 1, -1)) * (rng.uniform(6, 30) if stamp else rng.uniform(20, 55))
    scale = height / 44 * rng.log_uniform(0.8, 2.5 if stamp else 4)
    for x in np.arange(rng.uniform(0, min(width, 200)), width, rng.uniform(180, 600)):
        centre = rng.uniform(0.2, 0.8) * mask.shape[1], rng.uniform(15, 65)
        matrix = cv2.getRotationMatrix2D(centre, angle, scale)
        matrix[:, 2] += x - centre[0], height / 2 - centre[1]
        np.maximum(layer, cv2.warpAffine(mask, matrix, (width, height)), out=layer)
    strength = rng.uniform(0.35, 0.7) if stamp else rng.uniform(0.15, 0.45)
    veil = layer * np.float32(strength / 255)
    # A stamp's ink lies on top, and pales the black beneath it.
    return coverage + (1 - coverage) * veil - coverage * veil * (0.4 * stamp * rng.random())
