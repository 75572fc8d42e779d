"""Labelled scenes: signs, and real words, put up on a picture."""

from collections.abc import Iterator

import cv2
import numpy as np

from ..data.samples import LineSample, PageLine, PageSample
from . import wear, writers
from .materials import Materials
from .rng import Rng
from .sheet import Sheet, bent, moved, overlay, shift, straight
from .signs import letter
from .warp import Pose

Area = tuple[slice, slice]


def backdrop(rng: Rng, materials: Materials, shape: tuple[int, int]) -> PageSample:
    texture = materials.surfaces.texture(rng, *shape)
    return PageSample(wear.to_bytes(rng.uniform(40, 230) + rng.choice((3, 15, 40, 55)) * texture))


def put_up_signs(
    rng: Rng, materials: Materials, page: PageSample, size: float, words: Iterator[LineSample] | None = None
) -> PageSample:
    """A copy of the page with more text, about `size` pixels high, where it had none. `words` are tight grey crops."""
    image, lines, taken = page.image.astype(np.float32), list(page.lines), np.zeros(page.image.shape, np.uint8)
    for points in (*(line.outline.reshape(-1, 2) for line in lines), *page.ignored):
        cv2.rectangle(taken, cv2.boundingRect(points.astype(np.int32)), 1, -1)
    for _ in range(rng.randint(8, 20)):
        own_size = size * rng.log_uniform(0.5, 2.5)
        if words and rng.chance(0.7):
            patch, margin, added = _patch(rng, next(words), page, own_size)
            if area := _claim(rng, taken, patch.shape):
                image[area] = _blend(rng, image[area], patch, margin)
        else:
            sign = _sign(rng, materials, own_size)
            added = sign.lines
            if area := _claim(rng, taken, sign.ink.shape):
                image[area] = _paint(rng, image[area], sign.ink, own_size)
        if area:
            lines += [moved(line, shift(area[1].start, area[0].start)) for line in added]
    return PageSample(wear.to_bytes(image), lines, page.ignored)


def _claim(rng: Rng, taken: np.ndarray, shape: tuple[int, ...]) -> Area | None:
    for _ in range(4 * (shape[0] < taken.shape[0] and shape[1] < taken.shape[1])):
        area = _somewhere(rng, taken, shape)
        if not taken[area].any():
            taken[area] = 1
            return area
    return None


def _somewhere(rng: Rng, image: np.ndarray, shape: tuple[int, ...]) -> Area:
    y, x = (rng.randint(0, max(whole - part, 0)) for whole, part in zip(image.shape, shape, strict=True))
    return slice(y, y + shape[0]), slice(x, x + shape[1])


def _paint(rng: Rng, image: np.ndarray, ink: np.ndarray, size: float) -> np.ndarray:
    if image.std() > 40 or rng.chance(0.4):  # a board behind it
        image = np.float32(rng.uniform(0, 255)) + 0.15 * (image - image.mean())
    ground = float(image.mean())
    contrast = max(rng.log_uniform(42, 220), rng.uniform(1.8, 3) * float(image.std()))
    tone = ground + contrast if rng.uniform(60, 195) > ground else ground - contrast
    image = letter(rng, image, ink / np.float32(255), ground, float(np.clip(tone, 0, 255)), size)
    if rng.chance(0.15) and len(image) > 12:  # a frame
        cv2.rectangle(image, (0, 0), (image.shape[1] - 1, len(image) - 1), tone, max(round(size / 10), 1))
    return wear.glare(rng, image, 1.5 * size) if rng.chance(0.15) else image


def _patch(rng: Rng, word: LineSample, page: PageSample, size: float) -> tuple[np.ndarray, int, list[PageLine]]:
    """float32: the word on a margin of its own ground; that margin's width; and the word's line.

    Some patches hold no text, or the detector would learn to find patches.
    """
    height = max(round(min(size, 2 * len(word.image))), 6)
    width = max(round(word.image.shape[1] * height / len(word.image)), 3)
    crop, text = word.image, word.text
    if rng.chance(0.25):
        area = _somewhere(rng, page.image, (height, width))
        corners = [line.outline.reshape(-1, 2) for line in page.lines] + page.ignored
        start, stop = (area[1].start, area[0].start), (area[1].stop, area[0].stop)
        if not any((points.max(axis=0) > start).all() and (points.min(axis=0) < stop).all() for points in corners):
            crop, text = page.image[area], ""
    crop = cv2.resize(crop, (width, height), interpolation=cv2.INTER_AREA).astype(np.float32)
    margin = round(height * rng.uniform(0.2, 0.9)) + 1
    inside = np.pad(np.ones_like(crop), margin)
    ground = float(np.median(np.concatenate([crop[0], crop[-1], crop[:, 0], crop[:, -1]])))
    # What the crop's edge cuts through fades out.
    near = np.minimum(2 * cv2.GaussianBlur(inside, (0, 0), 0.05 * height + 0.3) + inside, 1)
    patch = ground + (np.pad(crop, margin, "edge") - ground) * near
    quad = (np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) - 0.5) * (width - 0.1 * height, 0.9 * height)
    return patch, margin, [PageLine.from_quad(quad + np.array(patch.shape[::-1]) / 2, text)] * bool(text)


