from dataclasses import replace
from itertools import combinations, product
from types import SimpleNamespace

import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from inkread.resources import RECIPES
from inkread.training.networks.architecture import ConvLayer
from inkread.training.networks.recogniser import RecogniserNetwork
from inkread.training.recipe import load_recipe
from inkread.training.search.algorithms import ALGORITHMS, search
from inkread.training.search.inherited import ElasticSpace, InheritedSpace
from inkread.training.search.ranking import rank_channels
from inkread.training.search.spaces import STRIDES, MeshSpace, Op
from inkread.training.search.supernet import Supernet
from inkread.training.synth.rng import Rng
from lessons import EVERY_LAYER, unsettle

PAPER, CPU = (load_recipe(RECIPES / f"search-{name}.toml") for name in ("paper", "cpu"))
OPS = (Op(), Op("mbconv", 5, 2), Op("fused", 3, 2), Op("mobile_char", 5, 1))
SMALL = MeshSpace((ConvLayer(8, (2, 2)),), 4, 1, 1, (16, 32), OPS, (0.5, 1), True, (16, 32), (1, 2), 2, (1, 2))
LINES = torch.randn(2, 1, 32, 64, generator=torch.Generator().manual_seed(0))


def genes(space):
    return st.tuples(*(st.integers(0, len(prior) - 1) for prior in space.priors))


def downsampling_paths(layers, both, down):
    """Every way to give `both` of the layers the stride (2, 2), `down` of them (2, 1), and the rest (1, 1)."""
    for places in combinations(range(layers), both + down):
        for wide in combinations(places, both):
            yield tuple(STRIDES[(i in places) + (i in wide)] for i in range(layers))


def test_the_papers_space_has_its_155040_paths():
    space = PAPER.search.space
    paths = set(downsampling_paths(space.layers, space.both, space.down))
    assert len(paths) == 155_040
    for seed in range(50):
        architecture = space.plan(space.sample(Rng(seed))).architecture
        assert tuple(layer.stride for layer in architecture.convolutions[1:]) in paths and architecture.rows == 1


def test_sampling_reaches_every_path():
    space = replace(SMALL, optional=False)
    found = {
        tuple(c.stride for c in space.plan(space.sample(Rng(seed))).architecture.convolutions[1:])
        for seed in range(200)
    }
    assert found == set(downsampling_paths(4, 1, 1))


@pytest.mark.parametrize(
    "space",
    [PAPER.search.space, CPU.search.space, InheritedSpace(EVERY_LAYER), ElasticSpace(EVERY_LAYER)],
    ids=["paper", "cpu", "inherited", "elastic"],
)
@given(st.data())
def test_any_genes_give_an_architecture_on_the_spaces_slots(space, data):
    plan = space.plan(data.draw(genes(space)))
    assert {*plan.convolutions, *plan.encoder} <= set(space.slots())


def test_the_hand_designed_network_lies_in_the_cpu_space():
    space = CPU.search.space
    assert space.plan(space.genes_of(CPU.recogniser)).architecture == CPU.recogniser
    assert space.genes_of(EVERY_LAYER) is None


def test_sharing_by_stage_leaves_fewer_slots_for_the_same_architectures():
    staged, genes = replace(SMALL, by_stage=True), [SMALL.sample(Rng(seed)) for seed in range(50)]
    assert len({slot.key for slot in staged.slots()}) < 0.7 * len({slot.key for slot in SMALL.slots()})
    for plan, plain in zip(map(staged.plan, genes), map(SMALL.plan, genes), strict=True):
        places = [slot.place for slot in plan.convolutions]
        assert plan.architecture == plain.architecture and places == sorted(places)
        assert len(set(plan.convolutions)) == len(places)


@pytest.mark.parametrize("space", [SMALL, InheritedSpace(EVERY_LAYER)], ids=["mesh", "inherited"])
def test_a_candidate_in_the_supernet_is_the_network_that_is_extracted(space):
    supernet = unsettle(Supernet(space, 7))
    for seed in range(25):
        plan = space.plan(space.sample(Rng(seed)))
        assert torch.allclose(supernet.encode_lines(plan, LINES)[1], supernet.extract(plan).train()(LINES), atol=1e-4)


def test_ranking_channels_changes_nothing_and_puts_useless_ones_last():
    network = unsettle(RecogniserNetwork(EVERY_LAYER, 7))
    network.encoder[1].reduce.weight.data[:, :64] = 0
    network.encoder[1].expand.bias.data += 5  # or channels that these lines leave dead would tie with those
    before = network(LINES)
    rank_channels(network, [lambda: network(LINES).square().sum()])
    assert torch.allclose(network(LINES), before, atol=1e-4)
    # Half of that layer did nothing, so the candidate without that half reads the same.
    space = InheritedSpace(EVERY_LAYER)
    supernet = Supernet(space, 7)
    supernet.adopt(network)
    plan = space.plan((*space.largest()[:-2], 2, 4))
    assert [layer.expansion for layer in plan.architecture.encoder] == [4, 2, 4]
    assert torch.allclose(supernet.encode_lines(plan, LINES)[1], network.train()(LINES), atol=1e-4)


class Knapsack:
    """Eight genes of four values, and so 65,536 candidates. Each value has a cost and a worth."""

    priors = ((0.25,) * 4,) * 8
    worths = (
        (0, 3, 4, 9),
        (0, 1, 7, 8),
        (0, 5, 6, 6),
        (0, 1, 2, 3),
        (0, 4, 9, 10),
        (0, 0, 1, 11),
        (0, 2, 3, 4),
        (0, 6, 6, 7),
    )

    def plan(self, genes):
        return SimpleNamespace(architecture=genes)

    def sample(self, rng):
        return tuple(rng.randrange(4) for _ in range(8))

    def smallest(self):
        return (0,) * 8

    def worth(self, genes):
        return sum(worths[gene] for worths, gene in zip(self.worths, genes, strict=True))


def best_found(algorithm, seed, count=800):
    space = Knapsack()
    scores = search(space, algorithm, space.worth, lambda genes: sum(genes) <= 12, lambda n: n < count, Rng(seed))
    assert all(sum(genes) <= 12 for genes in scores) and len(scores) <= count
    return max(scores, key=scores.get)


def test_natural_gradient_finds_the_known_optimum_within_the_budget():
    optimum = max((genes for genes in product(range(4), repeat=8) if sum(genes) <= 12), key=Knapsack().worth)
    assert sum(best_found("natural_gradient", seed) == optimum for seed in range(10)) >= 8
    assert sum(best_found("random", seed) == optimum for seed in range(10)) <= 1


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_improves_and_stops_when_nothing_fits(algorithm):
    space = Knapsack()
    assert space.worth(best_found(algorithm, 0)) > space.worth(best_found(algorithm, 0, 3))
    assert search(space, algorithm, space.worth, lambda genes: False, lambda n: True, Rng(0)) == {}
