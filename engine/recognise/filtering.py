"""Tells text from what the networks make of specks, pictures and other scripts, and settles between scales."""

from collections.abc import Mapping

from ..alphabet import UNKNOWN
from ..ctc.greedy import Reading
from ..detect.rivals import settle
from ..detect.tracks import Track
from ..tuning import Thresholds
from .candidates import Recognition, score

FOREIGN_WARNING = "some text is in a script that Inkread cannot read, and was left out"
_PLAIN_LINE = 0.8  # the detector's probability for what is surely a line, however hard to read
_WORD, _LINE = 4, 13  # letters
_MOSTLY_UNKNOWN = 0.3  # of a line's characters
_PARTLY_UNKNOWN, _TELLING = 3, 5  # unknown characters in a line, and in a page; specks and ornaments give fewer
_MANY = 1 / 3  # of a page's lines


def select(
    scales: list[list[Track]], found: Mapping[Track, Recognition], thresholds: Thresholds
) -> tuple[list[Recognition], tuple[str, ...]]:
    """The recognitions that are the page's text, and warnings of what was left out."""
    scales = [[track for track in tracks if credible(found[track].reading, track, thresholds)] for tracks in scales]
    kept = [found[track] for track in settle(scales, lambda track: score(found[track].reading, thresholds))]
    return without_foreign(kept, thresholds)


def credible(reading: Reading, track: Track, thresholds: Thresholds) -> bool:
    """Specks and scraps of pictures are read with little confidence by either network."""
    letters = sum(character.isalnum() or character == UNKNOWN for character in reading.text)
    if letters == 0:
        return reading.confidence > thresholds.poor and track.probability > _PLAIN_LINE
    if letters >= _WORD and track.probability > _PLAIN_LINE:
        return reading.confidence > (thresholds.faint if letters >= _LINE else thresholds.least)
    return reading.confidence * track.probability > thresholds.least


def without_foreign(lines: list[Recognition], thresholds: Thresholds) -> tuple[list[Recognition], tuple[str, ...]]:
    """Drops lines that are mostly in other scripts. In the rest, U+FFFD stands for such a character."""
    readings = [line.reading for line in lines]
    foreign = {i for i, reading in enumerate(readings) if reading.unknown > _MOSTLY_UNKNOWN * len(reading.text)}

    def telling(chosen: set[int]) -> bool:
        return sum(readings[i].unknown for i in chosen) >= _TELLING

    # Letters that resemble ours or digits are read as those, with little confidence. But so is worn type, and a line
    # like that among plain ones is kept.
    alike = {i for i, r in enumerate(readings) if r.unknown >= _PARTLY_UNKNOWN and r.confidence < thresholds.poor}
    if telling(foreign) or (len(alike - foreign) > _MANY * len(lines) and telling(foreign | alike)):
        foreign |= alike
    warned = telling(foreign)
    if warned and len(foreign) > _MANY * len(lines):  # then the page's other doubtful lines are most likely foreign too
        foreign |= {i for i, r in enumerate(readings) if r.confidence < thresholds.sure or r.unknown}
    return [line for i, line in enumerate(lines) if i not in foreign], (FOREIGN_WARNING,) * warned
