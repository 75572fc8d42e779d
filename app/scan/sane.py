"""Finds scanners and scans with SANE's `scanimage`, so that a driver that hangs or crashes harms nothing else."""

import os
import shutil
import subprocess
import sys
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from ...engine.errors import InkreadError
from ...engine.files import check_writable, replacing
from ...engine.scratch import scratch_folder
from .local import local_configuration
from .options import Abilities, Request

Check = Callable[[], None]  # called often, and ends the work by raising
_POLL, _ANSWER, _TO_STOP = 0.1, 60, 3  # seconds
_EMPTY = 7
# `scanimage` exits with SANE's status.
_CAUSES = {
    3: "the scanner is busy; close other programs that use it",
    6: "the paper is jammed; clear the feeder, and put back the sheets that are not scanned yet",
    _EMPTY: "the feeder is empty; put the sheets in it",
    8: "the scanner's cover is open",
    9: "the scanner does not answer; check its cable and power",
    11: "you are not allowed to use the scanner; on Linux, join the group `scanner`",
}


class ScanError(InkreadError):
    """The sheets that were scanned before it are kept."""


@dataclass(frozen=True)
class Scanner:
    device: str
    name: str
    networked: bool  # it was found with SANE's whole configuration, and needs that


def has_sane() -> bool:
    return bool(shutil.which("scanimage"))


def find_scanners(networked: bool, check: Check) -> list[Scanner]:
    """Unless `networked`, only those that are plugged in, and nothing is sent over the network."""
    rows = _answer(["--formatted-device-list=%d\t%v %m%n"], networked, check).splitlines()
    return [Scanner(*row.split("\t", 1), networked=networked) for row in rows if "\t" in row]


def abilities(scanner: Scanner, check: Check, chosen: list[str] | None = None) -> Abilities:
    arguments = [f"--device-name={scanner.device}", *(chosen or ()), "--all-options"]
    return Abilities.parse(_answer(arguments, scanner.networked, check))


def scan(scanner: Scanner, request: Request, folder: Path, check: Check) -> Iterator[Path]:
    """Each side as a new file in the folder, as soon as it is whole. Raises ScanError, and OSError for the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    check_writable(folder)  # better to fail now than when the paper has gone through
    chosen = abilities(scanner, check).arguments(request)
    chosen += abilities(scanner, check, chosen).whole_area()  # a feeder's is not the glass's
    stem = f"Scan {time.strftime('%Y-%m-%d %H.%M.%S')}"
    names = (path for number in count(1) if not (path := folder / f"{stem}-{number:03}.png").exists())
    arguments = [f"--device-name={scanner.device}", "--format=png", "--batch=%d.png", *chosen]
    with _running(arguments + ["--batch-count=1"] * (request.source == "flatbed"), scanner.networked) as run:
        process, scratch = run
        sides, ended = 0, False
        while not ended:
            ended = _has_ended(process)
            while (side := scratch / f"{sides + 1}.png").exists():  # it gets that name once it is whole
                with replacing(path := next(names)) as partial:
                    partial.write_bytes(_titled(side.read_bytes(), path.stem))
                side.unlink()
                sides += 1
                yield path
            check()
        if not sides or process.returncode not in (0, _EMPTY):
            raise _failure(process.returncode or _EMPTY, scratch)


def _titled(png: bytes, title: str) -> bytes:
    """Pages are known by their file's content, and two blank sides in black and white would be taken for one."""
    chunk, end = b"tEXtTitle\0" + title.encode(), len(png) - 12  # before IEND
    return png[:end] + (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) + png[end:]


def _answer(arguments: list[str], networked: bool, check: Check) -> str:
    with _running(arguments, networked) as (process, scratch):
        deadline = time.monotonic() + _ANSWER
        while not _has_ended(process):
            check()
            if time.monotonic() > deadline:
                raise ScanError(_CAUSES[9])
        if process.returncode:
            raise _failure(process.returncode, scratch)
        return (scratch / "out").read_text("utf-8", "replace")


@contextmanager
def _running(arguments: list[str], networked: bool) -> Iterator[tuple[subprocess.Popen[bytes], Path]]:
    """With the folder that it works in, where `out` and `errors` hold what it prints."""
    with ExitStack() as stack:
        scratch, environment = stack.enter_context(scratch_folder()), os.environ | {"LC_ALL": "C"}
        if not networked:
            environment["SANE_CONFIG_DIR"] = str(stack.enter_context(local_configuration()))
        if hasattr(sys, "frozen"):  # the libraries that are packaged with us are not the system program's
            environment["LD_LIBRARY_PATH"] = environment.get("LD_LIBRARY_PATH_ORIG", "")
        out, errors = (stack.enter_context((scratch / name).open("wb")) for name in ("out", "errors"))
        process = subprocess.Popen(
            ["scanimage", *arguments], stdin=subprocess.DEVNULL, stdout=out, stderr=errors, cwd=scratch, env=environment
        )
        try:
            yield process, scratch
        finally:
            process.terminate()  # it then tells the scanner to stop
            if not _has_ended(process, _TO_STOP):
                process.kill()
                process.wait()


def _has_ended(process: subprocess.Popen[bytes], seconds: float = _POLL) -> bool:
    with suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
    return process.returncode is not None


def _failure(status: int, scratch: Path) -> ScanError:
    said = (scratch / "errors").read_text("utf-8", "replace").splitlines()
    last = next((row.removeprefix("scanimage: ") for row in said[::-1] if row.startswith("scanimage: ")), status)
    return ScanError(_CAUSES.get(status) or f"the scanner failed ({last})")
