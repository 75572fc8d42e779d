"""Photographs scans with a known camera, curl and shadow, and measures what `clean` and `quality` make of them.

python tests/benchmarks/cleaning.py FOLDER [--every N]

The folder has `images/NAME.*`, and `gt/NAME.txt` with each page's text.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np
from inkread.engine import Reader
from inkread.engine.clean.stage import clean_page
from inkread.engine.config import ExportOptions
from inkread.engine.geometry import height_of
from inkread.engine.load.pages import PageImage
from PIL import Image

sys.path.append(str(Path(__file__).parents[1] / "support"))
from drawing import error_rate
from photos import Shot

SIZE = 2448, 3264
SHOTS = {
    "on a desk": Shot(SIZE, roll=6, tilt=15, fill=0.8),
    "curled, on a desk": Shot(SIZE, roll=-4, tilt=8, curl=0.25, fill=0.72),
    "curled, filling the photo": Shot(SIZE, roll=2, tilt=6, curl=0.15, fill=1.03),
    "askew by 1.5 degrees": Shot(SIZE, roll=1.5, tilt=0, shade=0, fill=1.1),
}


def slant(page, place):
    """By how many of their heights the lines of the flat page rise and fall once placed: their median."""
    rises = []
    for line in (line for line in page.lines if len(line.words) > 4):
        start, end = np.array(line.baseline)[[0, -1]]
        level = np.column_stack([np.linspace(start[0], end[0], 20), np.full(20, start[1])])
        down = level + np.array([0, np.median([height_of(word.quad) for word in line.words])])
        # The scan's own slope is no error of the camera's, so the line is taken as it was read.
        own = np.linspace(start, end, 20)
        rises.append(np.ptp(place(own)[:, 1]) / np.linalg.norm(place(down) - place(level), axis=1).mean())
    return np.median(rises)


def shading(pixels):
    """How much darker the dimmest of sixteen parts of the paper is than the brightest."""
    grey = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY) if pixels.ndim == 3 else pixels
    parts = [np.percentile(part, 80) for rows in np.array_split(grey, 4) for part in np.array_split(rows, 4, axis=1)]
    return 1 - min(parts) / max(parts)


def measure(reader, scan, flat, truth, shot, folder):
    shot.of(scan).save(photo := folder / "photo.jpg", quality=92)
    document, pixels = reader.read(photo), np.asarray(Image.open(photo))
    began = time.process_time()
    (clean,) = clean_page(PageImage(pixels), document.pages[0], ExportOptions(clean=True))
    seconds = time.process_time() - began
    (small,) = document.save(folder / "small.pdf", clean=True, quality="small")
    return {
        "slant before": slant(flat, lambda points: shot.place(points, *scan.size)),
        "after": slant(flat, lambda points: clean.transform.points_to_upright(shot.place(points, *scan.size))),
        "shade % after": 100 * shading(clean.pixels),
        "CER % photo": 100 * error_rate(truth, document.pages[0].flowing_text),
        "small": 100 * error_rate(truth, reader.read(small).pages[0].flowing_text),
        "kB": small.stat().st_size / 1000,
        "CPU s": seconds,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1)
    arguments, results = parser.parse_args(), {name: [] for name in SHOTS}
    cv2.setNumThreads(1)
    with Reader(threads=1) as reader, tempfile.TemporaryDirectory() as scratch:
        for path in sorted((arguments.folder / "images").iterdir())[:: arguments.every]:
            truth, flat = (arguments.folder / "gt" / f"{path.stem}.txt").read_text("utf-8"), reader.read(path).pages[0]
            for name, shot in SHOTS.items():
                results[name].append(measure(reader, Image.open(path), flat, truth, shot, Path(scratch)))
    for name, rows in results.items():
        columns = {key: [row[key] for row in rows] for key in rows[0]}
        print(f"{name}:", ", ".join(f"{key} {np.mean(all):.2f} (most {max(all):.2f})" for key, all in columns.items()))


if __name__ == "__main__":
    main()
