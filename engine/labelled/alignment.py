"""Finds the stretch of a transcript that each line of a page says.

It is forced alignment with CTC, by the forward-backward algorithm over the whole page. From one line to the next the
text usually goes on, but it may skip or jump, and a line may be in no part of it. So each end of a line gets a
probability, and a line is matched only if both are sure. The frames are used, and not the reading, since in a hard
hand the right letter is often the second likeliest.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal, NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from ..alphabet import PLAIN_DASHES, PLAIN_QUOTES
from ..ctc.greedy import decode_greedy, probabilities
from .sets import tidy

Doubt = Literal["absent", "ends", "differs", "note"]

_TEMPERATURE, _FLOOR = 1.5, 1e-4  # a network is too sure of itself in a hand that it does not know
_SURPRISE = 9.0  # one over a character's probability in running text, which turns a posterior into a likelihood
_GOES_ON, _SKIPS, _JUMPS, _ABSENT = 0.8, 0.1, 0.01, 0.09  # from one line to the next
_SKIP = 150  # characters: a few lines that were not found
_IN_WORD, _OFF_BREAK = 1e-3, 1e-2  # the odds of a line's end within a word, and away from the transcript's own breaks
_SURE = 0.9
_GAP, _GAP_PER_ERROR = 3.0, 8.0  # characters that one side may have and the other lack: always, and at 100 % errors
_GRAM, _COMMONEST = 4, 200
_BRACKETS = re.compile(r"\[[^\[\]]{0,200}\]")
_BREAK, _NOTE = "\ue000", "\ue001"  # private characters, which hold these places while white space is tidied


@dataclass(frozen=True)
class Match:
    text: str  # the transcript's words, or the likeliest of them if there is a doubt
    reading: str
    doubt: Doubt | None = None


class Transcript:
    """`text` has single spaces. What is in square brackets is the editor's, and is not in it."""

    def __init__(self, written: str) -> None:
        written = re.sub(f"[{_BREAK}{_NOTE}]", "", written)
        written = re.sub("\u00ad(?=[ \t]*\n)", "-", written).replace("\u00ad", "")
        marked = _BREAK.join(filter(None, map(tidy, _BRACKETS.sub(_without_note, written).splitlines())))
        self.breaks, self.notes, words, length = {0}, set[int](), list[str](), 0
        for token in re.findall(f"[{_BREAK}{_NOTE}]|[^ {_BREAK}{_NOTE}]+", marked):
            if token in (_BREAK, _NOTE):
                (self.breaks if token == _BREAK else self.notes).add(length)
            else:
                words.append(token)
                length += len(token) + 1
        # Each word has a space after it, the last one too. A place is an index into this.
        self.text = "".join(f"{word} " for word in words)
        self.breaks.add(length)
        self.plain = _plain(self.text)

    def window(self, reading: str) -> range:
        """The part in which a page with this reading is worth looking for: round the most of its rare n-grams."""
        reach = len(reading) + 2 * _SKIP
        if len(self.text) <= 4 * reach:
            return range(len(self.text))
        votes, plain = np.zeros(len(self.text)), _plain(reading)
        for at in range(len(plain) - _GRAM + 1):
            if 0 < len(places := self._grams.get(plain[at : at + _GRAM], ())) <= _COMMONEST:
                starts = np.maximum(np.array(places) - at, 0)
                np.add.at(votes, starts, np.log(len(votes) / len(places)))
        start = int(np.convolve(votes, np.ones(_SKIP), "same").argmax())
        return range(max(start - reach, 0), min(start + 2 * reach, len(self.text)))

    @cached_property
    def _grams(self) -> dict[str, list[int]]:
        places = defaultdict(list)
        for at in range(len(self.plain) - _GRAM + 1):
            places[self.plain[at : at + _GRAM]].append(at)
        return places


def _without_note(note: re.Match[str]) -> str:
    """An expansion, as in Gov[ernmen]t, and a page's number go without trace. Anything else may stand for ink."""
    before, after = note.string[max(note.start() - 1, 0) : note.start()], note.string[note.end() : note.end() + 1]
    expands = note[0][1:-1].isalpha() and (before.isalpha() or after.isalpha())
    return "" if expands else " " if re.search(r"\d|(?i:page)", note[0]) and "?" not in note[0] else f" {_NOTE} "


