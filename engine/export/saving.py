"""Saves the documents that a `Reader` made, alone or as one."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ..config import ExportOptions
from ..document import Document
from ..load.input_file import InputFile
from ..spool import spool
from .formats import MERGEABLE, SUFFIXES, export, export_merged
from .origin import Origin, Part


@dataclass(frozen=True)
class Saver:
    """What a document keeps of its input."""

    file: InputFile
    password: str | None

    def __call__(self, document: Document, path: Path, format: str | None, options: dict[str, Any]) -> list[Path]:
        origin = Origin(self.file, document.source, self.password, ExportOptions(**options))
        return export(document.pages, origin, _chosen(path, format, SUFFIXES), path)


def merge(
    documents: Iterable[Document], path: str | PathLike[str], format: str | None = None, **options: Any
) -> list[Path]:
    """Saves them, in order, as one file. The arguments are `Document.save`'s. Of a generator it holds one at a time."""
    chosen, asked = _chosen(Path(path), format, MERGEABLE), ExportOptions(**options)
    with spool() as held:
        parts = []
        for document in documents:
            if not isinstance(saver := vars(document)["_saver"], Saver):
                raise ValueError("only a document that a Reader made can be saved")
            parts.append(Part(held.add(document.pages), Origin(saver.file, document.source, saver.password, asked)))
        return export_merged(parts, chosen, Path(path))


def _chosen(path: Path, format: str | None, allowed: Iterable[str]) -> str:
    named = next((name for name, suffix in SUFFIXES.items() if path.name.lower().endswith(suffix)), None)
    if (chosen := format or named) is None or chosen not in allowed:
        problem = f"there is no format {format!r}" if format else f"the suffix of {path.name} names no format"
        problem = f"{chosen} cannot hold several inputs" if chosen in SUFFIXES else problem
        raise ValueError(f"{problem}; give format= as one of {', '.join(allowed)}")
    return chosen
