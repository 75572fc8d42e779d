"""ALTO 4.4."""

from collections.abc import Iterable
from itertools import count
from pathlib import PurePath
from typing import IO, get_args
from xml.etree.ElementTree import Element

from ..document import Block, Figure, Page, Quad, Role, Style
from .cells import cells_of, header_rows
from .figures import in_order
from .markup import DECLARATION, SOFTWARE, angle, box, element, points, serialise
from .origin import Origin

_OPENING = b'<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" SCHEMAVERSION="4.4">\n'
_STYLES: dict[Style, str] = {"bold": "bold", "italic": "italics", "superscript": "superscript"}
_DEEPEST = 6  # level that has a tag
_TAGS = [
    *(role for role in get_args(Role) if role not in ("text", "table")),
    *(f"level_{level}" for level in range(2, _DEEPEST + 1)),
    *("continues", "header_cell"),
]


def write_alto(pages: Iterable[Page], source: Origin, out: IO[bytes]) -> None:
    description = element(None, "Description")
    element(description, "MeasurementUnit", "pixel")
    element(element(description, "sourceImageInformation"), "fileName", PurePath(source.name).name)
    software = element(element(description, "Processing", ID="ocr"), "processingSoftware")
    element(software, "softwareName", SOFTWARE)
    styles, tags = element(None, "Styles"), element(None, "Tags")
    element(styles, "TextStyle", ID="monospace", FONTWIDTH="fixed")
    for name in _TAGS:
        element(tags, "StructureTag", ID=name, LABEL=name)
    head = b"".join(serialise(part, 1) for part in (description, styles, tags))
    out.write(DECLARATION + _OPENING + head + b" <Layout>\n")
    for page in pages:
        out.write(serialise(_page(page), 2))
    out.write(b" </Layout>\n</alto>\n")


def _page(page: Page) -> Element:
    size = {"WIDTH": page.width, "HEIGHT": page.height}
    root = element(None, "Page", ID=f"p{page.number}", PHYSICAL_IMG_NR=page.number, LANG=page.language, **size)
    space = element(root, "PrintSpace", HPOS=0, VPOS=0, **size)
    blocks, figures = count(1), count(1)
    for block in in_order(page):
        if isinstance(block, Figure):
            _placed(space, "Illustration", block.quad, page, ID=f"p{page.number}_f{next(figures)}")
            continue
        key = f"p{page.number}_b{next(blocks)}"
        if block.kind == "table":
            table = _placed(space, "ComposedBlock", block.quad, page, ID=key, TYPE="table")
            headers = header_rows(block, cells := cells_of(block))
            for row, column, rows, columns, text in cells:
                name = f"{key}_r{row}_c{column}" + f"_{rows}x{columns}" * (rows * columns > 1)
                if text:
                    _text_block(table, text, page, name, ["header_cell"] * (row < headers))
        else:
            _text_block(space, block, page, key, _tags(block))
    return root


def _tags(block: Block) -> list[str]:
    """A title is a heading too."""
    names = (block.kind, block.role, f"level_{min(block.level, _DEEPEST)}", "continues" * block.continues)
    return [name for name in dict.fromkeys(names) if name in _TAGS]


def _text_block(parent: Element, block: Block, page: Page, key: str, tags: list[str]) -> None:
    tag = " ".join(tags) or None
    area = _placed(parent, "TextBlock", block.quad, page, ID=key, TAGREFS=tag, ROTATION=angle(block.quad) or None)
    for i, line in enumerate((line for line in block.lines if line.words), 1):
        row = _placed(area, "TextLine", line.quad, page, ID=f"{key}_l{i}", BASELINE=points(line.baseline, page))
        for j, word in enumerate(line.words, 1):
            if j > 1:
                element(row, "SP")
            looks = {
                "STYLE": " ".join(_STYLES[style] for style in word.style if style in _STYLES) or None,
                "STYLEREFS": "monospace" if "monospace" in word.style else None,
            }
            name = f"{key}_l{i}_w{j}"
            _placed(row, "String", word.quad, page, ID=name, CONTENT=word.text, WC=word.confidence, **looks)


def _placed(parent: Element, tag: str, quad: Quad, page: Page, **attributes: object) -> Element:
    left, top, right, bottom = box(quad, page)
    placed = element(parent, tag, **attributes, HPOS=left, VPOS=top, WIDTH=right - left, HEIGHT=bottom - top)
    if angle(quad):
        element(element(placed, "Shape"), "Polygon", POINTS=points(quad, page))
    return placed
