"""What a typeset page says. Only the shape of the text matters: its case, its stops, its numbers and its length."""

import re
import string
from collections.abc import Callable
from html import escape

from ..synth import fields, technical
from ..synth.rng import Rng
from ..synth.texts import Texts
from .markup import span

_HEADINGS = ("Introduction", "Abstract", "Conclusion", "References", "Methods", "Results", "Discussion", "Contents",
             "Summary", "Acknowledgements", "Background", "Overview", "Appendix", "Notes", "Preface")  # fmt: skip
_UNITS = ("(%)", "%", "(kg)", "($)", "(€ m)", "(n)", "(mm)", "(000s)", "(in %)", "(years)", "(N = 99)", "kg/year")
_AMOUNTS = {"9": 5, "N9": 8, "N99": 8, "N,999": 6, "N9,999": 5, "N,999,999": 3, "N9.9": 12, "9.9": 6, "9.99": 6,
            "0.999": 4, "N9.99": 6, "N,999.99": 2, "N 999": 3, "N9 999": 2, "N9,9": 3, "N.999,99": 1, "N9999": 2,
            "N.999E-09": 1}  # fmt: skip
_AROUND = {"{}": 60, "{}%": 12, "{} %": 2, "${}": 6, "$ {}": 2, "€{}": 1, "{} €": 2, "({})": 3, "{} kg": 1, "{}x": 1,
           "{} ({})": 3, "{} ({}%)": 2, "{} ± {}": 2, "({}–{})": 2, "{} - {}": 1, "{} ({}, {})": 1,
           "{} million": 1}  # fmt: skip
_CODES = ("99/99/2099", "2099-99-99", "99.99.99", "AAA-9999", "A99", "AA", "AAAA", "999999", "99:99", "XXXXXX", "2099",
          "1999", "N9–N9", "N9 to N9", "N9-Aaa-99", "(999) 999-9999", "N9 Aaa 2099", "N9–N9 aaaaa")  # fmt: skip
_MARKS = (("Y", "N"), ("Yes", "No"), ("X", ""), ("✓", "–"), ("+", "-", "++"), ("0", "1", "2"), ("O", "X"), ("•", ""))
_SYMBOLS = (*"xyzabnktfαβλσθ", "f(x)", "dx", "sin", "log", "2", "1", "0", "∑", "∫", "(t)", "∂x", "π")


