"""Temporary folders, which may hold a user's pages, and so must not outlast a process that is killed."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PREFIX, _LOCK, _FILES = "inkread-scratch-", "lock", "files"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Empty, and for its owner alone. It is locked while in use, and the system frees the lock of a dead process."""
    from filelock import FileLock

    clear_abandoned()
    with tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as top, FileLock(Path(top, _LOCK)):
        (folder := Path(top, _FILES)).mkdir()
        yield folder


def clear_abandoned() -> None:
    with suppress(OSError):  # there may be no temporary folder at all
        # One that has no files folder yet is just being made, and is not yet locked.
        for folder in list(Path(tempfile.gettempdir()).glob(f"{_PREFIX}*/{_FILES}")):
            _clear(folder.parent)


def _clear(top: Path) -> None:
    from filelock import FileLock

    with suppress(OSError):  # it is in use, or another user's
        if not top.is_symlink():
            with FileLock(top / _LOCK, timeout=0):
                shutil.rmtree(top / _FILES)
            shutil.rmtree(top)
