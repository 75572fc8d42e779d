"""Parts a page into bands, each with one column or several, which Word calls sections."""

from collections.abc import Sequence
from itertools import takewhile

from ..level import Box, hull

Band = list[list[int]]  # for each column, the numbers of its boxes
_OVERLAP = 3  # points by which a box may reach into the next column
_OUTDENT = 36  # points; below its neighbour's end, what starts further left than this is not in a column
_MOST = 12  # columns


def bands_of(boxes: Sequence[Box], is_text: Sequence[bool]) -> list[Band]:
    """For boxes in reading order. A column ends where that order goes back up the page and to the right."""
    bands: list[Band] = []
    start, at = 0, 1
    while at < len(boxes):
        if not (columns := _columns_at(boxes, is_text, start, at)):
            at += 1
            continue
        bands += [[list(range(start, columns[0][0]))]] * (columns[0][0] > start)
        bands += _below_floats(columns, boxes, is_text)
        start = columns[-1][-1] + 1
        at = start + 1
    return bands + [[list(range(start, len(boxes)))]] * (start < len(boxes))


def _columns_at(boxes: Sequence[Box], is_text: Sequence[bool], start: int, at: int) -> Band:
    """Those of which the second begins at `at`, and the first no earlier than `start`."""
    if not _turns(boxes, at):
        return []
    first = at - 1
    while first > start and boxes[first - 1].right < boxes[at].left + _OVERLAP:
        first -= 1
    columns = [list(range(first, at)), [at]]
    # What lies above both columns, such as a short title, belongs to neither.
    while len(columns[0]) > 1 and not is_text[top := columns[0][0]] and boxes[top].bottom < boxes[at].top:
        columns[0].pop(0)
    for following in range(at + 1, len(boxes)):
        before, own = (hull([boxes[number] for number in column]) for column in columns[-2:])
        beneath = boxes[following].top > before.bottom and own.left - _OUTDENT > before.right
        if _turns(boxes, following) and boxes[following].left > own.right - _OVERLAP and len(columns) < _MOST:
            columns.append([following])
        elif boxes[following].left > (own.left - _OUTDENT if beneath else before.right - _OVERLAP):
            columns[-1].append(following)
        else:
            break
    return columns


def _below_floats(columns: Band, boxes: Sequence[Box], is_text: Sequence[bool]) -> list[Band]:
    """Pictures that head every column are a band of their own, or text that runs on would push them down."""
    heads = [list(takewhile(lambda number: not is_text[number], column)) for column in columns]
    rests = [column[len(head) :] for column, head in zip(columns, heads, strict=True)]
    if all(heads) and all(rests):
        starts = [boxes[rest[0]].top for rest in rests]
        if max(boxes[head[-1]].bottom for head in heads) < min(starts) and max(starts) - min(starts) < _OVERLAP:
            return [heads, rests]
    return [columns]


def _turns(boxes: Sequence[Box], at: int) -> bool:
    last, this = boxes[at - 1], boxes[at]
    return this.left > last.right - _OVERLAP and this.top < last.bottom - min(last.height, this.height, 12) / 2
