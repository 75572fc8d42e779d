import io
import random
import re
import subprocess
from dataclasses import replace

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pytest
from fontTools.ttLib import TTFont
from inkread.engine.document import Block
from inkread.engine.errors import InputError
from inkread.engine.export.pdf.font import truetype
from inkread.engine.export.pdf.searchable import SIGNATURE_WARNING
from inkread.engine.load.input_file import InputFile
from inkread.engine.load.pages import PageFile
from pikepdf import Dictionary, Name

HELVETICA = {"/F": Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)}
SQUARE = b"0.5 g 300 20 50 50 re f "
OLD_LAYER = b"BT 3 Tr /F 12 Tf 50 100 Td (stale) Tj ET "


@pytest.fixture
def make_pdf(tmp_path):
    """A PDF of 500 by 400 points, which the trees' pages cover at two pixels to the point."""

    def make_pdf(content=SQUARE, pages=1, edit=lambda pdf, page: None, **saving):
        with pikepdf.new() as pdf:
            for _ in range(pages):
                page = pdf.add_blank_page(page_size=(500, 400))
                page.Contents, page.Resources = pdf.make_stream(content), Dictionary(Font=Dictionary(HELVETICA))
            edit(pdf, pdf.pages[0])
            pdf.save(tmp_path / "in.pdf", **saving)
        return tmp_path / "in.pdf"

    return make_pdf


def pixels(path):
    with PageFile(InputFile.at(path)) as file:
        return file.page(0).pixels


def test_copied_words_keep_their_spaces_and_accents(trees, save, make_pdf, text_of):
    lines = ["Où est l’œuf (Łódź) č \\ 5€", "a b c"]
    assert text_of(save([trees.page(trees.block(*lines))], "pdf", make_pdf())) == " ".join(lines)


def test_words_whose_boxes_touch_stay_apart(trees, save, make_pdf, text_of):
    first, second = trees.line("tight", x=100), trees.line("words", x=170)
    block = Block((replace(first, words=first.words + second.words),), first.quad)
    assert text_of(save([trees.page(block)], "pdf", make_pdf())) == "tight words"


@pytest.mark.parametrize("degrees", [2, -2, 90, 180, 270])
def test_lines_that_are_not_level_keep_their_order(degrees, trees, save, make_pdf, text_of):
    lines = ["one two it three", "four five will six"]
    page = trees.page(trees.block(*lines, x=500, y=400, degrees=degrees))
    assert text_of(save([page], "pdf", make_pdf())) == " ".join(lines)


def test_narrow_and_wide_words_upside_down_stay_whole(trees, save, make_pdf, text_of):
    line = trees.line("see ab cd wideone", x=800, y=400, degrees=180)
    words = tuple(
        replace(word, text=text) for word, text in zip(line.words, ["see", "fill", "lilt", "mown"], strict=True)
    )
    page = trees.page(Block((replace(line, words=words),), line.quad))
    assert text_of(save([page], "pdf", make_pdf())) == "see fill lilt mown"


def test_columns_are_copied_one_after_the_other(trees, save, make_pdf, text_of):
    def column(name, x):
        block = trees.block(*(f"{name} column row {n}" for n in range(5)), x=x)
        lines = []
        for line, less in zip(block.lines, (6, 2, 8, 4, 7), strict=True):  # as ascenders and descenders come and go
            words = (replace(w, quad=(*w.quad[:2], *((x, y - less) for x, y in w.quad[2:]))) for w in line.words)
            lines.append(replace(line, words=tuple(words)))
        return replace(block, lines=tuple(lines))

    page = trees.page(column("left", 100), column("right", 420))
    assert text_of(save([page], "pdf", make_pdf())).split() == page.text.split()


def test_a_sloping_label_stays_one_word(trees, save, make_pdf, text_of):
    assert text_of(save([trees.page(trees.block("Percentage", degrees=40))], "pdf", make_pdf())) == "Percentage"


