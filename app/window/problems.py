"""Turns any error into words for the user, and keeps the details in a log."""

import logging
from io import TextIOWrapper
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtCore import QCoreApplication

from ...engine.errors import InkreadError
from ...engine.home import home, make_home, make_private_file
from .messages import translated

log = logging.getLogger(__name__)


class _PrivateLog(RotatingFileHandler):
    def _open(self) -> TextIOWrapper:
        make_private_file(Path(self.baseFilename))
        return super()._open()


def log_file() -> Path:
    return home() / "inkread.log"


def log_to_file() -> None:
    try:
        make_home()
        handler = _PrivateLog(log_file(), maxBytes=1 << 20, backupCount=1, encoding="utf-8")
    except OSError:
        return  # standard error still gets it
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logging.getLogger().addHandler(handler)


def explained(error: BaseException) -> InkreadError:
    if isinstance(error, InkreadError):
        return error
    if isinstance(error, OSError) and error.strerror:
        return InkreadError(f"{error.filename}: {error.strerror.lower()}" if error.filename else error.strerror)
    log.error("unexpected error", exc_info=error)
    if isinstance(error, MemoryError):
        return InkreadError(QCoreApplication.translate("Problems", "Memory ran out. Close other programs and retry"))
    words = QCoreApplication.translate("Problems", "Something went wrong in Inkread. If it recurs, report it with {}")
    return InkreadError(words.format(log_file()))


def sentence(message: object) -> str:
    text = translated(message)
    return text if text.endswith((".", "?", "…")) else f"{text}."
