"""A Windows to try things on: a Wine prefix with a screen, and a Windows Python for each edition and for the tests.

Every work-around for Wine is here or in `wine_gaps.c`, and none is in the product.
"""

import os
import runpy
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from select import select

from editions import HERE, PROJECT, ROOT

_RUN = runpy.run_path(str(ROOT / "run.py"))
_WINE, _SERVER, _COMPILER = "/usr/lib/wine/wine64", "/usr/lib/wine/wineserver", "x86_64-w64-mingw32-gcc"
_DEBIAN_PACKAGES = {
    _SERVER: "wine",
    _WINE: "wine64",
    _COMPILER: "gcc-mingw-w64-x86-64-win32",
    "makensis": "nsis",
    "Xvfb": "xvfb",
}
_FONTS = Path("/usr/share/fonts/truetype/dejavu")  # fontconfig brings them
_QT = "PySide6-Essentials==6.9.3"  # later ones need Windows' own icuuc.dll
# One each, since PyInstaller bundles whatever it finds.
_EXTRAS = {"read": ["package"], "train": ["package", "train"], "test": list(PROJECT["optional-dependencies"])}
_NOT_FOR_TESTS = ("inkread", "nvidia", "tensorrt", "pyctcdecode", "pyright", "ruff")
_OFFLINE = ("--no-index", "--no-deps", "--no-build-isolation")
_UI_SETTINGS = r"HKLM\Software\Microsoft\WindowsRuntime\ActivatableClassId\Windows.UI.ViewManagement.UISettings"
_REGISTRY = [
    (_UI_SETTINGS, "DllPath", "windows.ui.dll"),
    (r"HKCU\Software\Wine", "Version", "win10"),
    (r"HKLM\Software\Microsoft\Windows NT\CurrentVersion\FontSubstitutes", "MS Shell Dlg", "DejaVu Sans"),
    # Wine's own desktop gives windows their frames and the focus, as a window manager would.
    (r"HKCU\Software\Wine\Explorer", "Desktop", "Default"),
    (r"HKCU\Software\Wine\Explorer\Desktops", "Default", "1280x800"),
]
_HOLD_DESKTOP = "import ctypes, sys; ctypes.windll.user32.GetDesktopWindow(); print(flush=True); sys.stdin.read()"


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


