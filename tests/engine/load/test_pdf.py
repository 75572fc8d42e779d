import numpy as np
import pikepdf
import pytest
from drawing import blank, paragraph
from inkread.engine import InputError, PasswordError
from inkread.engine.geometry import bounds, direction_of
from inkread.engine.load.input_file import InputFile
from inkread.engine.load.pages import PageFile
from pdfs import SAID, SCAN, add_page, scan, text
from pikepdf import Array, Dictionary, Name, String
from PIL import ImageOps


@pytest.fixture
def read_pdf(reader, tmp_path):
    def read_pdf(content, options=None, **page):
        with pikepdf.new() as pdf:
            add_page(pdf, content, **page)
            pdf.save(tmp_path / "a.pdf")
        return reader.read(tmp_path / "a.pdf", **options or {}).pages[0]

    return read_pdf


def test_scans_of_mixed_sizes_are_rendered_at_their_own_resolution(reader, tmp_path):
    with pikepdf.new() as pdf:
        for scale in (0.24, 1):
            add_page(pdf, scan(scale=scale), (SCAN.width * scale, SCAN.height * scale))
        pdf.save(tmp_path / "a.pdf")
    pages = reader.read(tmp_path / "a.pdf").pages
    assert [(p.text, p.width, p.height, round(p.dpi)) for p in pages] == [
        ("Scanned harbour 2748", *SCAN.size, dpi) for dpi in (300, 72)
    ]


@pytest.mark.parametrize("red", ["", "picture", "drawing", "annotation"])
def test_a_scan_keeps_its_pixels_and_a_page_its_colours(tmp_path, red):
    with pikepdf.new() as pdf:
        mark = "1 0 0 rg 0 0 9 9 re f"
        page = add_page(pdf, scan(scale=1) + (mark if red == "drawing" else ""), SCAN.size)
        if red == "picture":
            picture = page.Resources.XObject.Scan
            picture.write(ImageOps.colorize(SCAN, "red", "white").tobytes())
            picture.ColorSpace = Name.DeviceRGB
        if red == "annotation":
            look = pdf.make_stream(mark.encode(), Subtype=Name.Form, BBox=[0, 0, 9, 9])
            page.Annots = [Dictionary(Subtype=Name.Stamp, Rect=[0, 0, 9, 9], F=4, AP=Dictionary(N=look))]
        pdf.save(tmp_path / "a.pdf")
    with PageFile(InputFile.at(tmp_path / "a.pdf")) as file:
        pixels = file.page(0).pixels
    assert (pixels == (255, 0, 0)).all(axis=2).any() if red else np.array_equal(pixels, SCAN)


def test_real_text_is_taken_as_it_is_and_a_scanned_part_is_still_read(read_pdf):
    page = read_pdf(text("Il1| O0o déjà") + scan(20, 20))
    assert [line.text for line in page.lines] == ["Il1| O0o déjà", "Scanned harbour 2748"]
    assert {word.confidence for word in page.lines[0].words} == {1}


@pytest.mark.parametrize("mark", ["DRAFT", "not yet"])
@pytest.mark.parametrize("in_a_form", [False, True])
def test_a_scan_is_read_beneath_a_watermark_of_real_text(reader, tmp_path, mark, in_a_form):
    said = "The boats are not yet home from the banks and the market will not open before they come"
    sheet, draw = blank(800, 240)
    paragraph(draw, 30, 50, said, 36, 32)
    stamp = f"BT /F 90 Tf 30 30 Td ({mark}) Tj ET"
    with pikepdf.new() as pdf:
        page = add_page(
            pdf, "q 400 0 0 120 0 0 cm /Scan Do Q " + ("/Mark Do" if in_a_form else stamp), (400, 120), sheet
        )
        page.Resources.XObject.Mark = pdf.make_stream(stamp.encode(), Subtype=Name.Form, BBox=[0, 0, 400, 120])
        pdf.save(tmp_path / "a.pdf")
    with PageFile(InputFile.at(tmp_path / "a.pdf")) as file:
        image = file.page(0)
    assert (image.pixels < 128).mean() > 2 * (image.textless < 128).mean()  # the window's picture shows the mark
    for page in (reader.read(tmp_path / "a.pdf").pages[0], reader.start(image).result()):
        assert sorted(page.text.split()) == sorted(f"{said} {mark}".split())


