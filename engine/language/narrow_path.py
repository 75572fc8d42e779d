"""Gives a file a path that KenLM can open. On Windows it takes UTF-8 for the legacy code page, so only ASCII works."""

import ctypes
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..errors import ModelError
from ..scratch import scratch_folder

ASCII_ONLY = sys.platform == "win32"


@contextmanager
def narrow_path(path: Path) -> Iterator[str]:
    """Its own path, its short one, or that of a temporary copy. Raises ModelError."""
    with ExitStack() as stack:
        name = str(path.absolute())
        if ASCII_ONLY and not name.isascii() and not (name := _short(path)).isascii():
            try:
                folder = stack.enter_context(scratch_folder())
                name = _short(shutil.copyfile(path, folder / "model"))
            except OSError as error:
                raise ModelError(path, f"cannot be copied for KenLM ({error.strerror})") from error
            if not name.isascii():
                raise ModelError(path, "KenLM cannot open a path with such letters; move it to one with only A to Z")
        yield name


def _short(path: Path) -> str:
    """The 8.3 form, on a drive that keeps one."""
    name = str(path.absolute())
    if sys.platform == "win32":
        buffer = ctypes.create_unicode_buffer(1 << 15)
        if ctypes.windll.kernel32.GetShortPathNameW(name, buffer, len(buffer)):
            return buffer.value
    return name
