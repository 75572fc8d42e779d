"""Takes whatever the API is given as a file, so that there is one way to read it and to export it."""

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, TypeAlias

import numpy as np

from ..errors import InputError
from .input_file import InputFile
from .limits import check_size

if TYPE_CHECKING:
    from PIL.Image import Image

Readable: TypeAlias = "str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO | Image | np.ndarray"


def open_source(*given: "Readable | None") -> tuple[InputFile, str]:
    """The one that is not None, with its name. Raises InputError, or TypeError for what is no source at all."""
    source, *others = [source for source in given if source is not None] or [None]
    if source is None or others:
        raise TypeError("give one source to read")
    if isinstance(source, str | os.PathLike):
        return InputFile.at(Path(source)), os.fspath(source)
    content, name = _content(source)
    return InputFile.holding(content, name), name


def _content(source: "bytes | bytearray | memoryview | BinaryIO | Image | np.ndarray") -> tuple[bytes, str]:
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source), "<bytes>"
    from PIL import Image

    if isinstance(source, np.ndarray):
        pixels = source[..., 0] if source.shape[2:] == (1,) else source
        if pixels.dtype != np.uint8 or pixels.ndim < 2 or pixels.shape[2:] not in ((), (3,), (4,)):
            cause = f"is {source.dtype} {source.shape}, and must be uint8: grey (h, w), RGB (h, w, 3) or RGBA (h, w, 4)"
            raise InputError("<array>", cause)
        return _as_tiff(Image.fromarray(pixels), Path("<array>")), "<array>"
    if isinstance(source, Image.Image):
        return _as_tiff(source, Path("<image>")), "<image>"
    if isinstance(source, io.TextIOBase) or not hasattr(source, "read"):
        raise TypeError(f"expected a path, bytes, a binary file, a PIL image or an array, not {type(source).__name__}")
    name = name if isinstance(name := getattr(source, "name", None), str) else "<file>"
    try:
        if getattr(source, "seekable", bool)():
            source.seek(0)
        return source.read(), name
    except (OSError, ValueError) as error:
        raise InputError(name, f"cannot be read ({error})") from error


def _as_tiff(image: "Image", path: Path) -> bytes:
    """Not compressed, which takes next to no time."""
    from .raster import DAMAGE, as_shown, to_image

    check_size(path, *image.size)
    if 0 in image.size:
        raise InputError(path, "has no pixels")
    try:
        raster, dpi = as_shown(image, path)
    except DAMAGE as error:
        raise InputError(path, f"the image is damaged or cut off ({error})") from error
    to_image(raster).save(out := io.BytesIO(), "TIFF", **({"dpi": (dpi, dpi)} if dpi else {}))
    return out.getvalue()
