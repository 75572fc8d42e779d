"""Moves a draft between a file's page and the same page straightened by its four corners."""

from collections.abc import Callable
from dataclasses import replace

from ..document import Line, Quad
from ..transform import PageTransform
from .draft import Draft


def with_lines(draft: Draft, move: Callable[[Line], Line]) -> Draft:
    return replace(draft, entries=tuple(replace(entry, line=move(entry.line)) for entry in draft.entries))


def with_corners(draft: Draft, corners: Quad | None) -> Draft:
    """With other corners, and every line still over its ink."""
    if corners == draft.corners:
        return draft
    old, new = (PageTransform(draft.width, draft.height, each) for each in (draft.corners, corners))
    return replace(with_lines(draft, lambda line: new.to_upright(old.to_file(line))), corners=corners)
