"""Moves a draft between a file's page and the same page straightened by its four corners."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..document import Figure, Quad
from ..transform import PageTransform
from .areas import area_over, quad_of
from .draft import Draft


def moved_onto(draft: Draft, page: Draft, move: Callable[[Any], Any]) -> Draft:
    """`page` is the draft with another size or other corners. `move` takes a Line or a Figure to its pixels."""
    return replace(
        page,
        entries=tuple(replace(entry, line=move(entry.line)) for entry in draft.entries),
        figures=tuple(map(move, draft.figures)),
        areas=tuple(
            replace(area_over(page, move(Figure(quad_of(draft, area))).quad, area.kind), id=area.id)
            for area in draft.areas
        ),
    )


def with_corners(draft: Draft, corners: Quad | None) -> Draft:
    """With other corners, and every line, figure and area still over its ink."""
    if corners == draft.corners:
        return draft
    old, new = (PageTransform(draft.width, draft.height, each) for each in (draft.corners, corners))
    return moved_onto(draft, replace(draft, corners=corners), lambda node: new.to_upright(old.to_file(node)))


def as_shown(draft: Draft) -> Draft:
    """As if the file held the page straightened and turned."""
    turn = PageTransform(*draft.size, turns=draft.turns)
    page = replace(draft, width=turn.size[0], height=turn.size[1], corners=None, turns=0)
    return moved_onto(draft, page, turn.to_upright)
