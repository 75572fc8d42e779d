"""Takes the real text of a PDF page as it is. An invisible layer from earlier OCR is not real text."""

import ctypes
import math
import re
import unicodedata
from typing import get_args

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from ..document import Line, Quad, Style, Word
from ..geometry import to_quads, unit

_GAP = 1.0  # heights; a wider gap parts a row into separate lines, as the detector would
_IN_WORD = 0.25  # heights; and a wider one parts words
_FLAT = 0.4  # of its font's size
_RAISED, _SMALLER = 0.18, 0.9  # of the other's height, above whose baseline a superscript stands, and that it has
_SUPERSCRIPTS = str.maketrans("0123456789-−+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺")
# A font's name tells more than its flags and its weight do. TeX's are such as CMBX10 and SFTI1095.
_NAMES: dict[Style, re.Pattern[str]] = {
    "bold": re.compile(r"(?i)bold|black(?!.?(letter|adder))|heavy|demi(?!c)|-medi(ital)?$|-bd|^(cm|sf|ec)(ss)?bx"),
    "italic": re.compile(r"(?i:ital|obli|^(cm|sf|ec)(bx)?(ti|sl))|It$"),
    "monospace": re.compile(r"(?i)mono(?!type)|courier|consol|menlo|monaco|typewriter|nimbusmon|^(cm|sf|ec)tt"),
}
_LIGATURES = range(0xFB00, 0xFB07)
_INVISIBLE = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)


class _Run:
    """Characters in a row, in a frame that turns with them: real along the baseline, imaginary upwards."""

    def __init__(self, direction: complex, box: list[float], baseline: float, text: str) -> None:
        self.direction, self.box, self.text = direction, box, text  # left, bottom, right, top
        self.baseline = baseline
        self.holder = 0  # the address of its last character's text object, if that is level and on its baseline
        self.index = 0  # among the page's, of a character that shows its font

    @property
    def legible(self) -> bool:
        """Fonts without a map to Unicode give junk. Such words are left for the recogniser."""
        return self.text.isalnum() or all(unicodedata.category(c)[0] != "C" and c != "\ufffd" for c in self.text)

    @property
    def depth(self) -> float:
        """As in `Word.depths`."""
        return round((self.box[3] - self.baseline) / max(self.box[3] - self.box[1], 1e-6), 2)

    def follows(self, other: "_Run", gap: float) -> bool:
        height = max(self.box[3] - self.box[1], other.box[3] - other.box[1])
        shared = min(self.box[3], other.box[3]) - max(self.box[1], other.box[1])
        near = other.box[0] - 0.1 * height <= self.box[0] < other.box[2] + gap * height
        return abs(self.direction - other.direction) < 0.05 and shared > 0.3 * height and near

    def raised_beside(self, other: "_Run") -> bool:
        height = other.box[3] - other.box[1]
        return self.baseline - other.baseline > _RAISED * height and self.box[3] - self.box[1] < _SMALLER * height

    def joined(self, other: "_Run") -> "_Run":
        """Raised digits within a word keep their meaning: 10³ is not 103."""
        box = [*map(min, self.box[:2], other.box[:2]), *map(max, self.box[2:], other.box[2:])]
        first, second, main = self.text, other.text, self
        if other.raised_beside(self):
            second = second.translate(_SUPERSCRIPTS)
        elif self.raised_beside(other):
            first, main = first.translate(_SUPERSCRIPTS), other
        run = _Run(self.direction, box, main.baseline, first + second)
        run.index = other.index if other.text.isalnum() and not first[-1].isalnum() else main.index
        return run

    def takes(self, letter: str, box: raw.FS_RECTF) -> bool:
        """Does in place what `follows` and `joined` would, for the next letter of its `holder`, as most are."""
        (start, bottom, end, top), left = self.box, box.left
        if not start <= left < end + _IN_WORD * (top - bottom) or box.top > top or box.bottom < bottom:
            return False
        self.text += letter
        self.box[2] = max(end, box.right)
        return True


def own_text(page: pdfium.PdfPage, width: int, height: int) -> tuple[tuple[Line, ...], list[Quad]]:
    """Its lines, and the places of the words that are junk, in the pixels of the page rendered `width` by `height`."""
    text = page.get_textpage()
    try:
        words = _words(text)
        styles = _styles(text, words)
    finally:
        text.close()
    if sum(word.legible for word in words) < 0.7 * len(words):
        return (), []
    origin, across, up = (_to_pixels(page, width, height, x, y) for x, y in ((0, 0), (1000, 0), (0, 1000)))

    def quads(runs: list[_Run]) -> list[Quad]:
        boxes, directions = np.reshape([run.box for run in runs], (-1, 4)), np.array([run.direction for run in runs])
        corners = ((boxes[:, [0, 2, 2, 0]] + 1j * boxes[:, [3, 3, 1, 1]]) * directions[:, None] / 1000)[..., None]
        return to_quads(origin + corners.real * (across - origin) + corners.imag * (up - origin))

    rows: list[tuple[_Run, list[Word]]] = []
    illegible: list[Quad] = []
    for word, style, quad in zip(words, styles, quads(words), strict=True):
        (left, top), _, (right, bottom), _ = quad
        if not (0 <= left + right <= 2 * width and 0 <= top + bottom <= 2 * height):  # the crop box hides its centre
            continue
        if not word.legible:
            illegible.append(quad)
        else:
            entry = Word(unicodedata.normalize("NFC", word.text), 1.0, quad, None, (word.depth,), style)
            if rows and word.follows(rows[-1][0], _GAP):
                rows[-1] = rows[-1][0].joined(word), [*rows[-1][1], entry]
            else:
                rows.append((word, [entry]))
    outlines = quads([row for row, _ in rows])
    return tuple(Line(tuple(own), 1.0, quad) for (_, own), quad in zip(rows, outlines, strict=True)), illegible


