"""`python -m inkread.training.language.corpus SOURCES OUT` gathers the bundled language model's text.

SOURCES holds clones named common-voice, ELTeC-eng and ELTeC-fra, and WordNet's data files in wordnet.
"""

import argparse
import html
import random
import re
import string
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

from ...engine.alphabet import LATIN

_OTHERS = ("de", "es", "it", "pt", "nl", "pl", "cs", "hu", "ro", "sv-SE", "fi", "ca", "lv", "et", "tr", "da", "sl")
_KNOWN = frozenset(LATIN)


def sources(root: Path) -> Iterator[tuple[str, Iterable[str], int]]:
    """Each with its name, its paragraphs, and the most characters to take."""
    yield "en-sentences", _sentences(root, "en"), 3_000_000
    yield "en-novels", _novels(root / "ELTeC-eng"), 9_000_000
    yield "en-glosses", _glosses(root / "wordnet"), 6_000_000
    yield "fr-sentences", _sentences(root, "fr"), 6_000_000
    yield "fr-novels", _novels(root / "ELTeC-fra"), 5_000_000
    for language in _OTHERS:
        yield f"{language[:2]}-sentences", _sentences(root, language), 1_500_000 if language == "de" else 700_000


def _sentences(root: Path, language: str) -> Iterator[str]:
    for file in sorted((root / "common-voice/server/data" / language).glob("*.txt")):
        yield from file.read_text("utf-8", "replace").splitlines()


def _novels(folder: Path) -> Iterator[str]:
    for file in sorted(folder.glob("level1/*.xml")):
        for paragraph in re.findall(r"(?s)<p>(.*?)</p>", file.read_text("utf-8").partition("<body")[2]):
            yield html.unescape(re.sub("<[^>]*>", "", paragraph))


def _glosses(folder: Path) -> Iterator[str]:
    for file in sorted(folder.glob("data.*")):
        for row in file.read_text("utf-8", "replace").splitlines():
            for part in row.partition(" | ")[2].split(";"):
                yield part.strip(' "')


def chosen(paragraphs: Iterable[str], most: int) -> Iterator[str]:
    """A fixed random choice. Some are recased, since signs and headings are, and books seldom."""
    rng, texts = random.Random(0), list(dict.fromkeys(paragraphs))
    rng.shuffle(texts)
    for raw in texts:
        text = " ".join(unicodedata.normalize("NFC", raw).split())
        if most > 0 and len(text) > 8 and _KNOWN.issuperset(text):
            most -= len(text)
            yield rng.choices((str, str.upper, string.capwords), (87, 8, 5))[0](text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path)
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    for name, paragraphs, most in sources(arguments.sources):
        if text := "\n".join(chosen(paragraphs, most)):
            (arguments.out / f"{name}.txt").write_text(text, "utf-8")
        print(f"{name}: {len(text)} characters")


if __name__ == "__main__":
    main()
