"""Checks a search whose finalists have had their trials:  python tests/benchmarks/search.py DATA RUN [--plot FILE]

More candidates are trained as the finalists were, to see how well the supernet ranks. The winner is trained with
logits, with no teacher, and with another seed. Several copies of this script share the work, on one thread each.
The plot needs matplotlib.
"""

import argparse
import json
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from statistics import mean

import numpy as np
import torch
from filelock import FileLock, Timeout
from inkread.training.job import build_task, fit
from inkread.training.loop import hardware
from inkread.training.loop.run import Run
from inkread.training.recipe import Distillation, load_recipe
from inkread.training.search.state import FILE, State


def trial(recipe, data, folder):
    """Its mean CER on the held-out groups, or None while another copy is at it."""
    folder.mkdir(exist_ok=True)
    with suppress(Timeout), FileLock(folder / "lock", timeout=0):
        if not (result := folder / "result.json").exists():
            torch.manual_seed(recipe.seed)
            made = fit(build_task(recipe, data, None)[0], recipe, Run(folder), recipe.search.trial_seconds)
            result.write_text(json.dumps(made))
        return mean(json.loads(result.read_text())["validation"].values())


def kendall(pairs):
    return mean(float(np.sign((a - c) * (b - d))) for (a, b), (c, d) in combinations(pairs, 2))


def plot(finalists, budget, path):
    from matplotlib.figure import Figure

    axes = (figure := Figure((6, 3.4), layout="constrained")).subplots()
    for role, marker in (("searched", "o"), ("hand-designed", "s"), ("random", "^")):
        own = [f for f in finalists if f.role == role]
        axes.scatter([f.latency_ms for f in own], [f.trial_cer for f in own], marker=marker, label=role)
    axes.axvline(budget, color="grey", linestyle="--", label="budget")
    axes.set(xlabel="Latency (ms)", ylabel="Held-out CER (%)")
    axes.legend()
    figure.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("run", type=Path)
    parser.add_argument("--candidates", type=int, default=4, help="spread evenly over the supernet's scores")
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    hardware.configure(1, "cpu")
    run = Run(arguments.run)
    recipe = load_recipe(run.recipe)

    def train(name, genes, **changes):
        own = replace(recipe, recogniser=recipe.search.space.plan(tuple(genes)).architecture, **changes)
        return trial(own, arguments.data, run.folder / f"check-{name}")

    scored = [e for e in map(json.loads, run.events.read_text().splitlines()) if e["event"] == "candidate"]
    scores = [candidate["score"] for candidate in scored]
    steps = np.linspace(min(scores), max(scores), arguments.candidates, endpoint=False)
    spread = {min(range(len(scores)), key=lambda i: abs(scores[i] - step)) for step in steps}
    pairs = [(scores[i], train(i, scored[i]["genes"])) for i in sorted(spread)]

    state = State.load(run.folder / FILE)
    finalists = [finalist for finalist in state.finalists if finalist.trial_cer is not None]
    winner = state.winner()
    variants = {"logits": {"distillation": Distillation("logits")}, "alone": {"distillation": None}}
    variants["seed"] = {"seed": recipe.seed + 1}
    errors = {name: train(name, winner.genes, **changes) for name, changes in variants.items()}
    pairs += [(finalist.score, finalist.trial_cer) for finalist in finalists]
    if None in (*errors.values(), *(error for _, error in pairs)):
        return print("Run this again for the results, once the other copies have ended.")
    print("Supernet's loss and trained CER:", *(f"{-score:.3f} {cer:.1f};" for score, cer in sorted(pairs)[::-1]))
    print(f"Kendall's tau over {len(pairs)}: {kendall([(-score, cer) for score, cer in pairs]):.2f}")
    print(f"The winner's CER: tsvd {winner.trial_cer:.1f}", *(f"{k} {v:.1f}" for k, v in errors.items()), sep=", ")
    if arguments.plot:
        plot(finalists, state.budget_ms, arguments.plot)


if __name__ == "__main__":
    main()
