"""What a batch is asked to do."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ...engine.document import Page
from ...engine.edit.homography import with_corners
from ...engine.edit.readings import with_page
from ...engine.edit.result import to_page
from ...engine.errors import ModelError
from ...engine.files import digest
from ...engine.model import Model
from ...engine.reader import Options

if TYPE_CHECKING:
    from ..library import Library


@dataclass(frozen=True)
class Job:
    formats: tuple[str, ...] = ("txt",)
    options: Options = field(default_factory=Options)
    model: Path | None = None  # the folder that the reader was made with
    flowing: bool = False
    redo: bool = False
    decoder: str = "auto"  # these too are as the reader was made
    words: tuple[str, ...] = ()
    lm: Path | None = None  # of characters or of words
    library: "Library | None" = None  # if given, pages that the user has edited are saved as edited

    def stamp(self, content: str, format: str) -> str:
        """Differs whenever the output could. `content` is the input's `digest`."""
        settings = replace(self.options, password=None), self.flowing and format == "txt", self.decoder, self.words
        edits = self.library.edited_pages(content) if self.library else {}
        return hashlib.sha256(repr((content, settings, self._networks, edits)).encode()).hexdigest()[:24]

    def corrected(self, content: str, pages: Iterable[Page]) -> Iterator[Page]:
        edited = self.library.edited_pages(content) if self.library else {}
        for page in pages:
            draft = self.library.draft(content, page.number) if self.library and page.number in edited else None
            if draft and not draft.read_with:  # edited before it was first read
                draft = with_page(with_corners(draft, None), page, "")
            yield to_page(draft) if draft else page

    @cached_property
    def _networks(self) -> list[str]:
        model = Model.open(self.model)
        parts = filter(None, [model.recogniser(), model.refiner(), None if self.options.line else model.detector()])
        folder, language = model.language()
        files = [*(folder / part.fastest_graph for folder, part in parts), folder / language.file, self.lm]
        try:
            return [digest(file) for file in files if file]
        except OSError as error:
            raise ModelError(error.filename, str(error.strerror).lower()) from error
