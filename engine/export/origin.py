"""What a writer is told beside the pages."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

from ..load.input_file import InputFile
from .numbers import Numbers


@dataclass(frozen=True)
class Origin:
    file: InputFile  # that was read
    name: str  # as the user gave it
    password: str | None = None
    flowing: bool = False  # plain text has a paragraph on each line
    warn: Callable[[str], None] = logging.getLogger(__name__).warning  # called before the output is in place
    numbers: Numbers = "auto"  # how a workbook takes 1,234 and 1.234
