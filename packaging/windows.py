"""Wraps a built Windows program as an installer, with NSIS 3 on any system."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from editions import DIST, EDITIONS, FILE_TYPES, HERE, ROOT, VERSION, Edition, report

# Before compression. NSIS addresses 2 GiB at most, packed or not, and CUDA's libraries alone are more.
PART_BYTES = 1_900_000_000
ICON = "stage/inkread.ico"  # in an edition's work folder


def wrap(edition: Edition, quick: bool) -> list[Path]:
    folder = edition.work / "inkread"
    for source in (ROOT / "LICENSE", edition.work / "stage/notices.txt"):
        shutil.copy(source, folder)
    return make_installer(folder, installer_of(edition), edition, edition.work / ICON, quick)


def installer_of(edition: Edition) -> Path:
    return DIST / f"{edition.package}-{VERSION}-windows-amd64.exe"


def make_installer(
    folder: Path, installer: Path, edition: Edition, icon: Path, quick: bool, part_bytes: int = PART_BYTES
) -> list[Path]:
    """Returns the installer, and the further parts that must lie beside it."""
    # Files of a kind compress better together.
    files = sorted((path for path in folder.rglob("*") if path.is_file()), key=lambda path: (path.suffix, path))
    groups = split(files, part_bytes)
    parts = [installer.with_name(f"{installer.stem}-{number}.bin") for number in range(2, len(groups) + 1)]
    installer.parent.mkdir(parents=True, exist_ok=True)
    for stale in installer.parent.glob(f"{installer.stem}-*.bin"):
        stale.unlink()
    definitions = {
        "VERSION": VERSION,
        "EDITION": edition.name,
        "SUMMARY": edition.summary,
        "ICON": icon,
        "TOTAL_KB": _kilobytes(files),
        "PARTS_KB": _kilobytes(path for group in groups[1:] for path in group),
    }
    endings = [ending for listed in FILE_TYPES.values() for ending in listed]
    shared = [
        *(f'!define {name} "{value}"' for name, value in definitions.items()),
        *_macro("EachType do", (f"!insertmacro ${{do}} {ending}" for ending in endings)),
        *_macro("EachPart do", (f'!insertmacro ${{do}} "{part.name}"' for part in parts)),
        *_macro("RemoveFiles", _removal(folder, files)),
    ]
    for output, group in zip([installer, *parts], groups, strict=True):
        contents = [f'OutFile "{output}"', *shared, *_macro("InstallFiles", _installation(folder, group))]
        _compile("inkread.nsi" if output == installer else "part.nsi", contents, quick)
    return [installer, *parts]


def split(files: list[Path], limit: int) -> list[list[Path]]:
    groups: list[list[Path]] = []
    room = -1
    for path in files:
        if (size := path.stat().st_size) > limit:
            sys.exit(f"{path} is too large for an installer, at {size / 1e6:.0f} MB.")
        if size > room:
            groups.append([])
            room = limit
        groups[-1].append(path)
        room -= size
    return groups


def _installation(folder: Path, files: list[Path]) -> Iterable[str]:
    current = None
    for path in files:
        if path.parent != current:
            yield f"SetOutPath {_installed(folder, current := path.parent)}"
        yield f'File "{path}"'


def _removal(folder: Path, files: list[Path]) -> Iterable[str]:
    """By name, since the user may keep files of their own in the folder. RMDir leaves one that is not empty."""
    yield from (f"Delete {_installed(folder, path)}" for path in files)
    folders = {parent for path in files for parent in path.parents if folder in parent.parents}
    yield from (f"RMDir {_installed(folder, path)}" for path in sorted(folders, reverse=True))


def _installed(folder: Path, path: Path) -> str:
    names = (name.replace("$", "$$") for name in path.relative_to(folder).parts)
    return f'"{PureWindowsPath("$INSTDIR", *names)}"'


def _kilobytes(files: Iterable[Path]) -> int:
    return sum(path.stat().st_size for path in files) // 1024


def _macro(head: str, rows: Iterable[str]) -> list[str]:
    return [f"!macro {head}", *rows, "!macroend"]


def makensis() -> str:
    usual = os.path.expandvars(r"%ProgramFiles(x86)%\NSIS")
    if not (compiler := shutil.which("makensis") or shutil.which("makensis", path=usual)):
        sys.exit("The program is built. To make its installer, install NSIS 3.08 or newer.")
    return compiler


def _compile(script: str, contents: list[str], quick: bool) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        (listing := Path(scratch, "contents.nsh")).write_text("\n".join(contents) + "\n", "utf-8-sig")
        options = ["-WX", f"-DCONTENTS={listing}", *["-DQUICK"] * quick]  # a mistyped name is only a warning
        subprocess.run([makensis(), "-V2", *options, HERE / script], check=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("edition", choices=EDITIONS)
    parser.add_argument("--quick", action="store_true", help="compress lightly")
    arguments = parser.parse_args()
    report(wrap(EDITIONS[arguments.edition], arguments.quick))
