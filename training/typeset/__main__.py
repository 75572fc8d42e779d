"""`python -m inkread.training.typeset MATERIALS DIR` writes pages by the volume: NAME.pdf, labelled in NAME.json."""

import argparse
import json
import sys
from pathlib import Path

from ...engine.errors import InkreadError
from ...engine.files import write_whole
from ..data.materials import gathered
from ..synth.rng import Rng
from .browser import print_pages
from .genres import any_page
from .theme import Stock, Theme
from .typefaces import Typefaces

_VOLUME = 100  # pages


def main() -> None:
    parser = argparse.ArgumentParser(description="Typeset random pages, with their true structure, by Chromium.")
    parser.add_argument("materials", type=Path, metavar="MATERIALS")
    parser.add_argument("out", type=Path, metavar="DIR")
    parser.add_argument("--volumes", type=int, default=100, help=f"of {_VOLUME} pages; those that exist are kept")
    args = parser.parse_args()
    try:
        pictures = sorted((args.materials.resolve() / "pictures").glob("*"))
        stock = Stock(gathered(args.materials).texts, Typefaces(args.materials), pictures)
        args.out.mkdir(parents=True, exist_ok=True)
        for number in range(args.volumes):
            if not (labels := args.out.resolve() / f"{number:04}.json").exists():
                pages = [any_page(Theme(Rng(f"{number}/{at}"), stock))[0] for at in range(_VOLUME)]
                measured = print_pages(pages, stock.typefaces, labels.with_suffix(".pdf"))
                write_whole(labels, json.dumps({"version": 1, "pages": measured}, ensure_ascii=False))
    except InkreadError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
