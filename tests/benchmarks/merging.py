"""Peak memory for merging 20 and 200 pages that each have a picture and a table:  python tests/benchmarks/merging.py

One page is read, and stands for them all, so that only the saving is measured.
"""

import pickle
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from inkread.engine import Document, Figure, Reader, merge
from inkread.engine.geometry import rectangle
from memory import drawing, measure
from PIL import Image


def prepare(folder):
    image, draw = drawing.blank(1240, 1754)
    drawing.paragraph(draw, 100, 100, drawing.PROSE, 80, 24)
    drawing.table(draw, 100, 400, [["Item", "Cost"], *[["Rope", "3,423.50"]] * 6], [400, 400], 24, ruled=True)
    image.paste(Image.fromarray(np.random.default_rng(0).integers(0, 255, (600, 800), np.uint8)), (200, 1000))
    image.save(folder / "page.jpg", dpi=(150, 150))
    with Reader() as reader:
        read = reader.read(folder / "page.jpg")
    page = replace(read.pages[0], figures=(Figure(rectangle(200, 1000, 1000, 1600)),))
    (folder / "read").write_bytes(pickle.dumps(Document(read.source, (page,), vars(read)["_saver"])))


def main():
    with tempfile.TemporaryDirectory() as folder:
        prepare(Path(folder))
        for name in ("a.pdf", "archive.pdf", "a.docx", "a.md", "a.html", "a.xlsx", "a.txt"):
            path = Path(folder, name)
            peaks = [measure(sys.executable, __file__, path, str(count))[1] for count in (20, 200)]
            print(f"{name}: {peaks[0]:.0f} and {peaks[1]:.0f} MB; the file has {path.stat().st_size / 2**20:.0f} MB")


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(main())
    target = Path(sys.argv[1])
    stored = target.with_name("read").read_bytes()
    merge((pickle.loads(stored) for _ in range(int(sys.argv[2]))), target, pdfa=target.stem == "archive")
