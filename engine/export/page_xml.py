"""PAGE 2019, which holds one page in a file."""

from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import PurePath
from typing import IO
from xml.etree.ElementTree import Element

from ..document import Block, Line, Page, Quad, Word
from .markup import DECLARATION, SOFTWARE, angle, cells, element, points, serialise
from .origin import Origin

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"


def write_page(pages: Iterable[Page], source: Origin, out: IO[bytes]) -> None:
    (page,) = pages
    root = element(None, "PcGts", xmlns=_NAMESPACE)
    metadata, now = element(root, "Metadata"), datetime.now(UTC).isoformat(timespec="seconds")
    for tag, text in (("Creator", SOFTWARE), ("Created", now), ("LastChange", now)):
        element(metadata, tag, text)
    name = PurePath(source.name).name
    body = element(root, "Page", imageFilename=name, imageWidth=page.width, imageHeight=page.height)
    if page.blocks:  # the schema forbids an empty group
        order = element(element(body, "ReadingOrder"), "OrderedGroup", id="order")
        for index in range(len(page.blocks)):
            element(order, "RegionRefIndexed", index=index, regionRef=f"b{index + 1}")
    for index, block in enumerate(page.blocks, 1):
        (_table if block.kind == "table" else _text_region)(body, block, page, f"b{index}")
    out.write(DECLARATION + serialise(root))


def _table(parent: Element, block: Block, page: Page, key: str) -> None:
    table = _placed(parent, "TableRegion", block.quad, page, id=key, rows=block.shape[0], columns=block.shape[1])
    for (row, column), cell in cells(block).items():
        _text_region(table, cell, page, f"{key}_r{row}_c{column}", (row, column))


def _text_region(parent: Element, block: Block, page: Page, key: str, cell: tuple[int, int] | None = None) -> None:
    # The orientation is the clockwise turn that would make the text level.
    region = _placed(parent, "TextRegion", block.quad, page, id=key, type=block.kind, orientation=angle(block.quad))
    if cell:
        element(element(region, "Roles"), "TableCellRole", rowIndex=cell[0], columnIndex=cell[1])
    for i, line in enumerate(block.lines, 1):
        row = _placed(region, "TextLine", line.quad, page, id=f"{key}_l{i}")
        element(row, "Baseline", points=points(line.baseline, page))
        for j, word in enumerate(line.words, 1):
            _text(_placed(row, "Word", word.quad, page, id=f"{key}_l{i}_w{j}"), word)
        _text(row, line)
    _text(region, block)


def _placed(parent: Element, tag: str, quad: Quad, page: Page, **attributes: object) -> Element:
    placed = element(parent, tag, **attributes)
    element(placed, "Coords", points=points(quad, page))
    return placed


def _text(parent: Element, part: Block | Line | Word) -> None:
    confidence = None if isinstance(part, Block) else part.confidence
    element(element(parent, "TextEquiv", conf=confidence), "Unicode", part.text)
