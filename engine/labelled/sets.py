"""A labelled set: the files of a folder or a zip, and what their images say."""

import io
import os
import posixpath
import unicodedata
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath

import numpy as np

from ..errors import InputError
from ..files import decode_text
from ..load.images import decode_image
from .outlines import Outline, cut_outline

MAX_MEMBER_BYTES = 1 << 30
IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp", ".heic", ".avif", ".jp2", ".pgm")


@dataclass(frozen=True)
class Region:
    quad: np.ndarray  # float32 (4, 2) pixels, clockwise from the text's top left
    text: str
    ignore: bool  # there is text here, but nobody has transcribed it


@dataclass(frozen=True)
class Labelled:
    image: str  # its path within the set
    text: str
    group: str = ""  # the writer or document; a validation split never divides one
    regions: tuple[Region, ...] = ()  # of a page
    outline: Outline | None = None  # of a line that is a part of its image

    @property
    def name(self) -> str:
        """Its own within the set."""
        return f"{self.image}#{self.outline.name}" if self.outline else self.image


class LabelledSet:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.cropped = True  # each item is one line or word
        self.by_word = False  # regions are words, not lines
        self.items: list[Labelled] = []
        self.problems: list[InputError] = []  # what was skipped
        self.stored: dict[str, Callable[[], bytes]] = {}  # images that lie inside another file
        self._zip: zipfile.ZipFile | None = None
        self._process = os.getpid()
        if path.is_dir():
            names = [f.relative_to(path).as_posix() for f in path.rglob("*") if f.is_file()]
        elif zipfile.is_zipfile(path):
            try:
                self._zip = zipfile.ZipFile(path)
            except zipfile.BadZipFile as error:
                raise InputError(path, f"the zip file is damaged ({error})") from error
            names = [name for name in self._zip.namelist() if not name.endswith("/")]
        else:
            raise InputError(
                path, "not a folder, a zip or a list of labels" if path.exists() else "no such file or folder"
            )
        self.names = sorted(name for name in names if not _hidden(name))
        self._images: dict[str, list[str]] = defaultdict(list)  # by each way in which a label may name them
        for name in self.names:
            if (key := _key(name)).endswith(IMAGE_SUFFIXES):
                file = posixpath.basename(key)
                for alias in {f"/{key}", f"/{posixpath.splitext(key)[0]}", file, posixpath.splitext(file)[0]}:
                    self._images[alias].append(name)
        self._page = lru_cache(2)(self._decode)

    def find_image(self, named: str, by: str) -> str | None:
        """The image that the file `by` means: beside it, from the top, or anywhere if only one has that file name."""
        key = _key(named)
        paths = (posixpath.normpath(posixpath.join("/", start, key)) for start in (posixpath.dirname(_key(by)), ""))
        for alias in (*paths, posixpath.basename(key)):
            found = self._images.get(alias, ())
            if exact := [name for name in found if len(found) > 1 and name.endswith(named)]:
                found = exact
            if len(found) == 1:
                return found[0]
        return None

    def add(self, item: Labelled, source: str, place: str = "") -> None:
        if item.text:
            self.items.append(item)
        else:
            self.skip(source, f"{place}there is no text for {item.name}")

    def skip(self, source: str, cause: str) -> None:
        self.problems.append(InputError(self.path / source, cause))

    def read(self, name: str) -> bytes:
        try:
            if name in self.stored:
                return self.stored[name]()
            if self._zip is None:
                return (self.path / name).read_bytes()
            if self._process != os.getpid():  # a forked one would share its place in the file
                self._zip, self._process = zipfile.ZipFile(self.path), os.getpid()
            if self._zip.getinfo(name).file_size > MAX_MEMBER_BYTES:
                raise InputError(self.path / name, "inflates beyond the limit of 1 GiB")
            return self._zip.read(name)
        except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(self.path / name, f"cannot be read ({error})") from error

    def read_text(self, name: str) -> str:
        return decode_text(self.read(name), self.path / name)

    def pixels(self, item: Labelled) -> np.ndarray:
        """uint8, grey (h, w) or RGB (h, w, 3). Lines of one page are cut fastest one after another."""
        if item.outline is None:
            return self._decode(item.image)
        if (crop := cut_outline(self._page(item.image), item.outline)) is None:
            raise InputError(self.path / item.name, "the line lies outside its image")
        return crop

    def _decode(self, name: str) -> np.ndarray:
        return decode_image(io.BytesIO(self.read(name)), self.path / name).to_array()


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("\ufeff", "").replace("\u200b", "").split())


def _key(name: str) -> str:
    """Labels are often written on a system that ignores case."""
    return tidy(name).replace("\\", "/").lower()


def _hidden(name: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(name).parts)
