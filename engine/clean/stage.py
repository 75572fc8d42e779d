"""Cleans a page: crops it to its paper, sets it upright, parts a spread, flattens it and evens out its light."""

from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from ..config import PAPER_SIZES, ExportOptions
from ..document import Block, Page
from ..geometry import centre_of, direction_of, enclose, height_of, to_quad
from ..load.pages import PageImage
from ..transform import LONGEST, PageTransform
from .bend import fit_bend
from .blank import is_blank
from .ground import is_bilevel
from .level import by_paper, by_text, is_level, quarter_turns
from .light import deepened, evened, has_light_text, measure_light
from .lines import refitted, text_of
from .paper import Paper, find_paper
from .spread import find_fold

_MOST_OFF = 0.1  # of the text that may lie off the paper; with more, it is a box on the page that was found
_NEARLY = 0.035  # by which a photographed sheet's shape may differ from a paper size's, and be given that size
_SCANNED = 100  # dots per inch from which a file's resolution is believed
_TRIM = 0.004  # of the photo's longer side, which is painted over along the paper's edge
_INK = 190  # the lightest level that may become black


@dataclass(frozen=True)
class CleanPage:
    pixels: np.ndarray  # uint8, grey (h, w) or RGB (h, w, 3)
    page: Page  # in those pixels
    transform: PageTransform  # from the file's pixels to them
    changed: bool
    only_turned: bool  # or not changed at all


def clean_page(
    image: PageImage, page: Page, options: ExportOptions, given: PageTransform | None = None, *, seen: bool = True
) -> list[CleanPage]:
    """One page, two for a spread, or none for a blank one, as the options ask.

    `page` is in the file's pixels. `given` has the user's own corners and turns, which stand in for those found.
    Unless its pixels are to be `seen`, their light and colour are left.
    """
    pixels, cleaned = image.pixels, []
    for plan in plan_pages(image, page, options, given):
        result, flat = plan.pixels, plan.page
        if options.skip_blank and is_blank(result, flat):
            continue
        if seen and not is_born_digital(image, page):
            result = _lit(plan) if options.clean else result
            if result is not pixels and is_bilevel(pixels):  # a fax stays one, and as small
                result = result if is_bilevel(result) else cv2.threshold(result, 127, 255, cv2.THRESH_BINARY)[1]
            result = _coloured(result, options)
        only_turned = result is plan.pixels and not (plan.transform.corners or plan.transform.bend)
        cleaned.append(CleanPage(result, flat, plan.transform, result is not pixels, only_turned))
    return cleaned


@dataclass(frozen=True)
class Plan:
    """The shape of one page of the result."""

    source: np.ndarray  # the file's pixels
    words: Page  # those that are on it, in the file's pixels
    transform: PageTransform
    paper: Paper | None = None

    @cached_property
    def pixels(self) -> np.ndarray:
        return self.transform.apply(self.source)

    @cached_property
    def page(self) -> Page:
        transform, page = self.transform, self.words
        if transform.is_identity:
            return page
        blocks = tuple(refitted(transform.to_upright(block)) for block in page.blocks)
        figures = tuple(replace(f, quad=enclose([transform.to_upright(f).quad], 1)) for f in page.figures)
        (width, height), dpi = transform.size, page.dpi
        if transform.aspect and (dpi or 0) < _SCANNED:  # a sheet in a photo
            short, long = sorted(transform.size)
            paper = PAPER_SIZES[min(("a4", "letter"), key=lambda name: abs(_aspect(name) - short / long))]
            dpi = 72 * max(short / paper[0], long / paper[1], 1.35)
        return replace(page, width=width, height=height, blocks=blocks, figures=figures, dpi=dpi)


def plan_pages(image: PageImage, page: Page, options: ExportOptions, given: PageTransform | None = None) -> list[Plan]:
    pixels = image.pixels
    whole = Plan(pixels, page, given or PageTransform(page.width, page.height))
    if max(pixels.shape) > LONGEST or is_born_digital(image, page):
        return [whole]
    if options.clean and not whole.transform.corners:
        whole = _levelled(whole)
    elif options.split_spreads and whole.transform.is_identity and (text := text_of(page.lines)):
        turned = replace(whole, transform=replace(whole.transform, turns=quarter_turns(text.direction)))
        return halves if len(halves := _halves(turned)) > 1 else [whole]
    plans = _halves(whole) if options.split_spreads else [whole]
    return [_flattened(plan) for plan in plans] if options.clean else plans


def is_born_digital(image: PageImage, page: Page) -> bool:
    """A PDF's page that is mostly real text, which must not become a picture. A scan may have a stamp."""
    return 2 * sum(len(line.words) for line in image.lines) > sum(len(line.words) for line in page.lines)


