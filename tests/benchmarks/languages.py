"""Errors on generated pages:  python tests/benchmarks/languages.py LOCALES CODE... [--lines DIR]

LOCALES is a folder of gettext catalogues, such as /usr/share/locale, whose messages are in no language model. They are
set in this computer's common fonts and worn like a scan. With --lines, it saves two labelled sets of lines instead,
DIR/train and DIR/test, for teaching a script.
"""

import argparse
import gettext
import io
import random
import re
import textwrap
import unicodedata
from pathlib import Path

import numpy as np
from fontTools.ttLib import TTFont
from inkread.engine import Reader
from inkread.engine.alphabet import COMMAS_BELOW, PLAIN_DASHES, PLAIN_QUOTES
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from rapidfuzz.distance import Levenshtein

PAGES, ROWS, TRAIN, TEST = 4, 12, 300, 100


def messages(locales, code):
    found = set()
    for file in sorted(locales.glob(f"{code}/LC_MESSAGES/*.mo")):
        with file.open("rb") as catalogue:
            for message in vars(gettext.GNUTranslations(catalogue))["_catalog"].values():
                text = " ".join(unicodedata.normalize("NFC", message).split())
                if len(text) > 30 and not text.isascii() and not re.search(r"[^\w ,.:]|_", text):
                    found.add(text.translate(COMMAS_BELOW) if code == "ro" else text)
    return random.Random(0).sample(sorted(found), len(found))


def faces_for(text):
    files = (f for f in sorted(Path("/usr/share/fonts").rglob("*.ttf")) if re.match("DejaVu|Liberation|Free", f.name))
    return [file for file in files if {*map(ord, text)} <= TTFont(file, lazy=True).getBestCmap().keys()]


def scanned(rows, face, rng):
    font = ImageFont.truetype(face, rng.randint(24, 34))
    margin, pitch = (40 if len(rows) > 1 else 6), 1.5 * font.size
    image = Image.new(
        "L", (round(max(map(font.getlength, rows))) + 2 * margin, round(pitch * len(rows)) + 2 * margin), 240
    )
    for at, row in enumerate(rows):
        ImageDraw.Draw(image).text((margin, margin + pitch * (at + 0.1)), row, 30, font)
    worn = np.asarray(image.filter(ImageFilter.GaussianBlur(0.8))) + np.random.default_rng(0).normal(
        0, 6, image.size[::-1]
    )
    Image.fromarray(worn.clip(0, 255).astype(np.uint8)).save(saved := io.BytesIO(), "JPEG", quality=70)
    return saved.getvalue()


def plain(text):
    return " ".join(text.translate(PLAIN_QUOTES | PLAIN_DASHES).split())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("locales", type=Path)
    parser.add_argument("codes", nargs="+")
    parser.add_argument("--lines", type=Path)
    arguments, reader, rng = parser.parse_args(), Reader(), random.Random(0)
    for code in arguments.codes:
        rows = textwrap.wrap(" ".join(messages(arguments.locales, code)), 56)[: TRAIN + TEST]
        faces = faces_for("".join(rows))
        if arguments.lines:
            for name, own in (("test", rows[:TEST]), ("train", rows[TEST:])):
                (folder := arguments.lines / name).mkdir(parents=True)
                for at, row in enumerate(own):
                    (folder / f"{at}.jpg").write_bytes(scanned([row], rng.choice(faces), rng))
                (folder / "labels.tsv").write_text("".join(f"{at}.jpg\t{row}\n" for at, row in enumerate(own)), "utf-8")
            continue
        pages = [rows[at : at + ROWS] for at in range(0, PAGES * ROWS, ROWS)]
        read = [reader.read(scanned(page, rng.choice(faces), rng)).pages[0] for page in pages]
        truth = plain(" ".join(rows[: PAGES * ROWS]))
        errors = Levenshtein.distance(truth, plain(" ".join(page.text for page in read)))
        print(
            f"{code}: CER {100 * errors / len(truth):.2f} of {len(truth)}; found as", *(page.language for page in read)
        )


if __name__ == "__main__":
    main()