def _words(page: pdfium.PdfTextPage) -> list[_Run]:
    words, text = list[_Run](), page.raw
    open_word, rectangle, settings = False, raw.FS_RECTF(), dict[int, tuple[bool, complex, float]]()
    origin = ctypes.c_double(), ctypes.c_double()
    for index in range(page.count_chars()):
        code = raw.FPDFText_GetUnicode(text, index)
        character = "-" if code in (2, 0xAD, 0xFFFE) else chr(min(code, 0x10FFFF))  # PDFium's line-end hyphens
        if 0xDC00 <= code < 0xE000 and words and "\ud800" <= words[-1].text[-1] < "\udc00":
            words[-1].text = (words[-1].text + character).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
            continue
        if character.isspace() or not (holder := raw.FPDFText_GetTextObject(text, index)):
            open_word = False
            continue
        raw.FPDFText_GetLooseCharBox(text, index, rectangle)
        address, letter = ctypes.addressof(holder.contents), code < _LIGATURES[0] and character.isalnum()
        if open_word and letter and words[-1].holder == address and words[-1].takes(character, rectangle):
            continue
        if address not in settings:
            settings[address] = _setting(text, index, holder)
        shown, direction, size = settings[address]
        if not shown:
            open_word = False
            continue
        box = _turned([rectangle.left, rectangle.bottom, rectangle.right, rectangle.top], direction)
        raw.FPDFText_GetCharOrigin(text, index, *origin)
        baseline = (complex(origin[0].value, origin[1].value) / direction).imag
        # A font without metrics gives a leader's dots no more height than their ink.
        if box[3] - box[1] < _FLAT * size and not character.isalnum():
            box[1], box[3] = min(box[1], baseline - 0.2 * size), max(box[3], baseline + 0.8 * size)
        if code in _LIGATURES:
            character = unicodedata.normalize("NFKC", character)
        run = _Run(direction, box, baseline, character)
        run.index = index
        if open_word and (run.follows(words[-1], _IN_WORD) or _leftwards(run, words[-1])):
            words[-1] = words[-1].joined(run)
        else:
            words.append(run)
        open_word, level = True, direction == 1 and baseline == words[-1].baseline
        words[-1].holder = address if level and character.isalnum() else 0
    return words


def _setting(text: object, index: int, holder: object) -> tuple[bool, complex, float]:
    """Whether a character's text object is shown, its direction, and its size in points."""
    raw.FPDFText_GetMatrix(text, index, matrix := raw.FS_MATRIX())
    size = raw.FPDFText_GetFontSize(text, index) * math.hypot(matrix.c, matrix.d)
    return raw.FPDFTextObj_GetTextRenderMode(holder) not in _INVISIBLE, unit(complex(matrix.a, matrix.b)), size


def _turned(box: list[float], direction: complex) -> list[float]:
    """From the page's frame to a `_Run`'s."""
    if direction == 1 and box[0] <= box[2] and box[1] <= box[3]:
        return box
    corners = [complex(x, y) / direction for x in box[::2] for y in box[1::2]]
    along, above = [corner.real for corner in corners], [corner.imag for corner in corners]
    return [min(along), min(above), max(along), max(above)]


def _styles(text: pdfium.PdfTextPage, words: list[_Run]) -> list[tuple[Style, ...]]:
    buffer, known, found = ctypes.create_string_buffer(256), {}, []
    for at, word in enumerate(words):
        buffer.value = b""
        raw.FPDFText_GetFontInfo(text, word.index, buffer, len(buffer), None)
        if (name := buffer.value) not in known:
            plain = name.decode("latin-1").rpartition("+")[2]
            known[name] = tuple(style for style, pattern in _NAMES.items() if pattern.search(plain))
        before, after = words[at - 1], words[(at + 1) % len(words)]
        raised = (word.raised_beside(before) and word.follows(before, _GAP)) or (
            word.raised_beside(after) and after.follows(word, _GAP)
        )
        own = known[name]
        found.append(tuple(s for s in get_args(Style) if s in own or s == "superscript") if raised else own)
    return found


def _leftwards(run: _Run, word: _Run) -> bool:
    return unicodedata.bidirectional(run.text[0]) in ("R", "AL") and word.follows(run, _IN_WORD)


def _to_pixels(page: pdfium.PdfPage, width: int, height: int, x: float, y: float) -> np.ndarray:
    fine, column, row = 16, ctypes.c_int(), ctypes.c_int()  # PDFium answers in whole pixels
    raw.FPDF_PageToDevice(page, 0, 0, width * fine, height * fine, 0, x, y, column, row)
    return np.array([column.value, row.value]) / fine
