"""Moves a draft between a file's page and the same page straightened by its four corners."""

from dataclasses import replace

from ..document import Figure, Quad
from ..transform import Node, PageTransform
from .areas import area_over, quad_of
from .draft import Draft


def with_corners(draft: Draft, corners: Quad | None) -> Draft:
    """With other corners, and every line, figure and area still over its ink."""
    if corners == draft.corners:
        return draft
    old, new = (PageTransform(draft.width, draft.height, each) for each in (draft.corners, corners))
    page = replace(draft, corners=corners)

    def move(node: Node) -> Node:
        return new.to_upright(old.to_file(node))

    areas = ((area, move(Figure(quad_of(draft, area))).quad) for area in draft.areas)
    return replace(
        page,
        entries=tuple(replace(entry, line=move(entry.line)) for entry in draft.entries),
        figures=tuple(map(move, draft.figures)),
        areas=tuple(replace(area_over(page, quad, area.kind), id=area.id) for area, quad in areas),
    )
