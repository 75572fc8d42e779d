"""Decodes image files, known by content, into upright pixels."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import BinaryIO

from PIL import Image, UnidentifiedImageError

from ..errors import InputError
from .decoded import DecodedPage, Raster, Reserve, Wanted
from .limits import MAX_PIXELS, check_size
from .raster import DAMAGE, as_shown
from .tiff import complaints, count_frames

# Pillow knows many more, some of which run outside programs.
_FORMATS = ["PNG", "JPEG", "BMP", "GIF", "PPM", "TIFF", "WEBP", "AVIF", "JPEG2000"]
_MOST_KEPT = 40_000_000  # pixels; an open TIFF holds its last frame, which counts against the next page's memory

# Our own limit applies. Pillow warns above its number and refuses at twice that.
warnings.filterwarnings("ignore", category=Image.DecompressionBombWarning)
Image.MAX_IMAGE_PIXELS = max(Image.MAX_IMAGE_PIXELS or MAX_PIXELS, MAX_PIXELS)


class ImagePages:
    """A TIFF's frames are pages. Other formats have one, since their further frames are animation or previews.

    Where a TIFF breaks off, one more page stands for those that are lost.
    """

    def __init__(self, file: BinaryIO, path: Path) -> None:
        self._file, self._path = file, path
        with _explained(path):
            self._image = open_image(file, path)
            self._frames, self._broken = count_frames(file) if self._image.format == "TIFF" else (1, False)
            if len(self) == 1:
                check_size(path, *self._image.size)

    def __len__(self) -> int:
        return self._frames + self._broken

    def page(self, index: int, wanted: Wanted, reserve: Reserve) -> DecodedPage:
        if index >= self._frames:
            raise InputError(self._path, "the file is cut off or damaged here, and any later pages are lost too")
        # Seeking in a TIFF is fast only while it stays open, but after an error its state is anyone's guess.
        image, self._image = self._image, None
        with _explained(self._path):
            image = image or open_image(self._file, self._path)
            if self._frames > 1:
                image.seek(index)
            check_size(self._path, *image.size)
            reserve(image.width * image.height)
            with complaints() if image.format == "TIFF" else nullcontext([]) as printed:
                raster, dpi = as_shown(image, self._path)
        self._image = image if self._frames > 1 and image.width * image.height < _MOST_KEPT else None
        return DecodedPage(raster, dpi, warnings=("the image is damaged, so text may be missing",) * bool(printed))

    def close(self) -> None:
        self._image = None


def decode_image(file: BinaryIO, path: Path) -> Raster:
    """Its first frame, in this process."""
    with _explained(path):
        image = open_image(file, path)
        check_size(path, *image.size)
        return as_shown(image, path)[0]


def open_image(file: BinaryIO, path: Path) -> Image.Image:
    file.seek(0)
    head, formats = file.read(12), _FORMATS
    if head[4:8] == b"ftyp" and head[8:11] != b"avi":
        try:
            import pillow_heif
        except ModuleNotFoundError as error:  # the GPU edition cannot hold it
            raise InputError(path, "this edition of Inkread cannot read HEIC; save the picture as JPEG") from error
        pillow_heif.register_heif_opener()
        formats = [*_FORMATS, "HEIF"]
    return Image.open(file, formats=formats)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except UnidentifiedImageError as error:
        raise InputError(path, "not an image or a PDF, or too damaged to tell") from error
    except Image.DecompressionBombError as error:
        raise InputError(path, f"larger than the limit of {MAX_PIXELS // 10**6} megapixels") from error
    except DAMAGE as error:
        raise InputError(path, f"the image is damaged or cut off ({error})") from error
