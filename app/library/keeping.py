"""Takes what was read by itself, in the window or in a batch, into the library."""

from dataclasses import dataclass, replace

from ...engine.document import Page
from ...engine.edit.draft import Draft
from ...engine.edit.readings import upright_turns, with_page
from ...engine.load.input_file import InputFile
from .library import Library
from .tables import Summary


def keep_reading(library: Library, document: str, page: Page, stamp: str, blank: Draft | None = None) -> Summary:
    """A page that the user has corrected stays as it is.

    `stamp` stands for the reader. `blank` has the file's size and the corners by which the page was straightened.
    """
    blank = blank or Draft(page.number, page.width, page.height, page.dpi)

    def take(stored: Draft | None, edited: bool) -> Draft:
        draft = (stored or blank).sized(blank.width, blank.height, blank.dpi)
        if draft.corners != blank.corners or draft.read_with == stamp or (edited and draft.read_with):
            return draft
        return with_page(draft if edited and draft.turns else replace(draft, turns=upright_turns(page)), page, stamp)

    return library.update(document, page.number, take, by_user=False)[1]


@dataclass(frozen=True)
class Keeper:
    """For a batch."""

    library: Library
    stamp: str

    def lacks(self, file: InputFile) -> bool:
        return not self.library.summaries(file.digest)

    def keep(self, file: InputFile, page: Page) -> None:
        self.library.note_place(file.digest, file.path)
        keep_reading(self.library, file.digest, page, self.stamp)
