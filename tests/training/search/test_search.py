"""Searches and distillation, end to end on tiny budgets."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
import torch
from drawing import error_rate
from inkread.app.cli import main
from inkread.engine import Reader, devices, runtime
from inkread.engine.latency import Latency
from inkread.engine.model import Model
from inkread.engine.recognise.recogniser import Recogniser
from inkread.resources import RECIPES, SAMPLES
from inkread.training.data.lines import LineBatch
from inkread.training.data.samples import LineSample
from inkread.training.job import Job
from inkread.training.models import load_recogniser
from inkread.training.networks.recogniser import RecogniserNetwork
from inkread.training.recipe import Distillation
from inkread.training.search import timing
from inkread.training.search.job import _as_it_began
from inkread.training.tasks.teacher import Teacher
from lessons import TINY, events, write_recipe
from safetensors.torch import load_file

SEARCH = "[distillation]\n[search]\nsupernet_columns = 9000\ncandidates = 4\nscoring_batches = 1\nfinalists = 1\n"
SPACE = """blocks = 3
trial_seconds = 0.3
[search.space]
stem = [{channels = 8, stride = [2, 2]}]
layers = 2
both = 1
down = 1
channels = [16, 24]
ops = [{}, {op = "mobile_char", expansion = 2}]
widths = [32]
heads = 2
depths = [1]
expansions = [2]
positions = ["bias"]
[recogniser]
width = 32
convolutions = [{channels = 8, stride = [2, 2]}, {channels = 16, stride = [2, 2]}, {channels = 24, stride = [2, 1]}]
encoder = [{heads = 2, expansion = 2}]
"""


def run(command, data, folder, recipe, *options):
    return main([command, "--data", str(data), "--out", str(folder / "run"), "--recipe", str(recipe), *options])


@pytest.fixture
def counted_latency(monkeypatch):
    """A network's latency is its size, so that no test depends on the clock."""

    def size(_, architecture):
        return sum(p.numel() for p in RecogniserNetwork(architecture, 1).parameters()) / 200_000

    bundled = size(None, load_recogniser(Model.open())[0].architecture)
    monkeypatch.setattr(timing.Stopwatch, "__init__", lambda self, *_: setattr(self, "reference_ms", bundled))
    monkeypatch.setattr(timing.Stopwatch, "recogniser", lambda *_: 1.0)
    monkeypatch.setattr(timing.Stopwatch, "architecture", size)
    monkeypatch.setattr(timing.OperatorTable, "_sum", size)
    return lambda architecture: size(None, architecture)


def test_a_search_from_scratch_trains_block_by_block_and_records_its_finalists(tmp_path, digits, capsys):
    recipe = write_recipe(tmp_path / "r.toml", 3000, rest=SEARCH + SPACE)
    assert run("search", digits, tmp_path, recipe, "--max-latency", "1000") == 0
    assert "Latency:" in capsys.readouterr().err
    first, second, third = (load_file(tmp_path / f"run/supernet-{n}/checkpoint.safetensors") for n in (1, 2, 3))

    def changed(before, after):
        names = [name for name in before if name.startswith("network/") and not torch.equal(before[name], after[name])]
        return {re.sub(r"network/(slots\.)?([a-z]+\d?).*", r"\2", name) for name in names}

    assert changed(first, second) == {"conv1", "necks", "norm", "head"}
    assert changed(second, third) == {"encoder0", "project", "norm", "head"}
    record = Model.open(tmp_path / "run").manifest.search
    assert [finalist["role"] for finalist in record["finalists"]] == ["searched", "hand-designed", "random"]
    assert record["winner"]["trial_cer"] == min(finalist["trial_cer"] for finalist in record["finalists"])
    assert (record["algorithm"], record["candidates"]) == ("natural_gradient", 4)
    errors = [abs(finalist["estimated_ms"] / finalist["latency_ms"] - 1) for finalist in record["finalists"]]
    assert (
        record["table_error"] == pytest.approx(sum(errors) / 3)
        and min(f["estimated_ms"] for f in record["finalists"]) > 0
    )
    # Run again, it goes straight to the end.
    assert run("search", digits, tmp_path, recipe) == 0
    assert re.findall("Stage: (.*)", capsys.readouterr().err) == ["retraining", "saving"]


