import zlib

import numpy as np
import pikepdf
import pytest
from drawing import line_image
from inkread.engine import InputError, PasswordError
from inkread.engine.geometry import bounds, direction_of
from inkread.engine.load.pages import PageFile
from pikepdf import Array, Dictionary, Name, String
from PIL import ImageOps

SCAN = line_image("Scanned harbour 2748", 50, margin=40)


def add_page(pdf, content, size=(400, 200), image=SCAN, **entries):
    page = pdf.add_blank_page(page_size=size)
    picture = pdf.make_stream(zlib.compress(image.tobytes()), Filter=Name.FlateDecode, Subtype=Name.Image)
    picture.Width, picture.Height, picture.BitsPerComponent, picture.ColorSpace = *image.size, 8, Name.DeviceGray
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica, Encoding=Name.WinAnsiEncoding)
    page.Resources = Dictionary(Font=Dictionary(F=font), XObject=Dictionary(Scan=picture))
    page.Contents = pdf.make_stream(content.encode("cp1252"))
    for name, value in entries.items():
        page[f"/{name}"] = value
    return page


def text(words, x=40, y=150, mode=0):
    return f"BT /F 16 Tf {mode} Tr {x} {y} Td ({words}) Tj ET "


def scan(x=0, y=0, scale=0.5):
    return f"q {SCAN.width * scale} 0 0 {SCAN.height * scale} {x} {y} cm /Scan Do Q "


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
    with PageFile(tmp_path / "a.pdf") as file:
        pixels = file.page(0).pixels
    assert (pixels == (255, 0, 0)).all(axis=2).any() if red else np.array_equal(pixels, SCAN)


def test_real_text_is_taken_as_it_is_and_a_scanned_part_is_still_read(read_pdf):
    page = read_pdf(text("Il1| O0o déjà") + scan(20, 20))
    assert [line.text for line in page.lines] == ["Il1| O0o déjà", "Scanned harbour 2748"]
    assert {word.confidence for word in page.lines[0].words} == {1}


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
