"""ALTO 4.4."""

from collections.abc import Iterable
from pathlib import PurePath
from typing import IO
from xml.etree.ElementTree import Element

from ..document import Block, Page, Quad
from .markup import DECLARATION, SOFTWARE, angle, box, cells, element, points, serialise
from .origin import Origin

_OPENING = b'<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" SCHEMAVERSION="4.4">\n'


def write_alto(pages: Iterable[Page], source: Origin, out: IO[bytes]) -> None:
    description = element(None, "Description")
    element(description, "MeasurementUnit", "pixel")
    element(element(description, "sourceImageInformation"), "fileName", PurePath(source.name).name)
    software = element(element(description, "Processing", ID="ocr"), "processingSoftware")
    element(software, "softwareName", SOFTWARE)
    tags = element(None, "Tags")
    element(tags, "StructureTag", ID="heading", LABEL="heading")
    out.write(DECLARATION + _OPENING + serialise(description, 1) + serialise(tags, 1) + b" <Layout>\n")
    for page in pages:
        out.write(serialise(_page(page), 2))
    out.write(b" </Layout>\n</alto>\n")


def _page(page: Page) -> Element:
    size = {"WIDTH": page.width, "HEIGHT": page.height}
    root = element(None, "Page", ID=f"p{page.number}", PHYSICAL_IMG_NR=page.number, **size)
    space = element(root, "PrintSpace", HPOS=0, VPOS=0, **size)
    for index, block in enumerate(page.blocks, 1):
        key = f"p{page.number}_b{index}"
        if block.kind == "table":
            table = _placed(space, "ComposedBlock", block.quad, page, ID=key, TYPE="table")
            for (row, column), cell in cells(block).items():
                _text_block(table, cell, page, f"{key}_r{row}_c{column}")
        else:
            _text_block(space, block, page, key)
    return root


def _text_block(parent: Element, block: Block, page: Page, key: str) -> None:
    tag = "heading" if block.kind == "heading" else None
    area = _placed(parent, "TextBlock", block.quad, page, ID=key, TAGREFS=tag, ROTATION=angle(block.quad) or None)
    for i, line in enumerate((line for line in block.lines if line.words), 1):
        row = _placed(area, "TextLine", line.quad, page, ID=f"{key}_l{i}", BASELINE=points(line.baseline, page))
        for j, word in enumerate(line.words, 1):
            if j > 1:
                element(row, "SP")
            _placed(row, "String", word.quad, page, ID=f"{key}_l{i}_w{j}", CONTENT=word.text, WC=word.confidence)


def _placed(parent: Element, tag: str, quad: Quad, page: Page, **attributes: object) -> Element:
    left, top, right, bottom = box(quad, page)
    placed = element(parent, tag, **attributes, HPOS=left, VPOS=top, WIDTH=right - left, HEIGHT=bottom - top)
    if angle(quad):
        element(element(placed, "Shape"), "Polygon", POINTS=points(quad, page))
    return placed
