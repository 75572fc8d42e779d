"""Reads again, with more of its row, a line that the detector may have cut too short."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ..detect.tracks import Track
from ..tuning import Thresholds
from .candidates import Recognition

Read = Callable[[list[Track]], list[Recognition]]

_AFTER_DOTS = re.compile(r"[.…·]+ ?(\w+)")
_IDENTIFIER = re.compile(r"[^\W_]_|_[^\W_]")
# In heights of the strip.
_LEADER, _UNDERSCORES, _GAP, _OFF_ROW = 3.0, 1.2, 6.0, 0.3
_LEVEL = 0.02  # the sine of a screenshot's lines' slope
_OFTEN = 0.08  # of the lines of code have an underscore, at least


def without_leaders(found: Sequence[Recognition], read: Read) -> list[Recognition]:
    """The last dot of a leader looks like a decimal point, until the dots before it are seen too."""
    dotted = {at: match[1] for at, each in enumerate(found) if (match := _AFTER_DOTS.fullmatch(each.reading.text))}
    longer = dict(zip(dotted, read([_extended(found[at].candidate.track, _LEADER, 0) for at in dotted]), strict=True))
    return [
        longer[at] if at in longer and longer[at].reading.text == dotted[at] else each for at, each in enumerate(found)
    ]


def with_underscores(found: Sequence[Recognition], read: Read, thresholds: Thresholds) -> list[Recognition]:
    """The detector takes underscores for rules, and leaves them out. So each row of code is tried as one line."""
    if sum(bool(_IDENTIFIER.search(each.reading.text)) for each in found) <= _OFTEN * len(found):
        return list(found)
    rows, kept = _rows([each.candidate.track for each in found]), dict(enumerate(found))
    joined = [_extended(_joined([found[at].candidate.track for at in row]), *[_UNDERSCORES] * 2) for row in rows]
    for row, whole in zip(rows, read(joined), strict=True):
        texts = "".join(found[at].reading.text for at in row), whole.reading.text
        before, after = (re.sub(r"[\W_]", "", text) for text in texts)
        gains = re.findall("_+", texts[1]) != re.findall("_+", texts[0]) and "_" in texts[1]
        if gains and before == after and whole.reading.confidence > thresholds.poor:
            kept[row[0]] = whole
            for at in row[1:]:
                del kept[at]
    return list(kept.values())


def _rows(tracks: list[Track]) -> list[list[int]]:
    """The level ones, in runs from left to right that have no wide gap."""
    level = [at for at, track in enumerate(tracks) if track.direction.real > 0 and abs(track.direction.imag) < _LEVEL]
    bands: list[list[int]] = []
    for at in sorted(level, key=lambda at: tracks[at].centre.imag):
        near = bands and tracks[at].centre.imag - tracks[bands[-1][0]].centre.imag < _OFF_ROW * tracks[at].height
        bands[-1].append(at) if near else bands.append([at])
    rows: list[list[int]] = []
    for band in bands:
        end = -np.inf
        for at in sorted(band, key=lambda at: tracks[at].points[0].real):
            rows[-1].append(at) if tracks[at].points[0].real - end < _GAP * tracks[at].height else rows.append([at])
            end = tracks[at].points[-1].real
    return rows


def _joined(tracks: list[Track]) -> Track:
    """Underscores hang below a line that has no descenders."""
    top = min(track.centre.imag - track.height / 2 for track in tracks)
    bottom = max(track.centre.imag + track.height * 0.6 for track in tracks)
    ends = np.array([tracks[0].points[0].real, tracks[-1].points[-1].real])
    return Track(ends + 0.5j * (top + bottom), bottom - top, tracks[0].probability)


def _extended(track: Track, before: float, after: float) -> Track:
    ends = track.points[[0, -1]] + np.array([-before, after]) * track.height * track.direction
    return Track(ends, track.height, track.probability)
