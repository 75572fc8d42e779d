import cmath
import math
import subprocess

import pypdfium2 as pdfium
import pytest
from inkread.engine.config import ExportOptions
from inkread.engine.document import Block, Line, Page, Word
from inkread.engine.export.formats import SUFFIXES, export
from inkread.engine.export.origin import Origin
from inkread.engine.geometry import enclose
from inkread.engine.load.input_file import InputFile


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

    def block(self, *texts, x=100, y=100, degrees=0, kind="paragraph"):
        direction = cmath.rect(1, math.radians(degrees))
        starts = [complex(x, y) + 40j * index * direction for index in range(len(texts))]
        lines = tuple(self.line(text, at.real, at.imag, degrees) for text, at in zip(texts, starts, strict=True))
        return Block(lines, enclose((line.quad for line in lines), direction), kind)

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
