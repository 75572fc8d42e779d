"""Exports corrected pages. A PDF made from an image shows each page as the user straightened and turned it."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image, TiffImagePlugin

from ..document import Page
from ..errors import InputError
from ..export.formats import export
from ..export.origin import Origin
from ..lazily import Lazily
from ..load.input_file import InputFile, open_data
from ..load.pages import PageFile
from ..scratch import scratch_folder
from .draft import Draft
from .homography import homography, mapped, straight_size
from .quads import rectangle
from .result import page_of, to_page
from .straighten import straightened


def export_drafts(drafts: Collection[Draft], origin: Origin, format: str, path: Path) -> list[Path]:
    """As `export`. In every other case coordinates are those of the file, which is what the formats refer to."""
    if format == "pdf" and not origin.file.is_pdf and any(draft.corners or draft.turns for draft in drafts):
        if origin.file.is_at(path):
            raise InputError(path, "is the file that was read, and is never written over")
        with PageFile(origin.file) as file, scratch_folder() as scratch:
            _write_as_shown(file, drafts, pictures := scratch / "pages.tif")
            return export(Lazily(drafts, _as_shown), replace(origin, file=InputFile.at(pictures)), format, path)
    return export(Lazily(drafts, lambda draft, _: to_page(draft)), origin, format, path)


def _as_shown(draft: Draft, place: int) -> Page:
    width, height = straight_size(draft.corners) if draft.corners else (draft.width, draft.height)
    size = (height, width) if draft.turns % 2 else (width, height)
    a, b, c, d = (rectangle(0, 0, *size)[(corner + draft.turns) % 4] for corner in range(4))
    return page_of(
        replace(mapped(draft, homography(rectangle(0, 0, width, height), (a, b, c, d))), number=place + 1), *size
    )


def _write_as_shown(file: PageFile, drafts: Collection[Draft], path: Path) -> None:
    with open_data(file.file.data, file.file.path) as original:
        head = original.read(12)
    # A photo would swell tenfold if it were kept without loss.
    photo = head.startswith(b"\xff\xd8") or head[4:8] == b"ftyp" or head[8:12] == b"WEBP"
    options = {"compression": "jpeg", "quality": 95} if photo else {"compression": "tiff_adobe_deflate"}
    with TiffImagePlugin.AppendingTiffWriter(str(path), new=True) as tiff:
        for draft in drafts:
            pixels = straightened(file.page(draft.number - 1), draft.corners).pixels
            Image.fromarray(np.rot90(pixels, -draft.turns)).save(tiff, "TIFF", **options)
            tiff.newFrame()
