"""Time and peak memory for 1, 50 and 500 scanned A4 pages:  python tests/benchmarks/memory.py  (Linux)

The single page is also given to each peer that is on the PATH. It needs GNU time, since the peak of a process that
Python starts counts Python's own size too.
"""

import io
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import pikepdf

sys.path.append(str(Path(__file__).parent.parent / "support"))
import drawing

ROUNDS = 7


def scan():
    """A4 at 300 dpi, with about 500 words."""
    image, draw = drawing.blank(2480, 3508)
    y = 250
    for _ in range(5):
        y = drawing.paragraph(draw, 250, y, f"{drawing.PROSE} {drawing.OTHER_PROSE}", 92, 44) + 90
    return image


def measure(*command):
    """Seconds and megabytes."""
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # Tesseract's fastest setting
    done = subprocess.run(["time", "-f", "\n%e %M", *command], capture_output=True, check=True, env=environment)
    seconds, kilobytes = map(float, done.stderr.splitlines()[-1].split())
    return seconds, kilobytes / 1024


def main():
    one = io.BytesIO()
    scan().save(one, "PDF", resolution=300)
    with tempfile.TemporaryDirectory() as folder:
        scan().save(image := Path(folder, "page.png"))
        commands = [("inkread", "read", image), ("tesseract", image, "-"), ("rapidocr", "-img", image)]
        commands = [command for command in commands if shutil.which(command[0])]
        rounds = [[measure(*command) for command in commands] for _ in range(ROUNDS)]  # in turns, as speeds drift
        for command, results in zip(commands, zip(*rounds, strict=True), strict=True):
            seconds, memory = map(median, zip(*results, strict=True))
            print(f"one PNG, {command[0]}: {seconds:.2f} s, {memory:.0f} MB", flush=True)
        for count in (50, 500):
            with pikepdf.new() as pdf:
                sources = [pikepdf.open(io.BytesIO(one.getvalue())) for _ in range(count)]
                pdf.pages.extend(source.pages[0] for source in sources)
                pdf.save(path := Path(folder, "pages.pdf"))
            seconds, memory = measure("inkread", "read", "--format", "json", path)
            print(f"{count} pages: {seconds / count:.2f} s a page, {memory:.0f} MB", flush=True)


if __name__ == "__main__":
    main()
