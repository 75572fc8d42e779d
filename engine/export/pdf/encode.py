"""Pixels as a PDF holds them, keeping a JPEG's own data and losing nothing of a lossless image."""

import io
import struct
from dataclasses import dataclass
from typing import BinaryIO

from PIL import Image, TiffImagePlugin

from ...load.raster import orientation, to_image, to_raster, upright

_SPACES = {"1": "/DeviceGray", "L": "/DeviceGray", "RGB": "/DeviceRGB", "CMYK": "/DeviceCMYK"}
_LOSSY = ("JPEG", "MPO", "HEIF", "AVIF", "WEBP", "JPEG2000", "jpeg", "tiff_jpeg")  # formats, and TIFF compressions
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
class Picture:
    size: tuple[int, int]
    entries: str  # of its dictionary
    data: bytes
    turn: str = "1 0 0 1 0 0"


def faithful(image: Image.Image, file: BinaryIO, *, cmyk: bool = True) -> Picture:
    """Of the current frame of an image that was opened from the file. Without `cmyk`, that becomes RGB."""
    return ((cmyk or image.mode != "CMYK") and _as_it_is(image, file)) or _encoded(image)


def from_jpeg(data: bytes) -> Picture:
    return faithful(Image.open(file := io.BytesIO(data)), file)


def from_bilevel(image: Image.Image) -> Picture:
    return _encoded(image.convert("1", dither=Image.Dither.NONE))


def _as_it_is(image: Image.Image, file: BinaryIO) -> Picture | None:
    if image.format not in ("JPEG", "MPO") or image.mode not in _SPACES:
        return None
    entries = _jpeg_entries(image) + "/Decode[1 0 1 0 1 0 1 0]" * (image.mode == "CMYK")  # Adobe's CMYK is inverted
    turn = _TURNS.get(orientation(image), Picture.turn)
    file.seek(0)
    return Picture(image.size, entries, file.read(), turn)


def _encoded(image: Image.Image) -> Picture:
    lossy = image.format in _LOSSY or image.info.get("compression") in _LOSSY
    image.load()
    image = upright(image)
    if image.has_transparency_data or image.mode[0] in "IF":
        image = to_image(to_raster(image))  # on the ground, and with the range, that it was read with
    elif image.mode not in ("1", "L", "P", "RGB"):
        image = image.convert("RGB")
    if lossy and image.mode in ("L", "RGB") and max(image.size) <= 65_500:  # it would swell tenfold without loss
        return Picture(image.size, _jpeg_entries(image), _saved(image, "JPEG", quality=90))
    return min([_flate(image), *([_fax(image)] if image.mode == "1" else [])], key=lambda picture: len(picture.data))


def _jpeg_entries(image: Image.Image) -> str:
    return f"/ColorSpace{_SPACES[image.mode]}/BitsPerComponent 8/Filter/DCTDecode"


def _flate(image: Image.Image) -> Picture:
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
    return Picture(image.size, entries, bytes(chunks[b"IDAT"]))


def _fax(image: Image.Image) -> Picture:
    # A copy, or Pillow would carry the tags of a TIFF over, and with them its strips and its sense of black.
    tiff = _saved(image.copy(), "TIFF", compression="group4", strip_size=1 << 30)
    tags = TiffImagePlugin.TiffImageFile(io.BytesIO(tiff)).tag_v2
    (start,), (length,) = tags[TiffImagePlugin.STRIPOFFSETS], tags[TiffImagePlugin.STRIPBYTECOUNTS]
    rows = f"/K -1/BlackIs1 true/Columns {image.width}/Rows {image.height}"
    entries = f"/ColorSpace/DeviceGray/BitsPerComponent 1/Filter/CCITTFaxDecode/DecodeParms<<{rows}>>"
    return Picture(image.size, entries, tiff[start : start + length])


def _saved(image: Image.Image, format: str, **options: object) -> bytes:
    image.save(buffer := io.BytesIO(), format, **options)
    return buffer.getvalue()
