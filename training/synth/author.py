"""Chooses what a generated line says, and who writes it."""

import re
from dataclasses import replace
from functools import partial

from ...engine.alphabet import UNKNOWN
from . import marks, technical, writers
from .drawn import segment_digits
from .fields import display, fill
from .fonts import Face
from .foreign import FOREIGN, LETTERS, babble, unread_scripts
from .furniture import in_boxes, with_leader
from .materials import Materials
from .polytonic import polytonic
from .rng import Rng
from .typeset import Ink, Setting, typeset
from .writers import FontWriter

# The weights of lines, and not of columns: a lone mark is a twentieth of a line of prose.
_KINDS = {
    "print": {"plain": 50, "foreign": 3.5, "lone": 17, "listed": 4, "marked": 11, "code": 5, "terminal": 1.5,
              "key": 1.3, "passport": 0.4, "segments": 1.2, "leader": 1.7, "boxed": 1.2, "old": 2.2, "accented": 7},
    "hand": {"written": 97, "boxed": 1, "lone_written": 2},
    "scene": {"sign": 94, "foreign": 3.5, "ornament": 1.2, "segments": 1.5},
}  # fmt: skip
_GREEK = re.compile("[α-ω]{3}")
_LONG_S = re.compile(r"s(?=[a-zäöüàéèê])")


