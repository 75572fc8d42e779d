"""Each paper's network learns a few lines, agrees with its export, and reads from the command line."""

from dataclasses import replace

import numpy as np
import pytest
import torch
from drawing import line_image
from inkread.app.cli import main
from inkread.engine import Reader
from inkread.engine.model import Model
from inkread.engine.recognise.attention import AttentionRunner
from inkread.engine.recognise.prepare import natural_width, prepare_line
from inkread.engine.recognise.recogniser import Recogniser
from inkread.engine.runtime import Session
from inkread.resources import RECIPES
from inkread.training.data.labels import Labels
from inkread.training.data.lines import LineBatch, LineData
from inkread.training.data.samples import LineSample
from inkread.training.export import export_graph
from inkread.training.loop.loop import train
from inkread.training.loop.run import Run
from inkread.training.models import Lineage, extend_alphabet, load_recogniser, save_model
from inkread.training.networks.architecture import Head
from inkread.training.networks.decoders import build_decoder
from inkread.training.networks.recogniser import RecogniserNetwork
from inkread.training.recipe import Schedule, load_recipe
from inkread.training.search.inherited import InheritedSpace
from inkread.training.search.ranking import rank_channels
from inkread.training.search.supernet import Supernet
from inkread.training.tasks.recogniser import RecogniserTask
from lessons import unsettle, write_recipe

NAMES = ["attention", "bilstm", "grcl", "nrtr", "parallel", "transformer"]
TEXTS = ["407", "1982", "3365", "7104"]


def small(name):
    """The recipe's network, only narrower."""
    full = load_recipe(RECIPES / f"paper-{name}.toml").recogniser
    convolutions = tuple(replace(layer, channels=16) for layer in full.convolutions[:2])
    return replace(full, convolutions=convolutions, width=32, encoder=full.encoder[:2])


def prepared(text):
    image = np.asarray(line_image(text))
    return prepare_line(image, 32, natural_width(image, 32))


def test_every_papers_recipe_is_tried():
    assert sorted(path.stem.removeprefix("paper-") for path in RECIPES.glob("paper-*")) == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_it_learns_a_few_lines_and_its_export_reads_them(name, tmp_path, digits, capsys):
    torch.manual_seed(0)
    data = LineData(load_recipe(write_recipe(tmp_path / "r.toml")), digits, Labels("0123456789"), 32)
    task = RecogniserTask(RecogniserNetwork(small(name), 11), data)
    by_width = {}
    for text in TEXTS:
        by_width.setdefault(prepared(text).shape[1], []).append(text)
    batches = [
        LineBatch(np.stack([prepared(text)[None] for text in texts]), [LineSample(np.zeros(1), text) for text in texts])
        for texts in by_width.values()
    ]
    task.batches = lambda _: iter(batches * 1000)
    # Its thresholds are fitted on the only lines that it can read.
    data.grouped = lambda *_, **__: [(0, [LineSample(np.asarray(line_image(text)), text) for text in TEXTS] * 60)]
    columns = 70 * sum(batch.columns for batch in batches)
    train(task, Schedule(columns, rate=0.01, warmup=5, decay=0.5, weight_decay=0), Run(tmp_path))
    save_model(task, tmp_path / "model", {}, Lineage())
    for text in TEXTS:
        line_image(text).save(tmp_path / f"{text}.png")
        with torch.no_grad():
            assert task._read(np.asarray(line_image(text))) == text
        assert main(["read", "--line", "--model", str(tmp_path / "model"), str(tmp_path / f"{text}.png")]) == 0
        assert capsys.readouterr().out.strip() == text
    # The float graph, on a line of another width, and the saved weights.
    network, (folder, part) = load_recogniser(model := Model.open(tmp_path))[0].eval(), model.recogniser()
    chunks = np.random.default_rng(0).standard_normal((3, 1, 32, 208), np.float32)
    assert np.allclose(Session(folder / part.graph).run(chunks), network(torch.from_numpy(chunks)).detach(), atol=0.05)
    assert len(Recogniser.load(model).logits(np.tile(prepared("407"), 80))) >= 80 * prepared("407").shape[1] // 4
    assert Reader(tmp_path).read(tmp_path / "407.png", line=True).pages[0].lines[0].confidence > 0.5


@pytest.mark.parametrize("kind", ["parallel", "transformer"])
def test_an_attention_decoders_graph_says_what_it_was_taught_to(kind, tmp_path):
    """For the Transformer, that is step by step with a cache against all at once under a mask."""
    decoder = unsettle(build_decoder(Head(kind, cross_heads=2), 16, 9))
    step = {"last": np.ones((1, 1), np.int64), "past": np.ones((1, 2, decoder.state), np.float32)}
    export_graph(
        decoder, tmp_path / "a.onnx", {"frames": np.ones((1, 8, 16), np.float32)} | (step if decoder.state else {})
    )
    frames, before = torch.randn(1, 30, 16), torch.tensor([[0, 3, 3, 8, 1]])
    call, past, steps = Session(tmp_path / "a.onnx").call, np.zeros((1, 0, decoder.state), np.float32), []
    for last in before.numpy().T[..., None] if decoder.state else ():
        logits, _, past = call(frames=frames.numpy(), last=last, past=past)
        steps.append(logits)
    said = np.concatenate(steps, 1) if steps else call(frames=frames.numpy())[0][:, :5]
    assert np.allclose(said, decoder.teach(frames, before).detach(), atol=1e-4)


def test_a_long_line_is_spelt_in_pieces_cut_where_there_is_no_ink():
    line, widths = np.ones((32, 5008), np.float32), []
    line[:, [*range(1500, 1510), *range(3400, 3415)]] = 0

    def encode(piece):
        widths.append(piece.shape[1])
        return np.zeros((piece.shape[1] // 4, 2), np.float32)

    AttentionRunner(lambda frames: [np.eye(3)[None, [1, 0]], np.ones((1, 2, frames.shape[1]))], 0).logits(line, encode)
    assert widths == [1504, 1904, 1600]


@pytest.mark.parametrize("name", NAMES)
def test_it_can_be_a_teacher_whose_parts_are_inherited(name):
    network, lines = unsettle(RecogniserNetwork(small(name), 7)), torch.randn(2, 1, 32, 64)
    rank_channels(network, [lambda: network.read_lines(lines).square().sum()])
    supernet = Supernet(space := InheritedSpace(network.architecture), 7)
    supernet.adopt(network)
    whole = supernet.encode_lines(space.plan(space.largest()), lines)[1]
    assert torch.allclose(whole, network.train().read_lines(lines), atol=1e-3)
    smallest = supernet.encode_lines(space.plan(space.smallest()), lines)[1]
    smallest.sum().backward()
    assert smallest.shape == whole.shape
    assert all(w.grad is not None for w in supernet.slots["encoder0"].parameters())


def test_new_characters_reach_an_attention_decoder():
    network = RecogniserNetwork(small("nrtr"), 3)
    extend_alphabet(network, "ab", "abá")
    assert network.decoder.teach(torch.randn(1, 9, 32), torch.tensor([[0, 3]])).shape == (1, 2, 4)
