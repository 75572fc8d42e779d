"""hOCR 1.2, as XHTML."""

from collections.abc import Iterable
from typing import IO
from xml.etree.ElementTree import Element

import numpy as np

from ..document import Block, Line, Page, Quad
from ..geometry import height_of
from .markup import DECLARATION, SOFTWARE, angle, box, corners, element, serialise
from .origin import Origin

_OPENING = b'<!DOCTYPE html>\n<html xmlns="http://www.w3.org/1999/xhtml">\n'
_MOST_TERMS, _WAVE = 4, 0.1  # of a baseline, and the fraction of its line's height by which it may be out
_CAPABILITIES = "ocr_page ocr_carea ocr_table ocr_par ocr_line ocrx_word ocrp_poly ocrp_wconf"


def write_hocr(pages: Iterable[Page], source: Origin, out: IO[bytes]) -> None:
    head = element(None, "head")
    element(head, "title", source.name)
    element(head, "meta", content="text/html; charset=utf-8", **{"http-equiv": "Content-Type"})
    element(head, "meta", name="ocr-system", content=SOFTWARE)
    element(head, "meta", name="ocr-capabilities", content=_CAPABILITIES)
    out.write(DECLARATION + _OPENING + serialise(head, 1) + b" <body>\n")
    for page in pages:
        # An HTML parser would take a blank page's <div/> for an opening tag.
        out.write(serialise(_page(page, source.name), 2, short_empty_elements=False))
    out.write(b" </body>\n</html>\n")


def _page(page: Page, name: str) -> Element:
    quoted = name.replace("\\", "\\\\").replace('"', '\\"')
    title = f'image "{quoted}"; bbox 0 0 {page.width} {page.height}; ppageno {page.number - 1}'
    if page.dpi:
        title += f"; scan_res {round(page.dpi)} {round(page.dpi)}"
    root = element(None, "div", class_="ocr_page", id=f"page_{page.number}", title=title)
    for index, block in enumerate(page.blocks, 1):
        _block(root, block, page, f"{page.number}_{index}")
    return root


def _block(parent: Element, block: Block, page: Page, key: str) -> None:
    kind, place = "ocr_table" if block.kind == "table" else "ocr_carea", _place(block.quad, page)
    area = element(parent, "div", class_=kind, id=f"block_{key}", title=place)
    paragraph = element(area, "h2" if block.kind == "heading" else "p", class_="ocr_par", id=f"par_{key}", title=place)
    for i, line in enumerate(block.lines, 1):
        title = _place(line.quad, page)
        if turn := round(angle(line.quad) / 90) % 4:
            title += f"; textangle {90 * turn}"
        title += "; baseline " + " ".join(
            np.format_float_positional(term, trim="-") for term in _baseline(line, page, turn)
        )
        row = element(paragraph, "span", class_="ocr_line", id=f"line_{key}_{i}", title=title)
        for j, word in enumerate(line.words, 1):
            title = f"{_place(word.quad, page)}; x_wconf {round(100 * word.confidence)}"
            element(row, "span", word.text, class_="ocrx_word", id=f"word_{key}_{i}_{j}", title=title)


def _baseline(line: Line, page: Page, turns: int) -> list[float]:
    """A polynomial, highest power first, from the bottom left of the line's box once its text is turned level."""
    left, top, right, bottom = box(line.quad, page)
    origin = (complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top))[turns]
    path = (np.array([complex(*point) for point in line.baseline]) - origin) * 1j**turns
    xs, ys = np.real(path), np.imag(path)
    # Most readers know only straight baselines, so a slight wave is left out.
    fits = [
        np.linalg.lstsq(np.vander(xs, size), ys, rcond=None)[0] for size in range(2, min(len(path), _MOST_TERMS) + 1)
    ]
    close = (terms for terms in fits if np.abs(np.polyval(terms, xs) - ys).max() < _WAVE * height_of(line.quad))
    terms = next(close, fits[-1]).tolist()
    return [round(term, 3 * power + 1) + 0.0 for power, term in enumerate(terms[::-1])][::-1]


def _place(quad: Quad, page: Page) -> str:
    place = "bbox {} {} {} {}".format(*box(quad, page))
    if angle(quad) % 90:
        place += "; poly " + " ".join(f"{x} {y}" for x, y in corners(quad, page))
    return place
