"""What a reader is made from, and what one reading is asked for. It loads nothing heavy."""

from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path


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

    def __post_init__(self) -> None:
        if self.threads is not None and self.threads < 1:
            raise ValueError("threads must be at least 1")
        if self.lm and self.word_lm:
            raise ValueError("give lm or word_lm, and not both")


@dataclass(frozen=True)
class Options:
    """`Reader.read`'s, under the same names."""

    line: bool = False
    pages: Container[int] | None = None
    password: str | None = None
    pdf_text: bool = True
