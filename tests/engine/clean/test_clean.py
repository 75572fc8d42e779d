from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pytest
from drawing import OTHER_PROSE, PROSE, blank, error_rate, font, paragraph, table
from inkread.app.cli import main
from inkread.engine import InputError
from inkread.engine.clean.stage import clean_page
from inkread.engine.config import ExportOptions
from inkread.engine.document import Page
from inkread.engine.export.formats import export
from inkread.engine.export.origin import Origin
from inkread.engine.geometry import rectangle
from inkread.engine.load.input_file import InputFile
from inkread.engine.load.pages import PageImage
from inkread.engine.transform import PageTransform
from pdfs import add_page, text
from photos import Shot
from PIL import Image

RED, BOX = (200, 30, 30), (250, 760, 450, 900)
A4 = pytest.approx((595.3, 841.9), abs=1)


def sheet(first=PROSE, second=OTHER_PROSE):
    image, draw = blank(707, 1000, "white", "RGB")
    paragraph(draw, 70, paragraph(draw, 70, 90, first, 46, ink="black") + 30, second, 46, ink="black")
    draw.rectangle(BOX, RED)
    return image


def cleaned(reader, image, **options):
    source = PageImage(np.asarray(image))
    return clean_page(source, reader.start(source).result(), ExportOptions(**options))


def rise(shot, result):
    """The most by which a level row of the sheet's text rises and falls in the result, in its rows of 36 pixels."""
    rows = np.stack(np.meshgrid(np.linspace(80, 580, 11), np.linspace(120, 640, 5)), axis=-1)
    ys = result.transform.points_to_upright(shot.place(rows, 707, 1000))[..., 1]
    return np.ptp(ys, axis=1).max() / ((ys[-1] - ys[0]).mean() * 36 / 520)


def pages_of(path):
    pdf = pdfium.PdfDocument(path)
    pages = [(page.get_size(), page.get_textpage().get_text_range(), page.get_rotation()) for page in pdf]
    pdf.close()
    return pages


@pytest.fixture(scope="module")
def photo(reader, tmp_path_factory):
    Shot().of(sheet()).save(path := tmp_path_factory.mktemp("photo") / "photo.jpg", quality=92)
    return reader.read(path)


@pytest.mark.parametrize(
    "shot",
    [Shot(roll=-8), Shot(roll=93, tilt=10, fill=0.6), Shot(curl=0.25, fill=0.65), Shot(curl=0.2, roll=2, fill=1.12)],
    ids=["tilted", "on its side", "curled", "curled without edges"],
)
def test_a_photo_comes_out_level_and_evenly_lit_with_its_colour(reader, shot):
    (result,) = cleaned(reader, shot.of(sheet()), clean=True)
    assert rise(shot, result) < 0.2

    def colour_at(x, y):
        x, y = result.transform.points_to_upright(shot.place([x, y], 707, 1000)).round().astype(int)
        return result.pixels[y, x].astype(int)

    assert min(colour_at(x, y).min() for x in (100, 560) for y in (80, 850)) > 240
    assert abs(colour_at(350, 830) - RED).max() < 50
    assert error_rate(f"{PROSE} {OTHER_PROSE}", result.page.flowing_text) < 0.01
    word = result.page.lines[3].words[2]
    assert np.allclose(result.transform.to_upright(result.transform.to_file(word)).quad, word.quad, atol=0.3)


def test_a_small_clean_pdf_is_a4_with_its_words_in_place_and_reads_again(photo, reader, tmp_path):
    (path,) = photo.save(tmp_path / "a.pdf", clean=True, quality="small")
    ((size, words, _),) = pages_of(path)
    assert size == A4 and path.stat().st_size < 150_000
    assert error_rate(f"{PROSE} {OTHER_PROSE}", words) < 0.01
    assert error_rate(f"{PROSE} {OTHER_PROSE}", reader.read(path).text) <= error_rate(
        f"{PROSE} {OTHER_PROSE}", photo.text
    )
    left, _, _, top = pdfium.PdfDocument(path)[0].get_textpage().get_charbox(0, loose=True)
    assert (left, 841.9 - top) == pytest.approx((70 * 0.842, 92 * 0.842), abs=7)


def test_quality_colour_and_paper_are_chosen_apart_from_cleaning(photo, tmp_path):
    sizes = [photo.save(tmp_path / "a.pdf", quality=name)[0].stat().st_size for name in ("original", "medium", "small")]
    assert sizes[0] > sizes[1] > sizes[2]
    for colour, bits in (("grey", 8), ("bw", 1)):
        with pikepdf.open(photo.save(tmp_path / "a.pdf", colour=colour)[0]) as pdf:
            picture = pdf.pages[0].Resources.XObject.Picture
            assert (picture.ColorSpace, picture.BitsPerComponent) == ("/DeviceGray", bits)
    page = pdfium.PdfDocument(photo.save(tmp_path / "b.pdf", paper="legal")[0])[0]
    x, y = photo.pages[0].lines[0].quad[0]
    left, _, _, top = page.get_textpage().get_charbox(0, loose=True)
    assert page.get_size() == (612, 1008)
    assert (left, 1008 - top) == pytest.approx((x * 0.51, 96 + y * 0.51), abs=7)


def test_a_level_page_is_left_byte_for_byte_even_with_a_picture_at_its_edge(reader, tmp_path):
    (image := sheet()).paste((90, 90, 90), (0, 930, 707, 1000))
    image.save(tmp_path / "a.jpg")
    (path,) = reader.read(tmp_path / "a.jpg").save(tmp_path / "a.pdf", clean=True, split_spreads=True, skip_blank=True)
    assert (tmp_path / "a.jpg").read_bytes() in path.read_bytes()


