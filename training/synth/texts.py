"""What generated lines say: prose, loose words, and the numbers and codes of everyday documents."""

import re
import string
from collections import defaultdict
from collections.abc import Callable, Sequence

from ...engine.alphabet import ALPHABET, ASCII, SCRIPTS, UNKNOWN
from .fields import citation, field, price
from .rng import Rng

CODE = "code.lines"
_LANGUAGES = {"en": 62, "own": 40, "fr": 14, "de": 5, "es": 2.5, "it": 1.5, "pt": 1.3, "pl": 1.6, "cs": 4,
              "sk": 2.5, "vi": 5, "ro": 2.5, "tr": 1.8}  # fmt: skip
_OTHER_LANGUAGE = 0.7
_SENTENCE = re.compile(r"\w[.?!] (?=[A-Z])")
_QUOTES = ("“”", "“”", "‘’", "«»", "„“")
_WRAPS = ("({})", "({})", "[{}]", '"{}"', "“{}”", "‘{}’", "{}:", "{};", "{}!", "{}?", "{}.", "{},", "{},", "{}'s",
          "{}*", "{}®", "{}™", "{}…", "{} &", "{} -", "{} –", "{} —", "{} /", "• {}", "{} |", "¿{}?",
          "¡{}!", "{}.,", "({}),", "({}).", '"{}",', '"{}".', "“{},”", "“{}.”")  # fmt: skip