def test_pdfium_does_not_shuffle_the_long_lines_of_a_skewed_page(trees, save, make_pdf):
    lines = [" ".join(f"{letter}word{n}" for n in range(8)) for letter in "abc"]
    pdf = pdfium.PdfDocument(save([trees.page(trees.block(*lines, degrees=3.3))], "pdf", make_pdf()))
    assert pdf[0].get_textpage().get_text_range().split() == " ".join(lines).split()


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_words_lie_in_place_on_turned_and_cropped_pages(rotation, trees, save, make_pdf):
    def edit(pdf, page):
        page.MediaBox, page.CropBox, page.Rotate = [-50, -30, 700, 600], [40, 70, 540, 470], rotation

    size = (800, 1000) if rotation % 180 else (1000, 800)
    source = make_pdf(b"q 3 0 0 3 9 9 cm " + SQUARE, edit=edit)  # it leaves its transformation open
    path = save([trees.page(trees.block("xx target", x=158, y=300), size=size)], "pdf", source)
    found = subprocess.run(["pdftotext", "-cropbox", "-bbox", path, "-"], capture_output=True, text=True).stdout
    (word,) = (row for row in found.splitlines() if ">target<" in row)
    assert [2 * float(n) for n in re.findall(r'"([\d.]+)"', word)] == pytest.approx([200, 300, 284, 330], abs=2)
    pdf = pdfium.PdfDocument(path)
    sheet = pdf[0]
    text, convert = sheet.get_textpage(), pdfium.PdfPosConv(sheet, (0, 0, *size, 0))
    boxes = [text.get_charbox(index) for index in range(3, 9)]
    corners = np.array([convert.to_bitmap(*corner) for box in boxes for corner in (box[:2], box[2:])])
    assert [*corners.min(axis=0), *corners.max(axis=0)] == pytest.approx([200, 300, 284, 330], abs=2)
    assert np.array_equal(pixels(path), pixels(source))


def test_links_bookmarks_metadata_and_unread_pages_are_kept(trees, save, make_pdf):
    def edit(pdf, page):
        page.Annots = [Dictionary(Subtype=Name.Link, Rect=[0, 0, 500, 400], Dest=[pdf.pages[1].obj, Name.Fit])]
        with pdf.open_metadata() as metadata:
            metadata["dc:title"] = "Títle"
        with pdf.open_outline() as outline:
            outline.root.append(pikepdf.OutlineItem("Second", 1))

    source = make_pdf(pages=2, edit=edit)
    with pikepdf.open(source) as before, pikepdf.open(save([trees.page(trees.block("a"))], "pdf", source)) as after:
        assert after.check_pdf_syntax() == []
        assert dict(after.docinfo.items()) == dict(before.docinfo.items())
        assert after.Root.Metadata.read_bytes() == before.Root.Metadata.read_bytes()
        assert after.pages[0].Annots[0].Dest[0].objgen == after.pages[1].obj.objgen
        assert after.Root.Outlines.First.Title == "Second"
        assert after.pages[0].Contents[1].read_bytes() == after.pages[1].Contents.read_bytes() == SQUARE


def test_a_full_page_of_words_adds_little(trees, save, make_pdf):
    rng, source = random.Random(1), make_pdf()
    lines = [" ".join("".join(rng.choices("etaoinshrdlu", k=rng.randint(2, 9))) for _ in range(14)) for _ in range(60)]
    path = save([trees.page(trees.block(*lines), size=(2000, 2600))], "pdf", source)
    assert path.stat().st_size - source.stat().st_size < 14_000


def test_a_second_run_leaves_one_layer(trees, save, make_pdf, text_of):
    first = save([trees.page(trees.block("first try"))], "pdf", make_pdf())
    second = save([trees.page(trees.block("other try"))], "pdf", first, name="again")
    assert text_of(second) == "other try"
    assert abs(second.stat().st_size - first.stat().st_size) < 50


@pytest.mark.parametrize("in_form", [False, True])
def test_another_programs_layer_is_replaced_and_visible_text_kept(in_form, trees, save, make_pdf, text_of):
    content = b"q " + OLD_LAYER + b"Q BT /F 12 Tf 50 50 Td (shown) Tj ET"

    def edit(pdf, page):
        if in_form:
            form = pdf.make_stream(content, Subtype=Name.Form, BBox=[0, 0, 500, 400])
            page.Resources.XObject, page.Contents = Dictionary(X=form), pdf.make_stream(b"/X Do")

    source = make_pdf(content, edit=edit)
    path = save([trees.page(trees.block("fresh"))], "pdf", source)
    assert text_of(path) == "fresh shown"
    assert np.array_equal(pixels(path), pixels(source))