def test_real_text_behind_a_scan_that_says_the_same_is_given_once(read_pdf):
    page = read_pdf("BT /F 24 Tf 40 42 Td (Scanned harbour 2748) Tj ET " + scan(20, 20))
    assert [(word.text, word.confidence) for word in page.lines[0].words] == [(w, 1) for w in SAID.split()]
    assert len(page.lines) == 1


def test_rules_that_real_text_touches_still_make_a_table(read_pdf):
    rules = "".join(f"40 {y} m 385 {y} l S " for y in range(80, 161, 16))
    rules += "".join(f"{x} 80 m {x} 160 l S " for x in range(40, 386, 115))
    rows = [["Herring boxes", "Morning catch", "Evening catch"], ["Northern quay", "", "Seventy three"], [""] * 3]
    rows += [["Southern quay", "Twenty seven", ""], ["Eastern quays", "Thirty eighty", "Forty seventy"]]
    cells = [
        text(cell, 41 + 115 * c, 146 - 16 * r, size=15) for r, row in enumerate(rows) for c, cell in enumerate(row)
    ]
    assert [block.rows for block in read_pdf(rules + "".join(cells)).blocks] == [rows]


def test_a_word_without_a_map_to_unicode_is_read_from_among_real_text(reader, tmp_path):
    with pikepdf.new() as pdf:
        page = add_page(pdf, text("one two three     ZEBRA     four five"))
        page.Resources.Font.F.ToUnicode = pdf.make_stream(b"1 beginbfchar <5A> <E000> endbfchar")
        pdf.save(tmp_path / "a.pdf")
    assert reader.read(tmp_path / "a.pdf").text.split() == ["one", "two", "three", "ZEBRA", "four", "five"]


def test_real_text_can_be_ignored(read_pdf):
    # The scan hides the real text, so only one of them is found either way.
    content = text("Hidden words", 50, 45) + scan(20, 20)
    assert "Hidden words" in read_pdf(content).text
    assert read_pdf(content, {"pdf_text": False}).text == "Scanned harbour 2748"


def test_an_invisible_layer_from_earlier_ocr_is_read_again(read_pdf):
    assert read_pdf(scan(20, 20) + text("Scamed harbovr", 40, 45, mode=3)).text == "Scanned harbour 2748"


@pytest.mark.parametrize("pdf_text", [True, False])
@pytest.mark.parametrize(
    ("rotate", "direction", "corner"), [(0, 1, (0, 0)), (90, 1j, (1, 0)), (180, -1, (1, 1)), (270, -1j, (0, 1))]
)
def test_rotation_and_crop_box(read_pdf, rotate, direction, corner, pdf_text):
    content = text("Inside the crop box", 110, 180) + text("Outside", 10, 20)
    page = read_pdf(content, {"pdf_text": pdf_text}, Rotate=rotate, CropBox=Array([100, 60, 400, 200]))
    (line,) = page.lines
    assert line.text == "Inside the crop box"
    assert page.width / page.height == pytest.approx(140 / 300 if rotate % 180 else 300 / 140, rel=0.01)
    assert (direction_of(line.quad) / direction).real / page.dpi * 72 == pytest.approx(133, abs=5)
    assert line.quad[0] == pytest.approx((corner[0] * page.width, corner[1] * page.height), abs=14 * page.dpi / 72)


def test_words_placed_one_by_one_and_in_columns(read_pdf):
    page = read_pdf(text("Total", 40) + text("due", 82) + text("12.50", 300))
    assert [word.text for word in page.lines[0].words] == ["Total", "due", "12.50"]
    assert bounds(page.lines[0].words[2].quad)[0] * 72 / page.dpi == pytest.approx(300, abs=1)


