"""Tells O from 0 and I from 1 in the machine-readable lines of passports and cards, by their place (ICAO 9303)."""

import re
from dataclasses import replace

from ..ctc.greedy import Reading

_LINE = re.compile(r"(?=.*<)(?:[A-Z0-9<]{30}|[A-Z0-9<]{36}|[A-Z0-9<]{44})")
_AS = {"A": str.maketrans("012568", "OIZSGB"), "9": str.maketrans("OQDIZSGB", "00012568"), ".": {}}
# What each kind of line looks like, and where it has letters and digits: the holder's data, on a card and elsewhere,
# and names.
_KINDS = (
    (re.compile(r"\w{7}[MF<]\w{7}.{15}"), "9" * 7 + "A" + "9" * 7 + "AAA"),
    (re.compile(r".{13}\w{7}[MF<]\w{7}(?:.{8}|.{16})"), "." * 9 + "9AAA" + "9" * 7 + "A" + "9" * 7),
)
_FEW_DIGITS = 3  # so many may be misread letters of a name


def as_laid_down(reading: Reading) -> Reading:
    if not _LINE.fullmatch(text := reading.text):
        return reading
    if sum(map(str.isdigit, text)) <= _FEW_DIGITS:
        places = "A" * len(text) if re.search(r"\w<<\w", text) else ""
    else:
        places = next((places for looks, places in _KINDS if looks.fullmatch(text)), "")
    places = places.ljust(len(text), ".")
    return replace(reading, text="".join(c.translate(_AS[place]) for c, place in zip(text, places, strict=True)))
