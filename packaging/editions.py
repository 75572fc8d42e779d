"""What the build scripts share: the editions, and where each is built."""

import platform
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HERE, DIST = ROOT / "packaging", ROOT / "dist"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
VERSION: str = PROJECT["version"]
# What "Open with" offers us for: each media type, with its files' endings.
FILE_TYPES = {
    "application/pdf": ("pdf",),
    "image/avif": ("avif",),
    "image/bmp": ("bmp",),
    "image/gif": ("gif",),
    "image/heic": ("heic",),
    "image/heif": ("heif",),
    "image/jp2": ("jp2",),
    "image/jpeg": ("jpg", "jpeg"),
    "image/png": ("png",),
    "image/tiff": ("tif", "tiff"),
    "image/webp": ("webp",),
}


@dataclass(frozen=True)
class Edition:
    name: str
    package: str
    summary: str

    @property
    def trains(self) -> bool:
        return self.name != "read"

    @property
    def gpu(self) -> bool:
        """It then has no HEIC, whose decoder comes with GPL code that may not be given out with NVIDIA's libraries."""
        return self.name == "gpu"

    @property
    def work(self) -> Path:
        return ROOT / "build" / self.package

    @property
    def folder(self) -> Path:
        """The program, ready to run."""
        return self.work / ("Inkread.app" if sys.platform == "darwin" else "inkread")

    @property
    def program(self) -> Path:
        return self.folder / {"darwin": "Contents/MacOS/inkread", "win32": "inkread.exe"}.get(sys.platform, "inkread")

    def download(self, ending: str) -> Path:
        return DIST / f"{self.package}-{VERSION}-{platform.system()}-{platform.machine()}{ending}".lower()


EDITIONS = {
    edition.name: edition
    for edition in (
        Edition("read", "inkread", "This edition reads, with the bundled model or an imported one."),
        Edition("train", "inkread-train", "This edition also learns from your corrections, on the processor."),
        Edition("gpu", "inkread-gpu", "This edition reads and learns on an NVIDIA graphics card."),
    )
}


def report(downloads: list[Path]) -> None:
    for path in downloads:
        print(f"{path}  {path.stat().st_size / 1e6:.0f} MB")