def _levelled(plan: Plan) -> Plan:
    page = plan.words
    paper = None if has_light_text(plan.source, page) else find_paper(plan.source, page.lines, page.figures)
    on_paper = _only(page, paper.outline) if paper else page
    # On a scan, which has even light, an edge or two are those of a picture or a band of colour.
    if paper and paper.sides < 3 and not ((light := measure_light(plan.source, page)) and light.uneven):
        paper, on_paper = None, page
    if _area(on_paper) < (1 - _MOST_OFF) * _area(page) or _is_panel(on_paper, page):
        paper, on_paper = None, page
    text = text_of(on_paper.lines)
    if paper and paper.corners and (text or not page.lines):
        transform = _to_paper_size(by_paper(paper.corners, text, page.width, page.height))
    elif text:
        transform = by_text(text, on_paper.lines, paper, page.width, page.height)
    else:
        return plan
    return Plan(plan.source, on_paper, transform, paper)


def _halves(plan: Plan) -> list[Plan]:
    if (fold := find_fold(plan.pixels, plan.page)) is None:
        return [plan]
    (width, height), (top, bottom), halves = plan.transform.size, fold, []
    for corners in (
        [(0, 0), (top, 0), (bottom, height), (0, height)],
        [(top, 0), (width, 0), (width, height), (bottom, height)],
    ):
        aspect = (corners[1][0] + corners[2][0] - corners[0][0] - corners[3][0]) / 2 / height
        quad = plan.transform.points_to_file(np.array(corners, float))
        transform = replace(plan.transform, corners=to_quad(quad), turns=0, aspect=plan.transform.aspect and aspect)
        halves.append(replace(plan, words=_only(plan.words, quad), transform=transform))
    return halves


def _flattened(plan: Plan) -> Plan:
    text = text_of(plan.transform.to_upright(line) for line in plan.words.lines)
    redrawn = plan.transform.corners is not None
    bend = fit_bend(text, *plan.transform.size, redrawn) if text and text.direction.real > 0.9 else ()
    return replace(plan, transform=replace(plan.transform, bend=bend)) if bend else plan


def _lit(plan: Plan) -> np.ndarray:
    """With even light, and bare paper wherever the photo has none."""
    pixels, transform, inside = plan.pixels, plan.transform, None
    if transform.corners or transform.bend:
        inside = np.pad(np.full(np.subtract(plan.source.shape[:2], 2), 255, np.uint8), 1)
        if plan.paper:
            outline = plan.paper.outline.astype(np.int32)
            inside = np.minimum(inside, cv2.fillPoly(np.zeros_like(inside), [outline], (255,)))
            cv2.polylines(inside, [outline], True, (0,), max(round(2 * _TRIM * max(inside.shape)), 1))
        inside = transform.apply(inside)
    if (light := measure_light(pixels, plan.page, inside)) is None:
        return pixels
    colour = light.colour
    if light.uneven or plan.paper or transform.bend:
        pixels, colour = evened(pixels, light), light.evened_colour
        pixels = pixels if np.ptp(colour) else deepened(pixels)
    if inside is not None:
        pixels[inside < 128] = np.minimum(colour if pixels.ndim == 3 else colour.mean(), 255)
    return pixels


def _coloured(pixels: np.ndarray, options: ExportOptions) -> np.ndarray:
    if options.colour == "keep":
        return pixels
    grey = pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    if options.colour == "grey" or is_bilevel(grey):
        return grey
    light = measure_light(grey, Page(1, *grey.shape[::-1]))
    grey = evened(grey, light) if light else grey
    level = cv2.threshold(grey, 0, 255, cv2.THRESH_OTSU)[0]
    return cv2.threshold(grey, min(level, _INK), 255, cv2.THRESH_BINARY)[1]


def _aspect(paper: str) -> float:
    return next(width / height for name, (width, height) in PAPER_SIZES.items() if name == paper)


def _to_paper_size(transform: PageTransform) -> PageTransform:
    own = transform.aspect or 1
    shapes = [shape**power for shape in map(_aspect, ("a4", "letter")) for power in (1, -1)]
    nearest = min(shapes, key=lambda shape: abs(shape / own - 1))
    return replace(transform, aspect=nearest) if abs(nearest / own - 1) < _NEARLY else transform


def _area(page: Page) -> float:
    return sum(abs(direction_of(word.quad)) * height_of(word.quad) for line in page.lines for word in line.words)


def _is_panel(part: Page, page: Page) -> bool:
    """Whether the text on it and the text beside it are both dead level, as they are only on one scanned page."""
    inside = {word for line in part.lines for word in line.words}
    beside = (replace(line, words=tuple(word for word in line.words if word not in inside)) for line in page.lines)
    return all(text and text.long and is_level(text.direction) for text in map(text_of, (part.lines, beside)))


def _only(page: Page, outline: np.ndarray) -> Page:
    """With just the words and figures whose middles are within the outline, float (n, 2)."""
    polygon = outline.astype(np.float32)

    def within(middle: complex) -> bool:
        return cv2.pointPolygonTest(polygon, (middle.real, middle.imag), False) >= 0

    def kept(block: Block) -> Block:
        rows = (tuple(word for word in line.words if within(centre_of(word.quad))) for line in block.lines)
        lines = tuple(replace(line, words=words) for line, words in zip(block.lines, rows, strict=True) if words)
        return block if lines == block.lines else refitted(replace(block, lines=lines))

    blocks = tuple(block for block in map(kept, page.blocks) if block.lines)
    return replace(page, blocks=blocks, figures=tuple(f for f in page.figures if within(centre_of(f.quad))))
