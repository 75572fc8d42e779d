"""Plain text and JSON."""

import json
from collections.abc import Iterable
from typing import IO, Any

from ..document import Block, Line, Page
from .origin import Origin
from .shown import ShownPage

JSON_VERSION = 1


def write_text(pages: Iterable[ShownPage], origin: Origin, out: IO[bytes]) -> None:
    for index, shown in enumerate(pages):
        text = shown.page.flowing_text if origin.options.flowing else shown.page.text
        out.write((("\f" if index else "") + text + ("\n" if text else "")).encode("utf-8", "replace"))
        out.flush()  # a pipe gets each page as soon as it is read


def write_json(pages: Iterable[Page], origin: Origin, out: IO[bytes]) -> None:
    """One line for the file."""
    out.write(_dump({"version": JSON_VERSION, "source": origin.name})[:-1] + b', "pages": [')
    for index, page in enumerate(pages):
        out.write((b", " if index else b"") + _dump(_page(page)))
    out.write(b"]}\n")


def _dump(value: Any) -> bytes:
    # A file name that is not valid Unicode keeps its stray bytes as escapes.
    return json.dumps(value, ensure_ascii=False).encode("utf-8", "backslashreplace")


def _page(page: Page) -> dict[str, Any]:
    return {
        "number": page.number,
        "width": page.width,
        "height": page.height,
        "dpi": page.dpi and round(page.dpi, 2),
        "warnings": page.warnings,
        "language": page.language,
        "figures": [{"quad": figure.quad} for figure in page.figures],
        "blocks": [_block(block) for block in page.blocks],
        "lines": [_line(line, index) for index, block in enumerate(page.blocks) for line in block.lines],
    }


def _block(block: Block) -> dict[str, Any]:
    plain = {name: getattr(block, name) for name in ("kind", "quad", "role", "level", "continues")}
    table = ("rows", "spans", "header_rows") if block.kind == "table" else ()
    return plain | {name: getattr(block, name) for name in table}


def _line(line: Line, block: int) -> dict[str, Any]:
    words = [
        {"text": word.text, "confidence": word.confidence, "quad": word.quad}
        | ({"cell": word.cell} if word.cell else {})
        | ({"style": word.style} if word.style else {})
        for word in line.words
    ]
    return {
        "text": line.text,
        "confidence": line.confidence,
        "quad": line.quad,
        "baseline": line.baseline,
        "block": block,
        "words": words,
    }