@cache
def _plain_character(character: str) -> str:
    return unicodedata.normalize("NFKD", character.translate(PLAIN_QUOTES | PLAIN_DASHES))[0].lower()[0]


def _plain(text: str) -> str:
    """As long as the text, without case, accents and the styles of quotes and dashes."""
    return "".join(map(_plain_character, text))


class _Placed(NamedTuple):
    start: int
    end: int
    present: float  # the probability that the line is in the text at all
    sure: float  # that of its less sure end


def align(logits: Sequence[np.ndarray], alphabet: str, transcript: Transcript) -> list[Match]:
    """A match for each of a page's lines, which are given in reading order as logits (frames, classes)."""
    readings = [decode_greedy(line, alphabet).text for line in logits]
    window = transcript.window(" ".join(readings))
    if not (window and readings):
        return [Match("", reading, "absent") for reading in readings]
    text = transcript.plain[window.start : window.stop]
    symbols = sorted(set(text) | {"-"})
    lines = [_Line(line, alphabet, symbols, reading) for line, reading in zip(logits, readings, strict=True)]
    classes = np.searchsorted(symbols, list(text)) + 1
    placed = _place(lines, text, classes, np.ones(len(text) + 1))
    # Only the lines can tell whether the transcript's breaks are the page's, or its paragraphs' or its typist's.
    at_break = np.isin(np.arange(window.start, window.stop + 1), list(transcript.breaks))
    ends = [at_break[one.end] for one in placed if one.present > _SURE]
    if 3 * sum(ends) > 2 * len(ends):
        placed = _place(lines, text, classes, np.where(at_break, 1, _OFF_BREAK))
    placed = [one._replace(start=one.start + window.start, end=one.end + window.start) for one in placed]
    return _judge(placed, readings, transcript)


class _Line:
    def __init__(self, logits: np.ndarray, alphabet: str, symbols: list[str], reading: str) -> None:
        pooled = np.zeros((len(alphabet) + 1, len(symbols) + 1))
        pooled[0, 0], pooled[1:, 1:] = 1, np.equal.outer(list(_plain(alphabet)), symbols)
        pooled[1:, ~pooled.any(axis=0)] = 1 / _SURPRISE  # a character that the model lacks may be any ink
        self.frames = probabilities(logits / _TEMPERATURE) @ pooled + _FLOOR  # (frames, the blank and the symbols)
        self.hyphenated = _is_hyphenated(reading)
        if self.hyphenated:  # a running text does not have that hyphen, so its frames may be blank
            path = logits.argmax(axis=1)
            hyphen = path == alphabet.index(reading[-1]) + 1
            tail = np.flatnonzero((path > 0) & ~hyphen & (path != alphabet.find(" ") + 1))[-1] + 1
            self.frames[tail:, 0] += self.frames[tail:, symbols.index("-") + 1]
        # The space after a line's last word has no frame of its own.
        self.frames = np.vstack([self.frames, np.eye(len(symbols) + 1)[[0, symbols.index(" ") + 1]].sum(axis=0)])


def _is_hyphenated(reading: str) -> bool:
    return reading[-2:-1].isalpha() and _plain(reading[-1]) in "-="


def _place(lines: list[_Line], text: str, classes: np.ndarray, odds: np.ndarray) -> list[_Placed]:
    """The vectors have an entry for each place before, between and after the text's characters."""
    starts_word = np.array([True, *(character == " " for character in text)])
    ends = [odds * np.where(starts_word, 1, 0.2 if line.hyphenated else _IN_WORD) for line in lines]
    skipped = odds * np.where(starts_word, 1, _IN_WORD)
    skipped /= skipped.mean()
    # Forwards: how likely each line is to start and end at each place, given the lines so far.
    forward, state = [], skipped / skipped.sum()
    for line, end in zip(lines, ends, strict=True):
        starting = _GOES_ON * state + skipped * (_SKIPS * _spread(state) + _JUMPS / len(state))
        ending, scale = _through(line.frames, classes, starting)
        after, absent = _mixed(ending * end, scale, _ABSENT * state)
        forward.append((starting, after, absent))
        state = after + absent
    placed, rest = [], np.ones(len(state))
    for line, end, (starting, after, absent) in zip(lines[::-1], ends[::-1], forward[::-1], strict=True):
        onwards, scale = _through(line.frames[::-1], classes[::-1], (rest * end)[::-1])
        first, last = starting * onwards[::-1], after * rest
        present = last.sum() / (last.sum() + absent @ rest)
        start = int(first.argmax())
        length = int(last[start : start + len(line.frames) + 1].argmax())
        # Of a passage that recurs, such as a form's wording, it does not matter which copy this is.
        copies = np.array([m.start() for m in re.finditer(re.escape(text[start : start + length]), text)])
        sure = min(first[copies].sum() / (first.sum() or 1), last[copies + length].sum() / (last.sum() or 1))
        placed.append(_Placed(start, start + length, present, present * sure))
        landing = skipped * (onwards := onwards[::-1])
        before = _GOES_ON * onwards + _SKIPS * _spread(landing[::-1])[::-1] + _JUMPS * landing.mean()
        rest = np.add(*_mixed(before, scale, _ABSENT * rest))
    return placed[::-1]


