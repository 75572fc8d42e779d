"""A trained network, made ready to be cut."""

import copy

import numpy as np
import pytest
import torch
from drawing import PROSE, line_image
from inkread.engine.errors import ModelError
from inkread.engine.model import Model
from inkread.engine.recognise.prepare import prepare_line
from inkread.resources import SUPERNET
from inkread.training.models import load_recogniser
from inkread.training.networks.convolutions import renormalise
from inkread.training.networks.recogniser import RecogniserNetwork
from inkread.training.search.inherited import ElasticSpace
from inkread.training.search.rebasing import rebase
from inkread.training.search.stored import StoredSupernet
from inkread.training.search.supernet import Supernet
from inkread.training.synth.rng import Rng
from lessons import EVERY_LAYER, TINY, unsettle

CROPS = [np.asarray(line_image(PROSE[at : at + 36]).convert("L")) for at in range(0, 216, 27)]
LINES = torch.from_numpy(np.stack([prepare_line(crop, 32, 448) for crop in CROPS]))[:, None]


def cut(network, **chosen):
    space = ElasticSpace(network.architecture)
    (supernet := Supernet(space, network.head.out_features)).adopt(network)
    genes = (own.index(chosen[name]) if name in chosen else len(own) - 1 for (name, _), own in space._options.items())
    return supernet.extract(space.plan(tuple(genes))).eval()


def test_turned_axes_read_the_same_and_lose_far_less_to_a_narrower_encoder():
    network = load_recogniser(Model.open())[0].eval()
    turned, wanted = copy.deepcopy(network), network(LINES).detach().log_softmax(-1)
    crops = (np.asarray(line_image(PROSE[at : at + 36]).convert("L")) for at in range(63, 216, 4))  # of other words
    lines = torch.from_numpy(np.stack([prepare_line(crop, 32, 448) for crop in crops]))[:, None]
    rebase(turned, [lambda: torch.nn.functional.cross_entropy(logits := turned(lines).mT, logits.argmax(1))])

    @torch.no_grad()
    def divergence(student):
        return float((wanted[:2].exp() * (wanted[:2] - student(LINES[:2]).log_softmax(-1))).sum(-1).mean())

    assert divergence(turned) < 0.005 and divergence(cut(turned)) < 0.005
    assert divergence(cut(turned, width=128)) < divergence(cut(network, width=128)) / 3


def test_any_kind_of_layer_survives_the_turning():
    network = unsettle(RecogniserNetwork(EVERY_LAYER, 7))
    before = network(LINES[:1])
    rebase(network, [lambda: network(LINES[:2]).square().mean()])
    assert torch.allclose(network(LINES[:1]), before, atol=1e-2)


def test_a_candidate_reads_as_it_trained_and_keeps_doing_so_with_fresh_averages():
    space = ElasticSpace(TINY)
    supernet = unsettle(Supernet(space, 7))
    for seed in range(8):
        plan = space.plan(space.for_training(Rng(seed)))
        network, trained = supernet.extract(plan).eval(), supernet.encode_lines(plan, LINES[:2, ..., :128])[1]
        assert torch.allclose(network(LINES[:2, ..., :128]), trained, atol=1e-4)
        renormalise(network.convolutions, [LINES[:2, ..., :128]])
        assert torch.allclose(network.eval()(LINES[:2, ..., :128]), trained, atol=1e-3)
        assert torch.allclose(network.train()(LINES[:2, ..., :128]), trained, atol=1e-2)


def test_the_bundled_supernet_is_elastic_in_every_way():
    space = ElasticSpace(StoredSupernet.open(SUPERNET).architecture)
    least, most = (space.plan(genes).architecture for genes in (space.smallest(), space.largest()))
    assert least.width < most.width and len(least.encoder) < len(most.encoder)
    assert all(a.channels < b.channels for a, b in zip(least.convolutions, most.convolutions, strict=True))
    assert any(layer.narrow for layer in least.convolutions) and not any(layer.narrow for layer in most.convolutions)


def test_a_stored_supernet_takes_the_alphabet_of_a_taught_model(tmp_path):
    network = RecogniserNetwork(TINY, 4)
    StoredSupernet(TINY, "abe", {}).save(tmp_path, network)
    head = StoredSupernet.open(tmp_path).network(tmp_path, "eaé").head
    assert torch.allclose(head.weight, network.head.weight[[0, 3, 1, 3]], atol=1e-3)
    (tmp_path / "supernet.json").write_text('{"version": 2}')
    with pytest.raises(ModelError, match="newer"):
        StoredSupernet.open(tmp_path)
