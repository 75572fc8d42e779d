"""Settles what print leaves open and convention does not."""

import re

import numpy as np

from ..alphabet import COMMAS_BELOW, PLAIN_QUOTES
from ..ctc.greedy import Reading

_PARTED = 0.75  # the confidence that a space needs between a 1 and another digit
_BESIDE_ONE, _IN_UNDERSCORES = re.compile(r"(?<=\d) (?=1)|(?<=1) (?=\d)"), re.compile("(?<=_) (?=_)")
# Small print hardly shows a quotation mark's curl, and one in doubt is given as a keyboard has it.
_CURLED, _CURLS = re.compile("[‘’“”]"), 0.7
# Many faces draw a cedilla and a comma alike.
_HOOKS = {"ro": COMMAS_BELOW, "tr": str.maketrans("șȘ", "şŞ")}


def tidied(reading: Reading, language: str | None) -> Reading:
    """A 1 is narrow but takes the room of any digit, so the gap beside it is easily taken for a space, and so is the
    one between two underscores. The character after such a gap keeps the doubt."""
    text, confidences = reading.text.translate(_HOOKS.get(language or "", {})), reading.confidences
    text = _CURLED.sub(lambda m: m[0] if confidences[m.start()] > _CURLS else m[0].translate(PLAIN_QUOTES), text)
    gaps = [match.start() for match in _IN_UNDERSCORES.finditer(text)]
    gaps += [match.start() for match in _BESIDE_ONE.finditer(text) if confidences[match.start()] < _PARTED]
    if not gaps:
        return reading if text == reading.text else Reading(text, reading.positions, confidences)
    confidences = confidences.copy()
    for at in gaps:
        confidences[at + 1] *= 1 - confidences[at]
    text = "".join(character for at, character in enumerate(text) if at not in gaps)
    return Reading(text, np.delete(reading.positions, gaps), np.delete(confidences, gaps))
