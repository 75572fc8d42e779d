"""Tries each part of a built program that has libraries of its own:  python packaging/smoke.py PROGRAM EDITION"""

import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

import pillow_heif
from editions import EDITIONS, ROOT, Edition
from PIL import Image

_SAMPLE, _PHRASE = ROOT / "resources/samples/letter.png", "Notes from the garden"
_FORMATS = ("txt", "json", "pdf", "hocr", "alto", "page", "docx", "xlsx", "csv", "md", "html")


def try_program(program: Path, edition: Edition) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        environment = os.environ | {"INKREAD_HOME": str(folder / "home"), "QT_QPA_PLATFORM": "offscreen"}

        def run(*arguments: str | Path, expect: str = "", status: int = 0, complaint: str = "") -> str:
            done = subprocess.run(
                [program, *arguments], cwd=folder, env=environment, capture_output=True, encoding="utf-8"
            )
            if done.returncode != status or expect not in done.stdout or complaint not in done.stderr:
                sys.exit(f"Failed: inkread {' '.join(map(str, arguments))}\n{done.stdout}{done.stderr}")
            return done.stdout

        no_card = edition.gpu and not shutil.which("nvidia-smi")  # as on a build server
        findings = run("doctor", expect="training runs on" if edition.trains else "does not train", status=int(no_card))
        if no_card:
            _check_without_card(program, findings)
        pillow_heif.register_heif_opener()
        for ending in ("heic", "avif", "webp", "jp2", "tif", "jpg", "pdf"):
            Image.open(_SAMPLE).convert("RGB").save(folder / f"página.{ending}")
            if edition.gpu and ending == "heic":
                run("read", "página.heic", status=1, complaint="cannot read HEIC")
            else:
                run("read", f"página.{ending}", expect=_PHRASE)
        run("read", _SAMPLE, "-o", "out", "--format", ",".join(_FORMATS))
        run("read", next((folder / "out").glob("*.pdf")), expect=_PHRASE)
        run("lm", next((folder / "out").glob("*.txt")), "-o", "own.arpa")
        for options in (("--lm", "own.arpa", "--decoder", "lm"), ("--decoder", "refine")):
            run("read", _SAMPLE, *options, expect=_PHRASE)
        _open_window(program, environment, folder / "home")
        if edition.trains:
            _cut_lines(json.loads(run("read", _SAMPLE, "--format", "json")), folder / "lines")
            # So brief a distillation leaves a model that loads and runs, but may not yet read.
            for command, expect in (("train", _PHRASE), ("distill", "")):
                run(command, "--data", "lines", "--out", command, "--minutes", "0.6")
                run("read", _SAMPLE, "--model", command, expect=expect)


def _check_without_card(program: Path, findings: str) -> None:
    """CUDA must be the one fault, and where we can tell, the driver must be all that it lacks."""
    if re.findall(r"^FAULT (\w+)", findings, re.MULTILINE) != ["cuda"]:
        sys.exit(f"Failed: inkread doctor\n{findings}")
    if sys.platform == "linux":
        libraries = program.parent / "_internal"
        command = ["ldd", libraries / "onnxruntime/capi/libonnxruntime_providers_cuda.so"]
        listing = subprocess.check_output(command, env=os.environ | {"LD_LIBRARY_PATH": str(libraries)}, text=True)
        if missing := set(re.findall(r"(\S+) => not found", listing)) - {"libcuda.so.1"}:
            sys.exit(f"Failed: CUDA lacks {', '.join(sorted(missing))}")


def _open_window(program: Path, environment: dict[str, str], home: Path) -> None:
    """It has opened and read the sample once the library holds a page."""
    window = subprocess.Popen([program, _SAMPLE], env=environment)
    try:
        for _ in range(120):
            time.sleep(0.5)
            with suppress(sqlite3.Error), closing(sqlite3.connect(home / "library.sqlite")) as library:
                if library.execute("SELECT count(*) FROM pages").fetchone()[0]:
                    return
            if window.poll() is not None:
                break
        sys.exit("Failed: the window did not read the sample")
    finally:
        window.kill()
        window.wait()


def _cut_lines(document: dict, folder: Path) -> None:
    folder.mkdir()
    for number, line in enumerate(document["pages"][0]["lines"]):
        xs, ys = zip(*line["quad"], strict=True)
        Image.open(_SAMPLE).crop((min(xs), min(ys), max(xs), max(ys))).save(folder / f"{number}.png")
        (folder / f"{number}.gt.txt").write_text(" ".join(line["text"].split()), "utf-8")


if __name__ == "__main__":
    try_program(Path(sys.argv[1]).resolve(), EDITIONS[sys.argv[2]])
