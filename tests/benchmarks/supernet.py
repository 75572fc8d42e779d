"""Checks the elastic supernet, at half of the latency:  python tests/benchmarks/supernet.py DATA OUT CHECK...

ranking   Retrains random networks of that latency, and the search's winner with three seeds. It gives Kendall's tau
          between the supernet's loss and the retrained networks' errors.
teachers  Retrains the winner with each kind of distillation and with none, with two seeds.
blocks    Trains a new supernet by Algorithm 1's blocks, and one by whole paths, and scores the same networks in each.

Errors are the mean CER of the held-out groups of the real training sets. OUT keeps each result, for resuming.
"""

import argparse
import json
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from statistics import mean

import numpy as np
from inkread.training.job import Job, fit
from inkread.training.loop.run import Run
from inkread.training.recipe import Distillation, find_recipe
from inkread.training.search.job import _Search
from inkread.training.synth.rng import Rng
from inkread.training.tasks.teacher import Teacher
from search import kendall

NETWORKS, LEAST = 10, 0.9  # and of the budget, what each must use


def kept(file, make):
    if not file.exists():
        file.write_text(json.dumps(make()))
    return json.loads(file.read_text())


def opened(arguments, name, **entries):
    """A search by the supernet's recipe, with other entries in its [search] table."""
    table = "".join(f"{key} = {json.dumps(value)}\n" for key, value in entries.items())
    (file := arguments.out / f"{name}.toml").write_text(f'version = 1\nbase = "supernet"\n[search]\n{table}')
    (folder := arguments.out / name).mkdir(exist_ok=True)
    (folder / "recipe.toml").write_bytes(find_recipe("supernet").read_bytes())
    return _Search(Job(file, arguments.data, folder, threads=1, device="cpu"), None, 2, arguments.out / "times.json")


def choose(search):
    """The winner, and then the random networks."""
    search._calibrate()
    scores, rng = search._explore(), Rng("rivals")
    drawn = (search._space.sample(rng) for _ in count())
    estimate = lambda genes: search._table.estimate(search._plan(genes).architecture)  # noqa: E731
    alike = (genes for genes in drawn if LEAST <= estimate(genes) / search._limit <= 1)
    return [max(scores, key=scores.get), *islice(alike, NETWORKS)]


def retrained(search, genes, columns, seed=0, method="logits"):
    name = "-".join(map(str, ("".join(map(str, genes)), columns, seed, method)))

    def train():
        recipe = replace(search._recipe, schedule=replace(search._recipe.schedule, columns=columns), seed=seed)
        weight = search._recipe.distillation.weight if method == "logits" else 1.0
        search._teacher = method and Teacher(search._parent, Distillation(method, weight), related=True)
        (folder := search._job.out / name).mkdir(exist_ok=True)
        return fit(search._student(tuple(genes), inherit=True), recipe, Run(folder), np.inf)

    return mean(kept(search._job.out / f"{name}.json", train)["validation"].values())


def losses(search, networks):
    scorer = search._scorer()
    return [-scorer(tuple(genes))[0] for genes in networks]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("checks", nargs="+", choices=("ranking", "teachers", "blocks"))
    parser.add_argument("--columns", type=float, default=3e6, help="for each training")
    arguments = parser.parse_args()
    arguments.out.mkdir(exist_ok=True)
    search, columns = opened(arguments, "bundled", supernet="bundled", candidates=200), int(arguments.columns)
    winner, *rivals = kept(arguments.out / "networks.json", lambda: choose(search))
    if "ranking" in arguments.checks:
        before = kept(arguments.out / "losses.json", lambda: losses(search, rivals))
        after = [retrained(search, genes, columns) for genes in rivals]
        print("Random networks' loss and errors:", *(f"{a:.3f} {b:.2f};" for a, b in zip(before, after, strict=True)))
        print(f"Kendall's tau: {kendall(list(zip(before, after, strict=True))):.2f}")
        print("The winner:", *(f"{retrained(search, winner, columns, seed):.2f}" for seed in range(3)))
    if "teachers" in arguments.checks:
        for method in ("tsvd", "logits", None):
            errors = (retrained(search, winner, columns, seed, method) for seed in range(2))
            print(f"With {method or 'no teacher'}:", *(f"{each:.2f}" for each in errors), flush=True)
    if "blocks" in arguments.checks:
        for blocks in (1, 3):
            own = opened(arguments, f"blocks-{blocks}", elastic=True, blocks=blocks, supernet_columns=columns)
            own._train_supernet()
            print(f"In {blocks} blocks, the losses are", *(f"{each:.2f}" for each in losses(own, rivals)), flush=True)


if __name__ == "__main__":
    main()
