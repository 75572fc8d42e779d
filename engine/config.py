"""What a reader is made from, and what a reading and an export are asked for. It loads nothing heavy."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from .alphabet import LANGUAGES
from .export.numbers import NUMBERS, Numbers

Colour = Literal["keep", "grey", "bw"]
Quality = Literal["original", "medium", "small"]
Paper = Literal["auto", "a3", "a4", "a5", "letter", "legal"]
COLOURS: tuple[Colour, ...] = get_args(Colour)
QUALITIES: tuple[Quality, ...] = get_args(Quality)
PAPERS: tuple[Paper, ...] = get_args(Paper)
PAPER_SIZES: dict[Paper, tuple[float, float]] = {  # upright, in points
    "a3": (841.89, 1190.55),
    "a4": (595.28, 841.89),
    "a5": (419.53, 595.28),
    "letter": (612, 792),
    "legal": (612, 1008),
}


@dataclass(frozen=True)
class ReaderConfig:
    """`Reader`'s arguments, under the same names."""

    model: Path | None = None
    threads: int | None = None
    decoder: str = "auto"
    device: str = "auto"
    words: tuple[str, ...] = ()
    lm: Path | None = None
    word_lm: Path | None = None
    language: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.threads is not None and self.threads < 1:
            raise ValueError("threads must be at least 1")
        if self.lm and self.word_lm:
            raise ValueError("give lm or word_lm, and not both")
        if unknown := [code for code in self.language if code not in LANGUAGES]:
            raise ValueError(f"language must be among {', '.join(sorted(LANGUAGES))}, not {unknown[0]!r}")


@dataclass(frozen=True)
class Options:
    """`Reader.read`'s, under the same names."""

    line: bool = False
    pages: Container[int] | None = None
    password: str | None = None
    pdf_text: bool = True


@dataclass(frozen=True)
class ExportOptions:
    """`Document.save`'s, under the same names."""

    flowing: bool = False  # plain text has a paragraph on each line
    numbers: Numbers = "auto"  # how a workbook takes 1,234 and 1.234
    clean: bool = False
    split_spreads: bool = False
    skip_blank: bool = False
    colour: Colour = "keep"
    quality: Quality = "original"
    paper: Paper = "auto"
    pdfa: bool = False
    pictures: bool = True  # in DOCX, Markdown and HTML

    def __post_init__(self) -> None:
        for name, choices in (("numbers", NUMBERS), ("colour", COLOURS), ("quality", QUALITIES), ("paper", PAPERS)):
            if (value := getattr(self, name)) not in choices:
                raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def language_codes(given: str | Sequence[str]) -> tuple[str, ...]:
    """From a sequence of them, or a list with commas."""
    codes = (code.strip().lower() for code in (given.split(",") if isinstance(given, str) else given))
    return tuple(dict.fromkeys(filter(None, codes)))
