"""How well confidence tells right words from wrong:  python tests/benchmarks/confidence.py SET…

It gives the calibration error, over ten equal ranges of confidence, and the share of the wrong words that are among the
least confident tenth. A word is wrong if its page's true text lacks it, whatever the case and the punctuation round it.
Words in regions that the set does not transcribe are left out.
"""

import re
import sys
from pathlib import Path

import numpy as np
from inkread.engine import Reader
from inkread.engine.edit.draft import DOUBTFUL
from inkread.engine.labelled.forms import open_set
from inkread.engine.labelled.scores import transcribed
from inkread.engine.load.pages import PageImage


def parts(text):
    return re.findall(r"\w+", text.lower())


def judged(reader, labelled):
    """Each word's confidence, and whether it is wrong."""
    for item in labelled.items:
        known, counts = set(parts(item.text)), transcribed(item)
        page = reader.start(PageImage(labelled.pixels(item)), line=labelled.cropped).result()
        carried = False
        for line in page.lines:
            # A word that is split between lines may be whole in the true text, so neither half is judged.
            split = line.text.endswith("-")
            for word in line.words[carried : len(line.words) - split]:
                if counts(word) and (own := parts(word.text)):
                    yield word.confidence, not known.issuperset(own)
            carried = split


def main():
    reader = Reader()
    for path in map(Path, sys.argv[1:]):
        confidences, wrong = map(np.array, zip(*judged(reader, open_set(path)), strict=True))
        doubted = wrong[confidences.argsort(kind="stable")[: len(wrong) // 10]]
        ranges = np.minimum(confidences * 10, 9).astype(int)
        error = abs(np.bincount(ranges, confidences - ~wrong)).sum() / len(wrong)
        near, marked = abs(confidences - 0.8) <= 0.05, np.mean(confidences < DOUBTFUL)
        print(
            f"{path.name}: calibration error {error:.3f}; of {near.sum()} words given about 0.8, "
            f"{1 - wrong[near].mean():.0%} right; {wrong.mean():.1%} of {len(wrong)} wrong and {marked:.1%} marked; "
            f"{doubted.sum() / wrong.sum():.0%} of the wrong in the least confident tenth"
        )


if __name__ == "__main__":
    main()
