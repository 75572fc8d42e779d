"""Turns other readings of a line into single changes, so that taking one leaves the rest of the line alone."""

import os
from dataclasses import dataclass
from difflib import SequenceMatcher

from .draft import Span, word_spans

_MOST_WORDS = 2  # that one change replaces, as when a word was read in two parts
_LONG, _CONTEXT = 24, 5  # characters


@dataclass(frozen=True)
class Suggestion:
    span: Span  # of the line's text
    text: str  # to put there

    def applied(self, text: str) -> str:
        return text[: self.span[0]] + self.text + text[self.span[1] :]


def suggestions(text: str, readings: list[str]) -> list[Suggestion]:
    """In the order of the readings, and each only once."""
    spans = word_spans(text)
    if not spans:
        return [Suggestion((0, len(text)), reading) for reading in dict.fromkeys(readings) if reading.strip()]
    words, found = text.split(), []
    for other in filter(None, map(str.split, readings)):
        for kind, i, j, k, m in SequenceMatcher(None, words, other, autojunk=False).get_opcodes():
            if kind == "equal":
                continue
            if i == j or k == m:  # a word more or less is shown with its neighbour
                i, j, k, m = (i - 1, j, k - 1, m) if i and k else (i, j + 1, k, m + 1)
            if j - i == m - k:
                found += [
                    Suggestion(spans[a], b) for a, b in zip(range(i, j), other[k:m], strict=True) if words[a] != b
                ]
            elif "\t" not in text[spans[i][0] : spans[j - 1][1]]:  # which would run two cells together
                found.append(Suggestion((spans[i][0], spans[j - 1][1]), " ".join(other[k:m])))
    return list(dict.fromkeys(found))


def for_word(found: list[Suggestion], text: str, word: Span) -> list[Suggestion]:
    """Those that are about one word of the text."""

    def is_about(one: Suggestion) -> bool:
        replaced, start = text[slice(*one.span)].split(), one.span[0]
        if len(replaced) > 1 and text[slice(*word)] in one.text.split():  # it is only there as another's neighbour
            return False
        return start <= word[0] and word[1] <= one.span[1] and len(replaced) <= _MOST_WORDS

    return list(filter(is_about, found))


def abridged(texts: list[str]) -> list[str]:
    """Long ones lose only what they all have at either end, so that they can still be told apart."""
    if max(map(len, texts)) <= _LONG:
        return texts
    head = len(os.path.commonprefix(texts))  # noqa: RUF071
    tail = len(os.path.commonprefix([text[head:][::-1] for text in texts]))  # noqa: RUF071
    head, tail = max(head - _CONTEXT, 0), max(tail - _CONTEXT, 0)
    return ["…" * bool(head) + text[head : len(text) - tail] + "…" * bool(tail) for text in texts]