def _blend(rng: Rng, image: np.ndarray, patch: np.ndarray, margin: int) -> np.ndarray:
    if rng.chance(0.3):  # as a board
        return patch + 0.08 * (image - image.mean())
    if (patch.mean() > patch[0, 0]) == (image.mean() > 128):  # so that the letters keep their contrast
        patch = 255 - patch
    ramps = (np.minimum(np.minimum(np.arange(side), np.arange(side)[::-1]) / margin, 1) for side in patch.shape)
    weight = np.outer(*ramps).astype(np.float32)
    return image + weight * (patch - patch[0, 0] + rng.uniform(0.6, 0.95) * (image.mean() - image))


def _sign(rng: Rng, materials: Materials, size: float) -> Sheet:
    """A few rows, one under another, perhaps beside an emblem."""
    writer, rows = writers.sign_maker(rng, materials.fonts), []
    shaped = rng.chance(0.15)
    for _ in range(1 if shaped else rng.choice((1, 1, 2, 2, 3, 4))):
        if rng.chance(0.3):
            writer, size = writers.sign_maker(rng, materials.fonts), size * rng.log_uniform(0.55, 1.4)
        rows.append(_row(rng, materials, writer, size, shaped))
    margin, gap, align = size * rng.uniform(0.15, 0.8) + 2, size * rng.uniform(0.02, 0.6), rng.choice((0, 0.5))
    width, height = max(row.ink.shape[1] for row in rows), sum(len(row.ink) + gap for row in rows)
    side = round(min(height, 3 * size) * rng.uniform(0.8, 1)) * rng.chance(0.18)
    indent = margin + side * rng.uniform(1.1, 1.4)
    sheet, y = Sheet(round(height + 2 * margin), round(indent + width + margin)), margin
    if side > 4:
        overlay(sheet.ink, materials.emblems.draw(rng, side), round(margin), round(margin))
    for row in rows:
        sheet.add(row, indent + align * (width - row.ink.shape[1]), y)
        y += len(row.ink) + gap
    return sheet


def _row(rng: Rng, materials: Materials, writer: writers.Writer, size: float, shaped: bool) -> Sheet:
    """A line, and what may stand level with it without belonging to it: an emblem, or words of another size."""
    side = max(round(size * rng.uniform(0.7, 1.3)), 5)
    if rng.chance(0.06):
        return Sheet.of(materials.emblems.row(rng, side))
    parts = [_lettering(rng, materials, writer, size, shaped)]
    if rng.chance(0.1):
        parts.append(_lettering(rng, materials, writer, len(parts[0].ink) * rng.uniform(0.3, 0.55) + 2, False))
    if rng.chance(0.16):
        parts.insert(rng.choice((0, 0, len(parts))), Sheet.of(materials.emblems.draw(rng, side)))
    gap, level = size * rng.uniform(0.15, 0.7), rng.choice((0.5, 0.5, 1))
    height, width = max(len(part.ink) for part in parts), sum(part.ink.shape[1] + gap for part in parts) - gap
    row, x = Sheet(height, round(width) + 1), 0.0
    for part in parts:
        row.add(part, x, level * (height - len(part.ink)))
        x += part.ink.shape[1] + gap
    return row


def _lettering(rng: Rng, materials: Materials, writer: writers.Writer, size: float, shaped: bool) -> Sheet:
    if rng.chance(0.14):
        text = rng.choice(rng.choice(("0123456789", "123456789", "ABCDEFGHKMNPRSUWZabeg&")))
    elif size < 24 and rng.chance(0.6):
        text = materials.texts.line(rng, rng.randint(6, 28))
    else:
        text = materials.texts.sign(rng)
    if not (ink := writer.write(rng, text)).text:
        return Sheet(1, 1)
    if shaped and len(ink.text) > 3:
        return Sheet.of(*bent(rng, ink, size, Pose(arc=rng.uniform(-1.5, 2), turn=rng.gauss(0, 0.2))))
    return Sheet.of(*straight(ink, size, rng.log_uniform(0.65, 1.35))[:2])
