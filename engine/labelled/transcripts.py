"""The text of a transcript, from a text file or a Word file."""

import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..errors import InputError
from ..files import decode_text

SUFFIXES = (".txt", ".docx")
OTHER_SUFFIXES = (".doc", ".odt", ".rtf", ".pages")  # of word processors' files that are not read
_MOST_BYTES = 256 << 20
_BODY = "word/document.xml"  # footnotes, comments and running heads are the editor's, and lie in other parts
_MARKS = {"p": "\n", "br": "\n", "cr": "\n", "tab": " ", "noBreakHyphen": "-", "softHyphen": "\u00ad"}
_UNSEEN = ("del", "moveFrom", "Fallback")  # tracked changes, and a text box's second copy


def read_transcript(path: Path) -> str:
    """Raises InputError."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(path, "is not a transcript that can be read; save it as .docx or .txt")
    try:
        text = _word_text(path) if path.suffix.lower() == ".docx" else decode_text(path.read_bytes(), path)
    except OSError as error:
        raise InputError(path, str(error.strerror or error).lower()) from error
    if not text.strip():
        raise InputError(path, "has no text")
    return text


def _word_text(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.getinfo(_BODY).file_size > _MOST_BYTES:
                raise InputError(path, "inflates beyond the limit of 256 MiB")
            return "".join(_pieces(ElementTree.fromstring(archive.read(_BODY))))
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ElementTree.ParseError) as error:
        raise InputError(path, f"is not a Word file, or is damaged or locked with a password ({error})") from error


def _pieces(element: Element) -> Iterator[str]:
    name = element.tag.rpartition("}")[2]
    if name == "t":
        yield element.text or ""
    elif name not in _UNSEEN:
        for child in element:
            yield from _pieces(child)
        yield _MARKS.get(name, "")
