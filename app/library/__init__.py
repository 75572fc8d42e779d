"""The pages that the user has read and corrected, and the lines confirmed for training."""

from .database import LibraryError, UnderRepair
from .library import ConfirmedLine, Library, Work, library_path
from .repair import Repair
from .search import Hit
from .tables import Summary

__all__ = [
    "ConfirmedLine",
    "Hit",
    "Library",
    "LibraryError",
    "Repair",
    "Summary",
    "UnderRepair",
    "Work",
    "library_path",
]
