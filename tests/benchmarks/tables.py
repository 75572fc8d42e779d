"""Cell accuracy on generated tables:  python tests/benchmarks/tables.py [MATERIALS]"""

import sys
from pathlib import Path

import numpy as np
from inkread.engine import Reader
from inkread.engine.load.pages import PageImage
from inkread.training.data.materials import built_in, gathered
from inkread.training.synth import wear
from inkread.training.synth.rng import Rng
from PIL import Image, ImageFont

sys.path.append(str(Path(__file__).parent.parent / "support"))
import drawing

COUNT = 60
NUMBERS = ("{:.0f}", "{:.2f}", "{:,.0f}", "${:,.2f}", "{:.1f}%", "{:05.0f}")


def generate(rng, texts, face, ruled):
    """3 to 12 rows of 2 to 6 columns, a tenth of the cells empty, up to 1.5° askew, blurred and noisy."""

    def phrase(count):
        return " ".join(filter(str.isascii, (texts.word(rng, "en") for _ in range(count)))).capitalize() or "Other"

    forms = [None, *(rng.choice((None, *NUMBERS)) for _ in range(rng.randint(1, 5)))]
    rows = [[phrase(1) for _ in forms]]
    for _ in range(rng.randint(2, 11)):
        row = [form.format(rng.log_uniform(1, 20_000)) if form else phrase(rng.randint(1, 3)) for form in forms]
        rows.append([cell if i == 0 or rng.chance(0.9) else "" for i, cell in enumerate(row)])
    size = face.size
    widths = [max(map(face.getlength, column)) + size * rng.uniform(1.6, 4) for column in zip(*rows, strict=True)]
    image, draw = drawing.blank(round(sum(widths)) + 120, 2 * size * len(rows) + 120)
    drawing.table(draw, 60, 60, rows, widths, size, ruled, face, right_aligned=None not in forms[1:])
    image = image.rotate(rng.uniform(-1.5, 1.5), Image.Resampling.BICUBIC, fillcolor=255)
    return rows, wear.to_bytes(wear.grain(rng, wear.blur(rng, np.asarray(image, np.float32), 0.7), 5))


def main():
    materials = gathered(Path(sys.argv[1])) if sys.argv[1:] else built_in()
    files = sorted(Path(sys.argv[1]).glob("fonts/*-Regular.ttf")) if sys.argv[1:] else []
    reader = Reader()
    for ruled in (True, False):
        rng, right, cells, shaped = Rng(f"tables {ruled}"), 0, 0, 0
        for _ in range(COUNT):
            size = rng.randint(16, 36)
            usual = [file for file in files if file.name.startswith(("Liberation", "Carlito", "Caladea"))]
            face = ImageFont.truetype(rng.choice(usual), size) if usual else drawing.font(size)
            rows, pixels = generate(rng, materials.texts, face, ruled)
            found = max((block.rows for block in reader.start(PageImage(pixels)).result().blocks), key=len, default=[])
            right += sum(a == b for pair in zip(rows, found, strict=False) for a, b in zip(*pair, strict=False))
            cells += len(rows) * len(rows[0])
            shaped += list(map(len, found)) == list(map(len, rows))
        print(f"{ruled=}: right shape {shaped} of {COUNT}, right cells {right / cells:.1%} of {cells}")


if __name__ == "__main__":
    main()
