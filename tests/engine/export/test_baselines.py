import io
from xml.etree import ElementTree

import numpy as np
import pikepdf
import pytest
from inkread.app.library.stored import pack, unpack
from inkread.engine.document import Block, Line, Page, Word
from inkread.engine.edit.draft import Draft, LineEntry
from inkread.engine.export.formats import export
from inkread.engine.export.origin import Origin
from inkread.engine.geometry import rectangle
from inkread.engine.load.input_file import InputFile
from inkread.resources import SAMPLES

QUAD = rectangle(100, 200, 500, 240)
ARCH = Line((Word("arch", 1, QUAD, depths=(1.0, 0.625, 0.5, 0.625, 1.0)),), 1, QUAD)


def saved(format, tmp_path):
    page = Page(1, 600, 400, (Block((ARCH,), QUAD),))
    (path,) = export([page], Origin(InputFile.at(SAMPLES / "letter.png"), "a.png"), format, tmp_path / "out")
    return ElementTree.parse(path).getroot()


def test_alto_and_page_have_a_curve_as_points(tmp_path):
    points = "100,240 200,225 300,220 400,225 500,240"
    assert saved("alto", tmp_path).find(".//{*}TextLine").get("BASELINE") == points
    assert saved("page", tmp_path).find(".//{*}Baseline").get("points") == points


def test_hocr_has_it_as_a_polynomial_from_the_bottom_left(tmp_path):
    title = saved("hocr", tmp_path).find(".//*[@class='ocr_line']").get("title")
    assert title == "bbox 100 200 500 240; baseline 0.0005 -0.2 0"


def test_words_in_a_straight_row_give_two_points():
    words = tuple(Word("a", 1, rectangle(x, 0, x + 30, 20), depths=(0.75,)) for x in (0, 40, 80))
    assert Line(words, 1, QUAD).baseline == ((0, 15), (110, 15)) and Line((), 0, QUAD).baseline == ()


def test_the_library_keeps_it():
    assert unpack(pack(Draft(1, 600, 400, entries=(LineEntry(ARCH),)))).entries[0].line.baseline == ARCH.baseline


def test_a_pdfs_own_text_has_its_true_baseline(reader):
    pdf = pikepdf.new()
    page = pdf.add_blank_page(page_size=(300, 200))
    font = pikepdf.Dictionary(Type=pikepdf.Name.Font, Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Helvetica)
    page.Resources = pikepdf.Dictionary(Font=pikepdf.Dictionary(F=font))
    page.Contents = pdf.make_stream(b"BT /F 20 Tf 40 150 Td (Quay by the bay) Tj ET")
    pdf.save(data := io.BytesIO())
    (found,) = reader.read(data.getvalue()).pages
    assert np.array(found.lines[0].baseline)[:, 1] * 72 / found.dpi == pytest.approx([50, 50], abs=0.3)
