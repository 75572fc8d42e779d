import io
import struct
import subprocess
import sys
import zlib

import numpy as np
import pillow_heif
import pytest
from drawing import line_image
from hypothesis import given
from hypothesis import strategies as st
from inkread.engine import InputError
from inkread.engine.load.images import decode_image
from inkread.engine.load.input_file import InputFile
from inkread.engine.load.pages import PageFile
from PIL import Image, ImageOps

pillow_heif.register_heif_opener()
TEXT = "Harbour market 2748"
FORMATS = ["PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "HEIF", "AVIF", "JPEG2000", "PDF"]


def sample(**options):
    return line_image(TEXT, 36, margin=30, **options)


def encoded(form):
    out = io.BytesIO()
    sample().convert("RGB").save(out, form)
    return out.getvalue()


@pytest.mark.parametrize("form", FORMATS)
def test_a_format_is_known_by_its_content(reader, tmp_path, form):
    path = tmp_path / "Écran 頁 Скан.TxT"
    path.write_bytes(encoded(form))
    assert reader.read(path).text == TEXT


@pytest.mark.parametrize("mode", ["1", "L", "P", "LA", "RGB", "RGBA", "CMYK", "YCbCr", "LAB", "I", "F"])
def test_every_pixel_mode(read, mode):
    neutral = Image.new("L", sample().size, 128)
    image = (
        Image.merge(mode, (sample(), neutral, neutral))
        if mode == "LAB"
        else sample().convert(mode, dither=Image.Dither.NONE)
    )
    assert read(image, "page.tif").text == TEXT


@pytest.mark.parametrize(
    ("name", "black", "white"), [("a.png", 9000, 60000), ("a.tif", 9000, 60000), ("a.tif", 500, 4000)]
)
def test_sixteen_bits_are_not_clipped(read, name, black, white):
    values = black + np.asarray(sample()) / 255 * (white - black)
    assert read(Image.fromarray(values.astype(np.uint16)), name).text == TEXT


@pytest.mark.parametrize("ink", ["black", "white"])
def test_lettering_on_a_transparent_ground_of_its_own_colour(read, ink):
    image = Image.new("RGBA", sample().size, ink)
    image.putalpha(ImageOps.invert(sample()))
    assert read(image).text == TEXT


def test_a_palette_with_a_transparent_entry(read):
    image = sample().point(lambda tone: tone > 128).convert("P")
    image.putpalette([0, 0, 0, 0, 0, 0])
    assert read(image, transparency=1).text == TEXT


@pytest.mark.parametrize("name", ["page.jpg", "page.tif"])
@pytest.mark.parametrize(
    ("orientation", "stored"), [(2, "FLIP_LEFT_RIGHT"), (3, "ROTATE_180"), (6, "ROTATE_90"), (7, "TRANSVERSE")]
)
def test_exif_turns_are_applied_once(read, name, orientation, stored):
    exif = Image.Exif()
    exif[0x0112] = orientation
    page = read(sample().transpose(Image.Transpose[stored]), name, exif=exif)
    assert (page.text, page.width, page.height) == (TEXT, *sample().size)
    assert page.lines[0].quad[0][0] < page.lines[0].quad[1][0]


def test_a_fax_is_stretched_to_square_pixels(read):
    fax = sample().resize((sample().width, sample().height // 2)).convert("1", dither=Image.Dither.NONE)
    page = read(fax, "fax.tif", dpi=(200, 100), compression="group4")
    assert (page.text, page.height, page.dpi) == (TEXT, 2 * fax.height, 200)


def test_a_tiffs_frames_are_pages_of_their_own_size_and_mode(reader, tmp_path):
    kinds = [("First page", 40, "L"), ("Second page", 60, "RGB"), ("Third page", 80, "P")]
    frames = [line_image(text, size, margin=30).convert(mode) for text, size, mode in kinds]
    frames[0].save(tmp_path / "many.tif", save_all=True, append_images=frames[1:])
    pages = reader.read(tmp_path / "many.tif").pages
    assert [(p.number, p.text, p.width) for p in pages] == [(i + 1, kinds[i][0], f.width) for i, f in enumerate(frames)]
    assert reader.read(tmp_path / "many.tif", pages=[3]).text == "Third page"
    with pytest.raises(InputError, match="its last is 3"):
        reader.read(tmp_path / "many.tif", pages=[4])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "the file is empty"),
        (b"Dear Sir,\n", "not an image or a PDF"),
        (encoded("PNG")[:900], "damaged or cut off"),
        (encoded("JPEG")[:1500], "damaged or cut off"),
        (encoded("PDF")[:900], "damaged or cut off"),
        (None, "no such file"),
    ],
    ids=["empty", "text", "png", "jpeg", "pdf", "missing"],
)
def test_a_bad_file_is_named_with_its_cause(reader, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "bad.png").write_bytes(content)
    with pytest.raises(InputError, match=cause) as raised:
        reader.read(tmp_path / "bad.png")
    assert str(raised.value).startswith(str(tmp_path / "bad.png")) and "\n" not in str(raised.value)


@pytest.mark.parametrize("side", [17_000, 400_000])
def test_an_oversized_image_is_refused_before_it_is_decoded(tmp_path, side):
    png = bytearray(encoded("PNG"))
    png[16:24] = struct.pack(">II", side, side)
    png[29:33] = struct.pack(">I", zlib.crc32(png[12:29]))
    (tmp_path / "huge.png").write_bytes(png)
    cap = "import resource; resource.setrlimit(resource.RLIMIT_DATA, (600 << 20,) * 2)" * (sys.platform == "linux")
    code = f"{cap}\nimport sys; from inkread.app.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", code, "read", "--threads", "1", tmp_path / "huge.png"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1
    assert "huge.png" in done.stderr and "250 megapixels" in done.stderr and done.stderr.count("\n") == 1


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("form", FORMATS)
def test_a_damaged_file_gives_pixels_or_our_own_error(tmp_path, form):
    good = encoded(form)
    places = st.integers(0, 200) | st.integers(0, len(good) - 1)

    @given(st.lists(st.tuples(places, st.integers(0, 255)), max_size=4), st.just(len(good)) | places)
    def check(changes, length):
        data = bytearray(good)
        for place, value in changes:
            data[place] = value
        (tmp_path / "damaged").write_bytes(data[:length])
        try:
            with PageFile(InputFile.at(tmp_path / "damaged")) as file:
                pixels = file.page(0).pixels
        except InputError as error:
            assert error.cause and "\n" not in error.cause
        else:
            assert pixels.dtype == np.uint8 and pixels.size

    check()


def test_an_edition_without_heic_says_so(tmp_path, monkeypatch):
    sample().save(tmp_path / "a.heic")
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    with pytest.raises(InputError, match=r"a\.heic: this edition of Inkread cannot read HEIC"):
        decode_image(io.BytesIO((tmp_path / "a.heic").read_bytes()), tmp_path / "a.heic")
