"""On Windows, installs an edition from dist, uses it, upgrades it and removes it, with the user's data kept."""

# pyright: reportAttributeAccessIssue=false
# (Windows' own functions are unknown to it on other systems.)

import argparse
import json
import os
import shutil
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

from desktop import front_title, press, screenshot
from editions import EDITIONS, ROOT, Edition
from installed import (
    OPEN_COMMAND,
    SHORTCUT,
    USUAL_FOLDER,
    files_in,
    install,
    refuse_if_installed,
    registered,
    uninstall,
    wait_for,
)
from smoke import try_program
from stand_ins import FOLDER as STAND_INS
from windows import installer_of

_DATA = Path(os.environ["LOCALAPPDATA"], "Inkread")
_PROGRAM = USUAL_FOLDER / "inkread.exe"
_LINES, _CORRECTED = 20, "Notes from the garden path"
_SETTLE = 8  # seconds, for what gives no sign that it is ready


class Trial:
    def __init__(self, edition: Edition, folder: Path, screenshots: Path) -> None:
        self._edition, self._screenshots = edition, screenshots
        self._scan = Path(shutil.copy(ROOT / "resources/samples/letter.png", folder / "Jörg's scan.png"))

    def run(self) -> None:
        steps = [self.install, self.try_every_library, self.correct, *[self.teach] * self._edition.trains]
        for step in (*steps, self.upgrade, self.remove):
            print(step.__name__, flush=True)
            try:
                step()
            except BaseException:
                self._look("failed")
                subprocess.run(["taskkill", "/F", "/IM", "inkread-window.exe"])  # or it would hold our pipes open
                raise

    def install(self) -> None:
        assert install(installer_of(self._edition), "/S /PATH") == 0
        assert files_in(USUAL_FOLDER) == files_in(self._edition.folder) | {"uninstall.exe"}
        assert str(USUAL_FOLDER) in str(registered("Environment", "Path")).split(";")

    def try_every_library(self) -> None:
        try_program(_PROGRAM, self._edition)

    def correct(self) -> None:
        window = self._open_with()
        press("f2", "end", "space", *"path", *["enter"] * _LINES)
        wait_for("the lines to be confirmed", lambda: len(_ask("SELECT text FROM lines")) >= _LINES, 60)
        shown = subprocess.check_output([_PROGRAM, "read", self._look("corrected")])
        assert b"Proofread" in shown and b"Confirm" in shown  # so the window has its fonts
        _close(window)

    def teach(self) -> None:
        window = self._open_with()
        press("alt+t", "t")
        wait_for("the wizard", lambda: front_title().startswith("Teach"), 60)
        for _ in range(2):
            press("alt+n")
            time.sleep(_SETTLE)
        press("alt+q", "alt+s")
        wait_for("the job", lambda: any(b'"finished"' in log.read_bytes() for log in _DATA.rglob("events.jsonl")), 900)
        time.sleep(_SETTLE)
        press("alt+u")
        wait_for("the new model", _chosen_model, 60)
        self._look("taught")
        press("escape")
        _close(window)

    def upgrade(self) -> None:
        """To a stand-in, which must leave none of these files, and from that to this edition again."""
        before = _user_data()
        assert install(STAND_INS / "older.exe") == 0
        assert files_in(USUAL_FOLDER) == files_in(STAND_INS / "older") | {"uninstall.exe"}
        self.install()
        assert _user_data() == before
        model = ["--model", _chosen_model()] if self._edition.trains else []
        assert b"from the garden" in subprocess.check_output([_PROGRAM, "read", self._scan, *model])
        os.startfile(SHORTCUT)  # it shows the file that was open last
        wait_for("the window", lambda: self._scan.name in front_title())
        time.sleep(_SETTLE)
        self._look("upgraded")
        assert install(STAND_INS / "older.exe") == 2  # not while it runs
        press("ctrl+q")
        wait_for("the window to close", _is_closed, 60)
        assert _CORRECTED in _ask("SELECT text FROM lines")

    def remove(self) -> None:
        before = _user_data()
        uninstall()
        assert not USUAL_FOLDER.exists() and not SHORTCUT.exists() and _user_data() == before
        assert str(USUAL_FOLDER) not in str(registered("Environment", "Path"))

    def _open_with(self) -> "subprocess.Popen[bytes]":
        window = subprocess.Popen(str(registered(OPEN_COMMAND)).replace("%1", str(self._scan)))
        wait_for("the page", lambda: self._scan.name in front_title() and _ask("SELECT 1 FROM pages"))
        time.sleep(_SETTLE)
        return window

    def _look(self, name: str) -> Path:
        screenshot(path := self._screenshots / f"{self._edition.name}-{name}.png")
        return path


def _close(window: "subprocess.Popen[bytes]") -> None:
    press("ctrl+q")
    assert window.wait(60) == 0


def _is_closed() -> bool:
    with suppress(PermissionError), (USUAL_FOLDER / "inkread-window.exe").open("ab"):
        return True
    return False


def _ask(query: str) -> list[object]:
    address = f"{(_DATA / 'library.sqlite').as_uri()}?mode=ro"
    with suppress(sqlite3.Error), closing(sqlite3.connect(address, uri=True)) as library:
        return [row[0] for row in library.execute(query)]
    return []


def _chosen_model() -> str:
    with suppress(OSError):
        return json.loads((_DATA / "settings.json").read_bytes()).get("model") or ""
    return ""


def _user_data() -> dict[str, bytes]:
    assert (_DATA / "library.sqlite").exists()
    return {name: (_DATA / name).read_bytes() for name in files_in(_DATA)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("edition", choices=EDITIONS)
    parser.add_argument("--screenshots", type=Path, default=ROOT / "build/screenshots", metavar="FOLDER")
    arguments = parser.parse_args()
    refuse_if_installed()
    if _DATA.exists():
        parser.error(f"it needs an account that has never used Inkread, and {_DATA} exists")
    # Python's folders would lend the program any library that the build forgot.
    os.environ["PATH"] = os.path.expandvars(r"%SystemRoot%\system32;%SystemRoot%")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        Trial(EDITIONS[arguments.edition], Path(scratch), arguments.screenshots).run()
    shutil.rmtree(_DATA)


if __name__ == "__main__":
    main()
