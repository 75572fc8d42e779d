"""Cuts real and generated pages into crops for the detector, with the maps that it should answer."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from ...engine.detect.maps import CORE, END, STRIDE, UNIT, tone_table
from ...engine.errors import InputError
from ...engine.labelled.sets import Labelled
from ..recipe import Recipe, Source
from ..synth import wear
from ..synth.pages import generate_page
from ..synth.rng import Rng
from ..synth.scenes import backdrop, put_up_signs
from ..synth.sheet import moved, shift
from .materials import load_materials
from .real import RealSet
from .samples import LineSample, PageLine, PageSample

CROP = 256
HEIGHTS = (5.5, 130)  # pixels; the detector is neither asked nor forbidden to find lines outside these
_SIZES = {"print": (8, 24), "hand": (13, 48), "scene": (12, 60), "any": (8, 48)}
_SHAPE = (448, 576)  # of a generated page
_POOL = 96  # crops shuffled together, so that a batch mixes pages
_SHORT_WEIGHT = 3
_MIRRORED = 0.2  # of scenes. Text in a mirror is text too, and there are few real photos
_FINE = 4  # targets are drawn this much finer than the maps


@dataclass(frozen=True)
class PageBatch:
    pages: np.ndarray  # float32 (batch, 1, CROP, CROP)
    targets: np.ndarray  # float32 (batch, 3, CROP / STRIDE, CROP / STRIDE); see `draw_targets`

    @property
    def columns(self) -> int:
        return len(self.pages) * CROP


class PageData:
    def __init__(self, recipe: Recipe, data: Path) -> None:
        self._recipe = recipe
        self.real = {source: RealSet(source, data) for source in recipe.sources if source.path}
        self.pages = [real for real in self.real.values() if not _is_pasted(real)]
        for real in self.pages:
            if not any(item.regions for item in real.training):
                raise InputError(real.labelled.path, "has no outlines, and the detector trains on pages with gt/*.json")
        self._materials = load_materials(recipe, data) if len(self.pages) < len(recipe.sources) else None

    def batches(self, rng: Rng) -> Iterator[PageBatch]:
        sources = self._recipe.sources
        streams = [self._stream(source, rng) for source in sources]
        weights, size = [source.share for source in sources], max(self._recipe.schedule.batch_columns // CROP, 1)
        pool: list[tuple[np.ndarray, np.ndarray]] = []
        while True:
            pool += [next(stream) for stream in rng.choices(streams, weights, k=size)]
            if len(pool) >= min(_POOL, 6 * size):
                pages, targets = zip(*(pool.pop(rng.randrange(len(pool))) for _ in range(size)), strict=True)
                yield PageBatch(np.stack(pages)[:, None], np.stack(targets))

    def _stream(self, source: Source, rng: Rng) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        if not source.path:
            return self._generated(source.style, rng)
        real = self.real[source]
        return self._pasted(real, rng) if _is_pasted(real) else self._real(real, source.style, rng)

    def _pasted(self, real: RealSet, rng: Rng) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Real words and generated signs, on the recipe's real photos if it has any."""
        assert self._materials is not None
        words = (LineSample(image, item.text) for item, image in real.stream(rng))
        photos = [(pages, pages.stream(rng)) for pages in self.pages if pages.source.style == "scene"]
        while True:
            if photos and rng.chance(0.75):
                pages, stream = rng.choices(photos, [pages.source.share for pages, _ in photos])[0]
                page = real_page(*next(stream), pages.labelled.by_word)
            else:
                page = backdrop(rng, self._materials, _SHAPE)
            page = put_up_signs(rng, self._materials, page, rng.log_uniform(*_SIZES["scene"]), words)
            for _ in range(5):
                yield _crop(rng, page, "scene", rng.log_uniform(0.8, 1.25), aimed=True)

    def _generated(self, style: str, rng: Rng) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        assert self._materials is not None
        while True:
            page = generate_page(rng, self._materials, style, _SHAPE, rng.log_uniform(*_SIZES[style]))
            for _ in range(8):
                yield _crop(rng, page, style, rng.log_uniform(0.85, 1.3), aimed=style == "scene")

    def _real(self, real: RealSet, style: str, rng: Rng) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        pages: dict[str, PageSample] = {}
        for item, image in real.stream(rng):
            if item.image not in pages:
                pages[item.image] = real_page(item, image, real.labelled.by_word)
            page = pages[item.image]
            height = rng.choice(page.lines).height if page.lines else UNIT
            scale = float(np.clip(rng.log_uniform(*_SIZES[style]) / max(height, 1), 0.3, 2.5))
            yield _crop(rng, page, style, scale, aimed=rng.chance(0.7))


