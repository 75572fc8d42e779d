"""From a page's loose lines to blocks in reading order, and figures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress

import numpy as np

from ..document import Block, Figure, Line, Role, Word
from ..geometry import to_quads
from ..model import Model
from ..runtime import Session
from .answers import CONTINUES, FIGURE, Answers, Links
from .blocks import nested, table_block, text_block
from .boxes import areas, hull, overlaps
from .capitals import with_capitals
from .clusters import members_of
from .figures import find_figures
from .graph import STYLES, Graph
from .groups import Group, find_groups, without_specks
from .neighbours import DIRECTIONS
from .order import reading_order
from .tables import find_grid
from .watermarks import watermarked
from .words import Words

_LAST: dict[Role, int] = {"header": -1, "footnote": 1, "footer": 2}  # out of the way of the text
_FLOWING = ("text", "list_item", "footnote")
_TOUCHED = 0.01  # of a figure's box, that other blocks may cover
_BY_HAND = 0.03  # em between the baselines of neighbouring words
_SURELY, _HESITANT = 1.5, 2.5  # logits
_TELLING = 8  # words in a block
_ITALIC = STYLES.index("italic")


@dataclass(frozen=True)
class Layout:
    blocks: tuple[Block, ...] = ()
    figures: tuple[Figure, ...] = ()


class Analyser:
    """Its network is so small that it always runs on the CPU."""

    def __init__(self, model: Model) -> None:
        folder, part = model.layout()
        self._session = Session(folder / part.fastest_graph)

    def analyse(
        self,
        lines: Sequence[Line],
        pixels: np.ndarray | None = None,
        marks: Sequence[Line] = (),
        own: Sequence[Line] = (),
        textless: np.ndarray | None = None,
    ) -> Layout:
        """`marks` are kept where they have a place, as in a cell or before a list's item. `own` is a PDF's own text,
        whose words keep their styles. `pixels` is the uint8 page, and `textless` the same without its own text."""
        if not (own or lines):
            return Layout()
        own, lines = with_capitals(own), with_capitals(lines)
        apart = watermarked(lines, pixels) if lines and pixels is not None else np.zeros(len(lines), bool)
        own_words = sum(len(line.words) for line in own)
        graph = Graph.of([*own, *compress(lines, ~apart), *marks], pixels, textless, own_words)
        layout = assemble(graph, Answers(*self._session.call(**graph.inputs)), own_words, len(marks))
        return replace(layout, blocks=(*layout.blocks, *(Block((line,), line.quad) for line in compress(lines, apart))))

    def table(self, lines: Sequence[Line], pixels: np.ndarray | None = None) -> Block:
        graph = Graph.of(lines, pixels)
        answers, members = Answers(*self._session.call(**graph.inputs)), np.arange(len(graph.segments))
        grid = find_grid(graph.segments.boxes, answers.nodes[members], _links(graph, answers), graph.artwork)
        return table_block(graph.segments, [*graph.segments.words.words], members, grid)


def arrange(lines: Sequence[Line], grey: np.ndarray | None = None) -> tuple[Block, ...]:
    """By the bundled model."""
    return _bundled().analyse(lines, grey).blocks


def as_table(lines: Sequence[Line], grey: np.ndarray | None = None) -> Block:
    """For lines that the user says are a table."""
    return _bundled().table(lines, grey)


@cache
def _bundled() -> Analyser:
    return Analyser(Model.open())


def assemble(graph: Graph, answers: Answers, own_words: int = 0, marks: int = 0) -> Layout:
    """The graph's first words are a PDF's own, and its last segments are lone marks."""
    segments, links, em = graph.segments, _links(graph, answers), graph.segments.words.em
    words = [*segments.words.words]
    groups = without_specks(find_groups(graph, answers, links), segments, words, marks)
    boxes = np.array([hull(segments.boxes[group.members]) for group in groups])
    labels, figure = np.array([group.role == "figure_text" for group in groups]), np.full(len(groups), -1)
    graphics = graph.artwork.graphics[answers.nodes[len(segments) :, FIGURE] > 0]
    figures, figure[labels] = find_figures(graphics, boxes[labels], boxes[~labels], graph.artwork.box, em)
    # A page that is nothing but a picture's words, such as a photo of a sign, has them as its text.
    for at in np.flatnonzero(labels & ((figure < 0) | labels.all())).tolist():
        groups[at] = replace(groups[at], role="text")
    block = np.full(len(segments), -1)
    for number, group in enumerate(groups):
        block[group.members] = number
    _set_styles(words, segments.words, answers.styles, block[segments.owner], own_words)
    order = _order(groups, boxes, figures, figure, links.between(block), em)
    blocks = []
    for group in (groups[at] for at in order):
        if group.grid:
            blocks.append(table_block(segments, words, group.members, group.grid))
        else:
            first = group.members[segments.boxes[group.members, 1].argmin()]
            continues = group.role in _FLOWING and bool(answers.nodes[first, CONTINUES] > _SURELY)
            blocks.append(text_block(segments, words, group.members, group.role, continues))
    corners = (figures[:, [0, 2, 2, 0]] + 1j * figures[:, [1, 1, 3, 3]]) * segments.words.direction
    return Layout(tuple(nested(blocks, boxes[order], em)), tuple(map(Figure, to_quads(corners))))


def _links(graph: Graph, answers: Answers) -> Links:
    count = len(graph.segments)
    return Links.of(graph.inputs["neighbours"][:count, :DIRECTIONS], answers.pairs[:count])


def _set_styles(words: list[Word], measured: Words, logits: np.ndarray, block: np.ndarray, own_words: int) -> None:
    """`logits` are (words, styles), and `block` is each word's."""
    steps = abs(np.diff(measured.baseline))[np.diff(measured.line) == 0]
    if len(steps) and np.median(steps) > _BY_HAND * measured.em:  # a hand leans and presses as it pleases
        return
    sure = np.stack([in_sure_runs(own, measured.line) for own in logits.T], axis=1)
    sure[in_doubtful_blocks(logits[:, _ITALIC], block), _ITALIC] = False
    for at in (np.flatnonzero(sure[own_words:].any(axis=1)) + own_words).tolist():
        words[at] = replace(words[at], style=tuple(style for style, on in zip(STYLES, sure[at], strict=True) if on))


