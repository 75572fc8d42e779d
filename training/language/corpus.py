"""The texts of the bundled language models. `python -m inkread.training.language.corpus SOURCES OUT` saves the general
one's, for `inkread lm`.

A folder of sources holds clones named common-voice, rusdracor and ELTeC-CODE, and WordNet's data files in wordnet.
"""

import argparse
import html
import random
import re
import string
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from ...engine.alphabet import COMMAS_BELOW, LATIN, NOT_LATIN, SCRIPTS
from ...resources import RECIPES
from ..data.labels import fold

GENERAL = "general"
_NOVELS = {
    "en": "eng", "fr": "fra", "de": "deu", "cs": "cze", "es": "spa", "it": "ita", "pl": "pol", "uk": "ukr",
    "sr": "srp", "el": "gre",
}  # fmt: skip
_EVERY_SCRIPT = "".join(SCRIPTS.values())


def recipes() -> dict[str, Any]:
    """By each language model's name."""
    return tomllib.loads((RECIPES / "languages.toml").read_text("utf-8"))["models"]


def paragraphs(root: Path, source: str, most: int) -> Iterator[str]:
    """A fixed random choice of about so many characters. `source` is a language and a kind, as in "en-novels"."""
    language, kind = source.split("-")
    found = {"sentences": _sentences, "novels": _novels, "plays": _plays, "glosses": _glosses}[kind](root, language)
    known = frozenset(_EVERY_SCRIPT if language in NOT_LATIN else LATIN)
    rng, texts = random.Random(0), list(dict.fromkeys(found))
    rng.shuffle(texts)
    for raw in texts:
        text = " ".join(unicodedata.normalize("NFC", raw).split())
        text = text.translate(COMMAS_BELOW) if language == "ro" else fold(text, frozenset({"breathings"}))
        if len(text) > 8 and known.issuperset(text):
            # Some are recased, since signs and headings are, and books seldom.
            yield rng.choices((str, str.upper, string.capwords), (87, 8, 5))[0](text)
            if (most := most - len(text)) <= 0:
                return


def _sentences(root: Path, language: str) -> Iterator[str]:
    for file in sorted((root / "common-voice/server/data").glob(f"{language.replace('sv', 'sv-SE')}/*.txt")):
        yield from file.read_text("utf-8", "replace").splitlines()


def _novels(root: Path, language: str) -> Iterator[str]:
    return _tei(root.glob(f"ELTeC-{_NOVELS[language]}/level1/*.xml"))


def _plays(root: Path, _: str) -> Iterator[str]:
    return _tei(root.glob("rusdracor/tei/*.xml"))


def _tei(files: Iterable[Path]) -> Iterator[str]:
    for file in sorted(files):
        for paragraph in re.findall(r"(?s)<p>(.*?)</p>", file.read_text("utf-8").partition("<body")[2]):
            yield html.unescape(re.sub("<[^>]*>", "", paragraph))


def _glosses(root: Path, _: str) -> Iterator[str]:
    for file in sorted(root.glob("wordnet/data.*")):
        for row in file.read_text("utf-8", "replace").splitlines():
            for part in row.partition(" | ")[2].split(";"):
                yield part.strip(' "')


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path)
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    for name, most in recipes()[GENERAL]["texts"].items():
        if text := "\n".join(paragraphs(arguments.sources, name, int(most))):
            (arguments.out / f"{name}.txt").write_text(text, "utf-8")
        print(f"{name}: {len(text)} characters")


if __name__ == "__main__":
    main()
