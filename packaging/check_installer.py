"""The installer's own logic, on Windows.

python packaging/stand_ins.py && pytest --import-mode=prepend packaging/check_installer.py
"""

# pyright: reportAttributeAccessIssue=false
# (Windows' own functions are unknown to it on other systems.)

import os
import shutil
import subprocess
import winreg
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pytest
from installed import (
    OPEN_COMMAND,
    SHORTCUT,
    UNINSTALL,
    USUAL_FOLDER,
    files_in,
    install,
    refuse_if_installed,
    registered,
    uninstall,
)
from stand_ins import FILES, FOLDER, content

OLDER, NEWER = FOLDER / "older.exe", FOLDER / "newer.exe"
OPEN_WITH = r"Software\Classes\.jp2\OpenWithProgids"
LONG = ";".join(rf"%USERPROFILE%\tööl {number}\bin" for number in range(500))


def user_path() -> tuple[str, int] | None:
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key, suppress(FileNotFoundError):
        return winreg.QueryValueEx(key, "Path")


def set_value(key: str, name: str, value: tuple[str, int] | None) -> None:
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, key) as opened, suppress(FileNotFoundError):
        if value:
            winreg.SetValueEx(opened, name, 0, value[1], value[0])
        else:
            winreg.DeleteValue(opened, name)


def holds(folder: Path, release: str, *others: str) -> bool:
    assert files_in(folder) == {*FILES[release], "uninstall.exe", *others}
    return all((folder / name).read_bytes() == content(release, name) for name in FILES[release])


@pytest.fixture(autouse=True)
def leave_no_trace() -> Iterator[None]:
    refuse_if_installed()
    before = user_path()
    yield
    if registered(UNINSTALL, "DisplayName"):
        uninstall()
    set_value("Environment", "Path", before)
    set_value(OPEN_WITH, "Other.Viewer", None)


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    return tmp_path / "Jörg's programs/Inkread"


def test_it_installs_for_the_user_and_takes_all_of_that_away() -> None:
    before = user_path()
    set_value(OPEN_WITH, "Other.Viewer", ("", winreg.REG_SZ))
    assert install(NEWER) == 0 and holds(USUAL_FOLDER, "newer") and SHORTCUT.exists() and user_path() == before
    assert registered(OPEN_COMMAND) == f'"{USUAL_FOLDER / "inkread-window.exe"}" "%1"'
    assert registered(OPEN_WITH, "Inkread.Page") == ""
    uninstall()
    assert not USUAL_FOLDER.exists() and not SHORTCUT.exists() and user_path() == before
    assert registered(OPEN_COMMAND) is None and registered(OPEN_WITH, "Inkread.Page") is None
    assert registered(OPEN_WITH, "Other.Viewer") == ""


def test_an_upgrade_leaves_nothing_stale_and_the_users_files_outlast_all(folder: Path) -> None:
    assert install(OLDER, f"/S /D={folder}") == 0
    for name in (own := ("scan.png", "_internal/notes.txt")):
        (folder / name).touch()
    assert install(NEWER) == 0 and holds(folder, "newer", *own) and not (folder / "_internal/stale").exists()
    uninstall()
    assert files_in(folder) == set(own)


def test_an_upgrade_keeps_the_choice_of_path_and_may_move(folder: Path) -> None:
    set_value("Environment", "Path", ("C:\\a", winreg.REG_SZ))
    assert install(OLDER, f"/S /PATH /D={folder}") == 0 and install(NEWER, f"/S /D={USUAL_FOLDER}") == 0
    assert not folder.exists() and holds(USUAL_FOLDER, "newer")
    assert user_path() == (f"C:\\a;{USUAL_FOLDER}", winreg.REG_SZ)
    assert install(NEWER, "/S /NOPATH") == 0 and user_path() == ("C:\\a", winreg.REG_SZ)


@pytest.mark.parametrize(
    ("before", "after"),
    [(None, "{}"), ("C:\\a;", "C:\\a;{};"), ("{}-old;{}\\bin", "{}-old;{}\\bin;{}"), (LONG, LONG + ";{}")],
    ids=["none", "closed", "similar", "long"],
)
def test_the_path_gains_one_entry_and_is_then_as_it_was(folder: Path, before: str | None, after: str) -> None:
    original = (before.replace("{}", str(folder)), winreg.REG_EXPAND_SZ) if before else None
    set_value("Environment", "Path", original)
    assert install(NEWER, f"/S /PATH /D={folder}") == 0
    assert user_path() == (after.replace("{}", str(folder)), winreg.REG_EXPAND_SZ)
    uninstall()
    assert user_path() == original


def test_entries_that_came_later_stay(folder: Path) -> None:
    assert install(NEWER, f"/S /PATH /D={folder}") == 0
    set_value("Environment", "Path", (f"{folder};{LONG}", winreg.REG_EXPAND_SZ))
    uninstall()
    assert user_path() == (LONG, winreg.REG_EXPAND_SZ)


def test_the_users_own_entry_is_neither_doubled_nor_removed(folder: Path) -> None:
    set_value("Environment", "Path", own := (f"C:\\a;{str(folder).upper()};C:\\b", winreg.REG_SZ))
    assert install(NEWER, f"/S /PATH /D={folder}") == 0 and user_path() == own
    uninstall()
    assert user_path() == own


def test_a_running_program_is_neither_upgraded_nor_removed(folder: Path) -> None:
    assert install(OLDER, f"/S /D={folder}") == 0
    shutil.copy(os.environ["COMSPEC"], program := folder / "inkread.exe")
    with subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL):
        assert install(NEWER) == 2 and install(folder / "uninstall.exe", f"/S _?={folder}") == 2
    assert files_in(folder) == {*FILES["older"], "uninstall.exe"}


def test_a_folder_that_cannot_be_made_costs_nothing(folder: Path) -> None:
    assert install(OLDER, f"/S /D={folder}") == 0
    assert install(NEWER, f"/S /D={folder / '_internal/both.dll/below'}") == 2 and holds(folder, "older")


def test_further_parts_are_checked_first_and_then_unpacked(folder: Path, tmp_path: Path) -> None:
    installer, _, last = (Path(shutil.copy(FOLDER / f"split{end}", tmp_path)) for end in (".exe", "-2.bin", "-3.bin"))
    assert install(OLDER, f"/S /D={folder}") == 0
    whole = last.read_bytes()
    last.write_bytes(whole[:-50] + bytes([whole[-50] ^ 1]) + whole[-49:])
    assert install(installer) == 2 and holds(folder, "older")
    last.unlink()
    assert install(installer) == 2 and holds(folder, "older")
    last.write_bytes(whole)
    assert install(installer) == 0 and holds(folder, "split")
    uninstall()
    assert not folder.exists()


def test_it_takes_the_place_of_inno_setups_installation(folder: Path) -> None:
    assert install(FOLDER / "inno.exe", f"/S /D={folder}") == 0
    assert install(NEWER) == 0 and holds(folder, "newer")
    assert registered(f"{UNINSTALL}_is1", "UninstallString") is None


def test_inno_setups_options_are_understood(folder: Path) -> None:
    assert install(NEWER, "/VERYSILENT /ALLUSERS") == 2 and not USUAL_FOLDER.exists()
    assert install(NEWER, f'/VERYSILENT /CURRENTUSER /DIR="{folder}"') == 0 and holds(folder, "newer")
    assert install(OLDER, "/SILENT") == 0 and holds(folder, "older")