def test_distilling_gives_a_smaller_model_that_still_reads(tmp_path, digits, counted_latency):
    recipe = write_recipe(tmp_path / "r.toml", 40_000, rest=SEARCH + "latency = 0.7", rate=6e-4)
    assert run("distill", digits, tmp_path, recipe) == 0
    student = load_recogniser(Model.open(tmp_path / "run"))[0].architecture
    assert counted_latency(student) <= 0.7 * counted_latency(load_recogniser(Model.open())[0].architecture)
    assert Reader(tmp_path / "run").read(digits / "images/1.png", line=True).text == "8919"


def test_an_impossible_latency_is_refused_at_once_with_the_lowest(tmp_path, digits, capsys, counted_latency):
    recipe = write_recipe(tmp_path / "r.toml", 1000, rest=SEARCH)
    assert run("search", digits, tmp_path, recipe, "--max-latency", "0.01") == 2
    assert not (tmp_path / "run").exists()
    lowest = re.search(r"lowest possible is ([\d.]+) ms", capsys.readouterr().err)[1]
    assert run("search", digits, tmp_path, recipe, "--max-latency", lowest) == 0
    assert Model.open(tmp_path / "run").manifest.search["winner"]["latency_ms"] <= float(lowest)


def test_a_speedup_sets_the_budget_and_any_candidate_can_be_picked(tmp_path, digits, capsys, counted_latency):
    recipe = write_recipe(
        tmp_path / "r.toml", 1000, rest=SEARCH.replace("9000", "1000") + SPACE.replace("blocks = 3", "")
    )

    def search(*options):
        return run("search", digits, tmp_path, recipe, "--threads=1", *options), capsys.readouterr().err

    assert "the most possible is" in search("--speedup=500")[1] and "--stop-after search" in search("--pick=1")[1]
    status, said = search("--speedup=2", "--stop-after=search")
    (budget,), candidates = events(tmp_path / "run", "budget"), events(tmp_path / "run", "candidate")
    assert status == 0 and budget["budget_ms"] == pytest.approx(budget["teacher_ms"] / 2)
    assert all(one["speedup"] >= 2 and one["errors"] >= 0 for one in candidates)
    best, worst = (pick(candidates, key=lambda one: one["score"]) for pick in (max, min))
    assert re.search(rf"--pick {best['number']}: .* errors .*\(the default\)", said)
    assert "holds a search for" in search("--speedup=3")[1]
    status, said = search("--speedup=2", f"--pick={worst['number']}")
    assert status == 0 and re.search(r"Pages a minute, on one core: [1-9]\d* before, [1-9]\d* now", said)
    assert "Stage: trial" not in said
    assert Model.open(tmp_path / "run").manifest.search["winner"]["genes"] == worst["genes"] != best["genes"]
    assert "another candidate" in search(f"--pick={best['number']}")[1]


def test_the_operator_table_is_kept_for_this_machine_alone(tmp_path, monkeypatch):
    table = timing.OperatorTable(tmp_path / "times.json")
    estimate = table.estimate(TINY)
    table.save()
    monkeypatch.setattr(timing, "_session", None)
    assert timing.OperatorTable(tmp_path / "times.json").estimate(TINY) == estimate > 0
    stored = json.loads((tmp_path / "times.json").read_text())
    (tmp_path / "times.json").write_text(json.dumps(stored | {"machine": "another"}))
    assert timing.OperatorTable(tmp_path / "times.json")._times == {}


