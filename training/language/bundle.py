"""`python -m inkread.training.language.bundle SOURCES MODEL [NAME...]` builds a model's language models."""

import argparse
import tomllib
from dataclasses import replace
from itertools import chain
from pathlib import Path

from ...engine.model import Model, record_part
from ...resources import RECIPES
from .corpus import paragraphs
from .ngrams import estimate, save

_GENERAL = "general"


def main() -> None:
    models = tomllib.loads((RECIPES / "languages.toml").read_text("utf-8"))["models"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path)
    parser.add_argument("model", type=Path, help="a model folder with a language model; it is changed")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(models)} (default: all)")
    arguments = parser.parse_args()
    for name in arguments.names or models:
        own, (folder, part) = models[name], Model.open(arguments.model).language()
        texts = [*chain(*(paragraphs(arguments.sources, source, int(most)) for source, most in own["texts"].items()))]
        file = part.file if name == _GENERAL else f"language.{name}.npz"
        save(estimate(texts, own["order"], int(own["size"])), folder / file)
        if name != _GENERAL:
            record_part(folder, replace(part, by_language=part.by_language | {name: file}))
        print(f"{name}: {sum(map(len, texts))} characters", flush=True)


if __name__ == "__main__":
    main()
