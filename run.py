#!/usr/bin/env python3
"""Runs Inkread from a clone, after installing what it needs into a folder of its own beside this file.

python3 run.py [FILE]       the window
python3 run.py read FILE    or any other inkread command
python3 run.py test         ruff, pyright and pytest; further arguments go to pytest
python3 run.py package      build the installers for this system
"""

from __future__ import annotations

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
TORCH = "torch==2.13.0"
TRAINING_COMMANDS = ("train", "search", "distill")
GPU_RUNTIMES = {"onnxruntime_gpu": "cuda", "onnxruntime_directml": "directml"}
INKREAD = ("-P", "-m", "inkread.app.cli")


def environment(name: str, requirements: list[str]) -> Path:
    """The Python of an environment that has these, and is up to date with pyproject.toml."""
    folder = ROOT / name
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / f"installed-{hashlib.sha256(repr(requirements).encode()).hexdigest()[:8]}"
    wanted = hashlib.sha256(repr((requirements, ROOT, sys.version)).encode() + (ROOT / "pyproject.toml").read_bytes())
    if stamp.exists() and stamp.read_text() == wanted.hexdigest():
        return python
    print(f"Installing into {folder}. This happens once, and takes a minute or so.", file=sys.stderr)
    try:
        import ensurepip  # noqa: F401
    except ImportError:
        install_packages([f"python{sys.version_info.major}.{sys.version_info.minor}-venv"])
    for link in filter(Path.is_symlink, [*python.parent.glob("python*")]):
        link.unlink()  # venv would keep them, though they may lead to another Python than this one
    venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    pip = subprocess.run([python, "-m", "pip", "install", *requirements], cwd=ROOT, capture_output=True, text=True)
    if pip.returncode:
        sys.exit(f"{pip.stdout[-2000:]}\n{pip.stderr[-2000:]}\nInstalling failed; see pip's message above.")
    if name == ".venv":
        keep_gpu(folder, python)
    stamp.write_text(wanted.hexdigest())
    return python


def keep_gpu(folder: Path, python: Path) -> None:
    """pip has just put the CPU's runtime over the one that `inkread gpu` chose, and may have added the CPU's torch."""
    for package, kind in GPU_RUNTIMES.items():
        if any(folder.rglob(f"site-packages/{package}-*.dist-info")):
            subprocess.run([python, *INKREAD, "gpu", kind], stdout=sys.stderr)  # it reports its own failure


def install_packages(packages: list[str]) -> None:
    """As root on Debian or Ubuntu it installs them. Anyone else is given the line to run."""
    if not packages:
        return
    if not shutil.which("apt-get"):
        sys.exit(
            f"Install your system's equivalents of these Debian packages, and run this again: {' '.join(packages)}"
        )
    if os.geteuid() != 0:
        sys.exit(
            f"System packages are missing. Run this, and then try again:\n  sudo apt-get install {' '.join(packages)}"
        )
    print("Installing system packages:", *packages, file=sys.stderr)
    quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    for command in (["update"], ["install", "-y", "--no-install-recommends", *packages]):
        if subprocess.run(["apt-get", "-qq", *command], env=quiet, stdout=subprocess.DEVNULL).returncode:
            sys.exit(f"apt-get {' '.join(command)} failed.")


def qt_packages(on_screen: bool) -> list[str]:
    return list(runpy.run_path(str(ROOT / "app" / "system_libraries.py"))["missing_libraries"](on_screen).values())


def test(arguments: list[str]) -> int:
    # Searchable PDFs are checked with Poppler as well as with PDFium, and screen capture against a mock on a D-Bus.
    programs = {"pdftotext": "poppler-utils"}
    if sys.platform == "linux":  # where the program is also watched in an empty network namespace
        programs |= {"dbus-daemon": "dbus", "strace": "strace", "unshare": "util-linux", "mount": "mount"}
        programs |= {"scanimage": "sane-utils"}  # for its own test back end
    install_packages(qt_packages(on_screen=False) + [programs[name] for name in programs if not shutil.which(name)])
    python = environment(".venv-test", [TORCH, "-e", ".[dev]"])
    checks = [
        [python, "-m", "ruff", "check"],
        [python, "-m", "ruff", "format", "--check"],
        [python, "-m", "pyright", "--pythonpath", python],
        # A file's tests stay in one process, since they share networks that are slow to train.
        [python, "-m", "pytest", *(arguments or ["--numprocesses=2", "--dist=loadfile"])],
    ]
    if not arguments and sys.version_info < (3, 13):  # pyctcdecode pins NumPy 1, which has no wheels after that
        python = environment(".venv-wordlm", ["hypothesis", "pytest", "pytest-qt", "-e", ".[wordlm]"])
        checks.append([python, "-m", "pytest", "tests/wordlm/check_word_search.py"])
    return max(subprocess.run(check, cwd=ROOT).returncode for check in checks)


def package(arguments: list[str]) -> int:
    """Each edition has an environment of its own, since PyInstaller bundles whatever it finds there."""
    if sys.platform == "linux":
        programs = {"objdump": "binutils", "xz": "xz-utils"}
        install_packages(qt_packages(on_screen=True) + [programs[name] for name in programs if not shutil.which(name)])
    edition = next((name for name in arguments if name in ("train", "gpu")), "read")
    wanted = ["-e", ".[package]"] if edition == "read" else [TORCH, "-e", ".[package,train]"]
    python = environment(f".venv-package-{edition}", wanted)
    return subprocess.run([python, ROOT / "packaging" / "build.py", *arguments]).returncode


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Inkread needs Python 3.11 or newer.")
    if arguments[:1] == ["test"]:
        return test(arguments[1:])
    if arguments[:1] == ["package"]:
        return package(arguments[1:])
    if (arguments[:1] in ([], ["capture"]) or Path(arguments[0]).exists()) and shutil.which("apt-get"):
        install_packages(qt_packages(on_screen=True))
    # One environment, so that `gpu`, `doctor` and the wizard see the torch that trains.
    trains = bool(arguments) and arguments[0] in TRAINING_COMMANDS
    python = environment(".venv", [TORCH, "-e", ".[materials]"] if trains else ["-e", "."])
    command = [str(python), *INKREAD, *arguments]
    if os.name != "nt":
        os.execv(python, command)  # so that signals reach it
    return subprocess.run(command).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
