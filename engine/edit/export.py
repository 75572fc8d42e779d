"""Corrected pages as the exports take them."""

from collections.abc import Collection
from dataclasses import replace

from ..export.origin import Origin, Part
from ..lazily import Lazily
from ..transform import PageTransform
from .draft import Draft
from .result import to_page


def transform_of(draft: Draft) -> PageTransform | None:
    """How the page is straightened and turned in the window, if at all."""
    return (
        PageTransform(draft.width, draft.height, draft.corners, draft.turns) if draft.corners or draft.turns else None
    )


def part_of(drafts: Collection[Draft], origin: Origin) -> Part:
    """In the file's pixels. The formats that show a page show it as the window does."""
    transforms = {draft.number: own for draft in drafts if (own := transform_of(draft))}
    return Part(Lazily(drafts, lambda draft, _: to_page(draft)), replace(origin, transforms=transforms))
