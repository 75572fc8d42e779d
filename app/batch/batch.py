"""What a batch is asked to do."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ...engine.config import ExportOptions, Options
from ...engine.document import Page
from ...engine.edit.corners import with_corners
from ...engine.edit.readings import with_page
from ...engine.edit.result import to_page
from ...engine.export.formats import options_for
from ...engine.load.input_file import InputFile

if TYPE_CHECKING:
    from ..library import Library
    from ..library.keeping import Keeper


@dataclass(frozen=True)
class Batch:
    formats: tuple[str, ...] = ("txt",)
    options: Options = field(default_factory=Options)
    export: ExportOptions = field(default_factory=ExportOptions)
    redo: bool = False
    skip_bad_pages: bool = False
    library: "Library | None" = None  # if given, pages that the user has edited are saved as edited
    merge: str | None = None  # the name, without a suffix, of the one file that all inputs go into
    keeper: "Keeper | None" = None  # if given, the pages that are read are added to its library

    def stamp(self, fingerprint: str, content: str, format: str) -> str:
        """Differs whenever the output could. `fingerprint` is the reader's, and `content` the input's `digest`."""
        settings = replace(self.options, password=None), options_for(format, self.export)
        edits = self.library.edited_pages(content) if self.library else {}
        return hashlib.sha256(repr((fingerprint, content, settings, edits)).encode()).hexdigest()[:24]

    def for_files(self, files: Iterable[InputFile]) -> "Batch":
        """A file that is done already is read again if the library lacks it."""
        return replace(self, redo=True) if self.keeper and any(map(self.keeper.lacks, files)) else self

    def corrected(self, content: str, pages: Iterable[Page]) -> Iterator[Page]:
        edited = self.library.edited_pages(content) if self.library else {}
        for page in pages:
            draft = self.library.draft(content, page.number) if self.library and page.number in edited else None
            if draft and not draft.read_with:  # edited before it was first read
                draft = with_page(with_corners(draft, None), page, "")
            yield to_page(draft) if draft else page