def test_a_layer_in_a_script_that_was_not_read_is_kept(trees, save, make_pdf, text_of):
    warnings, page = [], trees.page(trees.block("scraps"), warnings=("another script",))
    assert text_of(save([page], "pdf", make_pdf(OLD_LAYER), warn=warnings.append)) == "stale"
    assert warnings == ["page 1: its earlier text layer is kept"]


@pytest.mark.parametrize("reading", ["Real words", "Rea1 worcls"])
def test_real_text_is_not_doubled(reading, trees, save, make_pdf, text_of):
    source = make_pdf(b"BT /F 14 Tf 50 338 Td (Real words) Tj ET")
    page = trees.page(trees.block(reading), trees.block("scanned", y=500))
    assert sorted(text_of(save([page], "pdf", source)).split()) == ["Real", "scanned", "words"]


@pytest.mark.filterwarnings("ignore:This document has")
def test_a_filled_field_is_not_copied_into_the_layer(trees, save, make_pdf):
    def edit(pdf, page):
        filled = Dictionary(Subtype=Name.Widget, FT=Name.Tx, V="typed", Rect=[40, 330, 200, 355])
        filled = pdf.make_indirect(filled)
        pdf.Root.AcroForm = Dictionary(Fields=[filled])
        page.Annots = [filled, Dictionary(Subtype=Name.Widget, FT=Name.Tx, Rect=[40, 0, 200, 200])]

    path = save([trees.page(trees.block("typed"), trees.block("label", y=500))], "pdf", make_pdf(edit=edit))
    assert pdfium.PdfDocument(path)[0].get_textpage().get_text_range().split() == ["label"]


def test_a_signature_is_warned_of_and_survives_if_nothing_is_added(trees, save, make_pdf):
    def edit(pdf, page):
        signature = Dictionary(FT=Name.Sig, T="s", V=Dictionary(ByteRange=[0, 1, 2, 3]))
        pdf.Root.AcroForm = Dictionary(Fields=[Dictionary(T="group", Kids=[signature])])

    source, warnings = make_pdf(edit=edit), []
    assert save([trees.page()], "pdf", source, warn=warnings.append).read_bytes() == source.read_bytes()
    assert warnings == []
    save([trees.page(trees.block("word"))], "pdf", source, warn=warnings.append)
    assert warnings == [SIGNATURE_WARNING]


def test_a_locked_pdf_stays_locked(trees, save, make_pdf):
    source = make_pdf(encryption=pikepdf.Encryption(user="sésame", owner="boss"))
    path = save([trees.page(trees.block("secret"))], "pdf", source, password="sésame")
    with pytest.raises(pikepdf.PasswordError):
        pikepdf.open(path)
    assert pdfium.PdfDocument(path, "sésame")[0].get_textpage().get_text_range().strip() == "secret"


def test_content_that_cannot_be_parsed_is_left_as_it_is(trees, save, make_pdf):
    content = OLD_LAYER + b"\x9c\xe4 (never closed"
    with pikepdf.open(save([trees.page(trees.block("word"))], "pdf", make_pdf(content))) as pdf:
        assert pdf.pages[0].Contents[1].read_bytes() == content


def test_a_source_that_lacks_the_page_is_our_error(trees, save, make_pdf):
    with pytest.raises(InputError, match="too damaged"):
        save([trees.page(number=2)], "pdf", make_pdf())


def test_the_font_is_sound_truetype():
    font = TTFont(io.BytesIO(truetype()), checkChecksums=2)
    font.ensureDecompiled()
    glyph = font["glyf"][font.getGlyphOrder()[1]]
    assert (font["head"].unitsPerEm, list(glyph.coordinates)) == (1000, [(0, -200), (500, 800)])
