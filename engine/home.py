"""Where the user's own data lives, for nobody else to read."""

import os
import stat
from contextlib import suppress
from pathlib import Path

import platformdirs

# All that Inkread keeps there. docs/privacy.md says what each holds.
CONTENTS = (
    *("library.sqlite*", "library-backup.sqlite*", "library-damaged-*", "pasted", "models", "runs", "tensorrt"),
    *("library-search.sqlite*", "session.json", "devices.json", "precision.json"),
    *("settings.json", "settings-damaged-*", "inkread.log*", "operator-times.json", ".*.partial"),
)


def home() -> Path:
    """It may not exist yet. One that does is closed to other users, as an earlier release left it open."""
    chosen = os.environ.get("INKREAD_HOME")
    folder = Path(chosen or platformdirs.user_data_dir("Inkread", appauthor=False))
    with suppress(OSError):
        if os.name == "posix" and (mode := folder.stat().st_mode) & 0o077:
            entries = list(folder.iterdir())
            ours = [entry for entry in entries if any(map(entry.match, CONTENTS))]
            # INKREAD_HOME may name a folder that has other uses, such as /tmp, whose permissions are not ours to set.
            shared = chosen and (ours != entries or mode & stat.S_ISVTX)
            for path in [entry for entry in ours if not entry.is_symlink()] + ([] if shared else [folder]):
                _close_to_others(path)
    return folder


def make_home(subfolder: str = "") -> Path:
    """The data folder, or one within it, to write in. Raises OSError."""
    home().mkdir(0o700, parents=True, exist_ok=True)
    (folder := home() / subfolder).mkdir(0o700, exist_ok=True)
    return folder


def make_private_file(path: Path) -> None:
    """Empty, unless it is there already."""
    with suppress(FileExistsError):
        path.touch(0o600, exist_ok=False)


def _close_to_others(path: Path) -> None:
    with suppress(OSError):  # a memory stick has no permissions
        if (status := path.stat()).st_uid == os.geteuid() and status.st_mode & 0o077:
            path.chmod(stat.S_IMODE(status.st_mode) & ~0o077)
