"""The output formats, and the one way to save pages in any of them."""

import shutil
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from ..config import ExportOptions
from ..document import Page
from ..errors import InputError
from ..files import check_writable, replacing
from .origin import Origin, Part
from .shown import shown_pages

SUFFIXES = {
    "txt": ".txt",
    "json": ".json",
    "pdf": ".pdf",
    "hocr": ".hocr",
    "alto": ".alto.xml",
    "page": ".page.xml",
    "docx": ".docx",
    "xlsx": ".xlsx",
    "csv": ".csv",
    "md": ".md",
    "html": ".html",
}
MERGEABLE = ("txt", "pdf", "docx", "xlsx", "csv", "md", "html")  # the others give places within one input


def export(pages: Collection[Page], origin: Origin, format: str, path: Path) -> list[Path]:
    """Writes `paths_for(...)`, each whole or not at all. Raises InputError for the input, OSError for the output."""
    paths = paths_for(pages, format, path)
    _prepare(path, paths, [origin])
    for target, part in zip(paths, ([page] for page in pages) if format == "page" else [pages], strict=True):
        _save(target, partial(write_pages, part, origin, format))
    return paths


def export_merged(parts: Sequence[Part], format: str, path: Path) -> list[Path]:
    """As `export`, for just these pages in this order. The options are those of the first part."""
    if format not in MERGEABLE:
        raise ValueError(f"{format} cannot hold several inputs; choose from {', '.join(MERGEABLE)}")
    if not parts:
        raise ValueError("there is nothing to merge")
    _prepare(path, [path], [part.origin for part in parts])
    first = parts[0].origin
    whole = replace(first, name=path.name, warn=lambda text: first.warn(f"merged into {path.name}: {text}"))
    if format == "pdf":
        from .pdf.write import write_merged

        _save(path, partial(write_merged, parts, whole))
    else:
        _save(path, partial(_write_text_of, parts, whole, format))
    return [path]


def write_pages(pages: Iterable[Page], origin: Origin, format: str, out: IO[bytes]) -> None:
    # Imported on use, for the start-up time, and by plain statements, which a freezer can follow.
    match format:
        case "json":
            from .text import write_json as write
        case "pdf":
            from .pdf.write import write_pdf as write
        case "hocr":
            from .hocr import write_hocr as write
        case "alto":
            from .alto import write_alto as write
        case "page":
            from .page_xml import write_page as write
        case _:
            return _write_text_of([(pages, origin)], origin, format, out)
    return write(pages, origin, out)


def options_for(format: str, options: ExportOptions) -> ExportOptions:
    """Without those that make no difference to the format."""
    looks = ("colour", "quality")
    own = {
        "txt": ("flowing",),
        "xlsx": ("numbers",),
        "pdf": (*looks, "paper", "pdfa"),
        "docx": (*looks, "paper", "pictures"),
        "md": (*looks, "pictures"),
        "html": (*looks, "pictures"),
    }
    names = (*own.get(format, ()), *("clean", "split_spreads", "skip_blank") * (format in MERGEABLE))
    return ExportOptions(**{name: getattr(options, name) for name in names})


def paths_for(pages: Collection[Page], format: str, path: Path) -> list[Path]:
    """Just `path`, except that a PAGE file holds one page, so several are numbered: `a.0001.page.xml`."""
    if format != "page" or len(pages) == 1:
        return [path]
    suffix = SUFFIXES[format] if path.name.endswith(SUFFIXES[format]) else path.suffix
    return [path.with_name(f"{path.name.removesuffix(suffix)}.{page.number:04}{suffix}") for page in pages]


def _write_text_of(parts: Iterable[tuple[Iterable[Page], Origin]], whole: Origin, format: str, out: IO[bytes]) -> None:
    match format:
        case "txt":
            from .text import write_text as write
        case "docx":
            from .docx.write import write_docx as write
        case "xlsx":
            from .spreadsheet import write_xlsx as write
        case "csv":
            from .spreadsheet import write_csv as write
        case "md":
            from .markdown import write_markdown as write
        case "html":
            from .html import write_html as write
        case _:
            raise ValueError(f"there is no format {format!r}")
    write(shown_pages(parts, "text" if format in ("txt", "xlsx", "csv") else "figures"), whole, out)


def _prepare(place: Path, paths: list[Path], origins: list[Origin]) -> None:
    place.parent.mkdir(parents=True, exist_ok=True)  # first, as a path may lead through it and out again
    for path in paths:
        if any(origin.file.is_at(path) for origin in origins):
            raise InputError(path, "is the file that was read, and is never written over")
    check_writable(place.parent)


def _save(path: Path, write: Callable[[IO[bytes]], None]) -> None:
    # The slow work goes into a file without a name, of which not even a kill leaves a trace.
    with TemporaryFile(dir=path.parent) as draft:
        write(draft)
        draft.seek(0)
        with replacing(path) as partial, partial.open("wb") as out:
            shutil.copyfileobj(draft, out, 1 << 16)  # on Windows it would take megabytes