@pytest.mark.parametrize("method", ["tsvd", "logits"])
def test_a_student_that_agrees_with_its_teacher_has_no_loss(method):
    torch.manual_seed(0)
    network = RecogniserNetwork(replace(TINY, width=16), 40)
    network.head.weight.data = torch.randn(40, 8) @ torch.randn(8, 16)  # it looks along 8 directions only
    teacher = Teacher(network, Distillation(method))
    batch = LineBatch(
        np.random.default_rng(0).standard_normal((2, 1, 32, 64), np.float32), [LineSample(np.zeros(1), "")] * 2
    )
    taught = teacher.encode(batch)
    frames, logits = taught @ teacher.directions[:8].T, network.head(taught).detach()
    assert float(teacher.loss(batch, taught, frames, logits)) == pytest.approx(0, abs=1e-5)
    assert teacher.loss(batch, taught, frames.flip(2), logits.flip(2)) > 0.05
    # The truncated features are all that the classifier needs.
    assert torch.allclose(network.head(frames @ teacher.directions[:8]), logits, atol=1e-3)


def test_tsvd_gives_a_narrower_student_of_the_teachers_own_only_the_strongest_directions():
    torch.manual_seed(0)
    network = RecogniserNetwork(TINY, 40)
    teacher = Teacher(network, Distillation("tsvd"), related=True)
    batch = LineBatch(
        np.random.default_rng(0).standard_normal((1, 1, 32, 64), np.float32), [LineSample(np.zeros(1), "")]
    )
    taught = teacher.encode(batch)

    def loss(width, moved):
        return teacher.loss(batch, taught, taught[..., :width], network.head(taught + teacher.directions[moved]))

    assert loss(16, 20) < 1e-6 < 0.01 < loss(16, 10) and loss(32, 20) > 0.01


def test_a_search_needs_no_data_and_cuts_the_bundled_supernet(tmp_path, capsys, counted_latency, reader):
    recipe = (RECIPES / "search.toml").read_text().replace("30e6", "4e3").replace("= 4096", "= 1024")
    (tmp_path / "r.toml").write_text(re.sub(r"(candidates|scoring_batches|finalists) = \d+", r"\1 = 2", recipe))
    assert main(["search", "--speedup=2", f"--out={tmp_path / 'run'}", f"--recipe={tmp_path / 'r.toml'}"]) == 0
    said = capsys.readouterr().err
    assert "Stage: supernet" not in said and "Held out, generated-lines CER" in said
    student, teacher = (load_recogniser(Model.open(folder))[0].architecture for folder in (tmp_path / "run", None))
    assert counted_latency(student) <= counted_latency(teacher) / 2
    found, expected = (each.read(SAMPLES / "letter.png").text for each in (Reader(tmp_path / "run"), reader))
    assert error_rate(expected, found) < 0.01


def test_a_search_that_began_among_the_teachers_parts_goes_on_there(tmp_path):
    earlier = (RECIPES / "search.toml").read_text().replace('supernet = "bundled"', "")
    job = Job(RECIPES / "search.toml", tmp_path, tmp_path)
    for text, expected in ((earlier, tmp_path / "recipe.toml"), (job.recipe.read_text(), job.recipe)):
        (tmp_path / "recipe.toml").write_text(text)
        assert _as_it_began(job).recipe == expected


def test_networks_are_timed_on_the_device_that_reads(monkeypatch):
    monkeypatch.setitem(devices.PROVIDERS, "directml", devices.PROVIDERS["cpu"])
    monkeypatch.setattr(runtime, "providers", lambda *_: [devices.PROVIDERS["cpu"]])
    timed = []

    def time_recognisers(recognisers, *_):
        timed.extend(each.device for each in recognisers if len(each.logits(np.zeros((32, 128), np.float32))) == 32)
        return [Latency(1, 1, 1)] * len(recognisers)

    monkeypatch.setattr(timing, "time_recognisers", time_recognisers)
    timing.Stopwatch(Recogniser.load(Model.open("fast"), "directml"), "ab").architecture(TINY)
    assert timed == ["directml"] * 3
