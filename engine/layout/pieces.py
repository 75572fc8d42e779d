"""Lines as boxes in the frame of the page's text, where it runs level from left to right."""

from dataclasses import dataclass
from statistics import median

from ..document import Line, Quad
from ..geometry import corners_of, enclose, height_of

_SLACK_LOW, _SLACK_HIGH = 0.3, 0.25  # of two pieces' heights, by which their middles may differ in one row
_UNLIKE = 2.6  # a ratio of heights that cannot share a row
_SLOPING = 0.4  # heights between the ends of a row


@dataclass(frozen=True, eq=False)
class Piece:
    """A line or a part of a row, or with no `line` the place of a ruled table."""

    line: Line | None
    left: float
    right: float
    start_y: float  # of the middle, at the left end
    end_y: float
    height: float

    @classmethod
    def of(cls, quad: Quad, direction: complex, line: Line | None = None) -> "Piece":
        a, b, c, d = (corner / direction for corner in corners_of(quad))
        start, end = (a + d) / 2, (b + c) / 2
        if line and end.real - start.real > abs(end.imag - start.imag):
            return cls(line, start.real, end.real, start.imag, end.imag, max(height_of(quad), 1))
        xs, ys = [p.real for p in (a, b, c, d)], [p.imag for p in (a, b, c, d)]
        middle = (min(ys) + max(ys)) / 2
        return cls(line, min(xs), max(xs), middle, middle, max(max(ys) - min(ys), 1))

    @property
    def y(self) -> float:
        return (self.start_y + self.end_y) / 2

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def words(self) -> int:
        return len(self.line.words) if self.line else 0


Row = list[Piece]  # from left to right


def usual_height(pieces: list[Piece]) -> float:
    return median([piece.height for piece in pieces if piece.line] or [1.0])


def rows_of(pieces: list[Piece]) -> list[Row]:
    """From the top. Each piece is compared with the near end of its neighbour, so a row may slope or sag."""
    rows: list[Row] = []
    for piece in sorted(pieces, key=lambda piece: piece.left):
        misfit, row = min(((_misfit(row[-1], piece), row) for row in rows), key=lambda pair: pair[0], default=(1, []))
        if misfit < 1:
            row.append(piece)
        else:
            rows.append([piece])
    return sorted(rows, key=row_y)


def _misfit(before: Piece, piece: Piece) -> float:
    low, high = (before.height, piece.height) if before.height < piece.height else (piece.height, before.height)
    offset = abs(piece.start_y - before.end_y) / (_SLACK_LOW * low + _SLACK_HIGH * high)
    if offset >= 1 or high > _UNLIKE * low or not (before.line and piece.line):
        return 1
    return 1 if before.right - piece.left > min(high, 0.5 * piece.width, 0.5 * before.width) else offset


def row_y(row: Row) -> float:
    return sum(piece.y * (piece.width + 1) for piece in row) / sum(piece.width + 1 for piece in row)


def gutters(pieces: list[Piece], least: float) -> list[tuple[float, float]]:
    """The clear vertical strips between pieces that are at least that wide."""
    found: list[tuple[float, float]] = []
    reached = None
    for piece in sorted(pieces, key=lambda piece: piece.left):
        if reached is not None and piece.left - reached >= least:
            found.append((reached, piece.left))
        reached = piece.right if reached is None else max(reached, piece.right)
    return found


def join(lines: list[Line], direction: complex) -> Line:
    """One line from the parts of a row, on a page whose text runs in `direction`."""
    if len(lines) == 1:
        return lines[0]
    sizes = [len(line.text) for line in lines]
    confidence = sum(line.confidence * size for line, size in zip(lines, sizes, strict=True)) / sum(sizes)
    first, last = corners_of(lines[0].quad), corners_of(lines[-1].quad)
    own = (last[1] + last[2] - first[0] - first[3]) / 2
    sloping = abs((own / direction).imag) > _SLOPING * height_of(lines[0].quad)
    quad = enclose((line.quad for line in lines), own if sloping else direction)
    return Line(tuple(word for line in lines for word in line.words), round(confidence, 3), quad)
