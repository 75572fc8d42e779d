"""Chooses the lines that the recogniser of Cyrillic and Greek reads. The Latin one's unknown class points to them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..alphabet import UNKNOWN
from ..ctc.greedy import decode_greedy, probabilities
from ..tuning import Thresholds
from .candidates import Recognition, score
from .twins import LATIN, Twins

_SUSPECT = 0.2  # the unknown class's probability, in a doubtful line
_WORD, _TELLING = 3, 8  # letters that Latin lacks, in a line and on a page


def with_other_scripts(
    found: Sequence[Recognition], reread: Callable[[list[int]], list[Recognition]], thresholds: Thresholds
) -> list[Recognition]:
    """`found` are a page's lines as the Latin recogniser read them, and `reread` gives some of them to the other."""
    suspects = [at for at, first in enumerate(found) if _suspect(first, thresholds)]
    if not suspects:
        return list(found)
    second = dict(zip(suspects, reread(suspects), strict=True))
    sure = [each for each in second.values() if each.reading.confidence > thresholds.poor and _not_latin(each)]
    present = sum(map(_not_latin, sure)) >= _TELLING
    mostly = present and 2 * sum(len(each.reading.text) for each in sure) > sum(len(f.reading.text) for f in found)
    if present:  # a short word, or one in italics, can pass for Latin
        rest = [at for at, f in enumerate(found) if at not in second and (mostly or _doubtful(f, thresholds))]
        second |= zip(rest, reread(rest), strict=True)

    def better(own: Recognition, first: Recognition) -> bool:
        if own.foreign or not (letters := _not_latin(own)):
            return mostly and not own.foreign and not _letters(own)[LATIN]
        least = thresholds.even if present or letters >= _WORD else thresholds.poor
        gains = score(own.reading, thresholds) > score(first.reading, thresholds) or not _doubtful(own, thresholds)
        return gains and own.reading.confidence > least

    return [second[at] if at in second and better(second[at], first) else first for at, first in enumerate(found)]


def settled(found: Sequence[Recognition]) -> list[Recognition]:
    """A page's lines, with each word in one script."""
    done = list(found)
    for twins in filter(None, map(Twins.of, {each.alphabet for each in found})):
        own = [at for at, each in enumerate(found) if each.alphabet == twins.alphabet]
        for at, logits in zip(own, twins.settled([(found[at].logits, found[at].reading) for at in own]), strict=True):
            done[at] = replace(found[at], logits=logits, reading=decode_greedy(logits, twins.alphabet))
    return done


def _suspect(first: Recognition, thresholds: Thresholds) -> bool:
    if UNKNOWN in first.reading.text:
        return True
    unknown = first.alphabet.find(UNKNOWN) + 1
    return unknown > 0 and _doubtful(first, thresholds) and probabilities(first.logits)[:, unknown].max() > _SUSPECT


def _doubtful(found: Recognition, thresholds: Thresholds) -> bool:
    return found.reading.confidence < thresholds.sure


def _letters(found: Recognition) -> list[int]:
    twins = Twins.of(found.alphabet)
    return twins.letters(found.reading.text).tolist() if twins else [0]


def _not_latin(found: Recognition) -> int:
    return sum(letters := _letters(found)) - letters[LATIN]
