"""Letters of different scripts that are printed alike: one class to the network, and then each word's own."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..alphabet import TWINS
from ..ctc.greedy import Reading

SCRIPTS = LATIN, CYRILLIC, GREEK = range(3)
_NEVER = -60.0  # a logit that is never chosen, and can still be averaged
# In natural logs.
_STRAY = 4.0  # for a letter of another script than its word's, which must be plain to stay, as in Δt
_SWITCH, _UNUSUAL = 1.5, 0.6  # for a change of script between words, and for a word in another than the page's
_NUMERAL = 4.0  # for a Roman numeral that is not Latin
_WORD, _ROMAN = re.compile(r"[^\W\d_]+"), re.compile("[IX]{2,}")
_RARE = re.compile("[IJSs]|i.|.i")  # few Cyrillic languages have these, and few of their words are of twins alone


def script_of(letter: str) -> int:
    return {"CYRILLIC": CYRILLIC, "GREEK": GREEK}.get(unicodedata.name(letter, " ").partition(" ")[0], LATIN)


def mostly_latin(texts: Iterable[str]) -> bool:
    """Or of any other script than Cyrillic and Greek."""
    scripts = [script_of(character) for text in texts for character in text if character.isalpha()]
    return 2 * scripts.count(LATIN) >= len(scripts)


@dataclass(frozen=True)
class Twins:
    alphabet: str
    groups: list[list[int]]  # the classes of each group. Once merged, the first stands for all
    source: np.ndarray  # int (classes,): the class that stands for each
    offsets: np.ndarray  # float32 (scripts, classes): what is added to that one's logit in a word of each script
    only: dict[str, int]  # the script of each letter that has no twin

    @staticmethod
    @cache
    def of(alphabet: str) -> "Twins | None":
        groups = [[alphabet.index(letter) + 1 for letter in twins if letter in alphabet] for twins in TWINS]
        if not (groups := [group for group in groups if len(group) > 1]):
            return None
        scripts = np.array([-1, *(script_of(c) if c.isalpha() else -1 for c in alphabet)])
        own = scripts == np.array(SCRIPTS)[:, None]
        source, offsets = np.arange(len(scripts)), np.where(own | (scripts < 0), 0, -_STRAY).astype(np.float32)
        for group in groups:
            source[group] = group[0]
            offsets[:, group] = np.where(own[:, group], 0, _NEVER)
            offsets[~own[:, group].any(axis=1), group[0]] = -_STRAY
        twinned = {alphabet[at - 1] for group in groups for at in group}
        only = {c: script_of(c) for c in alphabet if c.isalpha() and c not in twinned}
        return Twins(alphabet, groups, source, offsets, only)

    def merged(self, logits: np.ndarray) -> np.ndarray:
        """(frames, classes), with each group's probability given to its first class."""
        logits = logits - logits.max(axis=1, keepdims=True)
        for group in self.groups:
            logits[:, group[0]] = np.logaddexp.reduce(logits[:, group], axis=1)
            logits[:, group[1:]] = _NEVER
        return logits

    def letters(self, text: str) -> np.ndarray:
        """How many letters only each script has."""
        return np.bincount([self.only[c] for c in text if c in self.only], minlength=len(SCRIPTS))

    def settled(self, lines: Sequence[tuple[np.ndarray, Reading]]) -> list[np.ndarray]:
        """From the merged logits of a page's lines and their greedy readings, logits that spell each word in one
        script: the one that its other letters, or else its neighbours, or else the page has."""
        text = " ".join(reading.text for _, reading in lines)
        usual = int(self.letters(text).argmax())
        rare = [word for word in _WORD.findall(text) if _RARE.search(word) and self.letters(word).argmax() == CYRILLIC]
        return [self._settled(logits, reading, usual, bool(rare)) for logits, reading in lines]

    def _settled(self, logits: np.ndarray, reading: Reading, usual: int, rare: bool) -> np.ndarray:
        if not (words := list(_WORD.finditer(reading.text))):
            return logits[:, self.source] + self.offsets[usual]
        frames = np.minimum((reading.positions * len(logits)).astype(int), len(logits) - 1)
        peaks = logits[frames][:, self.source]
        fits = (peaks[:, None, 1:] + self.offsets[:, 1:]).max(axis=2)  # (characters, scripts)
        gains = np.array([fits[slice(*word.span())].sum(axis=0) for word in words])
        gains[:, usual] += _UNUSUAL
        for gain, word in zip(gains, words, strict=True):
            gain[LATIN] += _NUMERAL * bool(_ROMAN.fullmatch(word[0]))
            gain[CYRILLIC] -= _STRAY * (
                not rare and not self.letters(word[0])[CYRILLIC] and bool(_RARE.search(word[0]))
            )
        # A word's script holds from just before its first letter.
        starts = [(frames[word.start() - 1] + frames[word.start()] + 1) // 2 for word in words[1:]]
        scripts = _best_path(gains)[np.searchsorted(starts, np.arange(len(logits)), side="right")]
        return logits[:, self.source] + self.offsets[scripts]


def _best_path(gains: np.ndarray) -> np.ndarray:
    """By Viterbi's algorithm, a script for each word. `gains` is (words, scripts)."""
    switches, totals = _SWITCH * (1 - np.eye(len(SCRIPTS))), [gains[0]]
    for gain in gains[1:]:
        totals.append((totals[-1] - switches).max(axis=1) + gain)
    path = [int(totals.pop().argmax())]
    for total in reversed(totals):
        path.append(int((total - switches[path[-1]]).argmax()))
    return np.array(path[::-1])