class Texts:
    def __init__(
        self, prose: dict[str, str], words: dict[str, list[str]], alphabet: str = ALPHABET, code: Sequence[str] = ()
    ) -> None:
        """Both by language, with words from the commonest. Only languages in the alphabet's scripts are written."""
        self._prose, self._words, self.alphabet, self._code = prose, words, alphabet, code
        self._scripts = {language: script_of(listed) for language, listed in words.items()}
        self.languages: dict[str, float] = {
            name: _LANGUAGES.get(name, _OTHER_LANGUAGE)
            for name, script in self._scripts.items()
            if script == "latin" or name == "own" or {*SCRIPTS[script]} <= {*alphabet}
        }
        self._accented = {language: _by_accent(listed[:20_000]) for language, listed in words.items()}

    def prefer(self, weights: dict[str, float]) -> None:
        self.languages = {name: weights.get(name, usual) for name, usual in self.languages.items()}

    def language(self, rng: Rng) -> str:
        return rng.weighted(self.languages)

    def word(self, rng: Rng, language: str, commonest: int = 0) -> str:
        """Rare words come up far more often than in prose, so that the model learns to read and not to guess."""
        words = self._words[language]
        if commonest:
            return rng.choice(words[:commonest])
        if language != "en" and self._accented[language] and rng.chance(0.4):  # or î and ů would hardly be seen
            words = rng.choice(self._accented[language])
        return words[int(len(words) * rng.random() ** 2.5)]

    def accented(self, rng: Rng, length: int) -> str:
        """Words of one language, in which each of its accented letters is as likely as any other, also as a capital."""
        counts = {name: len(self._accented[name]) ** 1.3 for name in self.languages if self._scripts[name] == "latin"}
        if not any(counts.values()):
            return self.words(rng, length, self.language(rng))
        language, parts = rng.weighted(counts), []
        while sum(map(len, parts)) + len(parts) <= length:
            words = rng.choice(self._accented[language])
            if rng.chance(0.25) and (first := [word for word in words[:300] if not word[0].isascii()]):
                parts.append(_recased(str.capitalize, rng.choice(first), language))
            else:
                parts.append(_recased(rng.weighted({str: 5, str.upper: 1}), rng.choice(words[:300]), language))
        return " ".join(parts)

    def plain_word(self, rng: Rng) -> str:
        """In small ASCII letters."""
        return re.sub("[^a-z]", "", self.word(rng, "en" if "en" in self._words else self.language(rng))) or "x"

    def in_script(self, rng: Rng, script: str, length: int) -> str:
        """Words of some language in that script, or nothing if we have none."""
        languages = [name for name in self._scripts if self._scripts[name] == script]
        return self.words(rng, length, rng.choice(languages)) if languages else ""

    def code(self, rng: Rng) -> str:
        """A line of a real program, or nothing if we have none."""
        return rng.choice(self._code) if self._code else ""

    def prose(self, rng: Rng, length: int, language: str) -> str:
        """About `length` characters of running text."""
        if len(source := self._prose.get(language, "")) < 2 * length + 50:
            return self.words(rng, length, language)
        start = source.find(" ", rng.randrange(len(source) - length - 40)) + 1
        text = source[start : start + length + 30]
        end = text.find(" ", length - 2)
        if rng.chance(0.12) and text[max(length - 2, 0) : length + 2].isalpha():
            text = text[:length] + "-"
        elif end > 0:
            text = text[:end]
        if rng.chance(0.6):
            opening, closing = rng.choice(_QUOTES)
            text = re.sub(r'"(?=\w)', opening, text).replace('"', closing).replace("'", "’").replace("--", "—")
        return text.strip()

    def sentences(self, rng: Rng, length: int, language: str) -> str:
        """About `length` characters that start with a capital and end with a stop."""
        source = self._prose.get(language, "")
        if len(source) > 4 * length + 2000 and (start := _SENTENCE.search(source, rng.randrange(len(source) * 3 // 4))):
            text = source[start.end() : start.end() + length + 200]
            end = _SENTENCE.search(text, int(0.8 * length), length + 40)
            return text[: end.end() - 1] if end else text[: text.find(" ", length)].rstrip(",;:.") + "."
        words = [self.word(rng, language, rng.choice((0, 40))) for _ in range(length // 6 + 1)]
        text = " ".join(word + rng.weighted({"": 14, ",": 1, ".": 1}) for word in words).rstrip(",.") + "."
        return re.sub(r"(^|\. )\w", lambda start: start[0].upper(), text)

    def words(self, rng: Rng, length: int, language: str, fields: float = 0.05) -> str:
        """Unrelated words, of which the fraction `fields` are numbers and codes."""
        case = rng.weighted({str.lower: 4, str.capitalize: 4, str.upper: 2.5})
        parts: list[str] = []
        while not parts or sum(map(len, parts)) + len(parts) < length:
            if rng.chance(fields):
                part = field(rng)
            else:
                own = rng.choice((str.capitalize, str.upper)) if rng.chance(0.15) else case
                part = _recased(own, self.word(rng, language), language)
                if rng.chance(0.06):
                    part += rng.choice("----–/_.@&+") + case(self.word(rng, language))
            parts.append(rng.choice(_WRAPS).format(part) if rng.chance(0.15) else part)
        return " ".join(parts)

    def address(self, rng: Rng) -> str:
        first, second, third = (self.plain_word(rng) for _ in range(3))
        domain = rng.choice(("com", "com", "org", "net", "co.uk", "de", "fr", "eu"))
        forms = ("www.{0}.{3}", "www.{0}{1}.{3}", "{0}.{3}", "https://{0}.{3}/{1}", "{0}@{1}.{3}", "{0}.{1}@{2}.{3}")
        return rng.choice(forms).format(first, second, third, domain)

    def reference(self, rng: Rng, length: int, language: str) -> str:
        """A line of a bibliography, where stops and commas are as dense as they get."""
        text = ""
        while len(text) < length:
            if rng.chance(1 / 3):
                text += citation(rng)
            else:
                name = self.word(rng, language).capitalize()
                text += name if rng.chance(0.5) else f"{name[: rng.randint(1, 5)]}."
            text += rng.choice((", ", ", ", ", ", " ", " " if text.endswith(".") else ". "))
        return text.strip()

    def line(self, rng: Rng, length: int, prose: float = 0.55) -> str:
        """A line of a document."""
        language = self.language(rng)
        if self._scripts[language] != "latin" and length > 15 and rng.chance(0.15):  # with a name or a quotation
            latin = rng.choice([name for name in ("en", "de") if name in self.languages] or [language])
            return " ".join(rng.sample([self.prose(rng, length // 2, name) for name in (language, latin)], 2))
        if rng.chance(prose):
            text = self.prose(rng, length, language)
            return _recased(str.upper, text, language) if rng.chance(0.04 + 0.1 * (language == "tr")) else text
        match rng.weighted({"words": 45, "mixed": 30, "fields": 13, "reference": 10, "address": 3, "noise": 9}):
            case "words":
                return self.words(rng, length, language)
            case "mixed":
                return self.words(rng, length, language, 0.4)
            case "fields":
                return self.words(rng, length // 2, language, 1.0)
            case "reference":
                return self.reference(rng, length, language)
            case "address":
                return self.address(rng)
            case _:
                pool = rng.choice((self.alphabet.replace(UNKNOWN, ""), ASCII, ASCII))
                return " ".join("".join(rng.choices(pool[1:], k=rng.randint(1, 6))) for _ in range(length // 6 + 1))

    def sign(self, rng: Rng) -> str:
        """A word or a few, as on a shop front or a poster."""
        language = "en" if rng.chance(0.5) and "en" in self._words else self.language(rng)
        match rng.weighted({"word": 66, "words": 17, "field": 6, "price": 3, "letters": 7, "address": 1}):
            case "word":
                text = min((self.word(rng, language) for _ in range(rng.randint(1, 2))), key=len)
                text += rng.choice(("'s", ".", "!", ",", ":", "-")) * rng.chance(0.07)
            case "words":
                text = self.prose(rng, rng.randint(6, 20), language)
            case "field":
                return field(rng)
            case "price":
                text = f"{self.word(rng, language)} " * rng.chance(0.4) + price(rng)
            case "letters":
                text = "".join(rng.choices("abcdefghijklmnopqrstuvwxyz" * 2 + "0123456789", k=rng.randint(1, 7)))
            case _:
                return self.address(rng)
        return _recased(rng.weighted({str.upper: 5, string.capwords: 3, str: 2}), text, language)


def _recased(case: Callable[[str], str], text: str, language: str) -> str:
    if language != "tr" or len(recased := case(text)) != len(text):
        return case(text)
    return "".join("İ" if old + new == "iI" else new for old, new in zip(text, recased, strict=True))


def script_of(words: list[str]) -> str:
    """The one that has most of the first words' letters. A script that we have no table of counts as Latin."""
    letters = "".join(words[:50])
    return max(SCRIPTS, key=lambda name: sum(c in SCRIPTS[name] for c in letters))


def _by_accent(words: list[str]) -> list[list[str]]:
    """For each accented letter that is not a stray, the words that have it."""
    found: dict[str, list[str]] = defaultdict(list)
    for word in (word for word in words if not word.isascii()):
        for letter in sorted(set(word) - set(string.printable)):
            found[letter].append(word)
    return [listed for listed in found.values() if len(listed) > 1]
