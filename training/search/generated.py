"""Lines to judge a search by, when the user has given none."""

from dataclasses import replace
from pathlib import Path

import cv2

from ...engine.files import write_whole
from ..data.materials import load_materials
from ..recipe import Recipe
from ..synth.lines import LineGenerator
from ..synth.rng import Rng

_STYLES = ("print",) * 120 + ("hand",) * 40 + ("scene",) * 40
_SHARE, _HELD_OUT = 1e-3, 0.9


def judged_on_generated_lines(recipe: Recipe, folder: Path, alphabet: str) -> Recipe:
    """Writes them into the folder, which is then the job's data. Nearly all are held out."""
    if not (folder / "labels.tsv").exists():
        generator, rows = LineGenerator(load_materials(recipe, folder, alphabet=alphabet), Rng("judging")), []
        for number, sample in enumerate(map(generator.sample, _STYLES)):
            if sample.text and not sample.loose & {"case"}:
                write_whole(folder / f"{number}.png", cv2.imencode(".png", sample.image)[1].tobytes())
                rows.append(f"{number}.png\t{sample.text}\n")
        write_whole(folder / "labels.tsv", "".join(rows))
    sources = (replace(s, share=_SHARE, held_out=_HELD_OUT) if s.path == "." else s for s in recipe.sources)
    return replace(recipe, sources=tuple(sources))
