"""Runs an installer on Windows, and looks at what it leaves there."""

# pyright: reportAttributeAccessIssue=false
# (Windows' own functions are unknown to it on other systems.)

import os
import subprocess
import sys
import time
import winreg
from collections.abc import Callable
from pathlib import Path

UNINSTALL = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\Inkread"
OPEN_COMMAND = r"Software\Classes\Inkread.Page\shell\open\command"
SHORTCUT = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/Inkread.lnk")
USUAL_FOLDER = Path(os.environ["LOCALAPPDATA"], "Programs/Inkread")
_KEY_DELETED = 1018  # by the uninstaller, between opening and reading it


def install(installer: Path, options: str = "/S") -> int:
    """One string, since NSIS takes /D= without quotes."""
    return subprocess.run(f'"{installer}" {options}', timeout=1800).returncode


def uninstall() -> None:
    """As Windows' list of programs does. The uninstaller returns at once, and a copy of it does the work."""
    subprocess.run(str(registered(UNINSTALL, "QuietUninstallString")), check=True)
    wait_for("the uninstaller", lambda: not registered(UNINSTALL, "DisplayName"))


def refuse_if_installed() -> None:
    if any(registered(key, "DisplayName") for key in (UNINSTALL, f"{UNINSTALL}_is1")):
        sys.exit("Inkread is installed here, and this check would remove it.")


def registered(key: str, name: str = "") -> str | None:
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except OSError as error:
        if isinstance(error, FileNotFoundError) or error.winerror == _KEY_DELETED:
            return None
        raise


def files_in(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def wait_for(what: str, condition: Callable[[], object], seconds: float = 300) -> None:
    end = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > end:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.3)
