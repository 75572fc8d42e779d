"""Puts the parts of a block into rows of text, from the top, each from left to right."""

from dataclasses import dataclass

from ..document import Line
from ..geometry import corners_of, enclose, height_of

_SLACK_LOW, _SLACK_HIGH = 0.3, 0.25  # of two pieces' heights, by which their middles may differ in one row
_SLOPING = 0.4  # heights between the ends of a row


@dataclass(frozen=True, eq=False)
class _Piece:
    """In the frame of the page's text."""

    line: Line
    left: float
    right: float
    start_y: float  # of the middle, at the left end
    end_y: float
    height: float

    @classmethod
    def of(cls, line: Line, direction: complex) -> "_Piece":
        a, b, c, d = (corner / direction for corner in corners_of(line.quad))
        start, end = (a + d) / 2, (b + c) / 2
        if end.real - start.real > abs(end.imag - start.imag):
            return cls(line, start.real, end.real, start.imag, end.imag, max(height_of(line.quad), 1))
        xs, ys = [p.real for p in (a, b, c, d)], [p.imag for p in (a, b, c, d)]
        middle = (min(ys) + max(ys)) / 2
        return cls(line, min(xs), max(xs), middle, middle, max(max(ys) - min(ys), 1))


def in_rows(parts: list[Line], direction: complex) -> list[Line]:
    """Each piece is compared with the near end of its neighbour, so a row may slope or sag."""
    pieces = sorted((_Piece.of(part, direction) for part in parts), key=lambda piece: piece.left)
    rows: list[list[_Piece]] = []
    for piece in pieces:
        misfit, row = min(((_misfit(row[-1], piece), row) for row in rows), key=lambda p: p[0], default=(1, []))
        row.append(piece) if misfit < 1 else rows.append([piece])
    return [_join([piece.line for piece in row], direction) for row in sorted(rows, key=_middle)]


def _misfit(before: _Piece, piece: _Piece) -> float:
    low, high = sorted((before.height, piece.height))
    overlap = before.right - piece.left > min(high, (piece.right - piece.left) / 2, (before.right - before.left) / 2)
    return 1 if overlap else abs(piece.start_y - before.end_y) / (_SLACK_LOW * low + _SLACK_HIGH * high)


def _middle(row: list[_Piece]) -> float:
    widths = [piece.right - piece.left + 1 for piece in row]
    return sum((p.start_y + p.end_y) * width for p, width in zip(row, widths, strict=True)) / sum(widths)


def _join(lines: list[Line], direction: complex) -> Line:
    if len(lines) == 1:
        return lines[0]
    sizes = [len(line.text) for line in lines]
    confidence = sum(line.confidence * size for line, size in zip(lines, sizes, strict=True)) / sum(sizes)
    first, last = corners_of(lines[0].quad), corners_of(lines[-1].quad)
    own = (last[1] + last[2] - first[0] - first[3]) / 2
    sloping = abs((own / direction).imag) > _SLOPING * height_of(lines[0].quad)
    quad = enclose((line.quad for line in lines), own if sloping else direction)
    return Line(tuple(word for line in lines for word in line.words), round(confidence, 3), quad)
