"""Time and peak memory for 1, 50 and 500 scanned A4 pages:  python tests/benchmarks/memory.py

The single page is also given to each peer that is on the PATH. Memory is the most that a command and its child
processes held together, sampled every 10 ms. `memory.py photos` reads fourteen photos of 48 megapixels on 64 threads.
"""

import io
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import median

import pikepdf
import psutil
from PIL import ImageOps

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


def measure(*command, sampled=True):
    """Seconds and megabytes. Sampling the memory takes enough of a core to slow a short command."""
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # Tesseract's fastest setting
    began, peak, quiet = time.perf_counter(), 0, subprocess.DEVNULL
    with psutil.Popen(command, env=environment, stdout=quiet, stderr=quiet) as process:
        while sampled and process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(part.memory_info().rss for part in (process, *process.children())))
            time.sleep(0.01)
    assert process.returncode == 0
    return time.perf_counter() - began, peak / 2**20


def photos():
    image, draw = drawing.blank(8000, 6000)
    drawing.paragraph(draw, 500, 500, f"{drawing.PROSE} {drawing.OTHER_PROSE}", 70, 190)
    with tempfile.TemporaryDirectory() as folder:
        ImageOps.colorize(image, "navy", "wheat").save(path := Path(folder, "photo.jpg"))
        print(f"{measure('inkread', 'read', '--threads', '64', *[path] * 14)[1]:.0f} MB")


def main():
    one = io.BytesIO()
    scan().save(one, "PDF", resolution=300)
    with tempfile.TemporaryDirectory() as folder:
        scan().save(image := Path(folder, "page.png"))
        commands = [("inkread", "read", image), ("tesseract", image, "-"), ("rapidocr", "-img", image)]
        commands = [command for command in commands if shutil.which(command[0])]
        rounds = [[measure(*c, sampled=False)[0] for c in commands] for _ in range(ROUNDS)]  # in turns, as speeds drift
        for command, results in zip(commands, zip(*rounds, strict=True), strict=True):
            seconds, memory = median(results), measure(*command)[1]
            print(f"one PNG, {command[0]}: {seconds:.2f} s, {memory:.0f} MB", flush=True)
        for count in (50, 500):
            with pikepdf.new() as pdf:
                sources = [pikepdf.open(io.BytesIO(one.getvalue())) for _ in range(count)]
                pdf.pages.extend(source.pages[0] for source in sources)
                pdf.save(path := Path(folder, "pages.pdf"))
            seconds, memory = measure("inkread", "read", "--format", "json", path)
            print(f"{count} pages: {seconds / count:.2f} s a page, {memory:.0f} MB", flush=True)


if __name__ == "__main__":
    photos() if sys.argv[1:] == ["photos"] else main()
