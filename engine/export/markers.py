"""What a list item's first word says of its list."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from ..document import Block

# Word's names for them.
Numbering = Literal["bullet", "decimal", "lowerLetter", "upperLetter", "lowerRoman", "upperRoman", "none"]

_COUNTED = re.compile(
    r"(?P<before>[(\[]?)(?P<count>0|[1-9]\d{0,3}|[a-zA-Z]|[ivx]{2,6}|[IVX]{2,6})(?P<after>[.)\]]*)", re.ASCII
)
_LABEL = re.compile(r"[(\[]?(\d+(\.\d+)+[.)\]]?|\w{1,3}[.)\]])")  # such as 2.1, or a letter of another alphabet
_BULLET = re.compile(r"[^\w$€£§%&+<=>☐☑☒✓✔✗✘]{1,2}|[oº]")  # a tick or a sign means something, so it stays
_JOINED = "•◦▪▫■●○‣➢➤►▶❖♦◆\uf0b7\uf0a7"  # bullets, even with no space after them
_ROMAN = ["x" * (n // 10) + ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")[n % 10] for n in range(40)]


@dataclass(frozen=True)
class Marker:
    text: str  # as it was printed; empty if none was read
    numbering: Numbering = "bullet"  # "none" is a label that no program could count up to
    number: int = 0
    around: tuple[str, str] = ("", "")  # what stands before and after the number

    def follows(self, other: "Marker | None") -> bool:
        """Whether a list that ended with the other would give this one next."""
        if other is None or (self.numbering, self.around) != (other.numbering, other.around):
            return False
        return self.numbering in ("bullet", "none") or self.number == other.number + 1


def split_marker(block: Block, before: Marker | None) -> tuple[Marker, Block]:
    """The marker, and the item without it. `before` is the last on its level, which tells the letter i from one."""
    line, *lines = block.lines
    first, *words = line.words
    if first.text[:1] in _JOINED and (rest := first.text[1:]):
        marker, words = Marker(first.text[0]), [replace(first, text=rest), *words]
    elif not (words or lines) or not (marker := _marker(first.text, before)):
        return Marker(""), block
    return marker, replace(block, lines=(replace(line, words=tuple(words)), *lines))


def _marker(text: str, before: Marker | None) -> Marker | None:
    if _BULLET.fullmatch(text):
        return Marker(text)
    if (found := _COUNTED.fullmatch(text)) and (found["after"] or text.isdigit()):
        count, around = found["count"], (found["before"], found["after"])
        if count.isdigit():
            return Marker(text, "decimal", int(count), around)
        readings = []
        if len(count) == 1:
            readings.append(
                Marker(text, "lowerLetter" if count.islower() else "upperLetter", int(count, 36) - 9, around)
            )
        if count.lower() in _ROMAN:
            roman = Marker(text, "lowerRoman" if count.islower() else "upperRoman", _ROMAN.index(count.lower()), around)
            readings.insert(0, roman)
        if readings:
            return next((marker for marker in readings if marker.follows(before)), readings[0])
    return Marker(text, "none") if _LABEL.fullmatch(text) or (len(text) == 1 and not text.isalnum()) else None
