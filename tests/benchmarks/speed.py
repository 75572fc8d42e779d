"""Seconds for a batch, with start-up:  python tests/benchmarks/speed.py FILE… [--model NAME]…

Images are read by Inkread with each model, on one core, and by a process for each core, as Tesseract's are too. A PDF
is also given to pdftotext. The commands take turns, and each one's median counts.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

CORES = sorted(os.sched_getaffinity(0))


def seconds(commands):
    """For all of them at once."""
    began, environment, quiet = time.perf_counter(), os.environ | {"OMP_THREAD_LIMIT": "1"}, subprocess.DEVNULL
    processes = [subprocess.Popen(command, env=environment, stdout=quiet, stderr=quiet) for command in commands]
    assert not any(process.wait() for process in processes)
    return time.perf_counter() - began


def contestants(files, models, scratch):
    read, parts = ["inkread", "read", "--format", "json"], [files[at :: len(CORES)] for at in range(len(CORES))]
    yield "Inkread", [[*read, *files]]
    if files[0].suffix == ".pdf":
        yield "pdftotext", [["pdftotext", "-bbox-layout", files[0], "-"]]
        return
    yield from ((f"--model {model}", [[*read, "--model", model, *files]]) for model in models)
    yield "On one core", [["taskset", "-c", str(CORES[0]), *read, *files]]
    yield "A process for each core", [[*read, "--threads", "1", *part] for part in parts]
    for number, part in enumerate(parts):
        (scratch / f"{number}.txt").write_text("".join(f"{file}\n" for file in part))
    if shutil.which("tesseract"):
        yield "Tesseract", [["tesseract", listing, "-", "tsv"] for listing in scratch.iterdir()]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--model", action="append", default=[])
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        commands = dict(contestants(arguments.files, arguments.model, Path(scratch)))
        rounds = [list(map(seconds, commands.values())) for _ in range(arguments.rounds)]
    times = dict(zip(commands, map(median, zip(*rounds, strict=True)), strict=True))
    for name, own in times.items():
        print(f"{name}: {own:.2f} s, {own / times['Inkread']:.2f} of Inkread's")
    if "On one core" in times and len(CORES) > 1:
        serial = (len(CORES) * times["Inkread"] / times["On one core"] - 1) / (len(CORES) - 1)
        print(f"The serial share, by Amdahl's law: {serial:.0%}")


if __name__ == "__main__":
    main()
