"""Strings the pages together as sections, one page at a time."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import PurePath
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from ..flow import FlowPage, flow_pages
from ..markup import legal
from ..origin import Origin
from ..runs import Run
from ..shown import ShownPage
from .fonts import Font, best_font, misfits
from .markup import PAGE_FIELD, Markup, Par, spacer
from .package import Package
from .pages import Frame, Section, SetPage, set_page
from .paragraphs import Set
from .styles import twips

# Alone between tabs, or as "Page 3 of 9" or "- 3 -". In "Chapter 3" it is no page's number.
_PAGE_NUMBER = re.compile(
    r"(?:^|\t)\W*?(?:(?:Page|PAGE|Seite|Página|Pagina) )?([1-9]\d{0,2})(?: (?:of|/|von|sur|de|di) \d+)?\W*?(?:\t|$)"
)
# At either end of a title, beyond a bar.
_BESIDE_TITLE = re.compile(r"(?:^|\t)([1-9]\d{0,2}) [|•·] | [|•·] ([1-9]\d{0,2})(?:\t|$)")


def write_docx(pages: Iterable[ShownPage], origin: Origin, out: IO[bytes]) -> None:
    with ZipFile(out, "w", ZIP_DEFLATED) as archive, TemporaryFile() as file:
        package = Package(archive)
        body = _Body(package, markup := Markup(package.add_picture), file)
        for page in flow_pages(pages, paged=True):
            body.add(page)
        body.close()
        package.add("styles", markup.styles.markup())
        package.add("numbering", markup.lists.markup())
        package.finish(file, legal(PurePath(origin.name).stem))


@dataclass(frozen=True)
class _Looks:
    """What a section has in common."""

    frame: Frame
    widths: tuple[tuple[int, int], ...]  # in twips
    heads: str  # the references to its header and footer


class _Body:
    def __init__(self, package: Package, markup: Markup, file: IO[bytes]) -> None:
        self._package, self._markup, self._file = package, markup, file
        self._held: Par | None = None  # the last paragraph, in which the section would end
        self._looks: _Looks | None = None  # of the open section
        self._start, self._first_number = "nextPage", 0  # of the open section
        self._number = 0  # that Word gives the last page
        self._heads: dict[str, tuple[str, str]] = {}  # for header and footer: what the last one says, and its name
        self._origin, self._misfits, self._typed = None, Counter[Font](), Counter[bool]()
        self._new_page = False  # for the next paragraph

    def add(self, flowing: FlowPage) -> None:
        markup, last = self._markup, self._looks
        self._choose_font(flowing)
        markup.language = flowing.page.language or markup.language
        markup.styles.language = markup.styles.language or markup.language
        page = set_page(flowing, markup.font, markup.styles.used, last and last.frame)
        self._learn_styles(page)
        heads, number = self._running_heads(page)
        jump = number not in (0, self._number + 1)
        self._number = number or self._number + 1
        runs_on = page.runs_on and last is not None and last.frame.paper == page.frame.paper
        for at, section in enumerate(page.sections or [Section([], [[]], [False], 0)]):
            looks = _Looks(page.frame, tuple((twips(a), twips(b)) for a, b in section.widths), heads)
            new_page = not (at or runs_on)
            if self._looks and not at and runs_on and len(looks.widths) == len(self._looks.widths):
                looks = replace(looks, widths=self._looks.widths)
            if looks != self._looks or (jump and not at) or (looks.widths and not (runs_on and not at)):
                self._begin(looks, "nextPage" if new_page else "continuous", number * (jump and not at))
            else:
                self._new_page = new_page
            self._add_section(section, breaks=not runs_on)
        if self._new_page or not page.sections:
            self._add(Par())

    def close(self) -> None:
        if self._looks is None:
            return
        if self._looks.widths:  # columns are evened out only before another section
            self._begin(replace(self._looks, widths=()), "continuous", 0)
        self._write(self._held.markup() if self._held else spacer().markup())
        self._write(self._section())

    def _choose_font(self, flowing: FlowPage) -> None:
        """By all that has been seen of its file, so that it does not change from page to page."""
        if flowing.origin is not self._origin:
            self._origin, self._misfits, self._typed = flowing.origin, Counter[Font](), Counter[bool]()
        lines = [line for block in flowing.page.blocks if block.role != "code" for line in block.lines]
        self._misfits.update(misfits(lines))
        self._typed.update("monospace" in word.style for line in lines for word in line.words)
        typed = self._typed[True] / max(self._typed.total(), 1)
        self._markup.font = best_font(self._misfits, typed) or self._markup.font
        if flowing.page.blocks:
            self._markup.styles.font = self._markup.styles.font or self._markup.font

    def _learn_styles(self, page: SetPage) -> None:
        """From the longest paragraph of each."""
        sets = [
            own for section in page.sections for column in section.columns for own in column if isinstance(own, Set)
        ]
        for own in sorted(sets, key=lambda own: -sum(len(run.text) for run in own.runs)):
            self._markup.styles.use(own.style, own.size, own.pitch)

    def _running_heads(self, page: SetPage) -> tuple[str, int]:
        """The references to them, and the page's number if they show it."""
        references, number = "", 0
        for kind, rows in (("header", page.header), ("footer", page.footer)):
            done = []
            for row in rows:
                row, found = (row, 0) if number else _with_field(row)
                number, done = number or found, [*done, row]
            said = "\n".join("".join(run.text for run in row.runs) for row in done)
            if (rows or kind in self._heads) and said != self._heads.get(kind, ("", ""))[0]:
                content = "".join(self._markup.paragraph(row, number).markup() for row in done) or spacer().markup()
                self._heads[kind] = said, self._package.add(kind, content)
            if kind in self._heads:
                references += f'<w:{kind}Reference w:type="default" r:id="{self._heads[kind][1]}"/>'
        return references, number

    def _add_section(self, section: Section, breaks: bool) -> None:
        for column, broken in zip(section.columns, section.breaks, strict=True):
            if broken and breaks:
                self._add(spacer(content='<w:r><w:br w:type="column"/></w:r>'))
            for own in column:
                if isinstance(own, Set):
                    self._add(self._markup.paragraph(own))
                    continue
                # A table has no space or page break of its own, and Word would join two that touch.
                if self._held and not self._new_page:
                    self._held.after = own.before
                elif self._new_page or own.before or self._file.tell():
                    self._add(spacer(own.before))
                self._write((self._held.markup() if self._held else "") + self._markup.table(own))
                self._held = None

    def _add(self, paragraph: Par) -> None:
        if self._held:
            self._write(self._held.markup())
        self._held, self._new_page = replace(paragraph, new_page=self._new_page), False

    def _begin(self, looks: _Looks, start: str, number: int) -> None:
        if self._looks:
            # LibreOffice drops a lone empty paragraph after a table, and then takes the table out of its column.
            self._write(spacer().markup() * bool(self._looks.widths and not self._held))
            self._write((self._held or spacer()).markup(self._section()))
        self._held, self._looks, self._start, self._first_number = None, looks, start, number

    def _section(self) -> str:
        assert self._looks
        (width, height), body, header, footer = self._looks.frame
        margins = {"top": body.top, "right": width - body.right, "bottom": height - body.bottom, "left": body.left}
        margins |= {"header": header, "footer": footer, "gutter": 0}
        columns = "".join('<w:col w:w="{}" w:space="{}"/>'.format(*column) for column in self._looks.widths)
        turned = ' w:orient="landscape"' * (width > height)
        return (
            f'<w:sectPr>{self._looks.heads}<w:type w:val="{self._start}"/>'
            f'<w:pgSz w:w="{twips(width)}" w:h="{twips(height)}"{turned}/>'
            + "<w:pgMar {}/>".format(" ".join(f'w:{side}="{twips(length)}"' for side, length in margins.items()))
            + f'<w:pgNumType w:start="{self._first_number}"/>' * bool(self._first_number)
            + f'<w:cols w:num="{len(self._looks.widths)}" w:equalWidth="0">{columns}</w:cols>' * bool(columns)
            + "</w:sectPr>"
        )

    def _write(self, markup: str) -> None:
        self._file.write(markup.encode())


def _with_field(row: Set) -> tuple[Set, int]:
    """With a field for the page's number, and that number, or 0 if it has none."""
    said = "".join(run.text for run in row.runs)
    if not (found := _PAGE_NUMBER.search(said) or _BESIDE_TITLE.search(said)):
        return row, 0
    runs, (start, end) = [], found.span(group := found.lastindex or 0)
    for run in row.runs:
        texts = (run.text[:start], PAGE_FIELD, run.text[end:]) if 0 <= start < len(run.text) else (run.text,)
        runs += [Run(text, run.style) for text in texts]
        start, end = start - len(run.text), end - len(run.text)
    return replace(row, runs=runs), int(found[group])
