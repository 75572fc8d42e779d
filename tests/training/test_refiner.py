"""NAText: its lessons, its network, and that it never outlives its recogniser."""

import logging

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from inkread.app.cli import main
from inkread.engine import Reader
from inkread.engine.ctc.greedy import decode_greedy
from inkread.engine.decode.refiner import Refiner, seed_slots
from inkread.engine.model import Model
from inkread.engine.runtime import Session
from inkread.training.data.labels import Labels
from inkread.training.data.samples import LineSample
from inkread.training.export import export_graphs, export_network, read_weights
from inkread.training.loop.hardware import call
from inkread.training.loop.loop import train
from inkread.training.loop.run import Run
from inkread.training.models import load_recogniser, start_refiner
from inkread.training.networks.architecture import RefinerArchitecture
from inkread.training.networks.cloze import Cloze
from inkread.training.networks.refiner import RefinerNetwork
from inkread.training.recipe import Schedule
from inkread.training.tasks.cloze import holes_in
from inkread.training.tasks.losses import IGNORED
from inkread.training.tasks.refiner import LessonBatch, RefinerTask, match_slots, prepare_lesson
from lessons import write_recipe
from spelling import spelt

ALPHABET = "abcdehlort ."
LABELS = Labels(ALPHABET)
TINY_TOML = "[refiner]\nwidth = 16\nlayers = 1\ncloze = 2\n"


def doubtful(text):
    """Logits that spell the text, with some doubt about every character."""
    return spelt(text, ALPHABET, "." * len(text), 0.2)


def lesson(read, truth, logits=None, **sample):
    logits = doubtful(read) if logits is None else logits
    return prepare_lesson(logits, decode_greedy(logits, ALPHABET), LineSample(np.zeros(1), truth, **sample), LABELS)


def refined(run, text):
    logits = doubtful(text)
    return decode_greedy(Refiner(run, ALPHABET).refine(logits, decode_greedy(logits, ALPHABET)), ALPHABET)


def network(cloze=2):
    torch.manual_seed(0)
    classes = len(ALPHABET) + 1
    return RefinerNetwork(RefinerArchitecture(32, 2, 2, cloze=cloze), torch.nn.Linear(8, classes), np.arange(classes))


@given(st.text("abc", max_size=8), st.text("abc", max_size=8))
def test_the_slots_targets_spell_the_truth_in_order(read, truth):
    matches = match_slots(read, truth, frozenset())
    found = matches[matches >= 0].tolist()
    assert found == sorted(set(found)) and len(found) >= min(len(read), len(truth))
    if len(truth) <= len(read) + 1 and truth.startswith(read):
        assert found == list(range(len(truth)))


def test_what_a_loose_label_leaves_out_is_not_scored():
    assert match_slots("a.B", "ab", frozenset(["punctuation", "case"])).tolist() == [-1, 0, -1, IGNORED, -1, 1, -1]


def test_progressive_sampling_gives_away_the_surest_in_proportion_to_the_doubt():
    logits = spelt("abcde", ALPHABET)
    assert IGNORED not in lesson("abcde", "abcde", logits).targets
    logits[[2, 4, 6], -3:] = np.log(0.6)  # three characters fall under a half
    logits[0, -1] = np.log(0.1)
    taught = lesson("abcde", "abcdh", logits)
    assert np.flatnonzero(taught.targets == IGNORED).tolist() == [9]
    assert taught.told[1::2].tolist() == LABELS.encode("abcdh")


@pytest.mark.parametrize("cloze", [0, 2])
def test_untrained_it_repeats_the_ctc_reading(cloze):
    assert refined(call(network(cloze)), "hello earth").text == "hello earth"


def test_from_text_alone_it_learns_what_a_slot_lacks_in_either_case():
    torch.manual_seed(0)
    labels, random = Labels("dehlortDEHLORT"), np.random.default_rng(0)
    cloze = Cloze(2, labels.merges(frozenset(["case"])))
    row = np.array([0, 0] + [*labels.encode("hello"), 0, 0, *labels.encode("door"), 0, 0] * 8)
    task, optimiser = (
        RefinerTask(type("Refiner", (), {"cloze": cloze}), None, None),
        torch.optim.Adam(cloze.parameters()),
    )
    for _ in range(150):
        optimiser.zero_grad()
        task.loss(holes_in(row, 2, random)).backward()
        optimiser.step()

    def expected(read, slot):
        slots = torch.tensor([[c for letter in labels.encode(read) for c in (0, letter)] + [0]])
        scores = cloze.expect(slots)[0, slot]
        return "".join(("_" + labels.alphabet)[c] for c in (scores == scores.max()).nonzero())

    assert expected("htllo", 3) == expected("HTLLO", 3) == "eE"  # a wrong letter
    assert expected("hllo", 2) == "eE"  # a lost one
    assert expected("hetllo", 5) == expected("hello", 4) == "_"  # one too many, and none missing


