"""Raises the references to a page's footnotes, which are often read as the end of the word before them."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from ..document import Block, Page, Word
from ..geometry import corners_of, to_quad

_NUMBER = re.compile(r"\d{1,3}(?!\d)")
# After a word and its punctuation, or a closing bracket or quote. Not as in "p.18", "Fig.3" or "4.5".
_REFERENCE = re.compile(r"(?:[^\W\d_]{4}[.,;:!?]|[^\W_][.,;:!?]?[)\]”’\"][.,;:]?)(\d{1,3})$")


def with_references(page: Page) -> Page:
    """Only the number of one of its own footnotes is taken for a reference."""
    notes = (unicodedata.normalize("NFKC", block.text) for block in page.blocks if block.role == "footnote")
    if not (numbers := {found[0] for text in notes if (found := _NUMBER.match(text))}):
        return page

    def raised(block: Block) -> Block:
        rows = (tuple(part for word in line.words for part in _parts(word, numbers)) for line in block.lines)
        return replace(
            block, lines=tuple(replace(line, words=row) for line, row in zip(block.lines, rows, strict=True))
        )

    plain = ("footnote", "code")
    return replace(page, blocks=tuple(block if block.role in plain else raised(block) for block in page.blocks))


def _parts(word: Word, numbers: set[str]) -> list[Word]:
    if not (found := _REFERENCE.search(word.text)) or found[1] not in numbers:
        return [word]
    (a, b, c, d), along = corners_of(word.quad), found.start(1) / len(word.text)
    top, bottom = a + along * (b - a), d + along * (c - d)
    stem, mark = (to_quad(np.array(part)) for part in ((a, top, bottom, d), (top, b, c, bottom)))
    return [
        replace(word, text=word.text[: found.start(1)], quad=stem),
        replace(word, text=found[1], quad=mark, style=("superscript",)),
    ]
