"""How many lines of whole pages get a label from a transcript without line breaks, and how many labels are right.

    python tests/benchmarks/alignment.py notes one-hand-train.zip

Each set has pages with outlined lines, or single lines, which are stacked into pages.
"""

import argparse
import random
import tempfile
from pathlib import Path

import numpy as np
from inkread.app.jobs.pages import match_pages
from inkread.engine import Reader
from inkread.engine.labelled.forms import open_set
from PIL import Image

LINES, GAP, MARGIN = 20, 6, 60


class ReadingOnce(Reader):
    def __init__(self):
        super().__init__(threads=1)
        self.known = {}

    def start(self, image):
        if (key := hash(image.pixels.tobytes())) not in self.known:
            self.known[key] = super().start(image)
        return self.known[key]


def stacked(strips):
    strips = [np.asarray(Image.fromarray(strip).convert("L")) for strip in strips]
    ground, width = np.median(np.concatenate([s.ravel() for s in strips])), max(s.shape[1] for s in strips)
    rows = [
        np.pad(s * ground / np.median(s), ((0, GAP), (0, width - s.shape[1])), constant_values=ground) for s in strips
    ]
    return np.pad(np.vstack(rows), MARGIN, constant_values=ground).clip(0, 255).astype(np.uint8)


def pages(labelled):
    """Each one's pixels and true lines."""
    if not labelled.cropped:
        return [(labelled.pixels(item), [r.text for r in item.regions if r.text]) for item in labelled.items]
    groups = (labelled.items[at : at + LINES] for at in range(0, len(labelled.items), LINES))
    return [(stacked(map(labelled.pixels, items)), [item.text for item in items]) for items in groups]


def edited(line, rng):
    """A quarter of the longer lines lose a word, or have one expanded without brackets."""
    words = line.split()
    if len(words) > 4 and rng.random() < 0.25:
        at = rng.randrange(1, len(words) - 1)
        words[at : at + 1] = [] if len(words[at]) > 3 and rng.random() < 0.7 else [words[at] + "ation"]
    return " ".join(words)


def measure(path, reader, scratch):
    truths, rng = {}, random.Random(0)
    for number, (pixels, lines) in enumerate(pages(open_set(path))):
        Image.fromarray(pixels).save(scratch / f"{number}.png", compress_level=1)
        truths[f"{number}.png"] = lines
    true = [line for lines in truths.values() for line in lines]
    for kind, written in (("exact", true), ("edited", [edited(line, rng) for line in true])):
        (scratch / "transcript.txt").write_text(" ".join(written), "utf-8")
        with tempfile.TemporaryDirectory() as out:
            usable = match_pages([scratch], Path(out), reader, lambda *_: None).usable
        right = sum(line.text in truths[line.document] for line in usable)
        changed = sum(a != b for a, b in zip(true, written, strict=True))
        figures = f"{len(usable) / len(true):.1%} matched, {right / len(usable):.1%} of them right"
        print(f"{path.name}, {kind}: {len(true)} lines, {changed} edited, {figures}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", type=Path)
    for path in parser.parse_args().sets:
        with tempfile.TemporaryDirectory() as scratch, ReadingOnce() as reader:
            measure(path, reader, Path(scratch))
