"""Extracts running prose and word lists, by language."""

import gettext
import gzip
import html
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import wordfreq

from ...engine.alphabet import ASCII, COMMAS_BELOW, LATIN, NOT_LATIN, SCRIPTS
from ..synth.texts import CODE, script_of
from . import packages

_DASHER = {
    "en": "english_GB", "fr": "frenchC_FR", "de": "german_DE", "es": "spanishC_ES", "it": "italianC_IT",
    "pt": "portugueseC_BR", "nl": "dutch_NL", "pl": "polish_PL", "cs": "czechC_CS", "hu": "hungarian_HU",
    "sv": "swedish_SE", "da": "danish_DK", "fi": "finnish_FI", "tr": "turkish_TR", "ru": "russian_RU", "el": "greek_GR",
}  # fmt: skip
_HANDBOOK = ("en-US", "fr-FR", "de-DE", "es-ES", "it-IT", "ca-ES", "nb-NO", "pt-BR", "ro-RO", "vi-VN", "ru-RU")
_KNOWN = frozenset("".join(SCRIPTS.values()))
_CODE_LINES = 30_000  # from each package


def gather_texts(config: dict[str, Any], cache: Path, out: Path) -> int:
    """Writes `texts/LANGUAGE.txt` (a paragraph a line) and `.words` (commonest first), and `texts/code.lines`.

    Returns the prose's size.
    """
    prose: dict[str, dict[str, None]] = defaultdict(dict)
    written = _paragraphs(packages.debian(config["packages"].split(), cache))
    for language, raw in chain(written, _messages(config["translations"].split(), cache)):
        text = " ".join(unicodedata.normalize("NFC", raw).split())
        text = text.translate(COMMAS_BELOW) if language == "ro" else text
        letters = sum(c.isalpha() and (c in LATIN) != (language in NOT_LATIN) for c in text)
        if len(text) > 25 and _KNOWN.issuperset(text) and letters > 0.65 * len(text):
            prose[language][text] = None
    folder = out / "texts"
    folder.mkdir(parents=True, exist_ok=True)
    for language, paragraphs in prose.items():
        (folder / f"{language}.txt").write_text("\n".join(paragraphs), "utf-8")
    counted = config["languages"].split()
    for language in {*counted, *prose}:
        if language in counted:  # its words are case-folded, which loses the final sigma
            words = [re.sub("σ$", "ς", word) for word in wordfreq.top_n_list(language, 60_000)]
        else:
            words = [word for word, _ in Counter(re.findall(r"\w+", " ".join(prose[language]).lower())).most_common()]
        letters = {*SCRIPTS[script_of(words)]}
        words = [word for word in words if letters.issuperset(word)]
        (folder / f"{language}.words").write_text("\n".join(words), "utf-8")
    (folder / CODE).write_text("\n".join(_code(config["code"], cache)), "utf-8")
    return sum(len(text) for paragraphs in prose.values() for text in paragraphs)


def _code(patterns: dict[str, str], cache: Path) -> Iterator[str]:
    for name, folder in packages.debian(list(patterns), cache).items():
        files = (file for file in sorted(folder.rglob(patterns[name])) if file.is_file())
        lines = dict.fromkeys(" ".join(line.split()) for file in files for line in _read(file).splitlines())
        # Comments are prose, of which we have enough.
        code = [line for line in lines if len(line) < 80 and re.search(r"[_=({\[$<|;]", line) and {*line} <= {*ASCII}]
        yield from code[:: len(code) // _CODE_LINES + 1]


def _paragraphs(folders: dict[str, Path]) -> Iterator[tuple[str, str]]:
    for language, name in _DASHER.items():
        text = _read(folders["dasher-data"] / f"usr/share/dasher/training_{name}.txt")
        yield from ((language, line) for line in text.splitlines())
    for locale in _HANDBOOK:
        for page in sorted((folders["debian-handbook"] / "usr/share/doc/debian-handbook/html" / locale).glob("*.html")):
            for paragraph in re.findall(r'(?s)<div class="para">(.*?)</div>', _read(page)):
                if locale == "en-US" or " the " not in paragraph:  # translations leave paragraphs in English
                    yield locale[:2], html.unescape(re.sub("<[^>]*>", "", paragraph))
    for language in ("en", "de", "es", "ru", "bg"):
        package = "fortunes" if language == "en" else f"fortunes-{language}"
        for file in sorted((folders[package] / "usr/share/games/fortunes").rglob("*")):
            if file.is_file() and not file.is_symlink() and file.suffix != ".dat" and "off" not in file.parts:
                yield from ((language, saying) for saying in _read(file).split("\n%\n"))
    for part in ("noun", "verb", "adj", "adv"):
        glosses = _read(folders["wordnet-base"] / f"usr/share/wordnet/data.{part}")
        yield from (("en", example[0].upper() + example[1:] + ".") for example in re.findall('"([^"\n]+)"', glosses))
    with gzip.open(folders["dict-gcide"] / "usr/share/dictd/gcide.dict.dz", "rt", encoding="latin-1") as file:
        for block in file.read().split("\n\n"):
            if block.startswith(" " * 12):  # quotations from literature
                quotation = re.sub(r"(?s)--[A-Z].*|\[.*", "", block).replace(" . . . ", " ")
                yield "en", quotation


def _messages(languages: list[str], cache: Path) -> Iterator[tuple[str, str]]:
    folders = packages.debian([f"libreoffice-l10n-{language}" for language in languages], cache)
    for language, folder in zip(languages, folders.values(), strict=True):
        for file in sorted(folder.rglob(f"{language}/LC_MESSAGES/*.mo")):
            with file.open("rb") as catalogue:
                messages = vars(gettext.GNUTranslations(catalogue))["_catalog"].values()
            yield from ((language, re.sub("[_~]", "", message)) for message in messages)  # the marks of shortcuts


def _read(file: Path) -> str:
    return file.read_text("utf-8", "replace")  # a damaged paragraph then falls outside the alphabet
