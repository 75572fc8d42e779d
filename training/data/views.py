"""Shows a typeset page as reading meets it: with a PDF's own text, or worn and with the boxes that reading gives."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import cv2
import numpy as np

from ...engine.document import Line, Word
from ...engine.geometry import bounds, direction_of, enclose, to_quads
from ...engine.layout.boxes import areas, boxes_of, overlaps
from ...engine.layout.graph import STYLES
from ...engine.layout.neighbours import RIGHT, neighbours
from ...engine.layout.spelling import BULLETS
from ..synth import wear
from ..synth.rng import Rng

_SPECKS = (*"\ufffd" * 8, *"•••-.1eaI0", "ll", "Te", "www")
Reading = Callable[[np.ndarray], list[Line]]


@dataclass(frozen=True)
class View:
    pixels: np.ndarray | None
    lines: list[Line]
    sources: np.ndarray  # for each of their words, its index among the page's, or -1
    figures: np.ndarray  # complex (figures, 4): their corners


def own_view(rng: Rng, page: dict[str, Any], pixels: np.ndarray, scale: float) -> View:
    """`page` is what the browser measured, and `pixels` is its picture at that scale."""
    corners, named = _corners(page, scale), rng.chance(0.7)  # many a font's name says nothing of it
    styles = [tuple(s for at, s in enumerate(STYLES) if word["style"] >> at & 1) * named for word in page["words"]]
    corners = _resized(corners, rng.uniform(0.8, 1.1))
    lines, sources = _lines(page, corners, np.arange(len(corners)), 1.0)
    rest = iter(sources.tolist())
    lines = [replace(line, words=tuple(replace(w, style=styles[next(rest)]) for w in line.words)) for line in lines]
    return View(pixels, lines, sources, _rectangles(page["figures"], scale))


def scanned_view(rng: Rng, page: dict[str, Any], pixels: np.ndarray, scale: float, read: Reading | None = None) -> View:
    """The page is really read if there is a way to, and otherwise its words are given the faults of reading."""
    corners, figures = _corners(page, scale), _rectangles(page["figures"], scale)
    warp = _warp(rng, *pixels.shape[:2]) if rng.chance(0.3) else None
    if warp is not None:
        pixels = cv2.warpPerspective(pixels, warp, pixels.shape[1::-1], borderValue=(rng.choice((255, 255, 90)),) * 3)
    pixels = _worn(rng, pixels) if warp is not None or rng.chance(0.25) else pixels

    def moved(points: np.ndarray) -> np.ndarray:
        if warp is None or not points.size:
            return points
        return cv2.perspectiveTransform(points[..., None].view(float), warp).view(complex)[..., 0]

    if read:
        lines = read(pixels)
        return View(pixels, lines, _matched(lines, moved(corners)), moved(figures))
    kept = _surviving(rng, page)
    # The words of one line share the detector's error in its height and its place.
    rows = np.unique([(word["block"], round(word["box"][3])) for word in page["words"]], axis=0, return_inverse=True)[1]
    noise = rng.noise(4, len(corners)) * rng.uniform(0.3, 1.3)
    down = corners[:, 3] - corners[:, 0]
    corners += (down * (0.03 + 0.04 * noise[0, rows]))[:, None]
    corners += (-1j * down * (0.025 + 0.03 * noise[1]))[:, None] * (1, 0, 0, 1)
    corners += (1j * down * (0.025 + 0.03 * noise[2]))[:, None] * (0, 1, 1, 0)
    corners = _resized(corners, rng.uniform(0.75, 1.0) * np.exp(0.07 * noise[3, rows]))
    lines, sources = _lines(page, corners, kept, rng.log_uniform(0.7, 1.8), moved)
    return View(pixels, lines, sources, moved(figures))


def with_specks(rng: Rng, view: View) -> View:
    """With what reading makes of specks and of the details of pictures."""
    if not view.lines or view.pixels is None:
        return view
    pixels, own = view.pixels, view.lines[len(view.lines) // 2].words[0].quad
    height, places = abs(complex(*own[3]) - complex(*own[0])), []
    page = np.array([0, 0, pixels.shape[1] + 1j * pixels.shape[0], 0])
    for area, counts in [*((figure, (0, 0, 2, 6, 20)) for figure in view.figures), (page, (0, 0, 0, 0, 2, 8))]:
        side = area[2] - area[0]
        places += [
            area[0] + complex(side.real * rng.random(), side.imag * rng.random()) for _ in range(rng.choice(counts))
        ]
    taken, specks = np.array([bounds(line.quad) for line in view.lines]) + height * np.array([-1, -0.5, 1, 0.5]), []
    for place in places:
        if (
            not ((taken[:, :2] < (place.real, place.imag)) & (taken[:, 2:] > (place.real, place.imag)))
            .all(axis=1)
            .any()
        ):
            text, tall = rng.choice(_SPECKS), height * rng.uniform(0.8, 1.4)
            quad = to_quads(place + tall / 2 * (0.5 * len(text) * np.array([[-1, 1, 1, -1]]) + [-1j, -1j, 1j, 1j]))[0]
            specks.append(Line((Word(text, 0.5, quad),), 0.5, quad))
    return replace(view, lines=view.lines + specks, sources=np.append(view.sources, np.full(len(specks), -1)))


def _rectangles(boxes: list[list[float]], scale: float) -> np.ndarray:
    sides = np.reshape(boxes, (-1, 4)) * scale
    return sides[:, [0, 2, 2, 0]] + 1j * sides[:, [1, 1, 3, 3]]


def _corners(page: dict[str, Any], scale: float) -> np.ndarray:
    """Complex (words, 4)."""
    corners = _rectangles([word["box"] for word in page["words"]], scale)
    turned = np.array([bool(word["turn"]) for word in page["words"]])
    corners[turned] = np.roll(corners[turned], 1, axis=1)
    return np.ascontiguousarray(corners)


def _resized(corners: np.ndarray, factor: float | np.ndarray) -> np.ndarray:
    """In height, about their middles."""
    return corners + ((corners[:, 3] - corners[:, 0]) * (factor - 1) / 2)[:, None] * (-1, -1, 1, 1)


def _surviving(rng: Rng, page: dict[str, Any]) -> np.ndarray:
    """Reading may miss the bullets, other lone marks, and the labels of figures."""
    bullets, marks, labels = rng.choice((0, 0, 0, 0.3, 1)), rng.choice((0, 0, 0, 0.2)), rng.choice((0, 0.1, 0.5))

    def lost(word: dict[str, Any]) -> float:
        if word["text"] in BULLETS and not word["cell"]:
            return bullets
        return marks if len(word["text"]) == 1 else labels * (page["blocks"][word["block"]]["role"] == "figure_text")

    return np.array([at for at, word in enumerate(page["words"]) if not rng.chance(lost(word))], int)


def _lines(
    page: dict[str, Any],
    corners: np.ndarray,
    kept: np.ndarray,
    gap: float,
    moved: Callable[[np.ndarray], np.ndarray] = lambda points: points,
) -> tuple[list[Line], np.ndarray]:
    """Words on one level with under `gap` heights between them are a line, whatever they belong to."""
    if not len(kept):
        return [], kept
    boxes = boxes_of(corners)[kept]
    turned = np.array([bool(page["words"][at]["turn"]) for at in kept])
    after, height = neighbours(boxes, boxes)[:, RIGHT], boxes[:, 3] - boxes[:, 1]
    joins = (after >= 0) & (boxes[after, 0] - boxes[:, 2] < gap * height) & ~turned & ~turned[after]
    joins &= abs(boxes[after, 1] - boxes[:, 1]) + abs(boxes[after, 3] - boxes[:, 3]) < 0.7 * height
    after = np.where(joins, after, -1)
    on = np.flatnonzero(turned[:-1] & turned[1:] & (abs(np.diff(boxes[:, 0])) < 0.3 * (boxes[1:, 2] - boxes[1:, 0])))
    after[on] = on + 1
    quads, following, taken = to_quads(moved(corners)[kept]), after.tolist(), {-1}
    lines, sources = [], []
    for at in np.lexsort((boxes[:, 0] * ~turned, ~turned)).tolist():
        words = []
        while at not in taken:
            taken.add(at)
            sources.append(kept[at])
            words.append(Word(page["words"][kept[at]]["text"], 1.0, quads[at]))
            at = following[at]
        if words:
            quad = enclose((words[0].quad, words[-1].quad), direction_of(words[0].quad))
            lines.append(Line(tuple(words), 1.0, quad))
    return lines, np.array(sources)


def _matched(lines: list[Line], corners: np.ndarray) -> np.ndarray:
    """For each word that was read, the true one that it overlaps most, or -1."""
    found = np.reshape([bounds(word.quad) for line in lines for word in line.words], (-1, 4))
    shared = overlaps(found, boxes_of(corners))
    return np.where(shared.max(axis=1) > 0.2 * areas(found), shared.argmax(axis=1), -1)


def _warp(rng: Rng, height: int, width: int) -> np.ndarray:
    """A scanner's skew, or a camera's perspective."""
    centre, corners = complex(width, height) / 2, np.array([0, width, width + 1j * height, 1j * height])
    slack = rng.choice((0, 0, 0.005, 0.015, 0.025)) * width
    target = centre + (corners - centre) * rng.uniform(0.92, 1) * np.exp(1j * rng.gauss(0, 0.015))
    target += [complex(rng.gauss(0, slack), rng.gauss(0, slack)) for _ in range(4)]
    source, target = (points.astype(np.complex64).view(np.float32).reshape(4, 2) for points in (corners, target))
    return cv2.getPerspectiveTransform(source, target)


def _worn(rng: Rng, pixels: np.ndarray) -> np.ndarray:
    grey = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY).astype(np.float32)
    grey = wear.grain(rng, wear.blur(rng, grey, 1.0), rng.uniform(1, 9))
    if rng.chance(0.3):  # black and white
        grey = wear.to_bytes(255.0 * (grey > rng.uniform(135, 200)))
        wear.specks(rng, grey, rng.choice((0, 30, 400)), 0)
        return grey
    grey = rng.uniform(0, 60) + grey * rng.uniform(0.6, 0.8)
    return wear.to_bytes(wear.shade(rng, grey, rng.uniform(0, 0.12), 400))
