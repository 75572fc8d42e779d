"""What the characters of a text tell of its part in a page, in any language."""

import re
from functools import lru_cache

import numpy as np

BULLETS = "•◦▪▫■□●○‣⁃·∙➢➤►▶→✓✔☐☑☒❖♦◆*–—-\uf0b7\uf0a7\ufffd"
MARKER = re.compile(rf"[{re.escape(BULLETS)}]|[(\[]?(\d{{1,3}}|[a-zA-Z]|[ivxIVX]{{2,4}})[.)\]]")
SECTION = re.compile(r"(?:\d{1,2}|[A-Z])(?:\.\d{1,2})+\.?")
NUMBER = re.compile(r"[^\w\s]*\d[\d\W]*")
_CAPTION = r"(?i)(fig|tab|exhibit|chart|abb|diagram|graph|plate|schedule|map|illus|cuadro|рис|таб)\w{0,7}\.?"
_NOTE = r"(?i)(sources?|notes?|quelle|fuente|fonte)[:.]"
_WIDTHS = {"iljtfI.,;:'’!|()[]-/ ": 0.29, "rsz": 0.4, "mwMW%@—": 0.85, "ABCDEFGHKLNOPQRSTUVXYZ&": 0.68}
_WIDTH = {character: width for characters, width in _WIDTHS.items() for character in characters}
_TALL = re.compile(r"[^\W_a-zа-яα-ω]|[bdfhkl(]")
_COUNTED = [re.compile(p) for p in (r"\d", r"[{}_;=<>\[\]#$\\|]", r"[=+−±×≤≥∑∫α-ω^]", r"[.…]", r",")]
_STARTS = [re.compile(p) for p in (r"\d", r"[(\[]", r"[\"“‘'«„]", r"[$€£¥]")]
_WHOLES = [MARKER, SECTION, NUMBER, *map(re.compile, (_CAPTION, _NOTE, r"(19|20)\d\d", r"\d{1,3}", r"\W+", r"[$€£¥]"))]
_ENDS = [re.compile(p + "$") for p in (r"[.!?][\"”’)]?[\d¹²³⁰-⁹]?", ":", "[,;]", r"\w[-‐¬]", r"\d", r"[)\]]", "%")]
# The columns of `word_shapes`.
LENGTH, WIDTH, TALL = 0, 1, 2
COUNTS, KINDS, FIRST, LAST = slice(3, 10), slice(10, 13), slice(10, 26), slice(26, 33)


def word_shapes(texts: list[str]) -> np.ndarray:
    """Float (words, 33)."""
    return np.array([_shape(text) for text in texts], np.float32)


@lru_cache(8192)
def _shape(text: str) -> tuple[float, ...]:
    return (
        len(text),
        sum(_WIDTH.get(character, 0.52) for character in text),  # in em of an ordinary face
        1 if _TALL.search(text) else 0 if any(map(str.isalnum, text)) else -1,
        sum(map(str.isalpha, text)),
        sum(map(str.isupper, text)),
        *(len(pattern.findall(text)) for pattern in _COUNTED),
        text[:1].isupper(),
        text[:1].islower(),
        text.islower() and len(text) < 4,
        *(bool(pattern.match(text)) for pattern in _STARTS),
        *(bool(pattern.fullmatch(text)) for pattern in _WHOLES),
        *(bool(pattern.search(text)) for pattern in _ENDS),
    )