class Wine:
    def __init__(self, work: Path) -> None:
        self.work = work
        self.source = work / "source"  # a copy of the repository, which keeps Windows' builds apart from ours
        self._variables = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "QT_"))}
        self._variables |= {
            "WINEPREFIX": str(work / "prefix"),
            "WINEARCH": "win64",
            "WINEDEBUG": "-all",
            # The menu builder would put the prefix's shortcuts and file types on the Linux desktop.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=;winedbg.exe,winemenubuilder.exe=d",
            # For tests without a screen. With copies in Windows's own folder, Wine would hide them from DirectWrite.
            "WINEQT_QPA_FONTDIR": windows_path(_FONTS),  # Wine passes Qt's variables on only with that prefix
            "LC_ALL": "C.UTF-8",
            "KMP_AFFINITY": "disabled",  # or torch aborts
        }

    def set_up(self) -> None:
        if not shutil.which("micromamba"):
            sys.exit("Install micromamba, which fetches a Python for Windows from conda-forge.")
        _RUN["install_packages"]([name for program, name in _DEBIAN_PACKAGES.items() if not shutil.which(program)])
        for name in ("prefix", "new-user", "python", "uv"):
            shutil.rmtree(self.work / name, ignore_errors=True)
        # pip would choose a wheel's dependencies for Linux, whatever platform it is told.
        subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--target", self.work / "uv", "uv"], check=True)
        for name in _EXTRAS:
            self._make_python(name)
        self._make_prefix()
        with self.running():
            for name in _EXTRAS:
                self.python(name, "-m", "pip", "install", "-q", *_OFFLINE, "--no-warn-script-location", "-e", ".")

    def renew_user(self) -> None:
        """Forgets whatever a failed check has left installed."""
        shutil.rmtree(self.work / "prefix/drive_c/users")
        shutil.copytree(self.work / "new-user/users", self.work / "prefix/drive_c/users")
        shutil.copy(self.work / "new-user/user.reg", self.work / "prefix")

    @contextmanager
    def running(self) -> Iterator[None]:
        with self._server():
            # Whichever program first needs the desktop starts it, and the desktop would hold that one's pipes open.
            holder = self._start("read", "-c", _HOLD_DESKTOP)
            assert holder.stdout
            holder.stdout.readline()
            yield

    def python(self, name: str, *arguments: str | Path) -> None:
        """In the copy of the repository, while `running`."""
        with self._start(name, *arguments) as process:
            assert process.stdin and process.stdout
            process.stdin.close()
            while True:  # not until the pipe closes: a process that is stopped as it starts leaves its console on it
                ended = process.poll() is not None
                if select([process.stdout], [], [], 1)[0] and (output := os.read(process.stdout.fileno(), 1 << 16)):
                    sys.stdout.buffer.write(output)
                    sys.stdout.flush()
                elif ended:
                    break
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, ["python.exe", *map(str, arguments)])

    def _start(self, name: str, *arguments: str | Path) -> "subprocess.Popen[bytes]":
        """With pipes, since Python under Wine cannot start on a Linux file."""
        folder = self.work / "python" / name
        words = [windows_path(word) if isinstance(word, Path) else word for word in arguments]
        return subprocess.Popen(
            [_WINE, folder / "python.exe", "-u", *words],
            cwd=self.source,
            env=self._variables | {"WINEPATH": f"{windows_path(folder)};{windows_path(folder / 'Library/bin')}"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )

    @contextmanager
    def _server(self) -> Iterator[None]:
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as screen:
            assert screen.stdout
            self._variables["DISPLAY"] = f":{screen.stdout.readline().strip()}"
            try:
                yield
            finally:
                for option in ("--kill", "--wait"):  # this prefix's programs, and no others
                    subprocess.run([_SERVER, option], env=self._variables)
                screen.terminate()

    def _make_python(self, name: str) -> None:
        folder = self.work / "python" / name
        channel = ["--platform", "win-64", "--override-channels", "-c", "conda-forge"]
        programs = ["python=3.11", "pip", "setuptools", *(["poppler"] if name == "test" else [])]
        subprocess.run(["micromamba", "create", "-qy", "-p", folder, *channel, *programs], check=True)
        packages = folder / "Lib/site-packages"
        shutil.copytree(folder / "lib/python3.11/site-packages", packages, dirs_exist_ok=True)  # put as on Linux
        shutil.rmtree(folder / "lib")
        shutil.copy(folder / "LICENSE_PYTHON.txt", folder / "LICENSE.txt")  # where the notices look for it
        extras = [row for extra in _EXTRAS[name] for row in PROJECT["optional-dependencies"][extra]]
        wanted = [*PROJECT["dependencies"], _QT, *(row for row in extras if not row.startswith(_NOT_FOR_TESTS))]
        wanted += [] if name == "read" else [_RUN["TORCH"]]
        uv = [self.work / "uv/bin/uv", "pip", "install", "-q", "--cache-dir", self.work / "cache", "--python"]
        target = ["--python-platform", "windows", "--python-version", "3.11", "--only-binary", ":all:"]
        subprocess.run([*uv, sys.executable, *target, "--target", packages, *wanted], cwd=self.work, check=True)

    def _make_prefix(self) -> None:
        with self._server():
            settings = [["reg", "add", key, "/v", name, "/d", value, "/f"] for key, name, value in _REGISTRY]
            for command in (["wineboot", "--init"], *settings):
                subprocess.run([_WINE, *command], env=self._variables, stdout=subprocess.DEVNULL, check=True)
        for link in [path for path in (self.work / "prefix/drive_c/users").rglob("*") if path.is_symlink()]:
            link.unlink()  # Documents and the like, which lead to the Linux user's own
            link.mkdir()
        shutil.copytree(self.work / "prefix/drive_c/users", self.work / "new-user/users")
        shutil.copy(self.work / "prefix/user.reg", self.work / "new-user")
        system = self.work / "prefix/drive_c/windows/system32"
        for name in ("ucrtbase.dll", "bcryptprimitives.dll", "windows.ui.dll"):
            (system / name).unlink(missing_ok=True)
        shutil.copy(self.work / "python/read/ucrtbase.dll", system)  # Wine's lacks functions that NumPy calls
        for name in ("bcryptprimitives.dll", "windows.ui.dll"):
            subprocess.run([_COMPILER, "-shared", "-o", system / name, HERE / "wine_gaps.c"], check=True)
