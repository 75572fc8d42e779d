"""The page with its blocks outlined, each with its place in the reading order and its role."""

from collections.abc import Mapping

from PySide6.QtCore import QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication

from ....engine.document import Quad, Role
from ....engine.edit.areas import figures_of, quad_of
from ....engine.edit.blocks import blocks_of, outline_of
from ....engine.edit.draft import Draft, LineEntry
from ....engine.edit.quads import contains
from ....engine.geometry import centre_of, direction_of, height_of
from ..desk.desk import Desk
from ..desk.structure import Structure
from ..theme import CONFIRMED, IGNORED, OUTLINE, PICTURE, tinted
from .canvas import Canvas
from .drags import box_between, loosened
from .drawing import area_at, draw_areas, pen, polygon
from .region_tags import Region, Tag, draw_tags, placed_tags

_HEADING, _ASIDE = QColor("#b8500a"), QColor("#0b7f8c")
_COLOURS = {"title": _HEADING, "heading": _HEADING, "table": CONFIRMED.darker(115), "figure_text": PICTURE}
_COLOURS |= {"list_item": QColor("#a8327a"), "code": QColor("#6b6410")}
_COLOURS |= dict.fromkeys(("caption", "footnote", "header", "footer"), _ASIDE)


class RegionsView(Canvas):
    menu_asked = Signal(object, object)  # the place on screen, and the Area there or None
    boxed = Signal(object, object)  # the place on screen, and the Quad that was dragged
    numbered = Signal()  # the last block has been given its place
    left = Signal()

    def __init__(self, desk: Desk, structure: Structure, names: Mapping[tuple[Role, int], str]) -> None:
        """`names` has the words for each role and level."""
        super().__init__()
        self.setAccessibleName(self.tr("Regions of the page"))
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        self._desk, self._structure, self._names = desk, structure, names
        self._blocks: list[tuple[list[LineEntry], Quad]] = []
        self._start: complex | None = None
        self.box: Quad | None = None  # that is being dragged, or asked about
        self.next_place: int | None = None  # while blocks are clicked in their order
        for signal in (desk.picture_changed, desk.draft_changed):
            signal.connect(self._refresh)
        desk.selected.connect(lambda: self.viewport().update())

    def _refresh(self) -> None:
        if self.isVisible():
            self.show_picture(self._desk.picture, self._desk.draft.turns if self._desk.draft else 0)
            self._blocks = [(block, loosened(outline_of(block), 4)) for block in blocks_of(self._desk.entries)]

    def showEvent(self, event: object) -> None:
        self._refresh()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if not self.picture or not (draft := self._desk.draft):
            return
        draw_areas(painter, draft)
        regions = self._regions(draft)
        for region in regions:
            painter.setPen(pen(region.colour, 1.2))
            painter.setBrush(tinted(region.colour, 16))
            painter.drawPolygon(polygon(region.quad))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tinted(OUTLINE, 60))
        chosen = (entry.line.quad for entry in self._desk.entries if entry.id in self._desk.selection)
        for quad in [self.box] if self.box else chosen:
            painter.drawPolygon(polygon(quad))
        painter.resetTransform()
        draw_tags(painter, self.tags(), self.font())

    def _regions(self, draft: Draft) -> list[Region]:
        """Blocks first, since their numbers have the first claim on the margins."""
        regions = list[Region]()
        for at, (block, quad) in enumerate(self._blocks):
            group, waiting = block[0].group, self.next_place is not None and at >= self.next_place
            name = self._names.get((group.role, group.level), self._names.get((group.role, 1), self.tr("Table")))
            name *= group.role not in ("text", "figure_text")
            colour = IGNORED if waiting else _COLOURS.get(group.role, OUTLINE.darker(115))
            regions.append(Region(quad, str(at + 1), name, colour, self._desk.entry in block))
        ignored = (quad_of(draft, area) for area in draft.areas if area.kind == "ignored")
        regions += [Region(quad, "", self.tr("Ignored"), IGNORED) for quad in ignored]
        return regions + [Region(figure.quad, "", self.tr("Picture"), PICTURE) for figure in figures_of(draft)]

    def tags(self) -> list[Tag]:
        regions = self._regions(self._desk.draft) if self._desk.draft else []
        places = [QRectF(self.mapFromScene(polygon(region.quad)).boundingRect()) for region in regions]
        return placed_tags(regions, places, QRectF(self.viewport().rect()), self.font())

    def _block_at(self, place: complex) -> list[LineEntry]:
        under = [(block, quad) for block, quad in self._blocks if contains(quad, place)]
        return min(under, key=lambda one: height_of(one[1]) * abs(direction_of(one[1])))[0] if under else []

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self.pans(event) and event.button() == Qt.MouseButton.LeftButton and self.picture:
            self._start, self.box = self.place_of(event.position()), None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self.pans(event) and self._start is not None:
            place = self.place_of(event.position())
            if self.box or abs(place - self._start) * self.magnification > QApplication.startDragDistance():
                self.box = box_between(self.within(self._start), self.within(place), self.turns)
                self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        start, self._start, desk = self._start, None, self._desk
        if self.pans(event) or start is None:
            return
        if (box := self.box) and min(height_of(box), abs(direction_of(box))) >= 3:
            desk.select((entry.id for entry in desk.entries if contains(box, centre_of(entry.line.quad))), by=self)
            self.boxed.emit(event.globalPosition().toPoint(), box)
        else:
            self.drop_box()
            self._click(self._block_at(start), bool(event.modifiers()))

    def drop_box(self) -> None:
        self.box = None
        self.viewport().update()

    def _click(self, block: list[LineEntry], adding: bool) -> None:
        ids = [entry.id for entry in block]
        if ids and self.next_place is not None:
            placed = [other for other, _ in self._blocks[: self.next_place]]
            # A block that has its place already says where to go on from.
            self.next_place = placed.index(block) + 1 if block in placed else self.next_place + 1
            self._structure.put_block(ids[0], self.next_place - 1)
            if self.next_place >= len(self._blocks):
                self.numbered.emit()
        self._desk.select([*ids, *(self._desk.selection if adding else ())], by=self)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        place = self.place_of(event.pos().toPointF())
        if (block := self._block_at(place)) and not any(entry.id in self._desk.selection for entry in block):
            self._desk.select((entry.id for entry in block), by=self)
        self.menu_asked.emit(event.globalPos(), area_at(self._desk.draft, place))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self._blocks:
            at = next((at for at, (block, _) in enumerate(self._blocks) if self._desk.entry in block), -1)
            block, _ = self._blocks[
                min(max(at + (1 if event.key() == Qt.Key.Key_Down else -1), 0), len(self._blocks) - 1)
            ]
            self._desk.select((entry.id for entry in block), by=self)
        elif event.key() == Qt.Key.Key_Escape:
            self.left.emit()
        else:
            super().keyPressEvent(event)
