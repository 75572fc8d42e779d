"""What a writer is told beside the pages."""

import logging
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from ..config import ExportOptions
from ..document import Page
from ..load.input_file import InputFile

if TYPE_CHECKING:
    from ..transform import PageTransform


@dataclass(frozen=True)
class Origin:
    file: InputFile  # that was read
    name: str  # as the user gave it
    password: str | None = None
    options: ExportOptions = field(default_factory=ExportOptions)
    warn: Callable[[str], None] = logging.getLogger(__name__).warning  # called before the output is in place
    transforms: "Mapping[int, PageTransform]" = field(default_factory=dict)  # the user's own, by page number


class Part(NamedTuple):
    """Pages of one file, in its pixels."""

    pages: Collection[Page]
    origin: Origin
