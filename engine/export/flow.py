"""Pages as the formats that flow take them: paragraphs that are whole, pictures in place, running heads set aside."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from ..document import Block, Figure, Page
from ..errors import InputError
from ..geometry import height_of
from .figures import Picture, cut_out, in_order, labels, outermost
from .markers import Marker, split_marker
from .markup import legal
from .notes import with_references
from .origin import Origin
from .runs import Run, runs_of
from .shown import ShownPage

_SAME_SHAPE = 0.1  # by which two pages' aspects may differ
_SAME_TYPE = 1.3  # the factor within which the parts of one paragraph have the same height
_HELD = 4  # pages through which one paragraph is followed


@dataclass
class Paragraph:
    """Any block but a table."""

    block: Block  # without its marker
    marker: Marker | None = None  # of a list item
    rest: list[Block] = field(default_factory=list)  # in later columns or pages
    joined: bool = False  # it is in an earlier one's `rest`, and here only for the room that it takes

    @property
    def runs(self) -> list[Run]:
        return runs_of([self.block, *self.rest], breaks=self.block.kind != "heading")

    @property
    def code(self) -> str:
        """Line by line, with their indentation."""
        return legal("\n".join(block.text for block in (self.block, *self.rest)))


Item = Paragraph | Block | Picture  # a Block is a table


@dataclass
class FlowPage:
    page: Page
    origin: Origin
    items: list[Item] = field(default_factory=list)


def flow_pages(pages: Iterable[ShownPage], *, paged: bool = False) -> Iterator[FlowPage]:
    """A format that is `paged` keeps notes and pictures on their page, so no paragraph leaves a page across them."""
    held, flow = deque[FlowPage](), _Flow()
    for shown in pages:
        flow.turn_to(shown, held[-1] if held else None, paged)
        held.append(FlowPage(shown.page, shown.origin, [flow.add(each) for each in _contents(shown)]))
        if len(held) > _HELD:
            flow.close((done := held.popleft()).items)
            yield done
    yield from held


def as_items(blocks: Iterable[Block]) -> list[Item]:
    """All of them, whatever their roles."""
    flow = _Flow()
    return [flow.add(block) for block in blocks if block.text.strip()]


class _Flow:
    def __init__(self) -> None:
        self._open: dict[str, Paragraph] = {}  # by role, the last that could go on
        self._markers: dict[int, Marker] = {}  # by level, the last of each list

    def turn_to(self, shown: ShownPage, last: FlowPage | None, paged: bool) -> None:
        if last is None:
            return
        same_file = last.origin is shown.origin
        if same_file and shown.page.number > last.page.number + 1:
            self._open.clear()
        elif not same_file:  # photos of one book, or quite different papers
            self.close([each for each in self._open.values() if [each.block, *each.rest][-1].text[-1] in ".!?"])
        if paged:
            start = next((item for item in in_order(shown.page) if not _is_running(item)), None)
            end = last.items[-1] if last.items else None
            ends = (start if isinstance(start, Block) else None, end.block if isinstance(end, Paragraph) else None)
            alike = abs(shown.page.width * last.page.height / (shown.page.height * last.page.width) - 1) < _SAME_SHAPE
            if not (alike and all(block and block.role in ("text", "list_item") for block in ends)):
                self._open.clear()
            self._open.pop("footnote", None)

    def close(self, items: Sequence[Item]) -> None:
        self._open = {role: each for role, each in self._open.items() if not any(each is item for item in items)}

    def add(self, block: Block | Picture) -> Item:
        if isinstance(block, Picture) or block.kind == "table":
            return block
        # The end of a list's item has no marker, and so looks like any text.
        first = self._open.get(block.role) or (self._open.get("list_item") if block.role == "text" else None)
        if block.continues and first and 1 / _SAME_TYPE < _height(block) / _height(first.block) < _SAME_TYPE:
            first.rest.append(block)
            return Paragraph(block, joined=True)
        paragraph = Paragraph(block)
        if block.role == "list_item" and block.lines[0].words:
            marker, rest = split_marker(block, self._markers.get(block.level))
            self._markers = {level: last for level, last in self._markers.items() if level < block.level}
            self._markers[block.level], paragraph = marker, Paragraph(rest, marker)
        if block.role not in ("caption", "footnote", "figure_text"):  # those stand aside from the text
            self._open = {role: each for role, each in self._open.items() if role == "footnote"}
        self._open[block.role] = paragraph
        return paragraph


def _height(block: Block) -> float:
    return max(median(height_of(word.quad) for line in block.lines for word in line.words), 1)


def _is_running(block: Block | Figure) -> bool:
    return isinstance(block, Block) and block.role in ("header", "footer")


def _contents(shown: ShownPage) -> Iterator[Block | Picture]:
    page = replace(with_references(shown.page), figures=outermost(shown.page))
    options, pixels = shown.origin.options, None
    aside = bool(page.figures)  # a figure's text goes with its picture
    if page.figures and options.pictures:
        try:
            pixels = shown.pixels()
        except InputError as error:  # the text is worth having, even if the input has gone
            shown.origin.warn(f"page {page.number}: its pictures are left out: {error.cause}")
            aside = False
    texts = labels(page)
    for item in in_order(page):
        if isinstance(item, Figure):
            if pixels is not None:
                yield cut_out(item, texts.get(item, []), pixels, page, options.quality)
        elif item.text.strip() and not _is_running(item) and not (aside and item.role == "figure_text"):
            yield item
