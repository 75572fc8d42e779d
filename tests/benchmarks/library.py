"""Searching a large library:  python tests/benchmarks/library.py [PAGES]

Each page has 40 lines of 10 English words, drawn by their frequency. Times are the thread's CPU time.
"""

import random
import sys
import tempfile
import time
from itertools import accumulate
from pathlib import Path

from inkread.app.library import Library
from inkread.app.library.tables import Summary, put_page
from wordfreq import top_n_list, word_frequency

SHOWN = 200  # hits, as in the window


def fill(library, count):
    rng, words = random.Random(0), top_n_list("en", 50_000)
    weights = list(accumulate(word_frequency(word, "en") for word in words))
    for at in range(count):
        text = "\n".join(" ".join(rng.choices(words, cum_weights=weights, k=10)) for _ in range(40))
        page, summary = (f"{at // 20:064}", at % 20 + 1), Summary(at + 1, False, "model", 40, 0, 0, text)
        library.note_place(page[0], Path(f"/archive/{at // 20}.pdf"))
        content = rng.randbytes(9000)  # a search never unpacks it, but must get past it
        library._database.write(lambda connection: put_page(connection, page, summary, content))  # noqa: B023


def timed(work):
    start = time.thread_time()
    return work(), 1000 * (time.thread_time() - start)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Library(Path(folder, "library.sqlite")) as library:
        fill(library, int(sys.argv[1]) if sys.argv[1:] else 10_000)
        print(f"indexing: {timed(library.update_index)[1] / 1000:.1f} s", end=", ")
        print(f"{Path(folder, 'library-search.sqlite').stat().st_size / 1e6:.0f} MB")
        for text in ("Harbour", "zanzibar", "qqxzq", "the", "of the", "one of the most", "e", "zq"):
            runs = [timed(lambda: len(library.find(text, SHOWN))) for _ in range(5)]  # noqa: B023
            print(f"{text!r}: {runs[0][0]} hits, {sorted(ms for _, ms in runs)[2]:.0f} ms")
        print(f"listing: {timed(library.works)[1]:.0f} ms")
        print(f"forgetting a document: {timed(lambda: library.forget(['0' * 64]))[1]:.0f} ms")