def _spread(state: np.ndarray) -> np.ndarray:
    return np.convolve(state, np.full(_SKIP, 1 / _SKIP))[: len(state)]


def _mixed(scaled: np.ndarray, log_scale: float, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two on one scale, on which they sum to 1."""
    scaled = scaled * np.exp(np.clip(log_scale, -200, 200))  # beyond that, either is nothing beside the other
    total = scaled.sum() + other.sum()
    return scaled / total, other / total


def _through(frames: np.ndarray, classes: np.ndarray, starting: np.ndarray) -> tuple[np.ndarray, float]:
    """CTC's forward pass from every place at once. Gives the weight of ending at each, and the log of its scale."""
    may_follow = np.append(False, classes[1:] != classes[:-1])  # twins need a blank between them
    waiting, blank, letter = starting, np.zeros(len(starting)), np.zeros(len(starting))  # a letter is before its place
    log_scale = 0.0
    for frame in frames:
        entering = waiting[:-1] + blank[:-1] + letter[:-1] * may_follow
        blank, waiting = (blank + letter) * frame[0], waiting * frame[0]
        letter[1:] = (letter[1:] + _SURPRISE * entering) * frame[classes]
        if not 1e-30 < (most := letter.max() + blank.max()) < 1e30:
            blank, letter, waiting, log_scale = blank / most, letter / most, waiting / most, log_scale + np.log(most)
    return blank + letter, log_scale


def _judge(placed: list[_Placed], readings: list[str], transcript: Transcript) -> list[Match]:
    text, labels = transcript.text, []
    for one, reading in zip(placed, readings, strict=True):
        label = text[one.start : one.end].strip()
        labels.append(label + "-" * (_is_hyphenated(reading) and text[one.end - 1].isalpha()))
    pairs = [(_plain(label), _plain(reading)) for label, reading in zip(labels, readings, strict=True)]
    rates = [Levenshtein.normalized_distance(*pair) for pair, p in zip(pairs, placed, strict=True) if p.present > _SURE]
    allowed = _GAP + _GAP_PER_ERROR * float(np.median(rates or [0]))
    hyphens = {one.end for one, label in zip(placed, labels, strict=True) if label.endswith("-")}

    def doubt(one: _Placed, label: str, pair: tuple[str, str]) -> Doubt | None:
        if one.present < 0.5 or not label:
            return "absent"
        if any(one.start <= note <= one.end for note in transcript.notes):
            return "note"
        if one.sure < _SURE or any(at and text[at - 1] != " " and at not in hyphens for at in one[:2]):
            return "ends"
        return "differs" if _longest_gap(*pair) > allowed else None

    doubts = list[Doubt | None](map(doubt, placed, labels, pairs))
    return [Match(label * (why != "absent"), r, why) for label, r, why in zip(labels, readings, doubts, strict=True)]


def _longest_gap(label: str, reading: str) -> float:
    """About how many characters in one place either has and the other lacks, as after an omission or an expansion."""
    longest = surplus = deficit = 0.0
    for step in Levenshtein.opcodes(label, reading):
        more = (length := step.src_end - step.src_start) - (step.dest_end - step.dest_start)
        healed = length / 2 * (step.tag == "equal")  # a stray letter in common does not end a gap
        surplus, deficit = max(surplus + more - healed, 0), max(deficit - more - healed, 0)
        longest = max(longest, surplus, deficit)
    return longest
