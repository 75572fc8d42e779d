import copy

import numpy as np
import pytest
import torch
from inkread.engine import InkreadError
from inkread.engine.recognise.recogniser import Recogniser
from inkread.engine.runtime import Session
from inkread.training.export import check_parity, export_graph, export_network
from inkread.training.networks.architecture import Architecture, ConvLayer, DetectorArchitecture, EncoderLayer
from inkread.training.networks.attention import REACH, AttentionLayer
from inkread.training.networks.convolutions import build_layer, fold
from inkread.training.networks.detector import DetectorNetwork
from inkread.training.networks.recogniser import RecogniserNetwork
from lessons import EVERY_LAYER, TINY, unsettle


def noise(*shape):
    return np.random.default_rng(shape[-1]).standard_normal(shape, np.float32)


@pytest.mark.parametrize(
    ("make", "shapes"),
    [
        (lambda: RecogniserNetwork(EVERY_LAYER, 11), [(2, 1, 32, 64), (1, 1, 32, 32), (3, 1, 32, 512)]),
        (lambda: DetectorNetwork(DetectorArchitecture()), [(2, 1, 64, 64), (1, 1, 32, 160)]),
    ],
    ids=["recogniser", "detector"],
)
def test_the_runtime_computes_what_torch_does_at_any_size(tmp_path, make, shapes):
    network = unsettle(make())
    export_graph(network, tmp_path / "a.onnx", noise(*shapes[0]), free_height=isinstance(network, DetectorNetwork))
    for shape in shapes:
        expected = network(torch.from_numpy(noise(*shape))).detach().numpy()
        assert np.allclose(Session(tmp_path / "a.onnx").run(noise(*shape)), expected, atol=1e-3)


def test_reading_chunks_and_stitches_as_training_does(tmp_path):
    network, line = unsettle(RecogniserNetwork(TINY, 11)), noise(32, 1200)
    files = export_network(network, tmp_path, "recogniser", [noise(4, 1, 32, 128)])
    expected = network.read_lines(torch.from_numpy(line)[None, None])[0].detach().numpy()
    exact, int8 = (
        Recogniser(Session(tmp_path / files[k]), "", TINY.geometry).logits(line) for k in ("graph", "int8_graph")
    )
    assert expected.shape == (300, 11) and np.allclose(exact, expected, atol=0.01)
    assert 0 < np.abs(int8 - expected).mean() < 0.05 * expected.std()


def test_an_export_whose_int8_graph_is_wrong_is_refused(tmp_path, monkeypatch):
    network, other = (RecogniserNetwork(TINY, 11).eval() for _ in range(2))

    def wrongly(source, target, samples):
        export_graph(other, target, samples[0])

    monkeypatch.setattr("inkread.training.export.quantise", wrongly)
    with pytest.raises(InkreadError, match="int8 network differs"):
        export_network(network, tmp_path, "recogniser", [noise(4, 1, 32, 128)])
    assert not list(tmp_path.iterdir())


def test_the_parity_check_notices_a_difference(tmp_path):
    network = unsettle(RecogniserNetwork(TINY, 11))
    export_graph(network, tmp_path / "a.onnx", noise(1, 1, 32, 64))
    network.head.bias.data[3] += 0.2
    with pytest.raises(InkreadError, match="differs"):
        check_parity(network, tmp_path / "a.onnx", [noise(1, 1, 32, 64)])


@pytest.mark.parametrize("stride", [(1, 1), (2, 2)])
def test_a_mobile_char_blocks_branches_merge_into_one_convolution(stride):
    block = unsettle(build_layer(ConvLayer(8, stride, "mobile_char", 5, 2), 8))
    merged = copy.deepcopy(block)
    fold(merged)

    def depthwise(module):
        return [m.kernel_size for m in module.modules() if isinstance(m, torch.nn.Conv2d) and m.groups > 1]

    assert (depthwise(block), depthwise(merged)) == ([(5, 5), (5, 3), (5, 1)], [(5, 5)])
    x = torch.randn(2, 8, 8, 20)
    assert torch.allclose(block(x), merged(x), atol=1e-4)


def test_the_distance_bias_depends_on_the_distance_alone():
    layer = unsettle(AttentionLayer(EncoderLayer(), 16))
    steps = torch.arange(70)
    assert torch.equal(layer._bias(70), layer.distance_bias[:, (steps[:, None] - steps).clamp(-REACH, REACH) + REACH])


def test_residual_attention_adds_the_earlier_scores():
    layer, x, earlier = (
        AttentionLayer(EncoderLayer(residual_attention=True), 16),
        torch.randn(1, 9, 16),
        torch.randn(1, 4, 9, 9),
    )
    assert torch.allclose(layer(x, earlier)[1], layer(x, None)[1] + earlier)


def test_strides_must_give_one_frame_for_four_columns():
    with pytest.raises(ValueError, match="multiply to 4"):
        Architecture((ConvLayer(8, (2, 2)),), 32)