def in_doubtful_blocks(logits: np.ndarray, block: np.ndarray) -> np.ndarray:
    """Bool (words,). Where most of a block's words are neither upright nor italic, as in a note written on a printed
    page, that is just how it leans. Bold is different: a block that is all in doubt mostly is bold."""
    _, own, counts = np.unique(block, return_inverse=True, return_counts=True)
    return ((counts >= _TELLING) & (np.bincount(own, abs(logits) < _HESITANT) > counts / 2))[own]


def in_sure_runs(logits: np.ndarray, line: np.ndarray) -> np.ndarray:
    """Bool (words,). A style goes on from a word that surely has it through its neighbours that likely do."""
    likely = logits > 0
    run = np.cumsum(~likely | (np.diff(line, prepend=-1) != 0))
    return likely & np.isin(run, run[logits > _SURELY])


def _order(
    groups: list[Group], boxes: np.ndarray, figures: np.ndarray, figure: np.ndarray, links: Links, em: float
) -> list[int]:
    """`links` are between the groups, and `figure` is each one's, or -1. A figure's labels are read in its place."""
    order = []
    # A figure across a gutter parts the columns above it from those below.
    clear = overlaps(figures, boxes[figure < 0]).sum(axis=1) < _TOUCHED * areas(figures)
    stages = np.array([_LAST.get(group.role, 0) for group in groups])
    for members in members_of(stages):
        items = [members[own] for own in members_of(np.where(figure[members] < 0, members, -1 - figure[members]))]
        places, item = [hull(boxes[own]) for own in items], np.full(len(groups), -1)
        for number, own in enumerate(items):
            item[own] = number
            if figure[own[0]] >= 0 and clear[figure[own[0]]]:
                places[number] = figures[figure[own[0]]]
        if stages[members[0]] == 0:
            places += [*figures[clear & ~np.isin(np.arange(len(figures)), figure)]]
        for own in (items[at] for at in reading_order(np.array(places), links.between(item), em) if at < len(items)):
            order += own[reading_order(boxes[own], links.within(own), em) if len(own) > 1 else [0]].tolist()
    return order
