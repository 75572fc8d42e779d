"""Tells which cells of a table are numbers. 1,234 and 1.234 differ from country to country, so the rest must say."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, get_args

Numbers = Literal["auto", "point", "comma", "text"]  # the decimal mark, or that every cell stays text
NUMBERS: tuple[Numbers, ...] = get_args(Numbers)

_CODES = "AED AUD BGN BRL CAD CHF CNY CZK DKK EUR GBP HKD HUF INR JPY MXN MYR NOK NZD PLN RON RUB SEK SGD UAH USD ZAR"
_NAMES = "Ft Kč kr Kr lei RM Rp Rs zł грн лв руб"
_CURRENCY = rf"(?:(?:[ACRS]|US|HK|NZ)?\$|[€£¥₹₽₺₩₪₫₴₦₱฿]|{'|'.join(_CODES.split())}|(?:{'|'.join(_NAMES.split())})\.?)"
_MINUS = "-−–—"  # a long dash is what a wide minus is often read as
_SCALES = {"k": 1, "K": 1, "m": 2, "M": 2, "million": 2, "B": 3, "bn": 3, "billion": 3}  # as powers of a thousand
_CELL = re.compile(
    rf"(?P<lead>[{_MINUS}+(]?) ?(?P<before>(?:{_CURRENCY} ?)?)(?P<inner>[{_MINUS}(]?)(?P<digits>[0-9.,][0-9.,'’ ]*?)"
    rf"(?P<scale>(?: ?(?:{'|'.join(_SCALES)}))?)(?P<after>(?: ?(?:%|{_CURRENCY}))?) ?(?P<trail>[-)]?)"
)
# For each decimal mark: a whole part, plain or in groups of three or as in India, and then the decimals.
_DIGITS = {
    name: re.compile(
        rf"(?P<whole>0?|[1-9]\d{{0,9}}|[1-9]\d{{0,2}}(?P<gap>[{other}'’ ])\d{{3}}(?:(?P=gap)\d{{3}}){{0,3}}"
        rf"|[1-9]\d?(?:{other}\d\d){{1,3}}{other}\d{{3}})(?:{mark}(?P<decimals>\d{{1,9}}))?",
        re.ASCII,
    )
    for name, mark, other in (("point", r"\.", ","), ("comma", ",", r"\."))
}
# By their decimal marks. Spanish is written with either, depending on the country.
_LANGUAGES = {
    "point": "cy en ga ms mt sw tl",
    "comma": "af be bg bs ca cs da de el et eu fi fr gl hr hu id is it lt lv mk nb nl no pl pt ro ru sk sl sq sr sv tr "
    "uk vi",
}
# As for a note, or for significance. A raised figure after 10 is a power.
_MARKED = re.compile(r"([*†‡]{0,3})([^*†‡]+?)( ?[*†‡]{1,3}| \([1-9a-z*]\)|(?<!\b10)(?<!\b10 ) ?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}|)")
_PAIR = re.compile(r"\d \(\d[\d.,]*%?\)$")  # as of a mean and its deviation, unless it is a note
_POWER = re.compile(r"([-−]?[1-9])([.,])([0-9]{1,14})[Ee]([-−+][0-9]{1,2})")
_CHANGE = re.compile(rf"[{_MINUS}][1-9]\d*|\+[02-689]")  # which no country's telephone code is
_MOST_DIGITS = 15  # that a spreadsheet keeps
_CLEAR = 0.8  # of the evidence; the rest may be misread marks
_NOTE = re.compile(r"\((\d|1[89]\d\d|20\d\d)\)")  # more often a footnote's number or a year than a loss


class Number(NamedTuple):
    value: float
    pattern: str  # the spreadsheet's format that shows it as it was printed


def parse(text: str, mark: str, *, signed: bool = False) -> Number | None:
    """`mark` is point or comma. `signed` says that +44 is a change, and no telephone code."""
    if (marked := _MARKED.fullmatch(text)) and (marked[1] or marked[3]):
        if not (number := parse(marked[2], mark, signed=signed)):
            return None
        parts = number.pattern.split(";")
        parts += [f"-{parts[0]}"] * (len(parts) == 1 and number.value < 0)  # or the minus would precede the stars
        return Number(number.value, ";".join(_quoted(marked[1]) + part + _quoted(marked[3]) for part in parts))
    if (power := _POWER.fullmatch(text)) and (power[2] == ".") == (mark == "point"):
        value = float(f"{power[1]}.{power[3]}e{power[4]}".replace("−", "-"))
        return Number(value, f"0.{'0' * len(power[3])}E+{'0' * (len(power[4]) - 1)}")
    if not (cell := _CELL.fullmatch(text)) or not (digits := _DIGITS[mark].fullmatch(cell["digits"])):
        return None
    whole, decimals = re.sub(r"\D", "", digits["whole"]), digits["decimals"] or ""
    signs = cell["lead"] + cell["inner"] + cell["trail"]
    if signs not in ("", "+", "()", *_MINUS):
        return None
    if not 0 < len(whole + decimals) <= _MOST_DIGITS or (cell["before"] and cell["after"]):
        return None
    if signs == "+" and not (signed or decimals or cell["before"] or cell["after"]):
        return None
    if cell["trail"] == "-" and not decimals:  # an open range
        return None
    percent, thousands = cell["after"].endswith("%"), _SCALES.get(cell["scale"].strip(), 0)
    if thousands and (percent or not (cell["before"] or cell["after"])):  # 5 m and 300 K are no amounts
        return None
    shape = (
        ("#,##0" if whole != digits["whole"] else "0" if whole else "#") + "." * bool(decimals) + "0" * len(decimals)
    )
    shape += "," * thousands + _quoted(cell["scale"])  # each comma at its end divides what is shown by a thousand
    after = cell["after"] if percent else _quoted(cell["after"])
    shown = (
        _quoted(cell["lead"])
        + _quoted(cell["before"])
        + _quoted(cell["inner"])
        + shape
        + after
        + _quoted(cell["trail"])
    )
    plain = _quoted(cell["before"]) + shape + after
    value = float(f"{'-' * (signs not in ('', '+'))}{whole or 0}.{decimals}e{3 * thousands - 2 * percent}")
    # The second part of a format is for negative values. A plain minus in front needs none.
    return Number(
        value, plain if shown in (plain, f'"-"{plain}') else f"{shown};-{plain}" if signs == "+" else f"{plain};{shown}"
    )


def evidence(texts: Iterable[str]) -> Counter[str]:
    """For each decimal mark, how many of them are numbers only with it."""
    found = ([mark for mark in _DIGITS if parse(text, mark)] for text in texts)
    return Counter(marks[0] for marks in found if len(marks) == 1)


def convert(
    column: list[str], choice: Numbers, around: Sequence[Counter[str]], usual: str | None = None
) -> tuple[list[Number | None], list[str]]:
    """Each cell's number if it is one, and the cells that stay text only because their meaning is in doubt.

    `around` is the evidence of the column's table, and then of its document. `usual` is the mark where all is silent.
    """
    if choice == "text":
        return [None] * len(column), []
    marks = [choice] if choice != "auto" else _marks(column, around, usual)
    # Beside 02134, 10115 is a postcode too.
    codes = {len(text) for text in column if text.isdigit() and text.startswith("0") and len(text) > 1}
    losses = any(text.endswith(")") and not _NOTE.fullmatch(text) and _is_number(text) for text in column)
    changes = any(_CHANGE.fullmatch(text) for text in column)
    pairs = any(_PAIR.search(text) and not _is_number(text) for text in column)
    numbers, doubts = [], []
    for text in column:
        literal = (text.isdigit() and len(text) in codes) or (_NOTE.fullmatch(text) and not losses)
        literal = literal or (pairs and _PAIR.search(text))
        readings = set() if literal else {number for mark in marks if (number := parse(text, mark, signed=changes))}
        numbers.append(next(iter(readings)) if len(readings) == 1 else None)
        doubts += [text] * (not literal and len(readings) != 1 and _is_number(text))
    return numbers, doubts


def usual_mark(columns: Iterable[Sequence[str]], language: str | None) -> str | None:
    """For a table without evidence: what its columns suggest, or else its language."""
    if hints := {hint for column in columns if (hint := _hint(column))}:
        return hints.pop() if len(hints) == 1 else None
    return next((mark for mark, languages in _LANGUAGES.items() if language in languages.split()), None)


def strays(column: Sequence[str], numbers: Sequence[Number | None]) -> list[str]:
    """Among a column's numbers, the cells that nearly are numbers too, as a misread one is."""
    first = next((at for at, number in enumerate(numbers) if number), len(numbers))
    texts = [text for text, number in zip(column[first:], numbers[first:], strict=True) if not number]
    odd = [text for text in texts if sum(map(str.isdigit, text)) > sum(map(str.isalpha, text))]
    # One number above many such cells is a year that heads a column of something else.
    return odd if sum(map(bool, numbers)) > min(len(odd), 1) else []


def _marks(column: list[str], around: Sequence[Counter[str]], usual: str | None) -> list[str]:
    """The one that the nearest evidence shows, or both."""
    hint = _hint(column)
    for distance, counts in enumerate((evidence(column), *around)):
        if counts:
            mark, count = counts.most_common(1)[0]
            foreign = distance > 1 and hint not in (None, mark)  # a table may come from elsewhere than its text
            return [mark] if count >= _CLEAR * counts.total() and not foreign else list(_DIGITS)
    return [mark] if (mark := hint or usual) else list(_DIGITS)


def _hint(column: Sequence[str]) -> str | None:
    """Numbers with three decimals would not stand beside whole ones in the hundreds, nor are they prices."""
    if any(re.fullmatch(r"[1-9]\d\d", text.strip("()-")) or re.search(_CURRENCY, text) for text in column):
        groups = {gap for text in column if _is_number(text) for gap in re.findall(r"\d([.,])\d", text)}
        if len(groups) == 1:
            return "point" if groups == {","} else "comma"
    return None


def _is_number(text: str) -> bool:
    return any(parse(text, mark) for mark in _DIGITS)


def _quoted(text: str) -> str:
    return f'"{text}"' if text else ""
