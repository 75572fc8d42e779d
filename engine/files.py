"""Writes files whole or not at all, tells them apart, and decodes the text files that users bring."""

import errno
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
_ENCODINGS = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1252", "cp1250", "cp1257", "iso8859-2", "iso8859-15", "mac-roman", "cp850"),
)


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
        _move_over(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def _move_over(partial: Path, path: Path) -> None:
    try:
        partial.replace(path)
    except PermissionError as error:
        if getattr(error, "winerror", None) and path.is_file():  # Windows says only "access is denied"
            cause = "it is open in another program, or read-only"
            raise PermissionError(errno.EACCES, cause, str(path)) from error
        raise


def check_writable(folder: Path) -> None:
    """Raises OSError if it refuses new files. Call it before `tempfile` or a lock is given a user's folder.

    On Windows `os.access` ignores access control lists, and those two take a refusal for a reason to try again.
    """
    probe = folder / _partial_name(folder, os.urandom(4).hex())
    try:
        probe.touch(0o600, exist_ok=False)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from error
    probe.unlink()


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
    """With any line ending. A legacy code page is a guess, and so gives a warning."""
    import chardet

    encoding = chardet.detect(data, include_encodings=_ENCODINGS, max_bytes=len(data) + 1)["encoding"] or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(path, f"line {line} is not UTF-8; save the file as UTF-8") from error
    if "\0" in text:
        raise InputError(path, "holds NUL characters; save the file as UTF-8")
    if not encoding.lower().startswith(("utf", "ascii")):
        log.warning("%s: not UTF-8, so read as %s; if its accents come out wrong, save it as UTF-8", path, encoding)
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
