"""Writes files whole or not at all, tells them apart, and decodes the text files that users bring."""

import codecs
import hashlib
import logging
import os
import shutil
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import InputError

log = logging.getLogger(__name__)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path to write to, which takes `path`'s place and permissions only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(_partial_name(path, os.urandom(4).hex()))
    try:
        if path.is_file():
            partial.touch(0o600)  # what replaces a private file is private while it is written, too
        yield partial
        with partial.open("r+b") as file:
            os.fsync(file.fileno())  # or after a power cut the name could be there without the content
        if os.name == "posix" and path.is_file():
            _copy_permissions(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _copy_permissions(old: Path, new: Path) -> None:
    status = old.stat()
    for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
        with suppress(OSError):  # only root can give a file away
            os.chown(new, owner, group)
    with suppress(OSError):  # a memory stick has no permissions
        shutil.copystat(old, new)  # on Linux, with its access control list
        os.utime(new)
        if new.stat().st_gid != status.st_gid:  # what one group was allowed is not for another
            new.chmod(stat.S_IMODE(status.st_mode) & ~stat.S_IRWXG)


def write_whole(path: Path, content: str | bytes) -> None:
    with replacing(path) as partial:
        partial.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)


def remove_partials(path: Path) -> None:
    """Clears away what a process that was killed while replacing `path` left beside it."""
    for partial in path.parent.glob(_partial_name(path, "*")):
        partial.unlink(missing_ok=True)


def _partial_name(path: Path, mark: str) -> str:
    # Not the name itself, which may already be as long as a name can be.
    return f".{zlib.crc32(os.fsencode(path.name)):08x}-{mark}.partial"


def digest(path: Path) -> str:
    """Of the content, since copying a file changes its date and replacing it need not."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def decode_text(data: bytes, path: Path) -> str:
    """UTF-8, UTF-16 or UTF-32, with any line ending. A legacy code page is guessed, with a warning."""
    marks = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32"}
    marks |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
    encoding = next((encoding for mark, encoding in marks.items() if data.startswith(mark)), "utf-8-sig")
    for start, unmarked in enumerate(("utf-16-be", "utf-16-le")):
        if encoding == "utf-8-sig" and data[start::2].count(0) > len(data) / 4:
            encoding = unmarked
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        from .language.code_pages import likeliest_code_page

        # Any character that is sound UTF-8 shows that this is a damaged or a mixed file.
        legacy = encoding == "utf-8-sig" and data.decode("utf-8", "ignore").isascii()
        if not (legacy and (guess := likeliest_code_page(data))):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(path, f"line {line} is not UTF-8; save the file as UTF-8") from error
        text = data.decode(guess)
        log.warning("%s: not UTF-8, so read as %s; if its accents come out wrong, save it as UTF-8", path, guess)
    if "\0" in text:
        raise InputError(path, "holds NUL characters; save the file as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
