"""Makes installers of a few tiny files, on which `check_installer.py` tries the installer's own logic."""

import shutil
import subprocess
from pathlib import Path

from editions import EDITIONS, ROOT
from windows import make_installer, makensis

FOLDER = ROOT / "build/stand-ins"
_PROGRAMS = ["inkread.exe", "inkread-window.exe"]
FILES = {
    "older": [*_PROGRAMS, "_internal/both.dll", "_internal/stale/deep/older.dll"],
    "newer": [*_PROGRAMS, "_internal/both.dll", "_internal/zwölf $5/newer.dll"],
    "split": [*_PROGRAMS, *(f"_internal/nvidia/{number}.dll" for number in range(6))],
}
# Leaves what Inno Setup does. Its uninstaller too hands over to a copy of itself, and returns before that has ended.
_INNO = r"""
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
  Target amd64-unicode
!endif
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Inkread_is1"
OutFile inno.exe
RequestExecutionLevel user
SilentUnInstall silent
Section
  SetOutPath "$INSTDIR\_internal"
  File "older\_internal\stale\deep\older.dll"
  WriteUninstaller "$INSTDIR\unins000.exe"
  WriteRegStr HKCU "${KEY}" "Inno Setup: App Path" $INSTDIR
  WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\unins000.exe"'
SectionEnd
Section Uninstall
  Sleep 2000
  RMDir /r "$INSTDIR\_internal"
  DeleteRegKey HKCU "${KEY}"
  Delete "$INSTDIR\unins000.exe"
SectionEnd
"""


def content(release: str, name: str) -> bytes:
    return f"{release} {name}".encode().ljust(1000)


def make_all(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    icon = Path("${NSISDIR}/Contrib/Graphics/Icons/modern-install.ico")
    for release, names in FILES.items():
        for name in names:
            (path := folder / release / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content(release, name))
        limit = 3000 if release == "split" else 10_000
        make_installer(folder / release, folder / f"{release}.exe", EDITIONS["read"], icon, True, limit)
    (folder / "inno.nsi").write_text(_INNO)
    subprocess.run([makensis(), "-V2", folder / "inno.nsi"], check=True)


if __name__ == "__main__":
    make_all(FOLDER)
