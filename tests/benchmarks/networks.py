"""Trains recipes for equal time on one thread each:  python tests/benchmarks/networks.py DATA OUT RECIPE...

It prints a table of their errors on the held-out groups of the real sets, their sizes, and their time for 1,024
columns of those lines. An attention decoder takes longer for more text, so the noise of `inkread latency` will not do.
"""

import argparse
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path

from inkread.engine.model import Model
from inkread.engine.recognise.recogniser import Recogniser
from inkread.engine.runtime import available_cores
from inkread.training.data.labels import Labels
from inkread.training.data.lines import LineData
from inkread.training.models import load_recogniser
from inkread.training.recipe import find_recipe, load_recipe
from inkread.training.synth.rng import Rng


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path, help="holds a run folder for each recipe")
    parser.add_argument("recipes", nargs="+")
    parser.add_argument("--minutes", default="15")
    parser.add_argument("--at-once", type=int, default=available_cores())
    arguments = parser.parse_args()

    def train(recipe):
        folder = arguments.out / Path(recipe).stem
        if not (folder / "model/model.json").exists():
            options = ["--data", arguments.data, "--out", folder, "--minutes", arguments.minutes, "--threads", "1"]
            subprocess.run(["inkread", "train", "--recipe", recipe, *options], check=True, capture_output=True)
        return Model.open(folder)

    with ThreadPoolExecutor(arguments.at_once) as pool:
        models = list(pool.map(train, arguments.recipes))
    part = models[0].recogniser()[1]
    data = LineData(load_recipe(find_recipe(arguments.recipes[0])), arguments.data, Labels(part.alphabet), 32)
    lines = [line[0] for batch in islice(data.batches(Rng(0), held_out=True), 12) for line in batch.lines]
    print("| Recipe | Columns seen | Parameters | ms |", " | ".join(part.made["validation"]), "| Mean |")
    for recipe, model in zip(arguments.recipes, models, strict=True):
        recogniser, made, start = Recogniser.load(model), model.recogniser()[1].made, time.thread_time()
        for line in lines:
            recogniser.logits(line)
        milliseconds = 1024_000 * (time.thread_time() - start) / sum(line.shape[1] for line in lines)
        size, rates = sum(w.numel() for w in load_recogniser(model)[0].parameters()), list(made["validation"].values())
        errors = " | ".join(f"{rate:.1f}" for rate in (*rates, sum(rates) / len(rates)))
        print(f"| `{recipe}` | {made['columns'] / 1e6:.1f}M | {size / 1e6:.2f}M | {milliseconds:.1f} | {errors} |")


if __name__ == "__main__":
    main()
