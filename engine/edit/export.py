"""Exports corrected pages. A PDF made from an image shows each page as the user straightened and turned it."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from PIL import Image, TiffImagePlugin

from ..document import Page
from ..errors import InputError
from ..export.formats import export
from ..export.origin import Origin
from ..lazily import Lazily
from ..load.input_file import InputFile, open_data
from ..load.pages import PageFile
from ..scratch import scratch_folder
from ..transform import PageTransform
from .corners import as_shown
from .draft import Draft
from .result import to_page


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
    return to_page(replace(as_shown(draft), number=place + 1))


def _write_as_shown(file: PageFile, drafts: Collection[Draft], path: Path) -> None:
    with open_data(file.file.data, file.file.path) as original:
        head = original.read(12)
    # A photo would swell tenfold if it were kept without loss.
    photo = head.startswith(b"\xff\xd8") or head[4:8] == b"ftyp" or head[8:12] == b"WEBP"
    options = {"compression": "jpeg", "quality": 95} if photo else {"compression": "tiff_adobe_deflate"}
    with TiffImagePlugin.AppendingTiffWriter(str(path), new=True) as tiff:
        for draft in drafts:
            transform = PageTransform(draft.width, draft.height, draft.corners, draft.turns)
            Image.fromarray(transform.apply(file.page(draft.number - 1).pixels)).save(tiff, "TIFF", **options)
            tiff.newFrame()
