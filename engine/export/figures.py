"""Where a page's figures stand among its blocks, and their pictures."""

import io
from dataclasses import dataclass

import numpy as np

from ..config import Quality
from ..document import Block, Figure, Page, Quad
from .level import Box, Level, hull
from .markup import legal

_LOSSLESS = 1.5  # times the bytes of a JPEG that a PNG may take; a chart is sharper so, and a photo far larger


@dataclass(frozen=True)
class Picture:
    quad: Quad
    data: bytes
    kind: str  # png or jpeg
    text: str  # that was read in it


def in_order(page: Page) -> list[Block | Figure]:
    """The blocks in reading order, with each figure before its text, or else where its place says."""
    level, items = Level.of(page), list[Block | Figure](page.blocks)
    labelled = labels(page)
    for figure in sorted(page.figures, key=lambda figure: level.box(figure.quad)[1::-1]):
        body = [
            at for at, item in enumerate(items) if isinstance(item, Figure) or item.role not in ("header", "footer")
        ]
        if own := labelled.get(figure):
            at = next(at for at, item in enumerate(items) if item is own[0])
        elif body:
            slot = _slot(level.box(figure.quad), [level.box(items[at].quad) for at in body])
            at = body[slot - 1] + 1 if slot else body[0]
        else:
            at = sum(isinstance(item, Block) and item.role == "header" for item in items)
        items.insert(at, figure)
    return items


def outermost(page: Page) -> tuple[Figure, ...]:
    """Without the figures that another's picture shows already."""
    level = Level.of(page)
    boxes = {figure: level.box(figure.quad) for figure in page.figures}
    return tuple(f for f, box in boxes.items() if not any(hull([box, o]) == o != box for o in boxes.values()))


def labels(page: Page) -> dict[Figure, list[Block]]:
    """Each figure's text."""
    level, found = Level.of(page), dict[Figure, list[Block]]()
    boxes = {figure: level.box(figure.quad) for figure in page.figures}
    for block in (block for block in page.blocks if block.role == "figure_text" and boxes):
        box = level.box(block.quad)
        found.setdefault(min(boxes, key=lambda figure: boxes[figure].distance(box)), []).append(block)
    return found


def cut_out(figure: Figure, text: list[Block], pixels: np.ndarray, page: Page, quality: Quality) -> Picture:
    """From the page's uint8 pixels, and level."""
    from PIL import Image

    from ..transform import PageTransform
    from .compress import compressed

    whole = tuple((round(x), round(y)) for x, y in figure.quad)  # or a level one would be blurred by resampling
    part = PageTransform(page.width, page.height, (whole[0], whole[1], whole[2], whole[3])).apply(pixels)
    jpeg = compressed(part, page, quality)
    Image.fromarray(part).save(png := io.BytesIO(), "PNG")
    data, kind = (png.getvalue(), "png") if png.tell() < _LOSSLESS * len(jpeg) else (jpeg, "jpeg")
    return Picture(figure.quad, data, kind, legal(" ".join(block.flowing_text for block in text)))


def _slot(figure: Box, boxes: list[Box]) -> int:
    """How many of the boxes, which are in reading order, come before the figure."""
    middle = (figure.top + figure.bottom) / 2
    column = [at for at, box in enumerate(boxes) if box.shares_columns(figure)]
    above = [at for at in column if boxes[at].top + boxes[at].bottom < 2 * middle]
    below = [at for at in column if at not in above]
    beside = [at for at, box in enumerate(boxes) if box.shares_rows(figure) and at not in column]
    earliest = max([*above, *(at for at in beside if boxes[at].middle < figure.middle)], default=-1) + 1
    latest = min([*below, *(at for at in beside if boxes[at].middle > figure.middle)], default=len(boxes))
    if earliest > latest:  # text runs round it
        return max(above) + 1 if above else min(below, default=latest)
    if not (column or beside):
        return sum(box.top < middle for box in boxes)
    # Between the two lies the end of one column and the start of the next. It goes with the nearer neighbour.
    before = figure.distance(boxes[earliest - 1]) if earliest - 1 in above else np.inf
    after = figure.distance(boxes[latest]) if latest in below else np.inf
    return latest if after < before else earliest
