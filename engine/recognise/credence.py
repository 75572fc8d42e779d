"""Tells text from what the networks make of specks, pictures and other scripts."""

import numpy as np

from ..alphabet import UNKNOWN
from ..decode.greedy import Reading
from ..detect.tracks import Track
from ..document import Line

FOREIGN_WARNING = "some text is in a script that Inkread cannot read, and was left out"
_LEAST_CONFIDENCE, _FOREIGN_CONFIDENCE = 0.55, 0.85
_AMID_FOREIGN = 0.95  # on a page of another script, a line is ours only with this confidence
_PLAIN_LINE = 0.8  # the detector's score for what is surely a line, however hard to read
_WORTH_READING = 0.7  # a letter with less confidence counts against its line


def credible(line: Line, track: Track) -> bool:
    """Specks and scraps of pictures are read with little confidence by either network."""
    letters = sum(character.isalnum() or character == UNKNOWN for character in line.text)
    if letters == 0:
        return line.confidence > 0.9 and track.score > _PLAIN_LINE
    if letters >= 4 and track.score > _PLAIN_LINE:
        return line.confidence > (0.4 if letters > 12 else _LEAST_CONFIDENCE)
    return line.confidence * track.score > _LEAST_CONFIDENCE


def worth(reading: Reading) -> float:
    """For comparing readings of different extent: each sure letter adds to it, and all that is doubtful takes away."""
    letters = np.array([character.isalnum() for character in reading.text])
    return float((reading.confidences - np.where(letters, _WORTH_READING, 1)).sum())


def without_foreign(lines: list[Line]) -> tuple[list[Line], tuple[str, ...]]:
    """Drops lines that are mostly in other scripts. In the rest, U+FFFD stands for such a character."""

    def is_foreign(line: Line) -> bool:
        # Letters that resemble ours or digits are read as those, with little confidence.
        unknown = line.text.count(UNKNOWN)
        return unknown > 0.3 * len(line.text) or (unknown > 2 and line.confidence < _FOREIGN_CONFIDENCE)

    foreign = list(filter(is_foreign, lines))
    telling = sum(line.text.count(UNKNOWN) for line in foreign) >= 5
    if telling and 3 * len(foreign) > len(lines):  # then the page's other doubtful lines are most likely foreign too
        foreign += [line for line in lines if line.confidence < _AMID_FOREIGN or UNKNOWN in line.text]
    return [line for line in lines if line not in foreign], (FOREIGN_WARNING,) * telling
