"""Unpacks Debian and npm packages into a folder, without installing them."""

import re
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

from ...engine.errors import InkreadError

# Fontsource splits a face into subsets, of which these hold characters that we draw.
SUBSETS = ("latin", "latin-ext", "vietnamese", "cyrillic", "cyrillic-ext", "greek", "greek-ext", "math", "symbols")
_SUBSET_FILE = re.compile(rf"-({'|'.join(SUBSETS)})-\d00-\w+\.woff$")


def debian(names: list[str], cache: Path) -> dict[str, Path]:
    """The folder that holds each package's files."""
    folders = {name: cache / name for name in names}
    if missing := [name for name in names if not folders[name].exists()]:
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            _run(["apt-get", "download", "-qq", *missing], scratch)
            for name in missing:
                _run(["dpkg-deb", "-x", str(next(Path(scratch).glob(f"{name}_*.deb"))), name], scratch)
                Path(scratch, name).rename(folders[name])
    return folders


def npm(names: list[str], cache: Path) -> dict[str, Path]:
    """The folder that holds each package's font files and its licence."""
    folders = {name: cache / name.lstrip("@").replace("/", "-") for name in names}
    missing = [name for name in names if not folders[name].exists()]
    for start in range(0, len(missing), 20):
        batch = missing[start : start + 20]
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            archives = _run(["npm", "pack", "--silent", "--ignore-scripts", *batch], scratch).split()
            for name, archive in zip(batch, archives, strict=True):
                _unpack_fonts(Path(scratch, archive), Path(scratch, "files"))
                Path(scratch, "files").rename(folders[name])
    return folders


def _unpack_fonts(archive: Path, folder: Path) -> None:
    folder.mkdir()
    with tarfile.open(archive) as tar:
        for member in tar:
            name = Path(member.name).name
            wanted = name.endswith(".ttf") or _SUBSET_FILE.search(name) or "LICENSE" in name
            if wanted and (source := tar.extractfile(member)):
                (folder / name).write_bytes(source.read())


def _run(command: list[str], folder: str) -> str:
    if not shutil.which(command[0]):
        raise InkreadError(f"{command[0]} is missing. Gathering materials needs Debian or Ubuntu, with npm.")
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise InkreadError(f"{command[0]} {command[1]} failed: {done.stderr.strip()[-500:]}")
    return done.stdout
