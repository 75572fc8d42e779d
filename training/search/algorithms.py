"""Ways to search a space. Each proposes candidates and is sent their scores, or None for one over the budget."""

from collections.abc import Callable, Generator

import numpy as np

from ..synth.rng import Rng
from .spaces import Genes, Space

Proposals = Generator[Genes, float | None, None]
_BATCH, _STEP = 12, 0.2
_POPULATION = 16
_PATIENCE = 3000  # proposals in a row with nothing new that fits, after which the space counts as exhausted


def natural_gradient(space: Space, rng: Rng) -> Proposals:
    """Algorithm 2 of the paper, with a categorical distribution for each gene.

    In terms of the probabilities themselves, the inverse Fisher matrix times the gradient of a sample's
    log-probability is just its one-hot vector less the probabilities. So no matrix has to be estimated.
    """
    probabilities = [np.array(prior) for prior in space.priors]
    while True:
        batch: list[tuple[Genes, float | None]] = []
        while sum(score is not None for _, score in batch) < _BATCH and len(batch) < 20 * _BATCH:
            genes = tuple(rng.choices(range(len(p)), p.tolist())[0] for p in probabilities)
            batch.append((genes, (yield genes)))
        # Ranks make the step independent of the score's scale. Candidates over the budget are dropped.
        fitting = sorted(((score, genes) for genes, score in batch if score is not None), reverse=True)
        best = [genes for _, genes in fitting[: max(len(fitting) // 3, 1)]] or [space.smallest()]
        for i, p in enumerate(probabilities):
            p += _STEP * (np.bincount([genes[i] for genes in best], minlength=len(p)) / len(best) - p)
            np.maximum(p, 1 / (len(probabilities) + 2) / len(p), out=p)  # no value is ever ruled out
            p /= p.sum()


def random_search(space: Space, rng: Rng) -> Proposals:
    while True:
        yield space.sample(rng)


def evolution(space: Space, rng: Rng) -> Proposals:
    """Crossover and mutation among the best so far."""
    sizes = [len(prior) for prior in space.priors]
    population: dict[Genes, float] = {}
    genes = space.smallest()
    while True:
        if (score := (yield genes)) is not None:
            population[genes] = score
        best = sorted(population, key=population.__getitem__)[-_POPULATION // 2 :]
        if not best or (len(population) < _POPULATION and rng.chance(0.9)):
            genes = space.sample(rng)
        else:
            genes = tuple(map(rng.choice, zip(rng.choice(best), rng.choice(best), strict=True)))
            genes = tuple(rng.randrange(n) if rng.chance(0.1) else g for g, n in zip(genes, sizes, strict=True))


ALGORITHMS = {"natural_gradient": natural_gradient, "random": random_search, "evolution": evolution}


def search(
    space: Space,
    algorithm: str,
    score: Callable[[Genes], float],
    fits: Callable[[Genes], bool],
    more: Callable[[int], bool],
    rng: Rng,
) -> dict[Genes, float]:
    """Scores each architecture that fits at most once, while `more(number scored)`. Higher is better."""
    proposals, scores, known = ALGORITHMS[algorithm](space, rng), {}, {}
    genes, idle = next(proposals), 0
    while more(len(scores)) and idle < _PATIENCE:
        architecture, idle = space.plan(genes).architecture, idle + 1
        if architecture not in known:
            known[architecture] = None
            if fits(genes):
                known[architecture] = scores[genes] = score(genes)
                idle = 0
        genes = proposals.send(known[architecture])
    return scores