class Author:
    def __init__(self, materials: Materials, rng: Rng) -> None:
        self._rng, self._fonts, self._texts, self._emblems = rng, materials.fonts, materials.texts, materials.emblems
        self._unread = unread_scripts(materials.texts.alphabet)
        self._unknown = str.maketrans(dict.fromkeys({*FOREIGN} - {*materials.texts.alphabet}, UNKNOWN))
        self._word = partial(self._texts.plain_word, rng)

    def write(self, style: str) -> tuple[Ink, frozenset[str]]:
        """A line, and what its label leaves open."""
        rng = self._rng
        while True:
            self._style, self._loose = style, {"quotes"} if style == "hand" else set()
            length = int(rng.uniform(25, 80) if rng.chance(0.25) else rng.log_uniform(2, 40))
            kind = rng.weighted(_KINDS[style])
            if (ink := getattr(self, f"_{kind}")(length)) and (ink.text or kind == "ornament"):
                if rng.chance({"sign": 0.07, "plain": 0.015}.get(kind, 0)):
                    ink = self._emblems.beside(rng, ink)
                return replace(ink, text=ink.text.translate(self._unknown)), frozenset(self._loose)

    def _set(self, writer: writers.Writer, text: str) -> Ink:
        if isinstance(writer, FontWriter) and writer.setting.small_caps:
            self._loose.add("case")  # whether a small capital is a capital is a matter of taste
        return writer.write(self._rng, text)

    def _print(self, text: str, tab: float = 0.0, groups: dict[str, float] = writers.PRINT) -> Ink:
        return self._set(writers.printer(self._rng, self._fonts, tab, groups, text), text)

    def _office(self, text: str, tab: float = 0.0) -> Ink:
        return self._set(writers.office(self._rng, self._fonts, tab, text), text)

    def _prose(self, length: int) -> str:
        return self._texts.prose(self._rng, length, self._texts.language(self._rng))

    def _plain(self, length: int) -> Ink:
        text = self._texts.line(self._rng, length, 0.6 if length > 15 else 0.25)
        if _GREEK.search(text) and self._rng.chance(0.6):  # as it was printed until 1982
            self._loose.add("breathings")
            return self._print(polytonic(self._rng, text), groups=writers.OLD_GREEK)
        return self._print(text, self._rng.uniform(30, 130) * self._rng.chance(0.03))

    def _accented(self, length: int) -> Ink:
        """In prose, a letter such as Ț or ẫ is too rare to be learnt."""
        text = self._texts.accented(self._rng, min(length, 24))
        if self._rng.chance(0.5):
            return self._office(text)
        return self._print(text, groups=writers.TYPED)

    def _written(self, length: int) -> Ink:
        text = self._texts.line(self._rng, length * 2 // 3 + 4, 0.82)
        text = text.capitalize() if text.isupper() and self._rng.chance(0.5) else text
        return self._set(writers.hand(self._rng, self._fonts, text), text)

    def _sign(self, _: int) -> Ink:
        text = self._texts.sign(self._rng)
        return self._set(writers.sign_maker(self._rng, self._fonts, text), text)

    def _ornament(self, _: int) -> Ink:
        return self._emblems.like_a_word(self._rng)

    def _foreign(self, length: int) -> Ink | None:
        """None if no face has the script that was drawn."""
        rng, length = self._rng, min(length, 9 if self._style == "scene" else 30)
        script = rng.weighted(self._unread)
        if not (faces := self._fonts.covering(LETTERS[script])):
            return None
        text = self._texts.in_script(rng, script, length) or babble(rng, script, length)
        if self._style == "print" and rng.chance(0.3):
            text = f"{self._prose(10)} {text.split()[0]} {self._prose(10)}"
        writer = (writers.sign_maker if self._style == "scene" else writers.printer)(rng, self._fonts)
        return self._set(replace(writer, face=rng.choice(faces), other=None, dots=0), text)

    def _lone(self, _: int) -> Ink:
        return self._set(writers.office(self._rng, self._fonts), marks.lone(self._rng))

    def _lone_written(self, _: int) -> Ink:
        return self._set(writers.hand(self._rng, self._fonts), self._rng.choice("0123456789-+xX"))

    def _listed(self, _: int) -> Ink:
        text = marks.listed(self._rng, self._prose)
        return self._office(text, self._rng.uniform(0, 50) * (text[0] in marks.BULLETS))

    def _marked(self, _: int) -> Ink:
        text = marks.marked(self._rng, self._prose)
        return self._print(text) if self._rng.chance(0.4) else self._office(text)

    def _screen(self, text: str) -> Ink:
        return self._set(writers.screen(self._rng, self._fonts), text)

    def _code(self, _: int) -> Ink:
        real = self._rng.chance(0.45) and self._texts.code(self._rng)
        return self._screen(real or technical.statement(self._rng, self._word))

    def _terminal(self, _: int) -> Ink:
        return self._screen(technical.terminal(self._rng, self._word))

    def _key(self, _: int) -> Ink:
        text = technical.key(self._rng, self._word)
        return self._screen(text) if self._rng.chance(0.7) else self._print(text)

    def _passport(self, _: int) -> Ink:
        rng = self._rng
        true = [face for face in self._fonts.faces if "ocr-b" in face.family]
        face = rng.choice(true) if true and rng.chance(0.7) else self._fonts.pick(rng, {"mono": 1})
        writer = FontWriter(face, Setting(tracking=rng.uniform(-1, 5)), rng.uniform(0, 0.6))
        return self._set(writer, technical.passport(rng, self._word))

    def _segments(self, _: int) -> Ink:
        return typeset(self._rng, display(self._rng), Face.of(segment_digits(self._rng)), Setting())

    def _leader(self, length: int) -> Ink | None:
        rng = self._rng
        texts = self._prose(min(length, 20)).rstrip(".,-"), fill(rng, rng.choice(("N", "N9", "N9", "N99", "N.99")))
        writer = writers.office(rng, self._fonts, text=texts[0])
        before, after = (self._set(writer, text) for text in texts)
        ends = rng.weighted({0: 3, 1: 2, 2: 4})
        return with_leader(rng, *((before, after), (before, None), (None, after))[ends]) if before.text else None

    def _boxed(self, _: int) -> Ink | None:
        rng = self._rng
        writer = writers.hand(rng, self._fonts) if self._style == "hand" else writers.office(rng, self._fonts)
        name = " ".join(self._word() for _ in range(rng.choice((1, 1, 2)))).upper()[:14].strip()
        text = name if rng.chance(0.5) else fill(rng, rng.choice("99X") * rng.randint(1, 11))
        letters = [self._set(writer, character) for character in text]
        return in_boxes(rng, letters) if [ink.text or " " for ink in letters] == list(text) else None

    def _old(self, length: int) -> Ink | None:
        """With the long s: German in Fraktur, or any language in an old roman face."""
        rng, fraktur = self._rng, self._rng.chance(0.75)
        language = "de" if fraktur and "de" in self._texts.languages else self._texts.language(rng)
        text = _LONG_S.sub("ſ", self._texts.prose(rng, length + 8, language))
        ink = self._print(text, groups={"fraktur" if fraktur else "book": 1})
        return None if re.search("[A-Z]{2}", ink.text) else ink  # Fraktur was never set in capitals
