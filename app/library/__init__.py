"""The pages that the user has read and corrected, and the lines confirmed for training."""

from .database import LibraryError
from .library import ConfirmedLine, Library
from .repair import Repair
from .tables import Summary

__all__ = ["ConfirmedLine", "Library", "LibraryError", "Repair", "Summary"]
