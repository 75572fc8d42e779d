"""What each retry earns on lines that were held out of training:  python tests/benchmarks/retries.py DATA

DATA is the recipes' data folder. For each kind of line it gives the character errors and the columns that the
recogniser is given, with all retries and with each left out in turn.
"""

import sys
from collections import Counter
from pathlib import Path
from unittest.mock import patch

from inkread.engine.config import ReaderConfig
from inkread.engine.load.pages import PageImage
from inkread.engine.pipeline import Pipeline
from inkread.engine.recognise import candidates, stage
from inkread.training.data.labels import fold
from inkread.training.data.materials import gathered
from inkread.training.data.real import RealSet
from inkread.training.recipe import find_recipe, load_recipe
from inkread.training.synth.lines import LineGenerator
from inkread.training.synth.rng import Rng
from rapidfuzz.distance import Levenshtein

OMISSIONS = ("nothing", "band", "detected", "turned", "inverted", "hue", "wide", "soft", "wide soft")


def kind_of(candidate, crop):
    track, (height, width) = candidate.track, crop.shape[:2]
    if candidate.stretch > 1:
        return "soft" if candidate.soft else "wide"
    if candidate.hue or candidate.inverted:
        return "hue" if candidate.hue else "inverted"
    if track.probability < 1:
        return "detected"
    if track.direction != 1:
        return "turned"
    return "first" if track.height == height and track.length == width else "band"


def samples(data):
    """Each one's kind, pixels, text and looseness."""
    for source in load_recipe(find_recipe("decoder")).sources:
        if source.path:
            real = RealSet(source, data)
            for item in real.validation[:: 1 if source.style == "scene" else 3]:
                yield source.style, real.labelled.pixels(item), item.text, real.loose
    generator = LineGenerator(gathered(data / "materials"), Rng("retries"))
    for sample in (generator.sample("scene") for _ in range(500)):
        yield "generated scene", sample.image, sample.text, sample.loose


def trials(pipeline, crop):
    """For each omission, the text and the columns. A candidate that several of them have is run once."""
    answers, plain = {}, stage.run

    def trial(omitted):
        columns = []

        def run(pixels, wanted, recogniser, quick=None):
            keys = [(c.track.points.tobytes(), c.track.height, c.hue, c.inverted, c.stretch, c.soft) for c in wanted]
            for key, candidate in zip(keys, wanted, strict=True):
                answers[key] = answers.get(key) or plain(pixels, [candidate], recogniser)[0]
                columns.append(len(answers[key].ink))
            return [answers[key] for key in keys]

        def without(generate):
            return lambda *arguments: [c for c in generate(*arguments) if kind_of(c, crop) not in omitted.split()]

        patched = {"rivals": without(candidates.rivals), "augmentations": without(candidates.augmentations)}
        with patch.multiple(stage, run=run, **patched):
            return pipeline.read_cropped(PageImage(crop)).text, sum(columns)

    return {omitted: trial(omitted) for omitted in OMISSIONS}


def main():
    pipeline, errors, columns = Pipeline(ReaderConfig(decoder="greedy")), Counter(), Counter()
    for kind, crop, text, loose in samples(Path(sys.argv[1])):
        for omitted, (found, width) in trials(pipeline, crop).items():
            errors[kind, omitted] += Levenshtein.distance(fold(text, loose), fold(found, loose))
            columns[kind, omitted] += width
    for kind, omitted in errors:
        more, fewer = (100 * count[kind, omitted] / count[kind, "nothing"] - 100 for count in (errors, columns))
        print(f"{kind}, without {omitted}: {errors[kind, omitted]} errors ({more:+.0f} %), {fewer:+.0f} % columns")


if __name__ == "__main__":
    main()
