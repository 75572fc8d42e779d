"""No page is lost in silence, and a bad one spoils no other."""

import io
import zlib

import pikepdf
import pytest
from damaged import damaged_tiff, tiff
from drawing import line_image
from inkread.engine.errors import PageError
from inkread.engine.load.input_file import InputFile
from inkread.engine.load.pages import PageFile
from pdfs import SCAN, add_page, scan, text
from pikepdf import Name
from PIL import Image

FRAMES = [line_image(f"Page {number} of the harbour book") for number in range(1, 6)]
FLATE = zlib.compress(SCAN.tobytes())


def outcomes(content):
    """For each page its error's cause, or else its warnings."""
    with PageFile(InputFile.holding(content, "a")) as file:
        for index in range(len(file)):
            try:
                yield file.page(index).warnings
            except PageError as error:
                yield error.cause


def encoded(form):
    SCAN.save(out := io.BytesIO(), form)
    return out.getvalue()


def middle_page(change, content=None):
    """Its outcome, between two good ones."""
    with pikepdf.new() as pdf:
        pages = [add_page(pdf, content or scan()) for _ in range(3)]
        change(pages[1])
        pdf.save(out := io.BytesIO(), compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    first, middle, last = outcomes(out.getvalue())
    assert first == last == ()
    return middle


def picture(data, name):
    return lambda page: page.Resources.XObject.Scan.write(data, filter=Name(f"/{name}Decode"))


def halved(data):
    return data[: len(data) // 2]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("DCT", bytes(500) + encoded("JPEG")[500:]),
        ("DCT", halved(encoded("JPEG"))),
        ("JPX", bytes(500) + encoded("JPEG2000")[500:]),
        ("JPX", halved(encoded("JPEG2000"))),
        ("Flate", bytes(500) + FLATE[500:]),
        ("Flate", halved(FLATE)),
        ("JBIG2", bytes(7) + (500).to_bytes(4) + bytes(99)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_scan_fails_its_page_and_a_small_picture_gives_a_warning(name, data):
    assert middle_page(picture(data, name)) == "page 2: a picture is damaged or cut off"
    small = middle_page(picture(data, name), scan(scale=0.1) + text("Letter"))
    assert small == ("a picture is damaged or cut off, so text may be missing",)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("DCT", encoded("JPEG") + bytes(999)),
        ("JPX", encoded("JPEG2000")),
        ("Flate", FLATE[:-4]),
        ("Flate", FLATE + b"\n"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_sloppy_picture_that_is_whole_is_not_damaged(name, data):
    assert middle_page(picture(data, name)) == ()


def test_a_wrong_checksum_is_only_a_warning():
    assert middle_page(picture(FLATE[:-4] + bytes(4), "Flate")) == (
        "a picture is damaged or cut off, so text may be missing",
    )


def test_lost_content_and_missing_pictures_are_found():
    def content(data):
        return lambda page: page.Contents.write(data, filter=Name.FlateDecode)

    whole = zlib.compress("".join(text(f"Row {row**3}", 10, 2 * row) for row in range(90)).encode())
    assert middle_page(content(bytes(50) + whole[50:])) == "page 2: its content is damaged or cut off"
    assert middle_page(content(halved(whole))) == ("its content is damaged or cut off, so text may be missing",)
    assert middle_page(lambda page: page.Resources.XObject.__delitem__("/Scan")) == "page 2: a picture is missing"


def test_a_damaged_frame_fails_alone():
    found = list(outcomes(damaged_tiff(FRAMES, 2)))
    assert found.pop(2).startswith("page 3: the image is damaged") and found == [()] * 4


@pytest.mark.parametrize("options", [{}, {"compression": "raw"}, {"compression": "raw", "big_tiff": True}], ids=str)
def test_a_tiff_that_is_cut_off_anywhere_says_so(options):
    whole = tiff(FRAMES, **options)
    assert list(outcomes(whole)) == [()] * 5
    (image := Image.open(io.BytesIO(whole))).seek(2)
    third = image.tag_v2.offset
    for length in (third - 30, third, third + 1, third + 40, len(whole) * 3 // 4):
        first, *_, last = outcomes(whole[:length])
        assert first == () and "cut off" in last


def test_a_fax_with_bad_rows_has_a_warning():
    data = bytearray(tiff([FRAMES[0].convert("1", dither=Image.Dither.NONE)], "group4"))
    data[60:80] = b"\x02\x01" * 10
    assert list(outcomes(bytes(data))) == [("the image is damaged, so text may be missing",)]


def test_a_fax_with_a_zeroed_block_in_a_pdf_has_a_warning():
    FRAMES[0].convert("1", dither=Image.Dither.NONE).save(file := io.BytesIO(), "PDF")
    data = bytearray(file.getvalue())
    assert b"CCITTFaxDecode" in data and list(outcomes(bytes(data))) == [()]
    start = data.index(b"stream") + 60
    data[start : start + 80] = bytes(80)
    assert list(outcomes(bytes(data))) == [("a picture is damaged or cut off, so text may be missing",)]
