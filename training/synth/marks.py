"""Text with the marks that prose lacks: lone signs, bullets, check boxes, footnote numbers, fractions and formulas."""

import string
from collections.abc import Callable

from ...engine.alphabet import SUBSCRIPTS, SUPERSCRIPTS
from .fields import fill, number
from .foreign import RARE_CURRENCIES, RARE_FRACTIONS, RARE_SIGNS
from .rng import Rng

_RAISED, _LOWERED = (str.maketrans(string.digits, digits) for digits in (SUPERSCRIPTS, SUBSCRIPTS))
_LONE = {
    ("0",): 9,
    tuple(string.digits): 22,
    tuple(string.ascii_uppercase): 8,
    ("-", "-", "-", "–", "–", "—", "+", "+", "++", "+++", "--", "+/-", "±"): 22,
    ("X", "x", "X", "×", "*", "**", "✓", "✓", "✗", "%", "$", "#", "?", "&", "=", "<", ">", "/", "…", "n/a"): 13,
    ("{", "}", "{", "}", "[", "]", "(", ")", "},", "],", "};", ");", "});", "{}", "[]", "})", "):"): 11,
    tuple("•••◦◦▪►★☐☐☑☒☒→←↑↓"): 15,
}
BULLETS = {
    "•": 10,
    "◦": 4,
    "▪": 3,
    "–": 3,
    "-": 3,
    "*": 1,
    "►": 1.5,
    "✓": 1.5,
    "→": 1,
    "★": 0.5,
    "☐": 6,
    "☒": 4,
    "☑": 4,
}
_CURRENCIES = "₹₹₹₽₽₺₩₪₫₴₦₱฿€£¥$"
_FRACTIONS = "½½¼¼¾¾⅓⅓⅔⅔⅛⅛⅜⅝⅞"
_SIGNS = "≠≈∞√←→↑↓↔⇒≤≥±×÷=+<>‡†§№★✓✗"


def lone(rng: Rng) -> str:
    """What stands alone in a cell, or on a line of code."""
    return rng.choice(rng.weighted(_LONE))


def listed(rng: Rng, prose: Callable[[int], str]) -> str:
    """An item of a list, or a row of choices. `prose` gives about so many characters."""
    bullet = rng.weighted(BULLETS)
    if bullet in "☐☒☑" and rng.chance(0.3):
        form = rng.choice(("{0} {1}", "{1} {0}"))
        return " ".join(form.format(rng.choice((bullet, "☐")), prose(4)) for _ in range(rng.randint(1, 3)))
    return f"{bullet} {prose(rng.randint(4, 22))}"


def marked(rng: Rng, prose: Callable[[int], str]) -> str:
    """A few words round one or two marks."""

    def some(most: int = 14) -> str:
        return prose(rng.randint(3, most))

    def sign(known: str, rare: str) -> str:
        return rng.choice(rare if rng.chance(0.12) else known)

    match rng.weighted({"note": 20, "formula": 6, "money": 16, "fraction": 34, "sign": 17, "rights": 11}):
        case "note":
            note = fill(rng, rng.choice(("N", "N", "N", "N9", "N9", "N99"))).translate(_RAISED)
            if rng.chance(0.15):
                return note + " " * rng.chance(0.6) + some(22)
            return f"{some().rstrip('.,-')}{rng.choice(('', '', '.', '.', ',', '.”', ')'))}{note} {some()}"
        case "formula":
            index = fill(rng, rng.choice("2223N")).translate(_LOWERED)
            formula = rng.choice((fill(rng, rng.choice(("A", "AA", "Aa"))) + index + fill(rng, "A") * rng.chance(0.5),
                                  rng.choice(("10", "x", "m", "R")) + fill(rng, "9").translate(_RAISED)))  # fmt: skip
            return f"{some(8)} {formula} {some(8)}"
        case "money":
            amount = rng.choice(("{0}{1}", "{0}{1}", "{0} {1}", "{1} {0}"))
            return f"{some(10)} " * rng.chance(0.6) + amount.format(sign(_CURRENCIES, RARE_CURRENCIES), number(rng))
        case "fraction":
            amounts = (fill(rng, "N") * rng.chance(0.35) + sign(_FRACTIONS, RARE_FRACTIONS) for _ in range(2))
            return f"{some(6)} " * rng.chance(0.2) + f" {some(5)} ".join(amounts)
        case "sign":
            sides = (rng.choice((number(rng), fill(rng, "a"), some(8))) for _ in range(2))
            return (
                rng.choice((" {} ", " {} ", " {}", "{}"))
                .format(rng.choice(RARE_SIGNS if rng.chance(0.4) else _SIGNS))
                .join(sides)
            )
        case _:
            owner = fill(rng, rng.choice(("2099 ", "1999 ", ""))) + string.capwords(some())
            return rng.choice(("© {1}", "{0} © {1}", "{0} © {1}", "©{1}", "{0}® {1}", "{0}™ {1}", "{0} @ {1}")).format(
                some(9), owner
            )
