"""The page as a cleaned export shows it. Lines can be selected on it, and their outlines are edited on the original."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from ....engine.config import ExportOptions
from ....engine.document import Quad
from ....engine.edit.corners import with_corners
from ....engine.edit.draft import Draft
from ....engine.edit.export import transform_of
from ....engine.edit.quads import contains
from ....engine.edit.result import to_page
from ....engine.geometry import centre_of, enclose, to_quad
from ..desk.desk import Desk
from ..desk.pictures import Picture, prepare_picture
from ..preferences import Preferences
from ..theme import OUTLINE, tinted
from .canvas import Canvas
from .drawing import pen, polygon

if TYPE_CHECKING:
    from ....engine.load.pages import PageImage

_GUTTER = 0.02  # between the halves of a spread, of their height


@dataclass(frozen=True)
class _Cleaned:
    picture: Picture
    lines: dict[str, Quad]  # by their ids, in its pixels
    changed: bool


class CleanView(Canvas):
    said = Signal(str)

    def __init__(self, desk: Desk, preferences: Preferences) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("Cleaned page"))
        self._desk, self._preferences, self.lane = desk, preferences, desk.lanes.new()
        self.lane.failed.connect(desk.failed)
        self._lines: dict[str, Quad] = {}
        self._asked: object = None
        for signal in (desk.draft_changed, desk.picture_changed, preferences.changed):
            signal.connect(self._refresh)
        desk.selected.connect(lambda: self.viewport().update())

    def showEvent(self, event: object) -> None:
        self._refresh()

    def _refresh(self) -> None:
        """Cleaning follows the lines, so the page is shown as it is until it has been read."""
        desk, options = self._desk, replace(self._preferences.settings.export_options, clean=True, skip_blank=False)
        page, draft = desk.page, desk.draft
        asked = page, id(desk.picture), options, draft and (draft.turns, draft.read_with, [e.id for e in draft.entries])
        if not self.isVisible() or asked == self._asked:
            return
        self._asked, self._lines = asked, {}
        self.lane.cancel()
        self.show_picture(desk.picture, draft.turns if draft else 0)
        if page and draft and draft.read_with and desk.picture:
            self.said.emit(self.tr("Cleaning…"))
            self.lane.run(lambda: _clean(desk.pixels.image(page), draft, options), self._show)

    def _show(self, cleaned: _Cleaned) -> None:
        self._lines = cleaned.lines
        self.show_picture(cleaned.picture, 0)
        self.said.emit(
            self.tr("Exports show the page like this.") if cleaned.changed else self.tr("It needs no cleaning.")
        )

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.setPen(pen(OUTLINE, 1))
        painter.setBrush(tinted(OUTLINE, 45))
        for quad in filter(None, map(self._lines.get, self._desk.selection)):
            painter.drawPolygon(polygon(quad))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self.pans(event) and event.button() == Qt.MouseButton.LeftButton:
            place = self.place_of(event.position())
            self._desk.select([id for id, quad in self._lines.items() if contains(quad, place)][:1], by=self)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pans(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.pans(event)


def _clean(image: "PageImage", draft: Draft, options: ExportOptions) -> _Cleaned:
    """The halves of a spread stand side by side."""
    from ....engine.clean.stage import clean_page
    from ....engine.load.pages import PageImage

    pages = clean_page(image, to_page(draft), options, transform_of(draft))
    height, strips, lines, left = max(len(one.pixels) for one in pages), [], {}, 0
    for one in pages:
        own, width = np.atleast_3d(one.pixels), one.pixels.shape[1]
        for entry in with_corners(draft, None).entries:
            quad = enclose([one.transform.to_upright(entry.line).quad], 1)
            if 0 <= centre_of(quad).real < width:
                lines[entry.id] = to_quad(np.add(quad, (left, 0)))
        gutter = round(_GUTTER * height) * (one is not pages[-1])
        padded = np.pad(own, ((0, height - len(own)), (0, gutter), (0, 0)), constant_values=128)
        strips.append(np.broadcast_to(padded, (*padded.shape[:2], 3)))
        left += width + gutter
    whole = pages[0].pixels if len(pages) == 1 else np.hstack(strips)
    return _Cleaned(prepare_picture(PageImage(whole), None), lines, any(one.changed for one in pages))
