"""How large a page is on paper, in points."""

from typing import NamedTuple

from ..config import PAPER_SIZES, Paper
from ..document import Page

_SCREEN_DPI, _A4_INCHES = 96, 8.27
_LONGEST = 14_400  # viewers cut a page off there


class Fit(NamedTuple):
    paper: tuple[float, float]  # width and height
    picture: tuple[float, float]  # of the page's pixels, which lie in its middle


def fit(page: Page, paper: Paper) -> Fit:
    if paper != "auto":
        width, height = sorted(PAPER_SIZES[paper], reverse=page.width > page.height)
        return Fit((width, height), _scaled(page, min(width / page.width, height / page.height)))
    # Without a resolution, a small image is taken for a screenshot and a large one for a sheet of A4. Programs that
    # know none write that of a screen.
    dpi = page.dpi or _SCREEN_DPI
    if dpi < _SCREEN_DPI + 1:
        dpi = max(dpi, min(page.width, page.height) / _A4_INCHES)
    size = _scaled(page, min(72 / dpi, _LONGEST / max(page.width, page.height)))
    return Fit(size, size)


def _scaled(page: Page, scale: float) -> tuple[float, float]:
    return max(round(page.width * scale, 3), 0.01), max(round(page.height * scale, 3), 0.01)
