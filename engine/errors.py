"""Errors whose message is fit to show to a user as it is."""

from pathlib import Path


class InkreadError(Exception):
    """The base of every error that Inkread raises on purpose."""


class UsageError(InkreadError):
    """What was asked for cannot be done, whatever the input."""


class InputError(InkreadError):
    """A file cannot be used. The message names the file and the cause."""

    def __init__(self, path: str | Path, cause: str) -> None:
        super().__init__(path, cause)
        self.path = str(path)
        self.cause = " ".join(cause.split())  # libraries' messages may hold line breaks

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"


class ModelError(InputError):
    """A model folder is missing, damaged, or made by a newer Inkread."""


class PasswordError(InputError):
    """A PDF needs a password, and none or a wrong one was given."""


class PageError(InputError):
    """One page of a file cannot be read, and its other pages may be."""