def _is_pasted(real: RealSet) -> bool:
    return real.labelled.cropped and real.source.style == "scene"


def real_page(item: Labelled, image: np.ndarray, by_word: bool) -> PageSample:
    lines = [PageLine.from_quad(region.quad, region.text) for region in item.regions if not region.ignore]
    ignored = [region.quad for region in item.regions if region.ignore]
    return PageSample(image, join_words(lines) if by_word else lines, ignored)


def join_words(words: list[PageLine]) -> list[PageLine]:
    """Chains words that follow one another closely, in like size and direction, into lines."""
    lines: list[PageLine] = []
    for word in sorted(words, key=lambda word: word.outline[..., 0].min()):
        before = next((i for i, line in enumerate(lines) if _continues(line, word)), None)
        if before is None:
            lines.append(word)
        else:
            line = lines[before]
            lines[before] = PageLine(np.concatenate([line.outline, word.outline], axis=1), f"{line.text} {word.text}")
    return lines


def _continues(line: PageLine, word: PageLine) -> bool:
    (start, end), (word_start, word_end) = (part.outline[:, -2:].mean(axis=0) @ (1, 1j) for part in (line, word))
    if end == start or word_end == word_start:
        return False
    direction, height = (end - start) / abs(end - start), max(line.height, word.height)
    gap, turn = (word_start - end) / direction, abs(np.angle((word_end - word_start) / direction))
    alike = min(line.height, word.height) > 0.6 * height
    return alike and turn < 0.5 and -0.3 * height < gap.real < height and abs(gap.imag) < 0.3 * height


def _crop(rng: Rng, page: PageSample, style: str, scale: float, aimed: bool) -> tuple[np.ndarray, np.ndarray]:
    height, width = page.image.shape
    reach = CROP / 2 / scale
    # Its centre keeps away from the edges, or much of the work would go on what lies beyond them.
    spans = [(min(0.8 * reach, side / 2), max(side - 0.8 * reach, side / 2)) for side in (width, height)]
    x, y = (rng.uniform(*span) for span in spans)
    if aimed and page.lines:
        aim = rng.choice(page.lines).outline.mean(axis=(0, 1)) + [rng.uniform(-0.7, 0.7) * reach for _ in range(2)]
        x, y = aim.clip(*np.transpose(spans))
    turn = rng.gauss(0, rng.weighted({0.004: 4, 0.03: 3, 0.12: 1 + 2 * (style == "scene"), 0.5: 0.4}))
    turn += rng.randint(1, 3) * math.pi / 2 * rng.chance(0.09)
    cos, sin, wide = scale * math.cos(turn), scale * math.sin(turn), rng.log_uniform(0.85, 1.18)
    if style == "scene" and rng.chance(_MIRRORED):
        wide = -wide
    depth = [rng.gauss(0, 4e-4) * scale * rng.chance(0.3) for _ in range(2)]
    matrix = (
        shift(CROP / 2, CROP / 2) @ np.array([[cos * wide, -sin, 0], [sin * wide, cos, 0], [*depth, 1]]) @ shift(-x, -y)
    )
    source = cv2.blur(page.image, (round(1 / scale),) * 2) if scale < 0.4 else page.image
    fill = float(page.image[0, 0]) if rng.chance(0.6) else rng.uniform(0, 255)
    # OpenCV puts a pixel's centre at whole coordinates, and our outlines put its corner there.
    centred = shift(-0.5, -0.5) @ matrix @ shift(0.5, 0.5)
    image = cv2.warpPerspective(source, centred, (CROP, CROP), borderValue=fill)
    near = [line for line in page.lines if _near(line.outline, x, y, 1.7 * reach)]
    ignored = [cv2.perspectiveTransform(p[None], matrix)[0] for p in page.ignored if _near(p[None], x, y, 1.7 * reach)]
    targets = draw_targets(PageSample(image, [moved(line, matrix) for line in near], ignored))
    image = _vary(rng, cv2.LUT(image, tone_table(page.image)) * 64 + 128, style)
    return (image.astype(np.float32) - 128) / 64, targets


