import cmath
import math
import subprocess
from dataclasses import replace

import pypdfium2 as pdfium
import pytest
from inkread.engine.config import ExportOptions
from inkread.engine.document import Block, Figure, Line, Page, Word, kind_of
from inkread.engine.export.formats import SUFFIXES, export
from inkread.engine.export.origin import Origin
from inkread.engine.geometry import enclose, rectangle
from inkread.engine.load.input_file import InputFile
from PIL import Image


class Trees:
    """Result trees made by hand, in which a character is 14 pixels wide and a line 30 high."""

    def line(self, text, x=100, y=100, degrees=0, cell=None):
        direction, words, left = cmath.rect(1, math.radians(degrees)), [], 0
        for word in text.split(" "):
            right = left + 14 * len(word)
            corners = (complex(x, y) + c * direction for c in (left, right, right + 30j, left + 30j))
            words.append(Word(word, 0.9, tuple((round(c.real, 1), round(c.imag, 1)) for c in corners), cell))
            left = right + 14
        return Line(tuple(words), 0.8, enclose((word.quad for word in words), direction))

    def block(self, *texts, x=100, y=100, degrees=0, kind=None, role="text", **more):
        direction = cmath.rect(1, math.radians(degrees))
        starts = [complex(x, y) + 40j * index * direction for index in range(len(texts))]
        lines = tuple(self.line(text, at.real, at.imag, degrees) for text, at in zip(texts, starts, strict=True))
        return Block(lines, enclose((line.quad for line in lines), direction), kind or kind_of(role), role=role, **more)

    def table(self, *rows, y=400):
        lines = []
        for r, row in enumerate(rows):
            parts = [self.line(text, 100 + 200 * c, y + 40 * r, cell=(r, c)) for c, text in enumerate(row) if text]
            if words := tuple(word for part in parts for word in part.words):
                lines.append(Line(words, 0.8, enclose((word.quad for word in words), 1)))
        return Block(tuple(lines), enclose((line.quad for line in lines), 1), "table", (len(rows), len(rows[0])))

    def page(self, *blocks, number=1, size=(1000, 800), **more):
        return Page(number, *size, blocks, **more)

    def report(self):
        """Three pages: a heading, a paragraph and a table; a blank one; and sloping text that runs off the edge."""
        heading = self.block("Café <b>&", y=40, kind="heading")
        paragraph = self.block("A long line of infor-", 'mation "quoted" here')
        table = self.table(["Code", "Item", "Price"], ["007", "", "12.50"])
        sloping = self.block("odd \x01 one", x=-5, y=20, degrees=-20)
        return [self.page(heading, paragraph, table, dpi=300), self.page(number=2), self.page(sloping, number=3)]

    def styled(self, block, **styles):
        """For each style, the words that have it."""

        def word(word):
            return replace(word, style=tuple(style for style, texts in styles.items() if word.text in texts))

        return replace(block, lines=tuple(replace(line, words=tuple(map(word, line.words))) for line in block.lines))

    def article(self, number=1):
        """A page of 5 by 7.5 inches with every role, and with its figure where `pictured` has a red patch."""
        prose = self.block("Plain bold words and slanted 7", "ones, with a call() in them here", y=200)
        table = self.table(["Port", "Ships", ""], ["", "In", "Out"], ["Leith", "39", "1,204"], y=1050)
        items = ["3. Third", "• Inner", "4. Fourth", "(a) Lettered"]
        code = [self.line("if a < b:", y=1200), self.line("```go```", 156, 1240)]
        blocks = (
            self.block("Harbour notes", y=30, role="header"),
            self.block(f"{number + 11}", x=850, y=30, role="header"),
            self.block("Tides", y=100, role="title"),
            self.block("Neap tides", y=150, role="heading", level=2),
            self.styled(prose, bold=["bold", "words"], italic=["slanted"], superscript=["7"], monospace=["call()"]),
            *(
                self.block(text, x=100 + 40 * (at % 2), y=300 + 40 * at, role="list_item", level=1 + at % 2)
                for at, text in enumerate(items)
            ),
            self.block("Depth", x=320, y=520, role="figure_text"),
            self.block("Figure 1. The bay", x=300, y=920, role="caption"),
            replace(table, spans=((0, 0, 2, 1), (0, 1, 1, 2)), header_rows=2),
            Block(tuple(code), enclose((line.quad for line in code), 1), role="code"),
            self.block("7 A note", y=1330, role="footnote"),
            self.block("Printed in Leith", y=1430, role="footer"),
        )
        figures = (Figure(rectangle(300, 500, 700, 900)),)
        return self.page(*blocks, number=number, size=(1000, 1500), dpi=200, figures=figures, language="en")


@pytest.fixture
def pictured(tmp_path):
    """The file that `Trees.article` was read from."""
    (image := Image.new("RGB", (1000, 1500), "white")).paste("red", (300, 500, 700, 900))
    image.save(path := tmp_path / "article.png", compress_level=1)
    return path


@pytest.fixture
def trees():
    return Trees()


@pytest.fixture
def save(tmp_path):
    """Exports pages, and gives the first file."""

    def save(pages, format, source=None, name="out", **more):
        source = source or tmp_path / "scan.png"
        file = InputFile.at(source) if source.exists() else InputFile.holding(b"unused", source.name)
        own = {key: more.pop(key) for key in ("password", "warn", "transforms") if key in more}
        origin = Origin(file, source.name, options=ExportOptions(**more), **own)
        return export(pages, origin, format, tmp_path / (name + SUFFIXES[format]))[0]

    return save


@pytest.fixture(params=["poppler", "pdfium"])
def text_of(request):
    """A PDF's text as a viewer gives it, with single spaces."""

    def text_of(path):
        if request.param == "poppler":
            done = subprocess.run(["pdftotext", "-enc", "UTF-8", path, "-"], capture_output=True, check=True)
            assert not done.stderr
            return " ".join(done.stdout.decode().split())
        pdf = pdfium.PdfDocument(path)
        text = " ".join(page.get_textpage().get_text_range() for page in pdf)
        pdf.close()
        return " ".join(text.split())

    return text_of
