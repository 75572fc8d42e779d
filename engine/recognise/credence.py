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
    foreign = [line for line in lines if line.text.count(UNKNOWN) > 0.3 * len(line.text)]
    # Letters that resemble ours or digits are read as those, with little confidence. But so is worn type, and a line
    # like that among plain ones is kept.
    alike = [
        line
        for line in lines
        if line.text.count(UNKNOWN) > 2 and line.confidence < _FOREIGN_CONFIDENCE and line not in foreign
    ]
    if _telling(foreign) or 3 * len(alike) > len(lines):
        foreign += alike
    telling = _telling(foreign)
    if telling and 3 * len(foreign) > len(lines):  # then the page's other doubtful lines are most likely foreign too
        foreign += [line for line in lines if line.confidence < _AMID_FOREIGN or UNKNOWN in line.text]
    return [line for line in lines if line not in foreign], (FOREIGN_WARNING,) * telling


def _telling(lines: list[Line]) -> bool:
    """Whether they hold more unknown characters than specks and ornaments give."""
    return sum(line.text.count(UNKNOWN) for line in lines) >= 5
