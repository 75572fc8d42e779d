"""Decodes image files, known by content, into upright pixels."""

import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from ..errors import InputError
from .limits import MAX_PIXELS, check_size
from .pages import PageImage

# Pillow knows many more, some of which run outside programs.
_FORMATS = ["PNG", "JPEG", "BMP", "GIF", "PPM", "TIFF", "WEBP", "AVIF", "JPEG2000"]
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, RuntimeError, TypeError, KeyError, IndexError, struct.error)
_BAND = 1 << 19  # pixels converted at a time, so that a page is not held three times over

# Our own limit applies. Pillow warns above its number and refuses at twice that.
warnings.filterwarnings("ignore", category=Image.DecompressionBombWarning)
Image.MAX_IMAGE_PIXELS = max(Image.MAX_IMAGE_PIXELS or MAX_PIXELS, MAX_PIXELS)


class ImagePages:
    """A TIFF's frames are pages. Other formats have one, since their further frames are animation or previews."""

    def __init__(self, file: BinaryIO, path: Path) -> None:
        self._file, self._path = file, path
        with self._explained():
            image = self._open()
            check_size(path, *image.size)
            self._count = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
        # Seeking in a TIFF is fast only while it stays open. Any other image would just hold on to its pixels.
        self._frames = image if self._count > 1 else None

    def _open(self) -> Image.Image:
        self._file.seek(0)
        return Image.open(self._file, formats=_formats_for(self._file, self._path))

    def __len__(self) -> int:
        return self._count

    def page(self, index: int) -> PageImage:
        with self._explained():
            image = self._frames or self._open()
            if self._frames:
                image.seek(index)
            check_size(self._path, *image.size)
            image.load()
            image, dpi = self._with_square_pixels(image)
            if _orientation(image) != 1:
                image = ImageOps.exif_transpose(image) or image
            return PageImage(to_pixels(image), dpi)

    def _with_square_pixels(self, image: Image.Image) -> tuple[Image.Image, float | None]:
        """A fax has half as many rows to the inch as columns, and viewers stretch it."""
        across, down = (float(value) for value in image.info.get("dpi", (0, 0)))
        if not (30 <= across <= 9600 and 30 <= down <= 9600):
            return image, None
        if image.mode == "1" and 1.3 < across / down < 4.5:
            size = image.width, round(image.height * across / down)
            check_size(self._path, *size)
            return image.convert("L").resize(size, Image.Resampling.BILINEAR), across
        return image, across if abs(across / down - 1) < 0.1 else None

    def close(self) -> None:
        self._frames = None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except UnidentifiedImageError as error:
            raise InputError(self._path, "not an image or a PDF, or too damaged to tell") from error
        except Image.DecompressionBombError as error:
            raise InputError(self._path, f"larger than the limit of {MAX_PIXELS // 10**6} megapixels") from error
        except _DAMAGE as error:
            raise InputError(self._path, f"the image is damaged or cut off ({error})") from error


def _orientation(image: Image.Image) -> int:
    try:
        return image.getexif().get(ExifTags.Base.Orientation, 1)
    except _DAMAGE:  # damaged metadata is no reason to refuse good pixels
        return 1


def _formats_for(file: BinaryIO, path: Path) -> list[str]:
    head = file.read(12)
    file.seek(0)
    if head[4:8] == b"ftyp" and head[8:11] != b"avi":
        try:
            import pillow_heif
        except ModuleNotFoundError as error:  # the GPU edition cannot hold it
            raise InputError(path, "this edition of Inkread cannot read HEIC; save the picture as JPEG") from error
        pillow_heif.register_heif_opener()
        return [*_FORMATS, "HEIF"]
    return _FORMATS


def to_pixels(image: Image.Image) -> np.ndarray:
    """uint8, grey (h, w) if the image has no colour and else RGB (h, w, 3)."""
    if image.mode in ("I", "F") or image.mode.startswith("I;16"):
        # Pillow would clip at 255. Scanners fill anything from 10 to 16 bits, so the range is stretched.
        values = np.nan_to_num(np.asarray(image, np.float32), posinf=0, neginf=0)
        low, high = min(float(values.min()), 0), float(values.max())
        return ((values - low) * (255 / max(high - low, 1e-6)) + 0.5).astype(np.uint8)
    if image.mode == "LAB":
        image = image.getchannel("L")
    if image.has_transparency_data:
        image = _flatten(image.convert("RGBA"))
    mode = "L" if image.mode in ("1", "L") or _looks_grey(image) else "RGB"
    pixels = np.empty((image.height, image.width, *([3] if mode == "RGB" else [])), np.uint8)
    rows = max(_BAND // image.width, 1)
    for top in range(0, image.height, rows):
        band = image.crop((0, top, image.width, min(top + rows, image.height)))
        pixels[top : top + rows] = np.asarray(band.convert(mode))
    return pixels


def _looks_grey(image: Image.Image) -> bool:
    size = (min(image.width, 400), min(image.height, 400))
    sample = np.asarray(image.resize(size, Image.Resampling.NEAREST).convert("RGB"), np.int16)
    return int(np.abs(sample[..., ::2] - sample[..., 1:2]).max()) < 24


def _flatten(image: Image.Image) -> Image.Image:
    """Lays the image on white, or on black if all that is opaque in it is light."""
    opaque = np.array(image.convert("L").histogram(image.getchannel("A").point([0] * 128 + [255] * 128)))
    light = opaque.sum() > 0 and opaque[:128].sum() < 0.01 * opaque.sum()
    return Image.alpha_composite(Image.new("RGBA", image.size, "black" if light else "white"), image).convert("RGB")