class Wording:
    """Gives HTML."""

    def __init__(self, rng: Rng, texts: Texts) -> None:
        self._rng, self._texts = rng, texts
        self._language = "en" if rng.chance(0.6) and "en" in texts.languages else texts.language(rng)
        self._marked = rng.choice((0, 0.003, 0.01, 0.03))
        self._cited, self._mathematical = rng.chance(0.25), rng.chance(0.12)

    def plain(self, length: float) -> str:
        """Whole sentences, and not HTML."""
        return self._texts.sentences(self._rng, int(length), self._language)

    def prose(self, length: float, hyphens: bool = False) -> str:
        rng, words = self._rng, [escape(word) for word in self.plain(length).split()]
        for at, word in enumerate(words):
            if hyphens and len(word) > 6 and word.isalpha():
                words[at] = word = f"{word[: len(word) // 2]}\u00ad{word[len(word) // 2 :]}"
            if rng.chance(0.02):
                words[at] = f"{word} {escape(fields.field(rng))}"
            elif self._mathematical and rng.chance(0.08):
                words[at] = f"{word} {self.formula(rng.randint(1, 3))}"
            elif self._cited and word.endswith(".") and rng.chance(0.25):
                words[at] = word + f"<sup>{rng.randint(1, 60)}</sup>"
        for at in range(0, len(words) - 8, 8):
            if rng.chance(8 * self._marked):
                tag, end = rng.choice("iiibbu" * 2 + "c").replace("c", "code"), at + rng.randint(0, 7)
                words[at], words[end] = f"<{tag}>{words[at]}", words[end]
                words[end] += f"</{tag}>"
        return " ".join(words)

    def phrase(self, least: int = 1, most: int = 3, case: Callable[[str], str] | None = None) -> str:
        """Some words without stops, as in a heading or a cell."""
        rng = self._rng
        count = int(rng.log_uniform(least, most + 1))
        if count > 2 and rng.chance(0.6):
            words = re.findall(r"[^\W_]+", self.plain(9 * count))[: count - 1]
        else:
            words = [self._word() if at % 2 or rng.chance(0.7) else self._word(25) for at in range(count - 1)]
            words[:1] = [self._word()] * (count > 1)
        text = " ".join([*words, self._word()])
        if count > 1 and rng.chance(0.12):
            text += rng.choice((f" ({self._word()})", f", {self.year()}", f" {self.year()}", f"/{self._word()}", "*"))
        return escape((case or sentence_case)(text))

    def case(self) -> Callable[[str], str]:
        return self._rng.weighted({sentence_case: 5, string.capwords: 4, str.upper: 1.3})

    def heading(self, case: Callable[[str], str], most: int = 9) -> str:
        rng = self._rng
        if rng.chance(0.15):
            return case(rng.choice(_HEADINGS))
        text = self.phrase(1, most, case)
        return text + rng.weighted({"": 86, ":": 5, "?": 3, ".": 2, f": {self.phrase(1, 5, case)}": 4})

    def name(self) -> str:
        initial = f"{self._rng.choice(string.ascii_uppercase)}. " * self._rng.chance(0.3)
        return escape(f"{self._word().capitalize()} {initial}{self._word().capitalize()}")

    def year(self) -> str:
        return str(self._rng.randint(1950, 2030))

    def field(self) -> str:
        return escape(self._rng.choice((fields.field, fields.field, self._texts.address))(self._rng))

    def filled(self, pattern: str) -> str:
        return fields.fill(self._rng, pattern)

    def address(self) -> list[str]:
        street, town = (self.phrase(1, 3, string.capwords) for _ in range(2))
        lines = [f"{self.filled('N9')} {street}", f"{town}, {self.filled('AA 99999')}"]
        more = [f"Tel: {self.filled('(999) 999-9999')}", escape(self._texts.address(self._rng))]
        return [self.name(), *lines, *more[: self._rng.randint(0, 2)]]

    def reference(self) -> str:
        rng = self._rng
        names = ", ".join(self.name() for _ in range(rng.randint(1, 4)))
        where = escape(self._texts.reference(rng, rng.randint(8, 40), self._language)).rstrip(",.")
        return f"{names}. {self.year()}. {self.phrase(3, 14)}. <i>{self.phrase(1, 6, string.capwords)}</i>, {where}."

    def formula(self, terms: int) -> str:
        rng, parts = self._rng, []
        for at in range(terms):
            term = "".join(f"<i>{rng.choice(_SYMBOLS)}</i>" for _ in range(rng.randint(1, 3)))
            term += rng.weighted({"": 6, "<sup>2</sup>": 1, "<sub>i</sub>": 1.5})
            if terms > 3 and rng.chance(0.2):
                above = span(f"{term} + 1 ", display="block", border_bottom="1px solid")
                term = span(above + rng.choice(_SYMBOLS), display="inline-block", vertical_align="middle")
            parts += [term] if at == 0 else ["=" if at == 1 else rng.choice("+−+·≤"), term]
        return " ".join(parts)

    def code(self) -> str:
        rng = self._rng
        made = technical.statement(rng, lambda: self._texts.plain_word(rng))
        return escape(rng.weighted({self._texts.code(rng) or made: 6, made: 2, rng.choice(("}", "});", "end")): 1.5}))

    def command(self) -> str:
        return escape(technical.terminal(self._rng, lambda: self._texts.plain_word(self._rng)))

    def unit(self) -> str:
        return self._rng.choice(_UNITS).replace("99", self.filled("N99"))

    def amounts(self) -> Callable[[], str]:
        """A column's worth of one kind of number."""
        rng = self._rng
        pattern, around = rng.weighted(_AMOUNTS), rng.weighted(_AROUND)
        varied, negative = rng.choice((0, 0.3, 0.6)), rng.choice(("{}", "{}", "{}", "-{}", "({})", "+{}"))

        def number() -> str:
            whole = len(re.split(r"[.,]9{1,2}$|E|(?<=^0)\.", pattern)[0])
            shorter = pattern[rng.randrange(whole) * rng.chance(varied) :].lstrip(",. ")
            return self.filled(shorter)

        return lambda: (negative if rng.chance(0.3) else "{}").format(around.format(number(), number(), number()))

    def codes(self) -> Callable[[], str]:
        pattern = self._rng.choice(_CODES)
        return lambda: self.filled(pattern)

    def marks(self) -> Callable[[], str]:
        marks = self._rng.choice(_MARKS)
        return lambda: self._rng.choice(marks)

    def _word(self, commonest: int = 0) -> str:
        return self._texts.word(self._rng, self._language, commonest)


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]
