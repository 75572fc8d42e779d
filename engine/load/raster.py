"""Pillow's images to 8-bit pixels. Mostly without NumPy, which would double a decoding process's time to start."""

import struct
from pathlib import Path

from PIL import ExifTags, Image, ImageChops, ImageOps

from .decoded import Raster
from .limits import check_size

DAMAGE = (OSError, ValueError, SyntaxError, EOFError, RuntimeError, TypeError, KeyError, IndexError, struct.error)
_BAND = 1 << 19  # pixels converted at a time, so that a page is not held three times over


def as_shown(image: Image.Image, path: Path) -> tuple[Raster, float | None]:
    """Upright and with square pixels, and its dots per inch if it tells them."""
    image.load()
    image, dpi = _with_square_pixels(image, path)
    return to_raster(upright(image)), dpi


def _with_square_pixels(image: Image.Image, path: Path) -> tuple[Image.Image, float | None]:
    """A fax has half as many rows to the inch as columns, and viewers stretch it."""
    across, down = (float(value) for value in image.info.get("dpi", (0, 0)))
    if not (30 <= across <= 9600 and 30 <= down <= 9600) or _from_a_camera(image):
        return image, None
    if image.mode == "1" and 1.3 < across / down < 4.5:
        size = image.width, round(image.height * across / down)
        check_size(path, *size)
        return image.convert("L").resize(size, Image.Resampling.BILINEAR), across
    return image, across if abs(across / down - 1) < 0.1 else None


def _from_a_camera(image: Image.Image) -> bool:
    """Its resolution is then the maker's habit, and says nothing of the paper's size."""
    try:
        return ExifTags.Base.FocalLength in image.getexif().get_ifd(ExifTags.IFD.Exif)
    except DAMAGE:
        return False


def orientation(image: Image.Image) -> int:
    """As EXIF numbers them."""
    try:
        return image.getexif().get(ExifTags.Base.Orientation, 1)
    except DAMAGE:  # damaged metadata is no reason to refuse good pixels
        return 1


def upright(image: Image.Image) -> Image.Image:
    return image if orientation(image) == 1 else ImageOps.exif_transpose(image)


def to_raster(image: Image.Image) -> Raster:
    """Grey if the image has no colour."""
    if image.mode in ("I", "F") or image.mode.startswith("I;16"):
        return Raster("L", image.size, _stretched(image))
    if image.mode == "LAB":
        image = image.getchannel("L")
    if image.has_transparency_data:
        image = _flatten(image.convert("RGBA"))
    mode = "L" if image.mode in ("1", "L") or looks_grey(image) else "RGB"
    stride, rows = image.width * len(mode), max(_BAND // image.width, 1)
    data = bytearray(stride * image.height)
    for top in range(0, image.height, rows):
        band = image.crop((0, top, image.width, min(top + rows, image.height)))
        data[top * stride : (top + rows) * stride] = (band if band.mode == mode else band.convert(mode)).tobytes()
    return Raster(mode, image.size, data)


def to_image(raster: Raster) -> Image.Image:
    return Image.frombytes(raster.mode, raster.size, raster.data)


def _stretched(image: Image.Image) -> bytearray:
    """Pillow would clip at 255, and scanners fill anything from 10 to 16 bits."""
    import numpy as np

    values = np.nan_to_num(np.asarray(image, np.float32), posinf=0, neginf=0)
    low, high = min(float(values.min()), 0), float(values.max())
    return bytearray(((values - low) * (255 / max(high - low, 1e-6)) + 0.5).astype(np.uint8).data)


def looks_grey(image: Image.Image) -> bool:
    size = (min(image.width, 400), min(image.height, 400))
    red, green, blue = image.resize(size, Image.Resampling.NEAREST).convert("RGB").split()
    return not any(any(ImageChops.difference(other, green).histogram()[24:]) for other in (red, blue))


def _flatten(image: Image.Image) -> Image.Image:
    """Lays the image on white, or on black if all that is opaque in it is light."""
    opaque = image.convert("L").histogram(image.getchannel("A").point([0] * 128 + [255] * 128))
    light = sum(opaque[:128]) < 0.01 * sum(opaque)
    return Image.alpha_composite(Image.new("RGBA", image.size, "black" if light else "white"), image).convert("RGB")
