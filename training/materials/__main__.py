"""`python -m inkread.training.materials DIR` gathers what the generator draws with."""

import argparse
import sys
import tomllib
from pathlib import Path

from ...engine.errors import InkreadError
from ...resources import RECIPES
from .fonts import gather_fonts
from .pictures import gather_icons, gather_pictures
from .texts import gather_texts


def main() -> None:
    parser = argparse.ArgumentParser(description="Gather open fonts, texts and pictures from Debian and npm packages.")
    parser.add_argument("out", type=Path, metavar="DIR")
    out = parser.parse_args().out.resolve()
    config = tomllib.loads((RECIPES / "materials.toml").read_text("utf-8"))
    cache = out / "packages"
    cache.mkdir(parents=True, exist_ok=True)
    try:
        print(gather_fonts(config, cache, out), "faces")
        print(gather_texts(config["texts"], cache, out), "characters of prose")
        print(gather_pictures(config["debian"]["pictures"], cache, out), "pictures")
        print(gather_icons(config["debian"]["icons"], cache, out), "icons")
    except InkreadError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