def test_a_scanned_pdf_keeps_its_bookmarks_real_text_and_password(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grey, whole = sheet().convert("L"), "q 595 0 0 842 0 0 cm /Scan Do Q"
    (empty := Image.new("L", (707, 1000), 235)).paste(40, (300, 300, 302, 302))
    with pikepdf.new() as pdf:
        for image in (grey.rotate(3, Image.BICUBIC, fillcolor=255), empty, grey.rotate(180)):
            add_page(pdf, whole, (595, 842), image)
        add_page(pdf, "0.9 0.1 -0.1 0.9 0 0 cm " + text("Real words that slope"))
        with pdf.open_outline() as outline:
            outline.root.append(pikepdf.OutlineItem("First", 0))
        pdf.save("a.pdf", encryption=pikepdf.Encryption(user="key", owner="key"))
    assert main(["read", "a.pdf", "-o", "out", "--format=pdf", "--clean", "--skip-blank", "--password=key"]) == 0
    with pikepdf.open("out/a.pdf", password="key") as pdf:
        levelled, turned, real = pdf.pages
        assert pdf.is_encrypted and pdf.Root.Outlines.First.Dest[0].objgen == levelled.objgen
        assert (
            list(levelled.Resources.XObject.keys()) == ["/Picture"] and tuple(map(float, levelled.MediaBox))[2:] == A4
        )
        assert turned.Rotate == 180 and turned.Resources.XObject.Scan.read_bytes() == grey.rotate(180).tobytes()
        assert b"Real words" in real.Contents.read_bytes()


@pytest.mark.parametrize("clean", [False, True])
def test_a_spread_becomes_two_pages(reader, tmp_path, clean):
    book = Image.new("RGB", (1414, 1000))
    book.paste(sheet(PROSE, ""))
    book.paste(sheet(OTHER_PROSE, ""), (707, 0))
    (Shot((1600, 1200), roll=4, tilt=8, fill=0.8).of(book) if clean else book).save(tmp_path / "a.png")
    document = reader.read(tmp_path / "a.png")
    pages = pages_of(document.save(tmp_path / "a.pdf", split_spreads=True, clean=clean)[0])
    texts = document.save(tmp_path / "a.txt", split_spreads=True, clean=clean)[0].read_text().split("\f")
    for (size, words, _), plain, truth in zip(pages, texts, (PROSE, OTHER_PROSE), strict=True):
        assert size[0] / size[1] == pytest.approx(0.707, abs=0.04)
        assert max(error_rate(truth, words), error_rate(truth, plain)) < 0.01


def test_a_page_is_blank_only_with_nothing_on_it(reader, tmp_path):
    def is_kept(image):
        page = Page(1, *image.size)
        return bool(clean_page(PageImage(np.asarray(image)), page, ExportOptions(skip_blank=True)))

    white, (drawn, draw), (patch, fill) = blank(707, 1000)[0], blank(707, 1000), blank(707, 1000)
    draw.arc((300, 400, 400, 460), 0, 300, 90, 2)
    fill.rectangle((150, 200, 550, 800), 70)
    assert [is_kept(image) for image in (white, Shot().of(white), drawn, Shot().of(drawn), patch)] == [0, 0, 1, 1, 1]
    with pytest.raises(InputError, match="every page is blank"):
        reader.read(white).save(tmp_path / "a.pdf", skip_blank=True)


def test_the_users_own_corners_and_turns_are_shown(photo, tmp_path):
    given = PageTransform(1200, 1600, rectangle(100, 100, 1100, 1500), turns=1)
    origin = Origin(InputFile.at(Path(photo.source)), "photo.jpg", transforms={1: given})
    (((width, height), words, _),) = pages_of(export(photo.pages, origin, "pdf", tmp_path / "a.pdf")[0])
    assert width / height == pytest.approx(1.4, abs=0.001) and "harbour" in words


def test_indents_are_no_perspective_and_a_panel_or_a_sign_is_no_paper(reader):
    stepped, draw = blank(900, 1000)
    for row in range(16):
        draw.text((100 + 22 * (row > 7), 60 + 30 * row + 400 * (row > 7)), PROSE[:50], 0, font(24))
    poster, draw = blank(900, 1200, (40, 40, 60), "RGB")
    poster.paste(sheet(), (100, 130))
    draw.text((100, 40), "Notices of the harbour", "white", font(24))
    sign, draw = blank(900, 600, (235, 235, 235), "RGB")
    draw.rectangle((100, 330, 800, 560), (20, 40, 110))
    paragraph(draw, 130, 360, PROSE[:120], 46, ink="white")
    assert [cleaned(reader, image, clean=True)[0].changed for image in (stepped, poster, sign)] == [False] * 3


def test_a_wide_table_is_no_spread(reader, tmp_path):
    image, draw = blank(1400, 500)
    rows = [
        ["Date", "Payee", "Paid", "Balance"],
        *([f"{day} May", "Harbour", "12.50", "340.00"] for day in range(1, 8)),
    ]
    table(draw, 60, 60, rows, [300, 420, 280, 280], 26)
    image.save(tmp_path / "a.png")
    assert "\f" not in reader.read(tmp_path / "a.png").save(tmp_path / "a.txt", split_spreads=True)[0].read_text()
