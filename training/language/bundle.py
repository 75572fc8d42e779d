"""`python -m inkread.training.language.bundle SOURCES MODEL [NAME...]` builds a model's language models."""

import argparse
from dataclasses import replace
from itertools import chain
from pathlib import Path

from ...engine.model import Model, record_part
from .corpus import GENERAL, paragraphs, recipes
from .ngrams import estimate, save


def main() -> None:
    models = recipes()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path)
    parser.add_argument("model", type=Path, help="a model folder with a language model; it is changed")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(models)} (default: all)")
    arguments = parser.parse_args()
    for name in arguments.names or models:
        own, (folder, part) = models[name], Model.open(arguments.model).language()
        texts = [*chain(*(paragraphs(arguments.sources, source, int(most)) for source, most in own["texts"].items()))]
        file = part.file if name == GENERAL else f"language.{name}.npz"
        save(estimate(texts, own["order"], int(own["size"])), folder / file)
        if name != GENERAL:
            record_part(folder, replace(part, by_language=part.by_language | {name: file}))
        print(f"{name}: {sum(map(len, texts))} characters", flush=True)


if __name__ == "__main__":
    main()
