"""Lines in scripts outside the alphabet. Their label is "unknown", so that the model invents nothing for them."""

from dataclasses import replace

from ...engine.alphabet import UNKNOWN
from .fonts import FontLibrary
from .rng import Rng
from .typeset import Ink, Setting, typeset


def _span(first: int, last: int, step: int = 1) -> str:
    return "".join(map(chr, range(first, last + 1, step)))


# Common letters are repeated, as they are in real text.
SCRIPTS = {
    "cyrillic": _span(0x430, 0x44F) + "оеаинтсрвлкмдпу",
    "greek": _span(0x3B1, 0x3C9) + "αοιετνηάέίό",
    "hebrew": _span(0x5D0, 0x5EA) + "יוהלמר",
    "arabic": _span(0xFE8D, 0xFEF4),  # the joined forms
    "devanagari": _span(0x915, 0x939) + "ाीि" * 3,
    "thai": _span(0xE01, 0xE2E),
    "kana": _span(0x3042, 0x3093) + _span(0x30A2, 0x30F3, 2),
    "han": "的一是不了人我在有他中大来上国到子和地出道也年得就那要下以生会自着去之家学可里后日本東京語時間新電話車",
}
FOREIGN = "".join(sorted({c for letters in SCRIPTS.values() for c in letters + letters.upper()}))


def foreign_line(rng: Rng, fonts: FontLibrary, length: int) -> Ink | None:
    """None if no face has the script that was drawn."""
    script = rng.choice([*SCRIPTS, "cyrillic", "hebrew"])
    if not (faces := fonts.covering(SCRIPTS[script])):
        return None
    unspaced = script in ("thai", "kana", "han")
    sizes = [length // 2 + 2] if unspaced else [rng.randint(2, 9) for _ in range(length // 7 + 2)]
    text = " ".join("".join(rng.choices(SCRIPTS[script], k=size)) for size in sizes)
    ink = typeset(rng, rng.weighted({str: 5, str.capitalize: 3, str.upper: 1})(text), rng.choice(faces), Setting())
    return replace(ink, text="".join(c if c == " " else UNKNOWN for c in ink.text))
