"""Makes a PDF of an image file's pages, keeping a JPEG's own data and losing nothing of a lossless image."""

import io
import struct
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import IO, BinaryIO

from PIL import Image, TiffImagePlugin

from ...document import Page
from ...load.images import open_image
from ...load.raster import orientation, to_image, to_raster, upright

_SPACES = {"1": "/DeviceGray", "L": "/DeviceGray", "RGB": "/DeviceRGB", "CMYK": "/DeviceCMYK"}
_LOSSY = ("JPEG", "MPO", "HEIF", "AVIF", "WEBP", "JPEG2000", "jpeg", "tiff_jpeg")  # formats, and TIFF compressions
_SCREEN_DPI, _A4_INCHES = 96, 8.27
_LONGEST = 14_400  # points; viewers cut a page off there
# For each EXIF orientation, the matrix that turns the unit square upright.
_TURNS = {
    2: "-1 0 0 1 1 0",
    3: "-1 0 0 -1 1 1",
    4: "1 0 0 -1 0 1",
    5: "0 -1 -1 0 1 1",
    6: "0 -1 1 0 0 1",
    7: "0 1 1 0 0 0",
    8: "0 1 -1 0 1 0",
}


@dataclass(frozen=True)
class _Picture:
    size: tuple[int, int]
    entries: str  # of its dictionary
    data: bytes
    turn: str = "1 0 0 1 0 0"


def write_pictures(file: BinaryIO, path: Path, pages: Iterable[Page], out: IO[bytes]) -> None:
    """Written out by hand, page by page, because pikepdf would hold every picture in memory until it saves."""
    offsets: list[int] = []

    def add(entries: str, data: bytes | None = None) -> str:
        offsets.append(out.tell())
        out.write(f"{len(offsets) + 1} 0 obj\n<<{entries}".encode())
        out.writelines([b">>"] if data is None else [b"/Length %d>>\nstream\n" % len(data), data, b"\nendstream"])
        out.write(b"\nendobj\n")
        return f"{len(offsets) + 1} 0 R"

    out.write(b"%PDF-1.5\n")
    kids = []
    with open_image(file, path) as image:
        for page in pages:
            if page.number > 1:
                image.seek(page.number - 1)
            picture, (width, height) = _as_it_is(image, file) or _encoded(image), _points(page)
            drawn = add("/Subtype/Image/Width {}/Height {}".format(*picture.size) + picture.entries, picture.data)
            content = add("", f"q {width} 0 0 {height} 0 0 cm {picture.turn} cm /Picture Do Q".encode())
            entries = f"/MediaBox[0 0 {width} {height}]/Resources<</XObject<</Picture {drawn}>>>>/Contents {content}"
            kids.append(add(f"/Type/Page/Parent 1 0 R{entries}"))
    catalog, tree = add("/Type/Catalog/Pages 1 0 R"), out.tell()
    out.write(f"1 0 obj\n<</Type/Pages/Count {len(kids)}/Kids[{' '.join(kids)}]>>\nendobj\n".encode())
    table, size = "".join(f"{offset:010} 00000 n \n" for offset in (tree, *offsets)), len(offsets) + 2
    trailer = f"trailer\n<</Size {size}/Root {catalog}>>\nstartxref\n{out.tell()}\n%%EOF\n"
    out.write(f"xref\n0 {size}\n0000000000 65535 f \n{table}{trailer}".encode())


def _points(page: Page) -> tuple[float, float]:
    # Without a resolution, a small image is taken for a screenshot and a large one for a sheet of A4. Programs that
    # know none write that of a screen.
    dpi = page.dpi or _SCREEN_DPI
    if dpi < _SCREEN_DPI + 1:
        dpi = max(dpi, min(page.width, page.height) / _A4_INCHES)
    scale = min(72 / dpi, _LONGEST / max(page.width, page.height))
    return max(round(page.width * scale, 3), 0.01), max(round(page.height * scale, 3), 0.01)


def _as_it_is(image: Image.Image, file: BinaryIO) -> _Picture | None:
    if image.format not in ("JPEG", "MPO") or image.mode not in _SPACES:
        return None
    entries = _jpeg_entries(image) + "/Decode[1 0 1 0 1 0 1 0]" * (image.mode == "CMYK")  # Adobe's CMYK is inverted
    turn = _TURNS.get(orientation(image), _Picture.turn)
    file.seek(0)
    return _Picture(image.size, entries, file.read(), turn)


def _encoded(image: Image.Image) -> _Picture:
    lossy = image.format in _LOSSY or image.info.get("compression") in _LOSSY
    image.load()
    image = upright(image)
    if image.has_transparency_data or image.mode[0] in "IF":
        image = to_image(to_raster(image))  # on the ground, and with the range, that it was read with
    elif image.mode not in ("1", "L", "P", "RGB"):
        image = image.convert("RGB")
    if lossy and image.mode in ("L", "RGB") and max(image.size) <= 65_500:  # it would swell tenfold without loss
        return _Picture(image.size, _jpeg_entries(image), _saved(image, "JPEG", quality=90))
    return min([_flate(image), *([_fax(image)] if image.mode == "1" else [])], key=lambda picture: len(picture.data))


def _jpeg_entries(image: Image.Image) -> str:
    return f"/ColorSpace{_SPACES[image.mode]}/BitsPerComponent 8/Filter/DCTDecode"


def _flate(image: Image.Image) -> _Picture:
    """PDF takes a PNG's compressed rows as they are."""
    png, at = _saved(image, "PNG"), 8
    chunks: dict[bytes, bytearray] = {}
    while at < len(png):
        length, kind = struct.unpack_from(">I4s", png, at)
        chunks.setdefault(kind, bytearray()).extend(png[at + 8 : at + 8 + length])
        at += length + 12
    bits, palette = chunks[b"IHDR"][8], chunks.get(b"PLTE", b"")
    space = _SPACES.get(image.mode) or f"[/Indexed/DeviceRGB {len(palette) // 3 - 1}<{palette.hex()}>]"
    rows = f"/Predictor 15/Colors {len(image.getbands())}/BitsPerComponent {bits}/Columns {image.width}"
    entries = f"/ColorSpace{space}/BitsPerComponent {bits}/Filter/FlateDecode/DecodeParms<<{rows}>>"
    return _Picture(image.size, entries, bytes(chunks[b"IDAT"]))


def _fax(image: Image.Image) -> _Picture:
    # A copy, or Pillow would carry the tags of a TIFF over, and with them its strips and its sense of black.
    tiff = _saved(image.copy(), "TIFF", compression="group4", strip_size=1 << 30)
    tags = TiffImagePlugin.TiffImageFile(io.BytesIO(tiff)).tag_v2
    (start,), (length,) = tags[TiffImagePlugin.STRIPOFFSETS], tags[TiffImagePlugin.STRIPBYTECOUNTS]
    rows = f"/K -1/BlackIs1 true/Columns {image.width}/Rows {image.height}"
    entries = f"/ColorSpace/DeviceGray/BitsPerComponent 1/Filter/CCITTFaxDecode/DecodeParms<<{rows}>>"
    return _Picture(image.size, entries, tiff[start : start + length])


def _saved(image: Image.Image, format: str, **options: object) -> bytes:
    image.save(buffer := io.BytesIO(), format, **options)
    return buffer.getvalue()
