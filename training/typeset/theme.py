"""The design of one page, which all of its parts follow."""

import colorsys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..synth.rng import Rng
from ..synth.texts import Texts
from .markup import css
from .typefaces import Typefaces
from .wording import Wording


@dataclass(frozen=True)
class Stock:
    """All that pages are made from."""

    texts: Texts
    typefaces: Typefaces
    pictures: list[Path]


@dataclass(frozen=True)
class HeadingStyle:
    style: str
    case: Callable[[str], str]
    number: str  # a pattern for `Wording.filled`, or nothing
    tab: float  # em from the number's start to the words


class Theme:
    """Lengths are in em of the body text."""

    def __init__(self, rng: Rng, stock: Stock) -> None:
        self.rng, self.stock, self.words = rng, stock, Wording(rng, stock.texts)
        faces = stock.typefaces
        self.face = faces.pick(rng, common=50, book=15, serif=12, sans=20, mono=3)
        self.second_face = self.face if rng.chance(0.5) else faces.pick(rng, common=4, sans=5, serif=1, book=1)
        self.mono_face = faces.pick(rng, mono=1)
        self._hue, self.coloured = rng.random(), rng.chance(0.45)
        self.accent = self.colour(rng.uniform(0.2, 0.5)) if self.coloured else "#000"
        self.leading = rng.weighted({rng.uniform(1.08, 1.3): 6, rng.uniform(1.3, 1.6): 3.5, rng.uniform(1.6, 2.4): 0.8})
        self.justified = rng.chance(0.55)
        self.hyphens = self.justified and rng.chance(0.6)
        parting = rng.weighted({"space": 48, "indent": 42, "both": 10})
        self.indent = 0 if parting == "space" else rng.choice((rng.uniform(0.85, 1.3), rng.log_uniform(1, 5)))
        self.spacing = 0 if parting == "indent" else rng.uniform(0.35, 1.25) * self.leading
        self.gap = max(self.spacing, rng.uniform(0.5, 1.5))  # round lists, tables and figures
        self.headings = [self._heading(level) for level in range(3)]
        self.paragraph = css(
            text_indent=self.indent, margin_bottom=self.spacing, text_align="justify" if self.justified else "left"
        )
        self.caption = css(
            font_size=rng.uniform(0.75, 1.05),
            font_family=rng.choice((self.face, self.second_face)),
            font_weight="700" * rng.chance(0.33),
            font_style="italic" * rng.chance(0.2),
            color=self.accent * rng.chance(0.3),
            text_align=rng.choice(("left", "left", "center", "center", "justify")),
            line_height=f"{rng.uniform(1.1, 1.35):.2f}",
            margin=f"{rng.uniform(0.15, 1.1):.2f}em 0",
        )
        self.small = css(font_size=rng.uniform(0.68, 0.92), line_height=f"{rng.uniform(1.1, 1.35):.2f}")

    def colour(self, lightness: float, other: bool = False) -> str:
        """In the page's hue, or in any `other`."""
        hue, saturation = self.rng.random() if other else self._hue, self.rng.uniform(0.4, 0.9)
        rgb = colorsys.hls_to_rgb(hue, lightness, saturation * (self.coloured or other))
        return "#" + "".join(f"{round(255 * part):02x}" for part in rgb)

    def tint(self) -> str:
        return self.colour(self.rng.uniform(0.72, 0.96))

    def rule(self) -> str:
        rng = self.rng
        colour = rng.weighted({"#000": 6, self.accent: 2, "#888": 1.5, "#ccc": 1.5})
        return f"{rng.weighted({1: 8, 2: 1})}px {rng.weighted({'solid': 25, 'dotted': 1, 'dashed': 0.5})} {colour}"

    def _heading(self, level: int) -> HeadingStyle:
        rng = self.rng
        size = (rng.log_uniform(1.15, 2.1), rng.uniform(1, 1.4), rng.uniform(0.92, 1.12))[level]
        case, bold, italic = self.words.case(), rng.chance(0.75), rng.chance(0.06 + 0.08 * level)
        colour, underlined = self.accent if rng.chance(0.65) else "#000", rng.chance(0.05)
        if size < 1.15 and not (bold or italic or underlined or colour != "#000"):
            case = str.upper
        banded = rng.chance(0.05)
        style = css(
            font_size=size,
            font_family=self.second_face,
            font_weight="700" * bold,
            font_style="italic" * italic,
            font_variant="small-caps" * rng.chance(0.04),
            letter_spacing=rng.uniform(0.03, 0.15) if case is str.upper and rng.chance(0.3) else None,
            color="#fff" if banded and self.coloured else colour,
            background=(self.accent if self.coloured else self.tint()) * banded,
            padding="0.15em 0.3em" * banded,
            text_decoration="underline" * underlined,
            text_align="center" if rng.chance(0.25 - 0.09 * level) else "left",
            border_bottom=self.rule() * rng.chance(0.12 - 0.05 * level),
            line_height=f"{rng.uniform(1.1, 1.35):.2f}",
            margin_top=(self.spacing + rng.uniform(0.3, 1.6) + 0.5 * (not self.spacing)) / size,
            margin_bottom=rng.weighted({0: 1 + level, rng.uniform(0.2, 0.8): 4, rng.uniform(0.8, 1.8): 3}) / size,
            break_after="avoid",
        )
        numbers = (
            ("N", "N.", "A.", "II.", "N9", "Unit N:", "0N -"),
            ("N.N", "N.N.", "N9.N", "B."),
            ("N.N.N", "(a)", "N.N.N."),
        )
        number = rng.choice(numbers[level]) * rng.chance(0.4)
        return HeadingStyle(style, case, number, rng.choice((0, 0, rng.uniform(1.5, 4.5))))
