"""The output formats, and the one way to save pages in any of them."""

import shutil
from collections.abc import Callable, Collection
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from ..document import Document, Page
from ..errors import InputError
from ..files import replacing
from ..load.input_file import InputFile
from .numbers import NUMBERS, Numbers
from .origin import Origin

Writer = Callable[[Collection[Page], Origin, IO[bytes]], None]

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


def export(pages: Collection[Page], origin: Origin, format: str, path: Path) -> list[Path]:
    """Writes `paths_for(...)`, each whole or not at all. Raises InputError for the input, OSError for the output."""
    paths = paths_for(pages, format, path)
    path.parent.mkdir(parents=True, exist_ok=True)
    for target in paths:
        if origin.file.is_at(target):
            raise InputError(target, "is the file that was read, and is never written over")
    parts = ([page] for page in pages) if format == "page" else [pages]
    for target, part in zip(paths, parts, strict=True):
        # The slow work goes into a file without a name, of which not even a kill leaves a trace.
        with TemporaryFile(dir=path.parent) as draft:
            _writer(format)(part, origin, draft)
            draft.seek(0)
            with replacing(target) as partial, partial.open("wb") as out:
                shutil.copyfileobj(draft, out)
    return paths


def save_document(
    file: InputFile, password: str | None, document: Document, path: Path, format: str | None, numbers: Numbers
) -> list[Path]:
    named = next((name for name, suffix in SUFFIXES.items() if path.name.lower().endswith(suffix)), None)
    if (chosen := format or named) not in SUFFIXES:
        problem = f"there is no format {format!r}" if format else f"the suffix of {path.name} names no format"
        raise ValueError(f"{problem}; give format= as one of {', '.join(SUFFIXES)}")
    if numbers not in NUMBERS:
        raise ValueError(f"numbers must be one of {', '.join(NUMBERS)}, not {numbers!r}")
    return export(document.pages, Origin(file, document.source, password, numbers=numbers), chosen, path)


def paths_for(pages: Collection[Page], format: str, path: Path) -> list[Path]:
    """Just `path`, except that a PAGE file holds one page, so several are numbered: `a.0001.page.xml`."""
    if format != "page" or len(pages) == 1:
        return [path]
    suffix = SUFFIXES[format] if path.name.endswith(SUFFIXES[format]) else path.suffix
    return [path.with_name(f"{path.name.removesuffix(suffix)}.{page.number:04}{suffix}") for page in pages]


def _writer(format: str) -> Writer:
    # Imported on use, for the start-up time, and by plain statements, which a freezer can follow.
    match format:
        case "txt":
            from .text import write_text as write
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
        case "docx":
            from .word import write_docx as write
        case "xlsx":
            from .sheets import write_xlsx as write
        case "csv":
            from .sheets import write_csv as write
        case "md":
            from .web import write_markdown as write
        case "html":
            from .web import write_html as write
        case _:
            raise ValueError(f"there is no format {format!r}")
    return write
