"""Decodes recognitions into lines of words, with their boxes and baselines on the page."""

import re
from dataclasses import replace

import numpy as np

from ..alphabet import UNKNOWN
from ..ctc.greedy import Reading
from ..detect.capitals import Capital
from ..detect.tracks import Track
from ..document import Line, Word
from ..geometry import enclose, spaced, to_quads, unit
from ..recognise.candidates import Recognition
from ..tuning import Thresholds
from .confidence import word_confidences
from .decoder import Decoder
from .passport import as_laid_down
from .tidy import tidied

_INKED, _LEAST_INK = 0.25, 0.1  # a column has ink above this fraction of the characters' own, and this much more
_REACH = 0.7  # heights by which a word may pass the marks of its outer characters
_AS_CAPITAL = str.maketrans("01l", "OII")
_STEP = 2.0  # heights between the points of a curved word's baseline


def decode(found: Recognition, decoder: Decoder, sides: float = 0.0, language: str | None = None) -> Line | None:
    """None if it holds no text. `sides` is the margin, in text heights, that its track has above and below."""
    reading = as_laid_down(tidied(decoder.improve(found.logits, found.reading, language), language))
    confidences = word_confidences(reading, decoder.fluency(reading, language), decoder.calibration)
    return _line(replace(found, reading=reading), sides, confidences)


def mark_line(track: Track, reading: Reading | str, thresholds: Thresholds) -> Line:
    """For a lone mark, which a language model knows nothing of. Its shape may have given its text."""
    text, confidence = (reading, 1.0) if isinstance(reading, str) else (reading.text, round(reading.confidence, 3))
    if not (text := text.replace(" ", "")) or confidence < thresholds.faint:
        text, confidence = UNKNOWN, 0.0
    quad = to_quads(track.corners([(0.0, 1.0)]))[0]
    return Line((Word(text, confidence, quad),), confidence, quad)


def capital_line(capital: Capital, reading: Reading, thresholds: Thresholds) -> Line | None:
    """If it reads as one letter, or as a step's number. It may also be an icon."""
    text = reading.text.translate(_AS_CAPITAL).upper() if capital.letter else reading.text.replace("l", "1")
    fits, least = (text.isalpha(), thresholds.faint) if capital.letter else (text.isdecimal(), thresholds.even)
    if not fits or len({*text}) > 1 or reading.confidence < least:
        return None
    return mark_line(capital.track, replace(reading, text=text[0]), thresholds)


def _line(found: Recognition, sides: float, confidences: list[float]) -> Line | None:
    reading, strip = found.reading, found.candidate.track
    track = Track(strip.points, strip.height / (1 + 2 * sides))
    spans = [match.span() for match in re.finditer(r"\S+", reading.text)]
    if not spans:
        return None
    width = len(found.ink)
    columns = np.minimum(reading.positions * width, width - 1).astype(int).tolist()
    # CTC marks some column within each character. A word ends where the ink does, in the widest gap to the next.
    inked = (found.ink > _INKED * found.ink[columns].mean() + _LEAST_INK).tolist()
    reach = round(_REACH * width * track.height / max(track.length, 1e-6)) + 2
    edges = []
    for i, (first, after) in enumerate(spans):
        before = columns[spans[i - 1][1] - 1] if i else -1
        following = columns[spans[i + 1][0]] if i + 1 < len(spans) else width
        start = max(_gap(inked, before, columns[first], -1)[1], columns[first] - reach)
        end = min(_gap(inked, columns[after - 1], following, 1)[0], columns[after - 1] + reach)
        edges.append((start, max(end, start + 2)))
    words = []
    extents, down = np.array(edges) / width, (found.baseline - 0.5) * (1 + 2 * sides)
    for span, sure, extent, quad in zip(spans, confidences, extents, to_quads(track.corners(extents)), strict=True):
        words.append(Word(reading.text[slice(*span)], sure, quad, depths=_depths(track, extent, down)))
    return Line(tuple(words), round(reading.confidence, 3), enclose((word.quad for word in words), track.direction))


def _depths(track: Track, extent: np.ndarray, down: np.ndarray) -> tuple[float, ...]:
    """`Word.depths` for the word between two fractions of the track, below which the baseline lies `down` heights,
    at even steps."""
    steps = int((extent[1] - extent[0]) * track.length / track.height / _STEP)
    if len(track.points) == 2:
        return (round(0.5 + float(down[0]), 2),)
    along = spaced(extent[0], extent[1], 2 * steps + 2)
    points = track.at(along, np.interp(along * (len(down) - 1), np.arange(len(down)), down))
    (a, b, c, d), chord = track.corners(extent), unit(points[-1] - points[0])
    top, bottom = (np.linspace(start, end, len(points)) / chord for start, end in ((a, b), (d, c)))
    # The quad's steps are even along the chord, and the points' along the curve.
    level = np.interp(np.real(top + bottom) / 2, np.real(points / chord), np.imag(points / chord))
    return tuple(((level - np.imag(top)) / np.maximum(np.imag(bottom - top), 1)).round(2).tolist())


def _gap(inked: list[bool], left: int, right: int, outwards: int) -> tuple[int, int]:
    """The widest run of clear columns between two columns; failing that their middle, or the strip's end."""
    at_end = left < 0 if outwards < 0 else right >= len(inked)
    middle = (0 if outwards < 0 else len(inked)) if at_end else (left + right + 1) // 2
    best, start = (middle, middle), left + 1
    for column in range(left + 1, right + 1):
        if column == right or inked[column]:
            if column - start > best[1] - best[0]:
                best = start, column
            start = column + 1
    return best
