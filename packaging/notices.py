"""Writes the third-party notices from the files that are really bundled."""

import platform
import re
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
# The wheels of Qt and of x265 name their licences without their texts, so other wheels must supply those.
_NEEDED_TEXTS = [
    rf"GNU {kind}GENERAL PUBLIC LICENSE\s+Version {version},"
    for kind, version in (("", "2"), ("", "3"), ("LESSER ", r"2\.1"), ("LESSER ", "3"))
]
_PREFACE = """\
This program holds Inkread, which is under the MIT licence, and the software
listed below.

Qt and PySide are used under version 3 of the GNU Lesser General Public License.
FFmpeg and KenLM are under versions of it too. Each is unchanged, and is a
shared library in the program's folder that you may replace with your own build.
Qt's own third-party parts are listed at
https://doc.qt.io/qt-6/licenses-used-in-qt.html.
{heic}
The source of each part is at the address given with it, under the version
given. That of Qt and PySide is at https://download.qt.io/official_releases/.
The texts of all these licences follow.
"""
_HEIC = """
The same holds for libheif and libde265, which come with pillow-heif. It also
brings x265, which is under version 2 or later of the GNU General Public License.
The program as a whole is therefore given to you under version 3 of that
licence, without any warranty.
"""


def notices(sources: Iterable[str]) -> str:
    """`sources` are the bundled files' paths on this computer."""
    files = {Path(source).resolve() for source in sources}
    parts = sorted([*_packages(files), _python(), *_system_packages(files)], key=lambda part: part[0].lower())
    listing = "\n".join(f"  {title}" for title, _ in parts)
    titles = [title.lower().replace("_", "-") for title, _ in parts]
    heic, nvidia = (any(title.startswith(name) for title in titles) for name in ("pillow-heif ", "nvidia-"))
    if heic and nvidia:
        raise SystemExit("The GPL does not let pillow-heif's x265 be bundled with NVIDIA's libraries")
    preface = _PREFACE.format(heic=_HEIC if heic else "")
    text = f"{preface}\n{listing}\n" + "".join(f"\n{'=' * 80}\n{title}\n\n{body}\n" for title, body in parts)
    if missing := [pattern for pattern in _NEEDED_TEXTS if not re.search(pattern, text)]:
        raise SystemExit(f"No bundled package has the text of these licences: {missing}")
    return text


def _packages(files: set[Path]) -> Iterator[tuple[str, str]]:
    for package in metadata.distributions():
        root = Path(str(package.locate_file(""))).resolve()
        own = {root / file: file for file in package.files or ()}
        if package.name == "inkread" or files.isdisjoint(own):
            continue
        fields = package.metadata
        terms = fields.get_all("License-Expression") or fields.get_all("License") or []
        terms = terms or [row for row in fields.get_all("Classifier") or () if row.startswith("License")]
        texts = [
            f"--- {name.name}\n{_read(path)}"
            for path, name in own.items()
            if _LICENCE_FILE.search(str(name)) and path.suffix not in (".py", ".pyc", ".pyi", ".h", ".so", ".pyd")
        ]
        if not terms and not texts:
            raise SystemExit(f"{package.name} would be bundled, but does not state its licence")
        links = [*(fields.get_all("Home-page") or ()), *(fields.get_all("Project-URL") or ())]
        yield f"{package.name} {package.version}", "\n".join([*links, *terms, *texts])


def _python() -> tuple[str, str]:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    return f"Python {platform.python_version()}", f"https://www.python.org\n{_read(next(filter(Path.exists, places)))}"


def _system_packages(files: set[Path]) -> Iterator[tuple[str, str]]:
    libraries = [file for file in files if sys.platform == "linux" and file.is_relative_to("/usr/lib")]
    names = set()
    for file in (file for file in libraries if ".so" in file.suffixes):
        owner = subprocess.check_output(["dpkg-query", "--search", f"*/{file.parent.name}/{file.name}"], text=True)
        names.add(owner.partition(":")[0])
    for name in names:
        version = subprocess.check_output(["dpkg-query", "--show", "--showformat=${Version}", name], text=True)
        yield f"{name} {version}", _read(Path("/usr/share/doc", name, "copyright"))


def _read(path: Path) -> str:
    return path.read_text("utf-8", "replace").strip()
