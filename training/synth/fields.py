"""Numbers, amounts, dates and codes, in the spellings of several countries."""

from .rng import Rng

# In a pattern, 9 is any digit, N a digit from 1, A a capital, a a small letter, X a capital or digit, and L a capital
# that looks like a digit or a small letter.
_POOLS = {
    "9": "00123456789",
    "N": "11123456789",
    "A": "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "L": "IIIOOOSBZGD",
    "a": "abcdefghijklmnopqrstuvwxyz",
    "X": "ABCDEFGHIJKLMNOPQRSTUVWXYZ01234567890123456789",
}
_NUMBERS = ("9", "N9", "N99", "N999", "9.9", "9.99", "9.99", "N9.9", "N9.99", "N9.99", "N99.99", "N,999", "N9,999",
            "N99,999", "N,999.99", "N,999,999", "N9,99", "N.999,99", "N 999", "0.999", "N9.00", ".99")  # fmt: skip
_AROUND = ("${}", "${}", "$ {}", "£{}", "€{}", "{} €", "{}€", "¥{}", "{}¢", "{}%", "{}%", "{} %", "({})", "({})",
           "({}%)", "$({})", "-{}", "–{}", "+{}", "±{}", "{}x", "×{}", "{}°", "{} °C", "{} kg", "{}mm", "{} m²",
           "{} cm³", "{} µg", "{}ml", "#{}", "§ {}", "<{}", ">{}", "≤ {}", "≥ {}", "= {}", "@ {}", "~{}", "{}*",
           "{}½", "{}¼", "{}¾", "{}‰", "N° {}", "No. {}", "p. {}", "[{}]", "{}.")  # fmt: skip
_CODES = ("99/99/99", "99/99/2099", "N/N9/99", "99.99.1999", "2099-99-99", "99-99-99", "1999", "2099", "1999-99",
          "99:99", "N:99", "99:99:99", "(999) 999-9999", "999-999-9999", "+N9 999 999999", "99 99 99 99 99",
          "99-9999 9999", "99999", "99999999", "9999999999999", "AA99 9999 9999 9999", "AAA-9999", "A99", "AN", "NA",
          "XXXXXX", "XXXX-XXXX", "AA999999", "9999999-A", "AA9 9AA", "A.A.", "A.", "A", "a", "(a)", "a)", "AAA", "AA",
          "AAAA", "A&A", "A/A", "N/N", "N.N.N", "N9-N9", "N99–N99", "Nth", "1st", "2nd", "3rd", "aN9a", "a(a)",
          "a = N", "AaAa", "$", "$", "€", "%", "($AA)", "Q9", "AA2099A", "L", "AAAL", "LAAA", "AAL", "(AAA.L)", "0.00",
          "N00", "N000", "00099", "&", "A.Na", "Na–a", "(a–a)", "N9–")  # fmt: skip
_PRICES = ("${}", "£{}", "€{}", "€{}", "{}€", "{} €", "{}%", "-{}%")
_CITED = (
    ("vol. ", ("N", "N9")),
    ("no. ", ("N", "N9")),
    ("pp. ", ("N9-N9", "N99–N99")),
    ("p. ", ("N9", "N99")),
    ("fig. ", ("N", "Na")),
    ("", ("1999", "2099", "(1999)", "1999a", "N9(N)", "N9:N99–N99", "A.", "A. A.", "A.-A.")),
)
_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIV", "XIX", "XXIII", "XL")


def field(rng: Rng) -> str:
    match rng.weighted({"number": 31, "amount": 24, "code": 38, "date": 4, "roman": 3}):
        case "number":
            return number(rng)
        case "amount":
            return rng.choice(_AROUND).format(number(rng))
        case "code":
            return fill(rng, rng.choice(_CODES))
        case "date":
            form = rng.choice(("{0} {1}, {2}", "{1} {0} {2}", "{1}-{0:.3}-{2}", "{0:.3}. {2}"))
            return form.format(rng.choice(_MONTHS), rng.randint(1, 31), rng.randint(1800, 2050))
        case _:
            return rng.choice((str.upper, str.upper, str.lower))(rng.choice(_ROMAN)) + "." * rng.chance(0.5)


def number(rng: Rng) -> str:
    return fill(rng, rng.choice(_NUMBERS))


def display(rng: Rng) -> str:
    """What a meter, a scale or a clock shows."""
    whole = fill(rng, "N" * rng.chance(0.8) + "9" * rng.randint(0, 4)) or "0"
    return "-" * rng.chance(0.08) + whole + fill(rng, rng.choice(("", "", ".9", ".99", ".99", ".999", ":99")))


def price(rng: Rng) -> str:
    return rng.choice(_PRICES).format(fill(rng, rng.choice(("N", "N9", "N9", "N99", "N.99", "N9.99", "N9,99"))))


def citation(rng: Rng) -> str:
    """A part of a reference to a journal, such as its volume."""
    label, patterns = rng.choice(_CITED)
    return rng.choice((str, str.capitalize, str.upper))(label) + fill(rng, rng.choice(patterns))


def fill(rng: Rng, pattern: str) -> str:
    return "".join(rng.choice(_POOLS[c]) if c in _POOLS else c for c in pattern)
