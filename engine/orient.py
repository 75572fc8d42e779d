"""Tells which way up a page is, from which way its lines lie and then from how they read."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from .transform import PageTransform

# Few pages are upside down, so that needs a clear lead in score: so much, and so much more for each character.
_LEAD, _LEAD_EACH = 0.7, 0.04


class Probe(NamedTuple):
    """How a page's longest lines read in one direction."""

    score: float
    characters: int
    sure: bool
    foreign: bool  # plainly in a script that we lack


def orient(
    transform: PageTransform, axis: Callable[[PageTransform], complex], probe: Callable[[PageTransform, bool], Probe]
) -> PageTransform:
    """The transform with the quarter turns that set its page upright.

    Only the later stages can tell, so it is given what it needs of them: the line along which the text of a
    transformed page runs, and how that text reads forwards (False) or backwards (True).
    """
    along = axis(transform)
    sideways = abs(along.imag) > abs(along.real)
    transform = replace(transform, turns=transform.turns + sideways)
    if (forwards := probe(transform, False)).sure:
        return transform
    if forwards.foreign:  # as Greek on its head seems to be; but Hebrew on its head passes for doubtful Latin
        return replace(transform, turns=transform.turns + 2 * probe(transform, True).sure)
    # Where the detector found no text at all, both ways read badly, and the less bad proves nothing.
    least = forwards.score if sideways else _LEAD + max(forwards.score + _LEAD_EACH * forwards.characters, 0)
    return replace(transform, turns=transform.turns + 2 * (probe(transform, True).score > least))
