"""Sets up Wine on Debian, runs the tests there, and builds and uses the Windows installers.

With no stage named, it runs those that have not yet passed on the files as they now are. Arguments after -- go to
pytest. Screenshots are left in the work folder.
"""

import argparse
import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from editions import ROOT
from wine import Wine

_BUILDING = [f"{step}-{edition}" for edition in ("read", "train") for step in ("build", "wrap")]
STAGES = ["setup", "tests", "installer", *_BUILDING, "use-read", "use-train"]
_INSTALLER_TESTS = ("--import-mode=prepend", "packaging/check_installer.py")
_BEYOND_WINE = [
    "tests/engine/test_dask.py",  # Dask waits for the coarse ticks of Windows's clock
    "tests/training/test_teaching.py::test_two_processes_under_torchrun_train_one_network",  # torchrun crashes
]
_SETUP_FILES = ("pyproject.toml", "run.py", "packaging/wine.py", "packaging/wine_gaps.c")


def main(words: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stages", nargs="*", metavar="STAGE", help=", ".join(STAGES))
    parser.add_argument("--work", type=Path, default=ROOT / "build/wine", metavar="FOLDER", help="default: build/wine")
    parser.add_argument("--quick", action="store_true", help="compress lightly")
    at = words.index("--") if "--" in words else len(words)
    arguments, for_pytest = parser.parse_args(words[:at]), words[at + 1 :]
    if unknown := set(arguments.stages) - set(STAGES):
        parser.error(f"no such stage: {', '.join(sorted(unknown))}")
    wine = Wine(arguments.work.resolve())
    (stamps := wine.work / "passed").mkdir(parents=True, exist_ok=True)
    fcntl.flock(os.open(stamps, os.O_RDONLY), fcntl.LOCK_EX)  # a second run would end this one's Wine
    files = _copy_repository(wine.source)
    for stage in STAGES:
        stamp, state = stamps / stage, _digest(wine.source, list(_SETUP_FILES) if stage == "setup" else files)
        passed = stamp.exists() and stamp.read_text() == state
        if not (stage in arguments.stages if arguments.stages else not passed):
            continue
        if stage != "setup" and not (stamps / "setup").exists():
            sys.exit("Run the stage `setup` first.")
        print(f"== {stage}", flush=True)
        stamp.unlink(missing_ok=True)
        try:
            _run(stage, wine, arguments.quick, for_pytest)
        except subprocess.CalledProcessError as error:
            sys.exit(f"The stage {stage} failed, with status {error.returncode} from {error.cmd[0]}.")
        if not (for_pytest and stage in ("tests", "installer")):  # which may have left some out
            stamp.write_text(state)
    print("All is well.")


def _run(stage: str, wine: Wine, quick: bool, for_pytest: list[str]) -> None:
    step, _, edition = stage.partition("-")
    scripts, screenshots = wine.source / "packaging", wine.work / "screenshots"
    if step == "setup":
        wine.set_up()
    elif step == "wrap":  # makensis is Linux's here, and a Windows program cannot wait for one of those
        subprocess.run([sys.executable, scripts / "windows.py", edition, *["--quick"] * quick], check=True)
    else:
        if step in ("installer", "use"):
            subprocess.run([sys.executable, scripts / "stand_ins.py"], check=True)
            wine.renew_user()
        with wine.running():
            if step == "tests":
                wine.python("test", "-m", "pytest", *(f"--deselect={name}" for name in _BEYOND_WINE), *for_pytest)
            elif step == "installer":
                wine.python("test", "-m", "pytest", *_INSTALLER_TESTS, *for_pytest)
            elif step == "build":
                wine.python(edition, scripts / "build.py", edition, "--folder-only")
            else:
                wine.python("read", scripts / "check_use.py", edition, "--screenshots", screenshots)


def _copy_repository(copy: Path) -> list[str]:
    """With the changes that are not committed. Returns the files' names."""
    listing = subprocess.check_output(["git", "ls-files", "-zco", "--exclude-standard"], cwd=ROOT, text=True)
    files = sorted(name for name in listing.split("\0") if (ROOT / name).is_file())
    for folder in {name.partition("/")[0] for name in files if "/" in name}:
        shutil.rmtree(copy / folder, ignore_errors=True)
    for name in files:
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(ROOT / name, copy / name)
    return files


def _digest(folder: Path, names: list[str]) -> str:
    digest = hashlib.sha256()
    for name in names:
        if not name.startswith("docs/"):
            digest.update(name.encode() + (folder / name).read_bytes())
    return digest.hexdigest()


if __name__ == "__main__":
    main(sys.argv[1:])
