"""hOCR 1.2, as XHTML."""

from collections.abc import Iterable
from itertools import count
from typing import IO
from xml.etree.ElementTree import Element

import numpy as np

from ..document import Block, Figure, Line, Page, Quad
from ..geometry import height_of
from .cells import cells_of
from .figures import in_order
from .markup import DECLARATION, SOFTWARE, STYLE_TAGS, angle, box, corners, element, legal, serialise
from .origin import Origin

_OPENING = b'<!DOCTYPE html>\n<html xmlns="http://www.w3.org/1999/xhtml">\n'
_MOST_TERMS, _WAVE = 4, 0.1  # of a baseline, and the fraction of its line's height by which it may be out
_CAPABILITIES = "ocr_page ocr_carea ocr_table ocr_image ocr_par ocr_line ocrx_word ocrp_lang ocrp_poly ocrp_wconf"


def write_hocr(pages: Iterable[Page], source: Origin, out: IO[bytes], *, straight: bool = False) -> None:
    """With `straight`, no baseline is a curve."""
    head = element(None, "head")
    element(head, "title", source.name)
    element(head, "meta", content="text/html; charset=utf-8", **{"http-equiv": "Content-Type"})
    element(head, "meta", name="ocr-system", content=SOFTWARE)
    element(head, "meta", name="ocr-capabilities", content=_CAPABILITIES)
    out.write(DECLARATION + _OPENING + serialise(head, 1) + b" <body>\n")
    for page in pages:
        # An HTML parser would take a blank page's <div/> for an opening tag.
        out.write(serialise(_page(page, source.name, 2 if straight else _MOST_TERMS), 2, short_empty_elements=False))
    out.write(b" </body>\n</html>\n")


def _page(page: Page, name: str, terms: int) -> Element:
    quoted = name.replace("\\", "\\\\").replace('"', '\\"')
    title = f'image "{quoted}"; bbox 0 0 {page.width} {page.height}; ppageno {page.number - 1}'
    if page.dpi:
        title += f"; scan_res {round(page.dpi)} {round(page.dpi)}"
    root = element(None, "div", class_="ocr_page", id=f"page_{page.number}", title=title, lang=page.language)
    blocks, figures = count(1), count(1)
    for item in in_order(page):
        if isinstance(item, Figure):
            key = f"image_{page.number}_{next(figures)}"
            element(root, "div", class_="ocr_image", id=key, title=_place(item.quad, page))
        else:
            _block(root, item, page, f"{page.number}_{next(blocks)}", terms)
    return root


def _block(parent: Element, block: Block, page: Page, key: str, terms: int) -> None:
    kind, place = "ocr_table" if block.kind == "table" else "ocr_carea", _place(block.quad, page)
    area = element(parent, "div", class_=kind, id=f"block_{key}", title=place + _structure(block))
    tag = "h1" if block.role == "title" else f"h{min(block.level + 1, 6)}" if block.kind == "heading" else "p"
    paragraph = element(area, tag, class_="ocr_par", id=f"par_{key}", title=place)
    cells = {cell[:2]: cell for cell in cells_of(block)}
    for i, line in enumerate(block.lines, 1):
        title = _place(line.quad, page)
        if turn := round(angle(line.quad) / 90) % 4:
            title += f"; textangle {90 * turn}"
        title += "; baseline " + " ".join(
            np.format_float_positional(term, trim="-") for term in _baseline(line, page, turn, terms)
        )
        row = element(paragraph, "span", class_="ocr_line", id=f"line_{key}_{i}", title=title)
        for j, word in enumerate(line.words, 1):
            title = f"{_place(word.quad, page)}; x_wconf {round(100 * word.confidence)}"
            if word.cell in cells:
                title += "; x_cell {} {} {} {}".format(*cells[word.cell][:4])
            inner = element(row, "span", class_="ocrx_word", id=f"word_{key}_{i}_{j}", title=title)
            for style in word.style:
                inner = element(inner, STYLE_TAGS[style])
            inner.text = legal(word.text)


def _structure(block: Block) -> str:
    """As properties of our own. Readers of hOCR take `ocr_header` and `ocr_caption` for lines, as Tesseract does."""
    role = None if block.role in ("text", "table") else block.role
    values = {"role": role, "level": block.level, "header_rows": block.header_rows, "continues": int(block.continues)}
    return "".join(f"; x_{name} {value}" for name, value in values.items() if value)


def _baseline(line: Line, page: Page, turns: int, most_terms: int) -> list[float]:
    """A polynomial, highest power first, from the bottom left of the line's box once its text is turned level."""
    left, top, right, bottom = box(line.quad, page)
    origin = (complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top))[turns]
    path = (np.array([complex(*point) for point in line.baseline]) - origin) * 1j**turns
    xs, ys = np.real(path), np.imag(path)
    # Most readers know only straight baselines, so a slight wave is left out.
    fits = [
        np.linalg.lstsq(np.vander(xs, size), ys, rcond=None)[0] for size in range(2, min(len(path), most_terms) + 1)
    ]
    close = (terms for terms in fits if np.abs(np.polyval(terms, xs) - ys).max() < _WAVE * height_of(line.quad))
    terms = next(close, fits[-1]).tolist()
    return [round(term, 3 * power + 1) + 0.0 for power, term in enumerate(terms[::-1])][::-1]


def _place(quad: Quad, page: Page) -> str:
    place = "bbox {} {} {} {}".format(*box(quad, page))
    if angle(quad) % 90:
        place += "; poly " + " ".join(f"{x} {y}" for x, y in corners(quad, page))
    return place
