"""The parts of a printed page: paragraphs, headings, tables, forms and figures."""

import itertools
from typing import NamedTuple

import cv2
import numpy as np

from . import writers
from .fields import field
from .fonts import BODY
from .lines import hand_pose
from .materials import Materials
from .rng import Rng
from .sheet import Sheet, bent, straight
from .typeset import Ink
from .writers import Writer

_LONE = "0123456789" * 3 + "147AIXYNx$"


class Box(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


class Compositor:
    """Fills boxes of a sheet. Each method starts at the box's top and returns the row that it got to."""

    def __init__(self, rng: Rng, materials: Materials, sheet: Sheet, size: float) -> None:
        self._rng, self._materials, self._sheet, self._size = rng, materials, sheet, size
        self._body = writers.printer(rng, materials.fonts)
        self._language = materials.texts.language(rng)
        self._pitch = size * rng.triangular(1.02, 1.9, 1.2)

    def fill(self, box: Box, kinds: dict[str, float]) -> None:
        top = box.top
        while top < box.bottom - 1.5 * self._size:
            bottom = min(box.bottom, top + round(self._pitch * self._rng.uniform(2, 14)))
            top = getattr(self, self._rng.weighted(kinds))(box._replace(top=top, bottom=bottom))
            top = round(top + self._size * self._rng.choice((0, 0.3, 1, 1, 2)))

    def paragraph(self, box: Box) -> float:
        rng, width = self._rng, box.right - box.left
        justified, centred, y = rng.chance(0.5), rng.chance(0.1), box.top + self._size
        indent = self._size * rng.choice((0, 0, 1.5, 3))
        while y < box.bottom:
            last = y + self._pitch >= box.bottom
            room = (width - indent) * (rng.uniform(0.05, 1) if last else 1 if justified else rng.uniform(0.75, 1))
            ink = self._fitted(self._body, room, self._size, prose=True)
            stretch = min(room / self._width(ink, self._size), 1.25 if justified else 1)
            spare = width - stretch * self._width(ink, self._size)
            self._print(ink, box.left + (spare / 2 if centred else indent), y, self._size, stretch)
            y, indent = y + self._pitch, 0
        return y - self._size

    def heading(self, box: Box) -> float:
        rng, width = self._rng, box.right - box.left
        size = min(self._size * rng.log_uniform(0.9, 4), width / 4)
        writer = rng.choice((writers.printer, writers.sign_maker))(rng, self._materials.fonts)
        ink = self._fitted(writer, width * rng.uniform(0.1, 1), size, prose=False)
        stretch = min(width / self._width(ink, size), 1)
        x = box.left + rng.choice((0, 0.5, 0.5, 1)) * (width - stretch * self._width(ink, size))
        self._print(ink, x, box.top + size, size, stretch)
        if rng.chance(0.25):
            self._rule(box.left, box.top + 1.25 * size, box.right, box.top + 1.25 * size)
        elif rng.chance(0.2):
            self._tint(box._replace(bottom=round(box.top + 1.45 * size)), reverse=True)
        return box.top + 1.5 * size

    def table(self, box: Box) -> float:
        rng, size, width = self._rng, self._size, box.right - box.left
        first, step = min(width * rng.uniform(0.1, 0.5), 20 * size), size * rng.uniform(3.5, 9)
        edges = [box.left, *np.arange(box.left + max(first, 2 * size), box.right - 2.5 * size, step), box.right]
        rows, columns, banded = rng.chance(0.45), rng.chance(0.35), rng.chance(0.2)
        pitch, align = max(self._pitch, size * (1.35 if rows or banded else 1.05)), rng.choice((0, 0.5, 1, 1))
        inset, worded, y = size * (0.35 if columns else 0.7), rng.chance(0.25), float(box.top)
        lone = rng.choice((0.1, 0.1, 0.5))
        while y + pitch <= box.bottom:
            for i, (left, right) in enumerate(itertools.pairwise(edges)):
                room = right - left - 2 * inset
                if i == 0 or worded:
                    ink = self._fitted(self._body, room * rng.uniform(0.3, 1), size, prose=False)
                else:
                    ink = self._body.write(rng, rng.choice(_LONE) if rng.chance(lone) else field(rng))
                if rng.chance(0.88) and (spare := room - self._width(ink, size)) >= 0:
                    self._print(ink, left + inset + spare * align * (i > 0), y + pitch / 2 + 0.27 * size, size)
            if rows or rng.chance(0.08):
                self._rule(box.left, y, box.right, y)
            if banded and rng.chance(0.5):
                self._tint(Box(box.left, round(y), box.right, round(y + pitch)), reverse=rng.chance(0.25))
            y += pitch
        for edge in edges if columns else ():
            self._rule(edge, box.top, edge, y)
        return max(y, box.top + pitch)

    def form(self, box: Box) -> float:
        """Labels with blanks to fill in, or the dot leaders of a table of contents."""
        rng, size, width = self._rng, self._size, box.right - box.left
        leaders, y = rng.chance(0.35), box.top + size
        filler = rng.choice((writers.printer, writers.hand))(rng, self._materials.fonts)
        while y < box.bottom:
            label = self._fitted(self._body, width * rng.uniform(0.1, 0.5), size, prose=False)
            self._print(label, box.left, y, size)
            x = box.left + self._width(label, size) + size * rng.uniform(0.3, 1)
            if leaders:
                for dot in np.arange(x, box.right - 2.5 * size, max(size * rng.choice((0.3, 0.3, 0.7)), 2.5)):
                    cv2.circle(self._sheet.ink, (round(dot), round(y) - 1), int(size / 14), 200, -1)
                self._print(self._body.write(rng, str(rng.randint(1, 300))), box.right - 2 * size, y, size)
            elif rng.chance(0.15):
                cv2.rectangle(self._sheet.ink, (round(x + size), round(y - size)), (round(x + 2 * size), round(y)), 255)
            elif box.right - x > 5 * size:
                self._rule(x, y + 0.15 * size, box.right, y + 0.15 * size)
                if rng.chance(0.75):
                    entry = self._fitted(filler, (box.right - x - 2 * size) * rng.uniform(0.2, 0.9), size, prose=False)
                    self._print(entry, x + 1.2 * size, y - size * rng.uniform(0, 0.2), size)
            y += self._pitch if leaders else size * rng.uniform(1.4, 2.6)
        return y - size

    def figure(self, box: Box) -> float:
        rng = self._rng
        area = self._sheet.ink[box.top : box.bottom, rng.randint(box.left, (box.left + box.right) // 2) : box.right]
        height, width = area.shape
        match rng.weighted({"picture": 3, "engraving": 2, "chart": 2, "bars": 1, "ornaments": 1.5, "blank": 2}):
            case "picture":
                area[:] = np.clip(130 + 55 * self._materials.surfaces.texture(rng, height, width), 0, 255)
            case "engraving":
                hatching = rng.field(height, width, rng.uniform(1, 4), rng.uniform(1, 9))
                area[:] = 255 * (self._materials.surfaces.texture(rng, height, width) + hatching > rng.uniform(0, 1.5))
            case "chart":
                cv2.rectangle(area, (0, 0), (width - 1, height - 1), 255)
                for _ in range(rng.randint(1, 3)):
                    xs = np.linspace(0, width, rng.randint(3, 40))
                    ys = height * (0.5 + 0.2 * rng.field(1, len(xs), 1, rng.uniform(1, 6))[0])
                    cv2.polylines(
                        area, [np.stack([xs, ys], 1).astype(np.int32)], False, 255, rng.randint(1, 2), cv2.LINE_AA
                    )
            case "bars":
                area[: round(3 * self._size)] = 255 * (rng.field(1, width, 1, rng.uniform(1, 3)) > 0)
            case "ornaments":
                side = max(round(self._size * rng.uniform(0.3, 0.8)), 3)
                tile = 255 * (rng.field(side, side, 2.5) > 0.2)
                band = np.tile(np.hstack([tile, tile[:, ::-1]]), (2, width))[:height, :width]
                area[: len(band)] = band
        return box.bottom

    def handwriting(self, box: Box) -> float:
        rng, size, width = self._rng, self._size, box.right - box.left
        writer, pose = writers.hand(rng, self._materials.fonts), hand_pose(rng, 20)
        pitch, ruled, y = size * rng.triangular(0.6, 1.9, 0.85), rng.chance(0.5), box.top + size
        for row in np.arange(y + 0.22 * size, box.bottom + size, pitch) if ruled else ():
            cv2.line(self._sheet.ink, (0, round(row)), (box.right + 99, round(row)), 40 + int(size * 997) % 110)
        while y < box.bottom:
            if rng.chance(0.92):
                room = width * (rng.uniform(0.8, 1) if rng.chance(0.8) else rng.uniform(0.1, 0.8))
                ink = self._fitted(writer, room / pose.stretch - size, size, prose=True)
                coverage, line = bent(rng, ink, size, pose)
                self._sheet.put(coverage, line, box.left + size * rng.uniform(0, 0.6), y - line.outline[..., 1].mean())
            y += pitch * (1 if ruled else rng.uniform(0.95, 1.1))
        return y

    def _fitted(self, writer: Writer, room: float, size: float, prose: bool) -> Ink:
        """Text that fills about `room` pixels and, unless it is a single word, no more."""
        rng, texts, length = self._rng, self._materials.texts, max(round(room / size / 0.5), 1)
        text = texts.prose(rng, length, self._language) if prose else texts.words(rng, length, self._language, 0.15)
        ink = writer.write(rng, text)
        gaps = [i for i, c in enumerate(ink.text) if c == " "]
        if self._width(ink, size) <= room or not gaps:
            return ink
        cut = max((i for i in gaps if (ink.spans[i, 0] - ink.box[0]) * size / BODY <= room), default=gaps[0])
        return Ink.measure(ink.mask[:, : round(ink.spans[cut].mean())], ink.text[:cut], ink.spans[:cut].tolist())

    @staticmethod
    def _width(ink: Ink, size: float) -> float:
        return (ink.box[2] - ink.box[0]) * size / BODY

    def _print(self, ink: Ink, x: float, baseline: float, size: float, stretch: float = 1.0) -> None:
        coverage, line, row = straight(ink, size, stretch)
        self._sheet.put(coverage, line, x, baseline - row)

    def _rule(self, x0: float, y0: float, x1: float, y1: float) -> None:
        tone, thickness = self._rng.choice((110, 200, 255, 255)), 1 + (self._size > 14 and self._rng.chance(0.4))
        cv2.line(self._sheet.ink, (round(x0), round(y0)), (round(x1), round(y1)), tone, thickness)

    def _tint(self, box: Box, reverse: bool) -> None:
        area = self._sheet.ink[box.top : box.bottom, max(box.left - 3, 0) : box.right + 3]
        area[:] = (255 - area) * self._rng.uniform(0.55, 1) if reverse else np.maximum(area, self._rng.randint(20, 100))