def test_a_filled_in_form_field_is_read(reader, tmp_path):
    with pikepdf.new() as pdf:
        page = add_page(pdf, text("Town:"))
        field = Dictionary(
            Type=Name.Annot, Subtype=Name.Widget, FT=Name.Tx, T=String("town"), V=String("Northampton"), F=4
        )
        field.Rect, field.DA = Array([110, 143, 300, 167]), String("/F 16 Tf 0 g")
        page.Annots = Array([pdf.make_indirect(field)])
        pdf.Root.AcroForm = Dictionary(
            Fields=page.Annots, DR=Dictionary(Font=page.Resources.Font), NeedAppearances=True
        )
        pdf.save(tmp_path / "form.pdf")
    assert reader.read(tmp_path / "form.pdf").text == "Town: Northampton"


def test_passwords(reader, tmp_path):
    with pikepdf.new() as pdf:
        add_page(pdf, text("Secret"))
        pdf.save(tmp_path / "a.pdf", encryption=pikepdf.Encryption(user="clé", owner="other"))
    for password, cause in ((None, "needs a password"), ("cle", "password is wrong")):
        with pytest.raises(PasswordError, match=cause):
            reader.read(tmp_path / "a.pdf", password=password)
    assert reader.read(tmp_path / "a.pdf", password="clé").text == "Secret"


def test_a_long_pdf_is_read_to_its_end(reader, tmp_path):
    with pikepdf.new() as pdf:
        for number in range(45):
            add_page(pdf, text(f"p{number}", 5, 8), (50, 30))
        pdf.save(tmp_path / "a.pdf")
    assert [page.text for page in reader.read(tmp_path / "a.pdf").pages] == [f"p{number}" for number in range(45)]


def test_an_oversized_picture_is_refused(reader, tmp_path):
    with pikepdf.new() as pdf:
        picture = add_page(pdf, scan()).Resources.XObject.Scan
        picture.Width = picture.Height = 60_000
        pdf.save(tmp_path / "a.pdf")
    with pytest.raises(InputError, match="250 megapixels"):
        reader.read(tmp_path / "a.pdf")


@pytest.mark.parametrize(
    ("drawn", "complete"),
    [
        ("", True),
        ("40 140 m 300 140 l S 0.9 g 40 20 200 30 re f", True),
        ("20 150 6 6 re f", False),  # a bullet
        ("40 40 m 60 90 70 90 90 40 c 60 60 l 50 60 l h f", False),  # a letter's outline
        (scan(20, 20), False),
    ],
)
def test_only_a_page_of_real_text_and_rules_is_spared_the_detector(tmp_path, drawn, complete):
    with pikepdf.new() as pdf:
        add_page(pdf, "1 0 0 rg " + text("Harbour dues") + drawn)
        pdf.save(tmp_path / "a.pdf")
    with PageFile(InputFile.at(tmp_path / "a.pdf")) as file:
        image = file.page(0)
    assert image.complete == complete
    assert (image.pixels == (255, 0, 0)).all(axis=2).any()


def test_a_scan_that_fills_a_rectangle_as_a_pattern_is_read(reader, tmp_path):
    with pikepdf.new() as pdf:
        page = add_page(pdf, text("Harbour dues") + "/Pattern cs /P scn 0 0 400 100 re f")
        tiles = {"PatternType": 1, "PaintType": 1, "TilingType": 1, "XStep": 400, "YStep": 200}
        resources = Dictionary(XObject=page.Resources.XObject)
        pattern = pdf.make_stream(scan(20, 20).encode(), BBox=[0, 0, 400, 200], Resources=resources, **tiles)
        page.Resources.Pattern = Dictionary(P=pattern)
        pdf.save(tmp_path / "a.pdf")
    assert reader.read(tmp_path / "a.pdf").text.split() == ["Harbour", "dues", *SAID.split()]