def _near(outline: np.ndarray, x: float, y: float, reach: float) -> bool:
    (left, top), (right, bottom) = outline.min(axis=(0, 1)).tolist(), outline.max(axis=(0, 1)).tolist()
    return left - reach < x < right + reach and top - reach < y < bottom + reach


def _vary(rng: Rng, image: np.ndarray, style: str) -> np.ndarray:
    if rng.chance(0.25):
        image = wear.blur(rng, image, 1.3 if style == "scene" else 0.8)
    elif rng.chance(0.3):
        image = wear.sharpen(rng, image)
    if rng.chance(0.4):
        contrast = rng.uniform(0.4, 1)
        image = image * contrast + rng.uniform(0, 255 * (1 - contrast))
    if rng.chance(0.2):
        image = wear.shade(rng, image, rng.uniform(0.03, 0.2), rng.uniform(60, 300))
    if style == "scene" and rng.chance(0.4):  # a camera's curve of tones
        image = 255 * (np.clip(image, 0, 255) / 255) ** rng.log_uniform(0.5, 2)
    if style == "scene" and rng.chance(0.2):
        image = wear.glare(rng, image, rng.log_uniform(15, 70))
    if style == "scene" and rng.chance(0.3):
        image = 255 - image
    if rng.chance(0.25):
        image = wear.grain(rng, image, rng.uniform(1, 6))
    return wear.compress(rng, image, 30) if rng.chance(0.2) else wear.to_bytes(image)


def draw_targets(page: PageSample) -> np.ndarray:
    """float32 (3, h / STRIDE, w / STRIDE): the cores (0 to 1), the log heights, and how much each answer counts."""
    rows, columns = (side // STRIDE for side in page.image.shape)
    cores = np.zeros((rows * _FINE, columns * _FINE), np.uint8)
    heights, counts = np.zeros((rows, columns), np.float32), np.ones((rows, columns), np.float32)

    def fill(canvas: np.ndarray, polygon: np.ndarray, value: float, fineness: int = 1) -> None:
        cv2.fillPoly(canvas, [((polygon * (fineness / STRIDE) - 0.5) * 16).astype(np.int32)], value, shift=4)

    for polygon in page.ignored:
        fill(counts, polygon, 0)
    for line in page.lines:
        height = line.height
        if HEIGHTS[0] <= height <= HEIGHTS[1]:
            outline = line.outline
            if (length := math.dist(outline[0, 0], outline[0, -1])) < 1.5 * height:
                # A lone digit would have a core of two or three pixels, and missing it would cost nothing.
                middle = outline.mean(axis=1, keepdims=True)
                outline = middle + (outline - middle) * max(0.9 * height / max(length, 1), 1)
                fill(counts, _band(outline, 0.7, 0), _SHORT_WEIGHT)
            fill(cores, _band(outline, CORE, height), 255, _FINE)
            fill(heights, _band(outline, 0.6, 0), math.log(height / UNIT))
        else:
            fill(counts, _band(line.outline, 1, 0), 0)
    core = cv2.resize(cores, (columns, rows), interpolation=cv2.INTER_AREA).astype(np.float32) / 255
    return np.stack([core, heights, np.maximum(counts, core > 0)])


def _band(outline: np.ndarray, fraction: float, height: float) -> np.ndarray:
    """The polygon round the middle `fraction` of a line, with its ends drawn in as a core's are for that `height`."""
    middle, half = (outline[0] + outline[1]) / 2, (outline[0] - outline[1]) * (fraction / 2)
    inset = min(END * height, math.dist(middle[0], middle[-1]) / 4)
    for end, inner in ((0, 1), (-1, -2)):
        middle[end] += (middle[inner] - middle[end]) * min(inset / max(math.dist(middle[inner], middle[end]), 1e-3), 1)
    return np.concatenate([middle + half, (middle - half)[::-1]])
