"""WordprocessingML for paragraphs and tables that have been set."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from xml.sax.saxutils import escape, quoteattr

from ..figures import Picture
from ..runs import Run
from .fonts import MONO, Font
from .paragraphs import Set
from .styles import Lists, Styles, font_markup, language_markup, line_spacing, twips
from .tables import SetTable

PAGE_FIELD = "\x00"  # a run of just this is the page's number; no text can hold it
_RAISED = re.compile("([⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+)")
_KEEP = {None: "", True: "<w:keepNext/>", False: '<w:keepNext w:val="0"/>'}
_EMU = 12_700  # in a point
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"


@dataclass
class Par:
    """A `w:p` that can still be given a page break, space below it, or the end of a section."""

    content: str = ""
    # Its properties, in the order that the schema demands.
    head: str = ""
    new_page: bool = False
    middle: str = ""
    spacing: str = ""  # as attributes
    after: float = 0
    tail: str = ""

    def markup(self, section: str = "") -> str:
        spacing = self.spacing + f' w:after="{twips(self.after)}"' * bool(self.after)
        looks = self.head + "<w:pageBreakBefore/>" * self.new_page + self.middle
        looks += f"<w:spacing{spacing}/>" * bool(spacing) + self.tail + section
        return "<w:p>" + f"<w:pPr>{looks}</w:pPr>" * bool(looks) + f"{self.content}</w:p>"


def spacer(height: float = 0, content: str = "") -> Par:
    """An empty paragraph, where Word demands one."""
    return Par(content, spacing=f' w:line="{max(twips(height), 20)}" w:lineRule="exact"')


@dataclass
class Markup:
    store: Callable[[Picture], int]  # gives the picture's number
    styles: Styles = field(default_factory=Styles)
    lists: Lists = field(default_factory=Lists)
    font: Font = "Times New Roman"  # of the page in hand
    language: str | None = None

    def paragraph(self, own: Set, page_number: int = 0) -> Par:
        """`page_number` is what a `PAGE_FIELD` shows until it is brought up to date."""
        size, pitch = self.styles.use(own.style, own.size, own.pitch)
        head = f'<w:pStyle w:val="{own.style}"/>' * (own.style != "Normal") + _KEEP[own.keep]
        middle = self.lists.numbering(own.marker, own.level) if own.marker else ""
        if own.tabs:
            stops = "".join(f'<w:tab w:val="{side}" w:pos="{twips(at)}"/>' for side, at in own.tabs)
            middle += f"<w:tabs>{stops}</w:tabs>"
        line = line_spacing(own.size, own.pitch)
        spacing = f' w:before="{twips(own.before)}"' * bool(twips(own.before)) + line * (
            line != line_spacing(size, pitch)
        )
        tail, (left, right, first) = "", map(twips, own.indents)
        if left or right or first:
            kind = "hanging" if first < 0 else "firstLine"
            tail += f'<w:ind w:left="{left}" w:right="{right}" w:{kind}="{abs(first)}"/>'
        tail += f'<w:jc w:val="{own.alignment}"/>' * (own.alignment != "left")
        font = None if own.style == "Code" or self.font == self.styles.font else self.font
        sized = f'<w:sz w:val="{round(2 * own.size)}"/>' * (own.size != size)
        tail += f"<w:rPr>{font_markup(font)}{sized}</w:rPr>" * bool(font or sized)  # of its mark, and a list's marker
        content = self._drawing(*own.picture) if own.picture else ""
        for run in own.runs:
            # Digits that were raised within a word are characters of their own in the tree.
            for at, text in enumerate([run.text] if own.style == "Code" else _RAISED.split(run.text)):
                if text == PAGE_FIELD:
                    content += self._page_field(run, font, sized, page_number)
                elif at % 2:
                    content += self._run(
                        Run(unicodedata.normalize("NFKC", text), (*run.style, "superscript")), font, sized
                    )
                elif text:
                    content += self._run(Run(text, run.style), font, sized)
        return Par(content, head, middle=middle, spacing=spacing, after=own.after, tail=tail)

    def table(self, table: SetTable) -> str:
        edges = [twips(edge) for edge in (0, *accumulate(table.widths))]
        rows = [""] * max(cell.row + cell.rows for cell, _ in table.cells)
        parts = ((row, cell, own) for cell, own in table.cells for row in range(cell.row, cell.row + cell.rows))
        for row, cell, own in sorted(parts, key=lambda part: (part[0], part[1].column)):
            looks = f'<w:tcW w:w="{edges[cell.column + cell.columns] - edges[cell.column]}" w:type="dxa"/>'
            looks += f'<w:gridSpan w:val="{cell.columns}"/>' * (cell.columns > 1)
            looks += ('<w:vMerge w:val="restart"/>' if row == cell.row else "<w:vMerge/>") * (cell.rows > 1)
            text = self.paragraph(own if row == cell.row else Set(own.style, [], own.size, own.pitch))
            rows[row] += f"<w:tc><w:tcPr>{looks}</w:tcPr>{text.markup()}</w:tc>"
        across, down = map(twips, table.padding)
        sides = zip(("top", "left", "bottom", "right"), (down, across) * 2, strict=True)
        margins = "".join(f'<w:{side} w:w="{width}" w:type="dxa"/>' for side, width in sides)
        grid = "".join(f'<w:gridCol w:w="{right - left}"/>' for left, right in pairwise(edges))
        header = "<w:trPr><w:tblHeader/></w:trPr>"
        return (
            f'<w:tbl><w:tblPr><w:tblStyle w:val="TableGrid"/><w:tblW w:w="{edges[-1]}" w:type="dxa"/>'
            f'<w:tblInd w:w="{twips(table.indent)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>{grid}</w:tblGrid>"
            + "".join(f"<w:tr>{header * (at < table.headers)}{row}</w:tr>" for at, row in enumerate(rows))
            + "</w:tbl>"
        )

    def _run(self, run: Run, font: Font | None, sized: str, more: str = "") -> str:
        looks = font_markup(MONO if "monospace" in run.style else font)
        looks += "<w:b/>" * ("bold" in run.style) + "<w:i/>" * ("italic" in run.style) + sized
        looks += '<w:vertAlign w:val="superscript"/>' * ("superscript" in run.style)
        looks += language_markup(self.language) * (self.language != self.styles.language)
        marks = {"\n": "<w:br/>", "\t": "<w:tab/>", "": ""}
        parts = re.split("([\n\t])", run.text)
        text = "".join(marks.get(part, f'<w:t xml:space="preserve">{escape(part)}</w:t>') for part in parts)
        return "<w:r>" + f"<w:rPr>{looks}</w:rPr>" * bool(looks) + f"{text}{more}</w:r>"

    def _page_field(self, run: Run, font: Font | None, sized: str, number: int) -> str:
        begin, separate, end = (f'<w:fldChar w:fldCharType="{kind}"/>' for kind in ("begin", "separate", "end"))
        parts = begin, "<w:instrText>PAGE</w:instrText>", separate, f"<w:t>{number}</w:t>", end
        return "".join(self._run(Run("", run.style), font, sized, part) for part in parts)

    def _drawing(self, picture: Picture, width: float, height: float) -> str:
        number, size = self.store(picture), f'cx="{round(width * _EMU)}" cy="{round(height * _EMU)}"'
        name = f'id="{number}" name="Picture {number}"'
        return (
            f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {size}/>'
            f"<wp:docPr {name} descr={quoteattr(picture.text)}/>"
            f'<a:graphic xmlns:a="{_DRAWING}/main"><a:graphicData uri="{_DRAWING}/picture">'
            f'<pic:pic xmlns:pic="{_DRAWING}/picture"><pic:nvPicPr><pic:cNvPr {name}/><pic:cNvPicPr/></pic:nvPicPr>'
            f'<pic:blipFill><a:blip r:embed="picture{number}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>'
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )
