import numpy as np
import pikepdf
import pypdfium2 as pdfium
import pytest
from inkread.engine.load.input_file import InputFile
from inkread.engine.load.pages import PageFile
from PIL import ExifTags, Image, ImageDraw, ImageOps


def picture():
    image = Image.new("RGB", (120, 80), (255, 250, 240))
    ImageDraw.Draw(image).rectangle((8, 8, 47, 31), (150, 0, 0))
    return image


def rendered(path, size, index=0):
    pdf = pdfium.PdfDocument(path)
    image = pdf[index].render(size[0] / pdf[index].get_width() * 0.9999).to_pil().convert("RGB")
    assert image.size == size
    return np.asarray(image, int)


def difference(path, image, index=0):
    return np.abs(rendered(path, image.size, index) - np.asarray(image.convert("RGB"))).mean()


@pytest.mark.parametrize(("mode", "orientation"), [("L", 1), ("CMYK", 1), *(("RGB", n) for n in range(1, 9))])
def test_a_jpeg_keeps_its_bytes_and_stands_upright(mode, orientation, trees, save, tmp_path):
    source, exif = tmp_path / "photo.jpg", Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    picture().convert(mode).save(source, exif=exif, quality=95)
    with Image.open(source) as image:
        upright = ImageOps.exif_transpose(image)
    path = save([trees.page(trees.block("hi", x=10, y=10), size=upright.size)], "pdf", source)
    assert source.read_bytes() in path.read_bytes()
    assert difference(path, upright) < (12 if mode == "CMYK" else 1)  # a viewer has its own inks


@pytest.mark.parametrize("suffix", [".png", ".tif"])
@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB"])
def test_a_lossless_image_loses_nothing(mode, suffix, trees, save, tmp_path):
    image = picture().quantize(4) if mode == "P" else picture().convert(mode, dither=Image.Dither.NONE)
    image.save(source := tmp_path / f"scan{suffix}")
    assert difference(save([trees.page(size=image.size)], "pdf", source), image) == 0


@pytest.mark.parametrize("kind", ["16-bit.png", "alpha.png", "lossy.webp"])
def test_other_images_look_as_they_were_read(kind, trees, save, tmp_path):
    grey = picture().convert("L")
    images = {
        "16-bit.png": Image.fromarray(np.asarray(grey, np.uint16) * 200),
        "alpha.png": Image.merge("LA", [Image.new("L", grey.size), ImageOps.invert(grey)]),
        "lossy.webp": grey,
    }
    images[kind].save(tmp_path / kind)
    with PageFile(InputFile.at(tmp_path / kind)) as file:
        read = Image.fromarray(file.page(0).pixels)
    assert difference(save([trees.page(size=grey.size)], "pdf", tmp_path / kind), read) < 1


def test_the_frames_that_were_read_become_pages(trees, save, tmp_path, text_of):
    frames = [Image.new("L", (120, 80), shade) for shade in (50, 120, 200)]
    frames[0].save(source := tmp_path / "fax.tif", save_all=True, append_images=frames[1:])
    pages = [trees.page(trees.block(f"p{n}", x=10, y=10), number=n, size=(120, 80)) for n in (1, 3)]
    path = save(pages, "pdf", source)
    assert (text_of(path), difference(path, frames[2], index=1)) == ("p1 p3", 0)


@pytest.mark.parametrize(
    ("size", "dpi", "points"),
    [((600, 300), 300, [144, 72]), ((96, 48), None, [72, 36]), ((20, 40_000), 72, [7.2, 14_400])],
)
def test_the_page_has_the_images_size(size, dpi, points, trees, save, tmp_path):
    Image.new("1", size, 1).save(tmp_path / "scan.png")
    with pikepdf.open(save([trees.page(size=size, dpi=dpi)], "pdf"), attempt_recovery=False) as pdf:
        assert [float(value) for value in pdf.pages[0].MediaBox[2:]] == points


@pytest.mark.parametrize(("dpi", "camera", "inches"), [(72, False, 8.27), (120, True, 8.27), (120, False, 10)])
def test_a_photo_becomes_a_page_of_a_papers_size(reader, tmp_path, dpi, camera, inches):
    exif = Image.Exif()
    if camera:
        exif[ExifTags.IFD.Exif] = {ExifTags.Base.FocalLength: 4.2}
    Image.new("L", (1200, 1600), 230).save(tmp_path / "photo.jpg", dpi=(dpi, dpi), exif=exif)
    with pikepdf.open(*reader.read(tmp_path / "photo.jpg").save(tmp_path / "photo.pdf")) as pdf:
        assert float(pdf.pages[0].MediaBox[2]) / 72 == pytest.approx(inches, abs=0.01)
