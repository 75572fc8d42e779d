"""PAGE 2019, which holds one page in a file."""

from collections.abc import Iterable
from datetime import UTC, datetime
from itertools import count
from pathlib import PurePath
from typing import IO, Any
from xml.etree.ElementTree import Element

from ..document import Block, Figure, Line, Page, Quad, Role, Word
from .cells import cells_of, header_rows
from .figures import in_order
from .markup import DECLARATION, SOFTWARE, angle, element, points, serialise
from .origin import Origin

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_TYPES: dict[Role, str] = {"title": "heading", "figure_text": "floating"}
_TYPES |= {role: role for role in ("heading", "caption", "footnote", "header", "footer")}
# The schema has languages by their names. These are the ones in the scripts that are read.
_LANGUAGES = {
    pair[:2]: pair[3:]
    for pair in "af:Afrikaans be:Belarusian bg:Bulgarian bs:Bosnian ca:Catalan cs:Czech cy:Welsh da:Danish de:German "  # noqa: SIM905
    "el:Greek en:English eo:Esperanto es:Spanish et:Estonian eu:Basque fi:Finnish fr:French ga:Irish gl:Galician "
    "hr:Croatian hu:Hungarian id:Indonesian is:Icelandic it:Italian la:Latin lt:Lithuanian lv:Latvian mk:Macedonian "
    "ms:Malay mt:Maltese nb:Norwegian nl:Dutch no:Norwegian pl:Polish pt:Portuguese ro:Romanian ru:Russian sk:Slovak "
    "sl:Slovene sq:Albanian sr:Serbian sv:Swedish sw:Swahili tl:Tagalog tr:Turkish uk:Ukrainian vi:Vietnamese".split()
}


def write_page(pages: Iterable[Page], source: Origin, out: IO[bytes]) -> None:
    (page,) = pages
    root = element(None, "PcGts", xmlns=_NAMESPACE)
    metadata, now = element(root, "Metadata"), datetime.now(UTC).isoformat(timespec="seconds")
    for tag, text in (("Creator", SOFTWARE), ("Created", now), ("LastChange", now)):
        element(metadata, tag, text)
    name = PurePath(source.name).name
    size, language = {"imageWidth": page.width, "imageHeight": page.height}, _LANGUAGES.get(page.language or "")
    body = element(root, "Page", imageFilename=name, **size, primaryLanguage=language)
    blocks, figures = count(1), count(1)
    regions = {f"f{next(figures)}" if isinstance(one, Figure) else f"b{next(blocks)}": one for one in in_order(page)}
    if regions:  # the schema forbids an empty group
        order = element(element(body, "ReadingOrder"), "OrderedGroup", id="order")
        for index, key in enumerate(regions):
            element(order, "RegionRefIndexed", index=index, regionRef=key)
    for key, region in regions.items():
        if isinstance(region, Figure):
            _placed(body, "ImageRegion", region.quad, page, id=key)
        else:
            (_table if region.kind == "table" else _text_region)(body, region, page, key)
    out.write(DECLARATION + serialise(root))


def _table(parent: Element, block: Block, page: Page, key: str) -> None:
    table = _placed(parent, "TableRegion", block.quad, page, id=key, rows=block.shape[0], columns=block.shape[1])
    headers = header_rows(block, cells := cells_of(block))
    for row, column, rows, columns, text in cells:
        spans = {name: size for name, size in (("rowSpan", rows), ("colSpan", columns)) if size > 1}
        role = {"rowIndex": row, "columnIndex": column, **spans, "header": "true" if row < headers else None}
        if text:
            _text_region(table, text, page, f"{key}_r{row}_c{column}", role)


def _text_region(parent: Element, block: Block, page: Page, key: str, cell: dict[str, Any] | None = None) -> None:
    # Transkribus's way to say what the schema's types cannot.
    custom = f"structure {{type:{block.role};{f' level:{block.level};' * bool(block.level)}}}"
    kind = {
        "type": _TYPES.get(block.role, "paragraph"),
        "custom": None if block.role == "text" else custom,
        "continuation": "true" if block.continues else None,
    }
    # The orientation is the clockwise turn that would make the text level.
    region = _placed(parent, "TextRegion", block.quad, page, id=key, **kind, orientation=angle(block.quad))
    if cell:
        element(element(region, "Roles"), "TableCellRole", **cell)
    for i, line in enumerate(block.lines, 1):
        row = _placed(region, "TextLine", line.quad, page, id=f"{key}_l{i}")
        element(row, "Baseline", points=points(line.baseline, page))
        for j, word in enumerate(line.words, 1):
            _text(placed := _placed(row, "Word", word.quad, page, id=f"{key}_l{i}_w{j}"), word)
            if word.style:
                element(placed, "TextStyle", **dict.fromkeys(word.style, "true"))
        _text(row, line)
    _text(region, block)


def _placed(parent: Element, tag: str, quad: Quad, page: Page, **attributes: object) -> Element:
    placed = element(parent, tag, **attributes)
    element(placed, "Coords", points=points(quad, page))
    return placed


def _text(parent: Element, part: Block | Line | Word) -> None:
    confidence = None if isinstance(part, Block) else part.confidence
    element(element(parent, "TextEquiv", conf=confidence), "Unicode", part.text)
