"""Puts the parts of a block into rows of text, from the top, each from left to right."""

from dataclasses import dataclass, replace

from ..document import Line
from ..geometry import corners_of, enclose, height_of
from ..language.hyphens import is_compound

_SLACK_LOW, _SLACK_HIGH = 0.3, 0.25  # of two pieces' heights, by which their middles may differ in one row
_SLOPING = 0.4  # heights between the ends of a row
_DROPPED = 1.7  # a capital so many times as tall as its neighbour stands beside several lines
_WORDS = "AIOEYÀ"  # that a drop capital may be alone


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
    capital = _drop_capital(pieces)
    rows: list[list[_Piece]] = []
    for piece in pieces:
        if piece is not capital:
            misfit, row = min(((_misfit(row[-1], piece), row) for row in rows), key=lambda p: p[0], default=(1, []))
            row.append(piece) if misfit < 1 else rows.append([piece])
    lines = [_join([piece.line for piece in row], direction) for row in sorted(rows, key=_middle)]
    return [_with_capital(capital.line, lines[0], direction), *lines[1:]] if capital else lines


def _drop_capital(pieces: list[_Piece]) -> _Piece | None:
    for piece in pieces:
        if len(text := piece.line.text.lstrip('“‘"«')) == 1 and text.isupper():
            beside = [p for p in pieces if p is not piece and abs(p.start_y - piece.end_y) < piece.height / 2]
            if len(beside) > 1 and all(piece.height > _DROPPED * p.height and p.left > piece.left for p in beside):
                return piece
    return None


def _with_capital(capital: Line, line: Line, direction: complex) -> Line:
    letter, first = capital.words[0], line.words[0]
    if letter.text[-1] in _WORDS and is_compound(letter.text[-1].lower(), first.text.lower(), " "):
        words = letter, *line.words
    else:
        quad, confidence = enclose((letter.quad, first.quad), direction), letter.confidence * first.confidence
        words = (
            replace(first, text=letter.text + first.text, quad=quad, confidence=round(confidence, 3)),
            *line.words[1:],
        )
    return replace(line, words=words, quad=enclose((capital.quad, line.quad), direction))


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
