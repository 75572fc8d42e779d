"""Builds the program for this system, tries it, and wraps it for download.  python3 run.py package --help"""

import argparse
import shutil
import subprocess
import sys

import linux
import macos
import windows
from editions import DIST, EDITIONS, HERE, ROOT, VERSION, Edition, report
from inkread.app.commands.gpu import swap  # pyright: ignore[reportMissingImports]
from smoke import try_program
from weights import drop_weights


def main() -> None:
    parser = argparse.ArgumentParser("run.py package", description="Build the installers for this system, into dist.")
    parser.add_argument("edition", nargs="?", choices=EDITIONS, default="read")
    parser.add_argument("--quick", action="store_true", help="on Linux and Windows, compress lightly")
    parser.add_argument("--folder-only", action="store_true", help="neither try the program nor wrap it")
    arguments = parser.parse_args()
    edition = EDITIONS[arguments.edition]
    choose_runtimes(edition)
    stage(edition)
    places = ["--distpath", edition.work, "--workpath", edition.work / "pyinstaller"]
    spec = [HERE / "inkread.spec", "--", edition.name]
    subprocess.run([sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *places, *spec], check=True)
    if sys.platform == "linux":
        linux.finish(edition)
    if arguments.folder_only:
        return
    try_program(edition.program, edition)
    DIST.mkdir(exist_ok=True)
    if sys.platform == "darwin":
        report([macos.wrap(edition)])
    else:
        report((windows if sys.platform == "win32" else linux).wrap(edition, arguments.quick))


def choose_runtimes(edition: Edition) -> None:
    if edition.gpu:
        swap("cuda", lambda *words: not subprocess.call([sys.executable, "-m", "pip", *words]), with_tensorrt=False)
    if edition.trains:
        import torch

        if bool(torch.version.cuda) != edition.gpu:
            backend = "cu130" if edition.gpu else "cpu"
            wanted = f"--torch-backend {backend} --reinstall torch=={torch.__version__.partition('+')[0]}"
            sys.exit(f"This edition needs another build of torch:\n  uv pip install --python {sys.executable} {wanted}")


def stage(edition: Edition) -> None:
    """PyInstaller cannot follow an editable install, so the folders are copied under the name that they install as."""
    from PIL import Image
    from PySide6.QtCore import Qt
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    shutil.rmtree(folder := edition.work / "stage", ignore_errors=True)
    for name in ("app", "engine", "resources", "training"):
        shutil.copytree(ROOT / name, folder / "inkread" / name, ignore=shutil.ignore_patterns("__pycache__"))
    (folder / "inkread/__init__.py").touch()
    shutil.copytree(ROOT / "resources", folder / "data", ignore=shutil.ignore_patterns("__pycache__", "*.py"))
    if not edition.trains:
        drop_weights(folder / "data/model")
    (record := folder / f"inkread-{VERSION}.dist-info").mkdir()
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: inkread\nVersion: {VERSION}\n")
    shutil.copy(ROOT / "LICENSE", record)
    icon = QImage(512, 512, QImage.Format.Format_ARGB32)
    icon.fill(Qt.GlobalColor.transparent)
    with QPainter(icon) as painter:
        QSvgRenderer(str(ROOT / "resources/icons/inkread.svg")).render(painter)
    icon.save(str(folder / "inkread.png"))
    Image.open(folder / "inkread.png").save(edition.work / windows.ICON)


if __name__ == "__main__":
    main()
