"""What the XML formats share."""

import math
import re
from collections.abc import Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..document import Page, Point, Quad, Style
from ..geometry import bounds, direction_of

DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'
SOFTWARE = "Inkread"
STYLE_TAGS: dict[Style, str] = {"bold": "strong", "italic": "em", "superscript": "sup", "monospace": "code"}  # in HTML
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def legal(text: str) -> str:
    """XML has no way to write some characters, which a file's name or a PDF's own text may hold."""
    return _FORBIDDEN.sub("\ufffd", text)


def element(parent: Element | None, tag: str, text: str | None = None, /, **attributes: object) -> Element:
    """A trailing underscore is dropped from an attribute's name, and an attribute that is None is left out."""
    values = {name.rstrip("_"): legal(str(value)) for name, value in attributes.items() if value is not None}
    child = Element(tag, values) if parent is None else ElementTree.SubElement(parent, tag, values)
    child.text = text and legal(text)
    return child


def serialise(root: Element, level: int = 0, *, short_empty_elements: bool = True) -> bytes:
    ElementTree.indent(root, " ", level)
    for parent in root.iter():  # within an hOCR word, white space would be part of its text
        if len(parent) == 1 and parent[0].tag in STYLE_TAGS.values():
            parent.text = parent[0].tail = None
    text = ElementTree.tostring(root, "unicode", short_empty_elements=short_empty_elements)
    return f"{' ' * level}{text}\n".encode()


def on_page(point: Point, page: Page) -> Point:
    """In whole pixels and on the page, as the schemas demand."""
    return min(max(round(point[0]), 0), page.width), min(max(round(point[1]), 0), page.height)


def corners(quad: Quad, page: Page) -> Quad:
    a, b, c, d = (on_page(corner, page) for corner in quad)
    return a, b, c, d


def box(quad: Quad, page: Page) -> tuple[float, float, float, float]:
    return bounds(corners(quad, page))


def points(path: Sequence[Point], page: Page) -> str:
    return " ".join("{},{}".format(*on_page(point, page)) for point in path)


def angle(quad: Quad) -> float:
    """Degrees anticlockwise from level text, over -180 and up to 180."""
    direction = direction_of(quad)
    degrees = round(math.degrees(math.atan2(-direction.imag, direction.real)), 1)
    return 180.0 if degrees == -180 else degrees + 0.0  # never "-0.0"