def test_it_learns_to_replace_insert_delete_and_place_and_its_export_does_so_on_any_length(tmp_path):
    cases = {"he cot ": "he cat ", "the dor": "the door", "a trree": "a tree"}
    cases = {read.strip().ljust(7, "."): truth.strip() + "." * (7 - len(read.strip())) for read, truth in cases.items()}
    lessons = []
    for read, truth in cases.items():
        centres = np.stack([np.linspace(0.1, 0.8, len(truth))] * 2, 1)
        lessons.append(lesson(read, truth, centres=centres))
    task = RefinerTask(network(), type("Data", (), {"labels": LABELS}), None)
    task.batches = lambda _: iter([LessonBatch(lessons, 1)] * 1000)
    train(task, Schedule(120, rate=0.02, warmup=5, decay=0.5), Run(tmp_path))
    feed = {name: value[None] for name, value in ({"evidence": lessons[0].evidence} | vars(lessons[0].slots)).items()}
    files = export_network(task.network, tmp_path, "refiner", [feed])
    (tmp_path / "exact.onnx").write_bytes(export_graphs(task.network, [feed])[0])
    exact, int8 = (Session(tmp_path / name).call for name in ("exact.onnx", files["graph"]))
    for read, truth in cases.items():
        assert refined(call(task.network), read).text == refined(int8, read).text == truth
    assert refined(exact, "a trree").positions == pytest.approx(np.linspace(0.1, 0.8, 6), abs=0.06)
    logits = doubtful("the old cart bore a tall load")
    slots = seed_slots(logits, decode_greedy(logits, ALPHABET), ALPHABET)
    feed = {name: value[None] for name, value in ({"evidence": logits} | vars(slots)).items()}
    for ours, theirs in zip(exact(**feed), call(task.network)(**feed), strict=True):
        assert np.allclose(ours, theirs, atol=0.1)


def test_a_refiner_is_trained_for_one_recogniser_and_fine_tuning_leaves_it_behind(tmp_path, digits, caplog):
    def run(name, *options, **recipe):
        recipe = write_recipe(tmp_path / f"{name}.toml", 3000, rate=1e-4, **recipe)
        assert (
            main(["train", "--data", str(digits), "--out", str(tmp_path / name), "--recipe", str(recipe), *options])
            == 0
        )
        return Model.open(tmp_path / name)

    assert run("tuned", rest="").refiner() is None  # though it leans on the bundled model for its other parts
    with caplog.at_level(logging.WARNING):
        assert Reader(tmp_path / "tuned", decoder="refine").read(digits / "images/1.png", line=True).text == "8919"
    assert "has no refiner" in caplog.text
    mixed = {"rest": TINY_TOML, "sources": '{style = "print", path = "."}, {style = "print"}'}
    both = run("refined", "--model", str(tmp_path / "tuned"), top='task = "refiner"', **mixed)
    assert both.refiner()[0] == both.folder and both.fingerprint() == Model.open(tmp_path / "tuned").fingerprint()
    assert Reader(both.folder, decoder="refine").read(digits / "images/1.png", line=True).text == "8919"
    assert run("again", "--model", str(both.folder), rest="").refiner() is None
    # Nor does it serve a recogniser that was copied in by hand.
    (both.folder / "recogniser.int8.onnx").write_bytes((tmp_path / "again/model/recogniser.int8.onnx").read_bytes())
    assert both.refiner() is None


def test_a_new_refiner_starts_from_the_old_one_but_reads_the_new_recogniser():
    model = Model.open()
    head = load_recogniser(model)[0].head
    old = read_weights(model.folder / "refiner.safetensors")
    for width in (head.in_features, 24):
        refiner = RefinerNetwork(RefinerArchitecture(), torch.nn.Linear(width, head.out_features), np.zeros(0))
        unmix = refiner.unmix.clone()
        assert start_refiner(refiner, model).made == model.manifest.refiner.made
        assert torch.equal(refiner.unmix, unmix) and torch.equal(refiner.head.weight, old["head.weight"].float())


def test_a_refiner_for_a_larger_alphabet_keeps_what_it_knew_of_the_old_one():
    model = Model.open()
    head, old = load_recogniser(model)[0].head, read_weights(model.folder / "refiner.safetensors")
    refiner = RefinerNetwork(
        RefinerArchitecture(), torch.nn.Linear(head.in_features, head.out_features + 5), np.zeros(0)
    )
    start_refiner(refiner, model)
    assert torch.equal(refiner.characters[:-5], old["characters"].float())
    assert torch.equal(refiner.belief.weight[:, :-5], old["belief.weight"].float())
