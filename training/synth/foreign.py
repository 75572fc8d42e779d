"""Letters and signs that an alphabet may lack. They are labelled as unknown, so that the model invents nothing."""

from ...engine.alphabet import SCRIPTS
from .rng import Rng


def _span(first: int, last: int, step: int = 1) -> str:
    return "".join(map(chr, range(first, last + 1, step)))


# Common letters are repeated, as they are in real text.
LETTERS = {
    "cyrillic": _span(0x430, 0x44F) + "оеаинтсрвлкмдпу",
    "greek": _span(0x3B1, 0x3C9) + "αοιετνηάέίό",
    "armenian": _span(0x561, 0x586) + "աաենորի",
    "georgian": _span(0x10D0, 0x10F0) + "აიესრმ",
    "hebrew": _span(0x5D0, 0x5EA) + "יוהלמר",
    "arabic": _span(0xFE8D, 0xFEF4),  # the joined forms
    "devanagari": _span(0x915, 0x939) + "ाीि" * 3,
    "thai": _span(0xE01, 0xE2E),
    "kana": _span(0x3042, 0x3093) + _span(0x30A2, 0x30F3, 2),
    "han": "的一是不了人我在有他中大来上国到子和地出道也年得就那要下以生会自着去之家学可里后日本東京語時間新電話車",
}
RARE_CURRENCIES = "₡₢₤₥₭₮₯₰₲₳₵₸₼₾₿"
RARE_FRACTIONS = "⅕⅖⅗⅘⅙⅚"
RARE_SIGNS = "∑∏∫∂∆∇∈∉∩∪⊂⊃⊕⊗∀∃∅∝≡≅≪≫⊥∠↗↘↙↖⇔⇐⇌↵♠♣♥♦♀♂♪♯℞ℵ" + "αβγδεθλπρστφψωΓΘΛΠΦΨΩ"
FOREIGN = "".join(
    sorted(
        {c for letters in LETTERS.values() for c in letters + letters.upper()}
        | {*SCRIPTS["cyrillic"], *SCRIPTS["greek"], *RARE_CURRENCIES, *RARE_FRACTIONS, *RARE_SIGNS}
    )
)
_WEIGHTS = {"cyrillic": 6, "greek": 3, "hebrew": 1.5}
_UNSPACED = ("thai", "kana", "han")


def unread_scripts(alphabet: str) -> dict[str, float]:
    """Those of which the alphabet has no more than a few stray letters, and how often to draw each."""
    return {name: _WEIGHTS.get(name, 1) for name, letters in LETTERS.items() if len({*letters} & {*alphabet}) < 8}


def babble(rng: Rng, script: str, length: int) -> str:
    """About so many letters of a script for which we have no words."""
    sizes = [length // 2 + 2] if script in _UNSPACED else [rng.randint(2, 9) for _ in range(length // 7 + 1)]
    return " ".join("".join(rng.choices(LETTERS[script], k=size)) for size in sizes)
